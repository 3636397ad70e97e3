// Edits of files that the main script does not simply source.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { converse, edit } from '../debug/support.js';
import { PAUSED, scratch, twoAtATime, forThisTcl, tclHas } from '../support/index.js';
import { expect, lines } from '../support/expectations.js';

const check = twoAtATime(test);

const PACKAGE = lines(
  'package provide mine 1',
  'set ::effort low',
  'namespace eval mine {proc run {} {putz run}}',
  'proc other {} {putz run}',
  forThisTcl('oo::class create Job {method go {} {putz go}} ;# Needs: TclOO'),
);
const withPackage = (...script: string[]) =>
  scratch({
    'lib/pkgIndex.tcl': 'package ifneeded mine 1 [list source $dir/mine.tcl]',
    'lib/mine.tcl': PACKAGE,
    'main.tcl': lines('lappend auto_path [pwd]/lib', 'package require mine', ...script),
  });

if (tclHas('TclOO'))
  check("fixes to the procs and methods of the user's own package take effect, one after the other", async () => {
    const box = withPackage('mine::run', '[Job new] go', 'puts [catch other]');
    expect(await box.tclrun(['main.tcl']), 1, '', 'putz');
    const once = PACKAGE.replace('putz run', 'puts run');
    expect(await box.write({ 'lib/mine.tcl': once }).tclrun(['resume']), 1, 'run\n', 'putz go');
    expect(await box.write({ 'lib/mine.tcl': once.replace('putz go', 'puts go') }).tclrun(['resume']), 0, 'go\n1\n');
  });

check('any other edit of such a package is refused', async () => {
  const box = withPackage('pause', 'puts $effort');
  expect(await box.tclrun(['main.tcl']), PAUSED, '');
  expect(
    await box.write({ 'lib/mine.tcl': PACKAGE.replace('low', 'high') }).tclrun(['resume']),
    2,
    '',
    'lib/mine.tcl:2',
    '+set ::effort high',
  );
});

check('the debugger reloads it', async () => {
  const { stdout } = await converse(withPackage('mine::run'), [
    'n',
    'n',
    edit('lib/mine.tcl', 'putz', 'puts'),
    ['reload', /Reloaded.*mine::run/],
    'c',
  ]);
  assert.is(stdout, 'run\n');
});

check('a proc that is added goes to the namespaces that its file was sourced in', async () => {
  const box = scratch({
    'f.tcl': lines(
      'proc g {} {return global}',
      'foreach n {a b} {namespace eval $n {source part.tcl}}',
      'pause',
      'puts "[g] [a::g] [b::g] [info commands a::dead]"',
    ),
    'part.tcl': 'set x 1\nreturn\n',
  });
  expect(await box.tclrun(['f.tcl']), PAUSED, '');
  box.write({ 'part.tcl': lines('set x 1', 'proc g {} {namespace current}', 'return', 'proc dead {} {}') });
  assert.is(expect(await box.tclrun(['resume']), 0, 'global ::a ::b \n').stderr, '');
});

check('one that replaces a proc of another file is named', async () => {
  const box = scratch({
    'f.tcl': lines('source part.tcl', 'pause', 'puts [g]'),
    'part.tcl': 'proc g {} {return old}\n',
  });
  expect(await box.tclrun(['f.tcl']), PAUSED, '');
  box.write({ 'f.tcl': lines('source part.tcl', 'proc g {} {return new}', 'pause', 'puts [g]') });
  expect(await box.tclrun(['resume']), 0, 'new\n', 'added to f.tcl replaces the one from part.tcl');
});

if (tclHas('TclOO'))
  check('of two methods with the same text, only the edited one changes', async () => {
    const classes = lines(
      'package provide mine 1',
      'oo::class create A {method go {} {return old}}',
      'oo::class create B {method go {} {return old}}',
    );
    const box = withPackage('pause', 'puts "[[A new] go] [[B new] go]"').write({ 'lib/mine.tcl': classes });
    expect(await box.tclrun(['main.tcl']), PAUSED, '');
    expect(await box.write({ 'lib/mine.tcl': classes.replace('old', 'new') }).tclrun(['resume']), 0, 'new old\n');
  });

check('an edit of a proc that the run no longer has is named', async () => {
  const script = lines('proc f {} {return 1}', 'rename f {}', 'pause', 'puts end');
  const box = scratch({ 'f.tcl': script });
  expect(await box.tclrun(['f.tcl']), PAUSED, '');
  expect(
    await box.write({ 'f.tcl': script.replace('1', '2') }).tclrun(['resume']),
    0,
    'end\n',
    'proc at f.tcl:1 has no effect',
  );
});

check("a typo above `source` in a loop's body can be mended", async () => {
  const script = lines('foreach stage {a b} {', '  if {$stage eq "b"} {putz last}', '  source stage.tcl', '}');
  const box = scratch({ 'f.tcl': script, 'stage.tcl': lines('puts $stage', 'incr count') });
  expect(await box.tclrun(['f.tcl']), 1, 'a\n', 'putz');
  expect(await box.write({ 'f.tcl': script.replace('putz', 'puts') }).tclrun(['resume']), 0, 'last\nb\n');
});

check('a running proc takes an edit of the loop that it is in', async () => {
  const script = lines(
    'proc main {} {',
    '  foreach i {1 2} {',
    '    puts old$i',
    '    if {$i == 1} pause',
    '  }',
    '}',
    'main',
  );
  const box = scratch({ 'f.tcl': script });
  expect(await box.tclrun(['f.tcl']), PAUSED, 'old1\n');
  expect(
    await box.write({ 'f.tcl': script.replace('old', 'new') }).tclrun(['resume']),
    0,
    'new2\n',
    'goes on in the new body',
  );
});

check('a sourced file that the failing command wrote anew is read again as it now stands', async () => {
  const script = lines(
    'proc make {n} {set f [open made.tcl w]; puts $f "set n $n"; close $f}',
    'proc main {} {make 1; source made.tcl; checkpoint; make 2; fix; source made.tcl; puts $n}',
    'main',
  );
  const [box, edited] = [scratch({ 'f.tcl': script }), scratch({ 'f.tcl': script })];
  for (const each of [box, edited]) {
    expect(await each.tclrun(['f.tcl']), 1, '', 'invalid command name "fix"');
    each.write({ 'f.tcl': script.replace(' fix;', '') });
  }
  expect(await box.tclrun(['resume']), 0, '2\n');
  expect(await edited.write({ 'made.tcl': 'set n 30\n' }).tclrun(['resume']), 0, '30\n');
});

check('a stage that is added to that loop does not move the place to an earlier command of the same text', async () => {
  const script = lines(
    'proc main {} {',
    '  foreach i {1 2} {',
    '    puts synth; checkpoint',
    '    puts place; checkpoint',
    '    source route.tcl',
    '  }',
    '}',
    'main',
  );
  const box = scratch({ 'f.tcl': script });
  expect(await box.tclrun(['f.tcl']), 1, 'synth\nplace\n');
  box.write({ 'route.tcl': 'puts route', 'f.tcl': script.replace('puts synth', 'puts lint; checkpoint; puts synth') });
  assert.match((await box.tclrun(['resume'])).stdout, /^route\n/);
});

check('a proc that changed while the run was live is taken up once its file is saved again', async () => {
  const box = scratch({
    'f.tcl': lines('source lib.tcl', 'file copy -force new.tcl lib.tcl', 'pause', 'p', 'pause', 'p'),
    'lib.tcl': 'proc p {} {puts old}',
    'new.tcl': 'proc p {} {puts new}',
  });
  expect(await box.tclrun(['f.tcl']), PAUSED, '');
  expect(await box.tclrun(['resume']), PAUSED, 'old\n', 'keeps what it read');
  expect(await box.write({ 'lib.tcl': 'proc p {} {puts new}\n' }).tclrun(['resume']), 0, 'new\n');
});

check('--force finds the place after a stage with the same commands was put in or taken out', async () => {
  const stages = (...names: string[]) => lines(...names.flatMap((name) => [`puts ${name}`, 'pause']));
  for (const edited of [stages('lint', 'synth', 'place', 'route'), stages('place', 'route')]) {
    const box = scratch({ 'f.tcl': stages('synth', 'place', 'route') });
    expect(await box.tclrun(['f.tcl']), PAUSED, 'synth\n');
    expect(await box.tclrun(['resume']), PAUSED, 'place\n');
    assert.is((await box.write({ 'f.tcl': edited }).tclrun(['resume', '--force'])).stdout, 'route\n');
  }
});

check('a running loop whose stage was taken out keeps its old body, and skips nothing', async () => {
  const script = lines(
    'proc main {} {',
    '  foreach i {1 2} {',
    '    puts synth; pause',
    '    puts place; pause',
    '  }',
    '}',
    'main',
  );
  const box = scratch({ 'f.tcl': script });
  expect(await box.tclrun(['f.tcl']), PAUSED, 'synth\n');
  expect(
    await box.write({ 'f.tcl': script.replace('puts synth; pause', '') }).tclrun(['resume']),
    PAUSED,
    'place\n',
    'finishes with the old body',
  );
});

test.run();
