import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { lines } from '../support/expectations.js';
import { PAUSED, scratch, tclHas, twoAtATime } from '../support/index.js';
import { edit, ended, expectRun, keeperOf, PIPE } from './kept.js';

const check = twoAtATime(test);
const KEEP = ['main.tcl', '--keep-alive'];

check('a spawned session outlives two errors, and gets each command once', async () => {
  const box = scratch({
    'device.sh': 'printf "dev# "; while read c; do echo "$c" >> applied.log; printf "dev# "; done',
    'main.tcl': lines(
      'log_user 0',
      'spawn sh device.sh',
      'proc apply_all {commands} {',
      '    foreach c $commands {',
      '        expect "dev# "',
      '        if {$c eq "two"} {sned "$c\\r"} else {send "$c\\r"}',
      '        puts $c[if {$c eq "three"} {exec cat absent.txt}]',
      '    }',
      '}',
      'apply_all {one two three four}',
      'expect "dev# "',
    ),
  });
  const message = await expectRun(box, [...KEEP, '--host', 'expect'], 1, 'one\n');
  assert.match(message, /Kept only while it lives: spawned process[^]*failed at main.tcl:6/);
  assert.not.match(message, 'Not carried over');
  const keeper = await keeperOf(box);
  edit(box, 'sned', 'send');
  assert.not.match(await expectRun(box, ['resume'], 1, 'two\n'), 'Not carried over');
  await expectRun(box, ['resume', '--skip', '--value', '!'], 0, 'three!\nfour\n');
  assert.is(box.read('applied.log'), 'one\ntwo\nthree\nfour\n');
  await ended([keeper]);
});

check('a script that reports its error and exits goes on at the error, without what the handler did', async () => {
  const script = lines(
    'set log [open log.txt w]; array set count {good 0}',
    'proc main {} {foreach n {1 2} {incr ::count(good); puts $::log $n; step$n; puts [echo $n]}}',
    'proc step1 {} {}',
    'if {[catch main problem]} {set count(bad) 1; puts $log "failed: $problem"; close $log; exit 4}',
    'close $log; puts [array get count]',
  );
  const box = scratch({ 'main.tcl': PIPE + script });
  await expectRun(box, KEEP, 4, '1\n');
  await expectRun(box, ['resume'], 4, '');
  edit(box, 'step$n', 'step1');
  await expectRun(box, ['resume'], 0, '2\ngood 2\n');
  assert.is(box.read('log.txt'), '1\n2\n');
});

check('a fix in code that already ran goes back in the same process', async () => {
  const script = lines(
    'proc main {} {',
    '    exec true',
    '    set name missing',
    '    incr ::n; exec true',
    '    puts [echo $::n[set ::$name]]',
    '}',
    'main',
  );
  const box = scratch({ 'main.tcl': PIPE + script });
  await expectRun(box, KEEP, 1, '');
  edit(box, 'name missing', 'name n');
  assert.match(await expectRun(box, ['resume'], 0, '11\n'), 'goes back to');
});

check('a program that Ctrl-C has killed runs again in the same process', async () => {
  const box = scratch({
    'main.tcl':
      'set first [pid]\nexec sh -c {echo begun; [ -e again ] || sleep 30} >@stdout\nputs [expr {[pid] == $first}]',
  });
  const run = box.terminal(KEEP);
  await run.waitFor('begun');
  run.send('\x03');
  assert.is((await run.ended).exitCode, PAUSED, run.stdout);
  await expectRun(box.write({ again: '' }), ['resume'], 0, 'begun\n1\n');
});

if (tclHas('TclOO'))
  check('finally waits for the resume, unless the error is caught or dropped', async () => {
    const script = lines(
      'proc guarded {body} {try {uplevel 1 $body} finally {puts released}}',
      'proc dropping {} {try {nothing} finally {return dropped}}',
      'catch {guarded nothing}; set computed {guarded nothing}; catch $computed; puts [dropping]',
      'try {guarded {typo; puts [echo on]}} finally {close $cat}',
    );
    const box = scratch({ 'main.tcl': PIPE + script });
    await expectRun(box, KEEP, 1, 'released\nreleased\ndropped\n');
    await expectRun(box, ['resume', '--skip'], 0, 'on\nreleased\n');
  });

check('timers go back with the script, after an error in an event', async () => {
  const box = scratch({
    'main.tcl': [
      'proc step {n} {exec true; after 20000 [list late $n]; if {$n == 2} {putz two}; after 1 [expr {$n < 3 ? "step [incr n]" : "set done 1"}]}',
      'proc bgerror {message} {exit 1}',
      'after 0 {step 1}; vwait done',
      'puts [llength [after info]]',
    ].join('\n'),
  });
  await expectRun(box, ['main.tcl', '--keep-alive'], 1, '');
  edit(box, 'putz', 'puts');
  await expectRun(box, ['resume'], 0, 'two\n3\n');
});

check('a pipe that cannot go back with the script is named', async () => {
  const box = scratch({ 'main.tcl': 'set p [open {|seq 3}]\nputs [list [gets $p] $typo]' });
  await expectRun(box, ['main.tcl', '--keep-alive'], 1, '');
  edit(box, '$typo', 'x');
  assert.match(await expectRun(box, ['resume'], 0, '2 x\n'), /but pipe .* cannot\. What it has read from there/);
});

test.run();
