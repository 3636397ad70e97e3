import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { assertResumesLikeTclsh, assertRunsLikeTclsh, PAUSED, scratch, twoAtATime } from '../support/index.js';
import { expect, lines } from '../support/expectations.js';

const check = twoAtATime(test);

async function assertStopsInPlace(script, files, options) {
  const { stderr } = await assertResumesLikeTclsh(script, files, options);
  assert.not.match(stderr, 'Cannot stop');
  return stderr;
}

const OWN_PACKAGE = {
  'lib/pkgIndex.tcl': 'package ifneeded flow 1 [list source [file join $dir flow.tcl]]\n',
  'lib/flow.tcl': lines(
    'package provide flow 1',
    'namespace eval flow {',
    '  proc step {name} {puts $name; exec cat $name.in}',
    '  proc run {} {',
    '    foreach name {synth place route} {step $name}',
    '    puts dnoe',
    '  }',
    '}',
  ),
  'main.tcl': lines('lappend auto_path lib', 'package require flow', 'flow::run'),
  'synth.in': '',
  'place.in': '',
};

check("an error in the user's own package goes on at its statement, with an edit of what follows", async () => {
  const box = scratch(OWN_PACKAGE);
  expect(await box.tclrun(['main.tcl']), 1, 'synth\nplace\nroute\n', 'goes on at lib/flow.tcl:3');
  box.write({ 'route.in': '', 'lib/flow.tcl': OWN_PACKAGE['lib/flow.tcl'].replace('dnoe', 'done') });
  expect(await box.tclrun(['resume']), 0, 'done\n');
});

check('an error in a proc that was loaded by its first call goes on at its statement', async () => {
  const box = scratch({
    'lib/tclIndex': '# Tcl autoload index file, version 2.0\nset auto_index(flow) [list source $dir/flow.tcl]\n',
    'lib/flow.tcl': 'proc flow {} {puts synth; puts [exec cat licence]}\n',
    'main.tcl': lines('lappend auto_path lib', 'flow'),
  });
  expect(await box.tclrun(['main.tcl']), 1, 'synth\n', (await box.tclsh(['main.tcl'])).stderr);
  expect(await box.write({ licence: 'ok' }).tclrun(['resume']), 0, 'ok\n');
});

check('markers stop in place in the setup, body and cleanup of tcltest', () =>
  assertStopsInPlace(
    lines(
      'set argv {}; package require tcltest; tcltest::verbose {}',
      'proc area {w h} {pause; expr {$w * $h}}',
      'foreach n {1 2} {',
      '  tcltest::test area-$n {} -setup {set w $n; pause} -body {puts hi; area $w 3} -cleanup pause -result 3 -output hi\\n',
      '}',
      'puts "$tcltest::numTests(Passed) $tcltest::numTests(Failed)"',
    ),
  ),
);

check('a breakpoint stops in the last of several hundred tests', async () => {
  const tests = Array.from({ length: 320 }, (_, n) => `test {\n  set n ${n}\n}`);
  const box = scratch({ 'f.tcl': lines('proc test {body} {uplevel 1 $body}', ...tests, 'puts $n') });
  expect(await box.tclrun(['f.tcl', '--break', '960']), PAUSED, '', 'at f.tcl:960');
  expect(await box.tclrun(['resume']), 0, '319\n');
});

const SNIT = lines(
  'package require snit',
  'snit::type Counter {',
  '  variable count 0',
  '  option -step 1',
  '  constructor {args} {',
  '    $self configurelist $args',
  '  }',
  '  method add {times} {',
  '    foreach i [lrepeat $times x] {',
  '      incr count $options(-step)',
  '    }',
  '    return $count',
  '  }',
  '}',
  'puts [[Counter create c -step 5] add 2]',
);

check('breakpoints stop in place in the constructor and the methods of a snit type', async () => {
  const flags = ['--break', 'main.tcl:6', '--break', 'main.tcl:10'];
  const stderr = await assertStopsInPlace(SNIT, {}, { flags, stops: 3 });
  assert.equal(stderr.match(/(?<=breakpoint at main.tcl:)\d+/g), ['6', '10', '10']);
});

check("a marker stops under a package's loop, its uplevel and its callback", () =>
  assertStopsInPlace(
    lines(
      'package require control; package require struct::list; package require fileutil',
      'proc double {x} {pause; expr {2 * $x}}',
      'proc main {} {',
      '  set n 0',
      '  control::do {incr n; pause; puts $n} while {$n < 2}',
      '  puts [struct::list map {1 2} double]',
      '  fileutil::foreachLine line cells.txt {pause; puts "$n $line"}',
      '}',
      'main',
    ),
    { 'cells.txt': 'and\nor\n' },
  ),
);

check("with no marker, an error in the body of a package's loop repeats no earlier turn", async () => {
  const box = scratch({
    'f.tcl': lines(
      'package require fileutil',
      'fileutil::foreachLine name routers {set last $name; exec cat $name >> log}',
    ),
    routers: 'a\nb\n',
    a: '1',
  });
  expect(await box.tclrun(['f.tcl']), 1, '');
  expect(await box.write({ b: '2' }).tclrun(['resume']), 0, '');
  assert.is(box.read('log'), '12');
});

check("an error inside a package is retried at the script's call, with markers or without", async () => {
  for (const marker of ['', 'checkpoint']) {
    const script = lines(
      'package require fileutil',
      marker,
      'proc main {} {puts a; puts [fileutil::cat nothing]}',
      'main',
    );
    const box = scratch({ 'f.tcl': script, cells: 'b' });
    expect(await box.tclrun(['f.tcl']), 1, 'a\n', 'goes on at f.tcl:3');
    expect(await box.write({ 'f.tcl': script.replace('nothing', 'cells') }).tclrun(['resume']), 0, 'b\n');
  }
});

check('a stop under an alias of a command that calls back is put off', () =>
  assertResumesLikeTclsh(
    lines(
      'proc compare {a b} {if {$a == 3} pause; expr {$a - $b}}',
      'interp alias {} sorted {} lsort -command compare',
      'puts [sorted {3 2 1}]',
      'puts end',
    ),
  ),
);

check('a proc looks and acts the same before and after its first call', () =>
  assertRunsLikeTclsh(
    lines(
      ...Array.from({ length: 40 }, (_, index) => `proc test_${index} {{a 1}} {join [info level 0]}`),
      'namespace eval lib {namespace export f; proc f {} {exec echo f}; proc g {} {exec echo g}}',
      'namespace import lib::f',
      'trace add command test_3 delete {apply {args {puts deleted}}}',
      'trace add execution test_4 {enter leave} {apply {args {puts $args}}}',
      'rename lib::g moved',
      'interp create child; child alias six test_6; interp alias child eight {} test_8',
      'foreach name {six eight} {catch {child eval $name 1 2} why; puts $why}; interp delete child',
      'namespace eval tool {namespace export a b; proc a {x} {}; namespace ensemble create; proc b {x} {}; proc c {x} {}}',
      'interp alias {} short {} tool::c',
      'foreach call {{tool a} {tool b} short} {catch $call why; puts $why}',
      'foreach round {1 2} {foreach name [info procs test_*] {puts [$name]}}',
      'puts "[f] [moved] [info body test_5] [trace info execution test_6] [catch {test_7 1 2} why] $why"',
    ),
  ),
);

check('a proc that has not run yet takes up an edit, also after a second stop', async () => {
  const script = lines('proc later {} {puts old; pause; puts end}', 'pause', 'pause', 'later');
  const box = scratch({ 'f.tcl': script });
  expect(await box.tclrun(['f.tcl']), PAUSED, '');
  expect(await box.tclrun(['resume']), PAUSED, '');
  expect(
    await box.write({ 'f.tcl': `\n${script.replace('old', 'new')}` }).tclrun(['resume']),
    PAUSED,
    'new\n',
    'f.tcl:2',
  );
  expect(await box.tclrun(['resume']), 0, 'end\n');
});

test.run();
