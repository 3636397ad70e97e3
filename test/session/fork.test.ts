import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { expect, lines } from '../support/expectations.js';
import {
  assertResumesLikeTclsh,
  assertRunsLikeTclsh,
  CLI,
  PAUSED,
  scratch,
  twoAtATime,
  waitUntil,
} from '../support/index.js';

const check = twoAtATime(test);
/** Returns a child's wait status. Expect's own `wait` is not reliable for forked children. */
const STATUS_OF = lines(
  'proc statusOf {pid} {',
  '  while 1 {',
  '    set f [open /proc/$pid/stat]; set fields [read $f]; close $f',
  '    if {[lindex $fields 2] eq "Z"} {return [lindex $fields 51]}',
  '    after 10',
  '  }',
  '}',
);

for (const library of ['Expect', 'Tclx']) {
  check(`children of ${library} do their work without stopping, and the parent stops and resumes`, async () => {
    const worker = lines(
      'proc start {} {foreach name {a b} {pause; if {[set child [fork]] == 0} {return $name}; statusOf $child}}',
      'set mine [start]',
      'proc save {name text} {set f [open $name w]; puts $f $text; close $f}',
    );
    const script = lines(
      `package require ${library}`,
      STATUS_OF,
      'source worker.tcl',
      'if {$mine ne ""} {',
      '  foreach i {1 2 3} {checkpoint; lappend all [apply {i {exec echo $i}} $i]}',
      '  source more.tcl',
      '}',
      '# tclrun: checkpoint',
      'if {$mine ne ""} {catch {eval {save}} message; save $mine.out "$all $more $message"; return}',
      'pause',
      'puts [lsort [glob *.out]]',
    );
    await assertResumesLikeTclsh(script, { 'worker.tcl': worker, 'more.tcl': 'set more [info script]' });
  });

  check(`a child of ${library} fails, and dies of a signal, as under tclsh`, () =>
    assertRunsLikeTclsh(
      lines(
        `package require ${library}`,
        STATUS_OF,
        'proc fail {} {set x [lindex $::argv 0]; error "broken $x"}',
        'if {[set child [fork]] == 0} {set role fails} else {',
        '  puts [statusOf $child]; flush stdout; set role none',
        '  if {[set child [fork]] == 0} {exec kill -TERM [pid]; after 20000; exit}',
        '  puts [statusOf $child]',
        '}',
        'if {$role eq "fails"} {',
        '  fail',
        '}',
      ),
    ),
  );
}

for (const [name, header, detach] of [
  ['expect', '#!/usr/bin/expect -f', 'disconnect'],
  ['TclX', 'package require Tclx; signal ignore SIGHUP', 'close stdout; close stderr; kill HUP [pid]'],
])
  check(`a daemon of ${name} outlives tclrun`, async () => {
    const box = scratch({
      'f.tcl': lines(
        header,
        'if {[fork]} exit',
        detach,
        'for {set n 0} {$n < 3000 && ![file exists go]} {incr n} {after 10}',
        // With the standard channels closed, `exec` never returns in Tcl 8.6.
        'proc work {} {close [open done w]}',
        'work',
      ),
    });
    // Expect's daemon keeps the standard streams open, and a pipe there would be waited for.
    expect(await box.run('sh', ['-c', '"$0" f.tcl >log 2>&1', CLI]), 0, '');
    assert.is((await box.json(['status'])).runs[0].status, 'finished');
    box.write({ go: '' });
    await waitUntil(() => box.exists('done'));
  });

check('a child that has ended is named at a stop until the script has waited for it', async () => {
  const box = scratch({
    'f.tcl': lines(
      'package require Tclx',
      STATUS_OF,
      'if {[set child [fork]] == 0} {exit 3}',
      'statusOf $child',
      'if {$argc} wait',
      'pause',
    ),
  });
  expect(await box.tclrun(['f.tcl']), PAUSED, '', 'the exit status of the forked process');
  assert.not.match(expect(await box.tclrun(['f.tcl', 'waits']), PAUSED, '').stderr, 'forked');
});

check('a stop says that a child may have run the handler that it has inherited', async () => {
  const box = scratch({
    'f.tcl': lines(
      'package require Tclx; signal trap SIGTERM {exit 1}',
      'close [open [expr {[fork] == 0 ? "child" : "parent"}] w]',
      'while 1 {after 10}',
    ),
  });
  const running = box.start(['f.tcl']);
  await waitUntil(() => box.exists('child') && box.exists('parent'));
  running.killGroup('SIGTERM');
  expect(await running.ended, PAUSED, '', 'A forked child may have run');
});

test.run();
