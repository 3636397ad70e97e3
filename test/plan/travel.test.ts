import { renameSync, symlinkSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { expect, lines, offered } from '../support/expectations.js';
import { CLI, PAUSED, PROJECT, REFUSED, type Scratch, scratch, twoAtATime } from '../support/index.js';

const check = twoAtATime(test);

/** Every file of a folder, its store included, with its checksum. */
async function fingerprint(box: Scratch, cwd: string) {
  return (await box.run('sh', ['-c', 'find . -type f | sort | xargs cksum'], { cwd })).stdout;
}

check("a copy goes on with its own scripts and files, from any checkpoint, and leaves the original's", async () => {
  const box = scratch({
    'a/scripts/f.tcl': lines(
      'source ../scripts/lib.tcl; set log [open ../results/log w]; puts $log one; cd ../results',
      'checkpoint placed',
      'proc finish {} {puts $::log [word]; flush $::log; exec cat lib.txt}',
      'puts [finish]',
    ),
    'a/scripts/lib.tcl': 'proc word {} {return old}',
    'a/results/log': '',
    'a/work/notes': '',
  });
  expect(await box.tclrun(['../scripts/f.tcl'], { cwd: 'a/work' }), 1, '');
  await box.run('cp', ['-al', 'a', 'linked']);
  expect(await box.tclrun(['resume'], { cwd: 'linked/work' }), REFUSED, '', 'shares that with the original');
  await box.run('cp', ['-r', 'a', 'b']);
  await box.run('cp', ['-r', 'a', 'c']);
  const original = await fingerprint(box, 'a');
  box.write({ 'b/results/lib.txt': 'b', 'c/results/lib.txt': 'c', 'c/scripts/lib.tcl': 'proc word {} {return new}' });
  expect(
    await box.tclrun(['../scripts/f.tcl', '--resume'], { cwd: 'b/work' }),
    0,
    'b\n',
    `goes on in ${box.path('b')}`,
  );
  expect(await box.tclrun(['../scripts/f.tcl', '--from', 'placed'], { cwd: 'c/work' }), 0, 'c\n');
  assert.equal([box.read('b/results/log'), box.read('c/results/log')], ['one\nold\n', 'one\nnew\n']);
  assert.is(await fingerprint(box, 'a'), original);
});

const HOLDING = lines(
  'set root [pwd]; set files [list $root/x $root/y]; set byPath($root/x) 1; set beside ${root}2/x',
  'set large [lrepeat 2000 $root/z]; set env(OUT) $root/out; proc made {} [list return $root/made]',
  'proc usual [list [list path $root/usual]] {return $path}',
  'proc write {path} {foreach each [list 1 $path] {if {$each eq 1} pause}; close [open $each w]}',
  'write $root/result',
  'puts [join [list $root {*}$files {*}[array names byPath] [lindex $large end] $env(OUT) [made] [usual] $beside] \\n]',
);

check('a path in the pieces of file split is listed and relocated too', async () => {
  const box = scratch({ 'a/f.tcl': lines('set parts [file split [pwd]/out]', 'pause', 'puts [file join {*}$parts]') });
  expect(await box.tclrun(['f.tcl'], { cwd: 'a' }), PAUSED, '');
  await box.run('cp', ['-a', 'a', 'b c']);
  expect(await box.tclrun(['resume'], { cwd: 'b c' }), REFUSED, '', 'variable parts');
  expect(await box.tclrun(['resume', '--relocate'], { cwd: 'b c' }), 0, lines(box.path('b c/out')));
});

check('saved values that hold the old path are listed, and then relocated or left', async () => {
  const box = scratch({ 'a/f.tcl': HOLDING });
  const printed = (root: string) =>
    lines(
      ...['', '/x', '/y', '/x', '/z', '/out', '/made', '/usual'].map((tail) => box.path(root) + tail),
      box.path('a2/x'),
    );
  expect(await box.tclrun(['f.tcl'], { cwd: 'a' }), PAUSED, '');
  const special = 'b {é $x';
  for (const name of [special, 'forced', 'inner']) await box.run('cp', ['-a', 'a', name]);
  renameSync(box.path('inner'), box.path('a/inner'));
  const holders = ['root', 'files', 'byPath', 'large', 'path'].map((name) => `  variable ${name}\n`);
  const refused = await box.tclrun(['resume'], { cwd: special });
  expect(refused, REFUSED, '', ...holders, 'env(OUT)', 'command made', 'command usual', 'a loop');
  assert.not.match(refused.stderr, 'beside');
  expect(await box.tclrun(offered(refused, /lead here: tclrun (.*)/), { cwd: special }), 0, printed(special));
  expect(await box.tclrun(['f.tcl', '--resume', '--relocate'], { cwd: 'a/inner' }), 0, printed('a/inner'));
  assert.equal(
    [special, 'a/inner', 'a'].map((root) => box.exists(`${root}/result`)),
    [true, true, false],
  );
  expect(
    await box.tclrun(['resume', '--force', '-q'], { cwd: 'forced' }),
    0,
    printed('a'),
    'still name the old folder',
  );
});

check('a folder can move twice, also when it was reached through a link or is named in the script', async () => {
  const box = scratch();
  box.write({
    'a/f.tcl': lines('set here $env(PWD)/$env(DESIGN)', 'pause', 'pause', 'puts $here', `set x ${box.path('a')}`),
  });
  symlinkSync('a', box.path('link'));
  const at = (cwd: string) => ({ cwd, env: { PWD: box.path(cwd), DESIGN: 'd' } });
  expect(await box.tclrun(['f.tcl'], at('link')), PAUSED, '');
  renameSync(box.path('a'), box.path('b'));
  expect(await box.tclrun(['f.tcl', '--resume'], at('b')), REFUSED, '', 'variable here', 'f.tcl:5');
  expect(await box.tclrun(['resume', 'f.tcl', '--relocate'], at('b')), PAUSED, '', /not changed: f.tcl:5/);
  renameSync(box.path('b'), box.path('c'));
  expect(await box.tclrun(['f.tcl', '--resume', '--relocate'], at('c')), 0, `${box.path('c/d')}\n`);
});

check("a copy neither waits for the original's process, nor attaches to it", async () => {
  const box = scratch({ 'a/f.tcl': lines('checkpoint', 'puts up', 'gets stdin', 'pause', 'puts [file tail [pwd]]') });
  const live = box.start(['f.tcl', '--keep-alive'], { cwd: 'a' });
  await live.waitFor('up');
  await box.run('cp', ['-a', 'a', 'running']);
  assert.is((await box.tclrun(['resume'], { cwd: 'running' })).exitCode, PAUSED);
  live.send('\n');
  await live.ended;
  await box.run('cp', ['-a', 'a', 'kept']);
  const copy = await box.tclrun(['resume'], { cwd: 'kept' });
  assert.is(expect(await box.tclrun(['resume'], { cwd: 'a' }), 0, 'a\n').stderr, '');
  expect(copy, 0, 'kept\n', 'belongs to the old folder');
});

check('with a store outside the folder, a copy gets a run of its own, and a move takes the run along', async () => {
  const box = scratch({ 'a/f.tcl': lines('set f [open out w]', 'pause', 'puts $f [file tail [pwd]]; close $f') });
  const at = (cwd: string) => ({ cwd, env: { TCLRUN_STORE: box.path('store') } });
  expect(await box.tclrun(['f.tcl'], at('a')), PAUSED, '');
  await box.run('cp', ['-a', 'a', 'b']);
  expect(await box.tclrun(['resume'], at('b')), REFUSED, '', 'shares its store');
  expect(await box.tclrun(['resume', '--relocate'], at('b')), 0, '');
  renameSync(box.path('a'), box.path('c'));
  expect(await box.tclrun(['resume'], at('c')), 0, '');
  assert.equal([box.read('b/out'), box.read('c/out')], ['b\n', 'c\n']);
});

check("a tool's design is rebuilt from the files in the moved folder", async () => {
  const box = scratch({
    'a/f.tcl': lines(
      'read_liberty toy.lib; read_verilog [pwd]/tally.netlist.v; link_design tally',
      'pause',
      'puts [llength [get_cells *]]',
    ),
  });
  await box.run('cp', ['-r', `${PROJECT}test/hosts/design/.`, 'a']);
  assert.is((await box.tclrun(['f.tcl', '--host', 'sta'], { cwd: 'a' })).exitCode, PAUSED);
  renameSync(box.path('a'), box.path('b'));
  const { exitCode, stdout, stderr } = await box.tclrun(['resume'], { cwd: 'b' });
  assert.is(exitCode, 0, stderr);
  assert.match(stdout, /^[1-9]\d+$/m);
});

check("the job array example gives each task its own copy and value, and does a task's work once", async () => {
  const box = scratch({ 'placed/f.tcl': lines('set x 0', 'pause', 'incr x', 'pause', 'puts $x') });
  symlinkSync(CLI, box.path('tclrun'));
  const task = (SLURM_ARRAY_TASK_ID: string) =>
    box.run('bash', [`${PROJECT}examples/sweep.sbatch`, 'placed', 'x', '10', '20'], {
      env: { SLURM_ARRAY_TASK_ID, PATH: `${box.folder}:${process.env.PATH}` },
    });
  expect(await box.tclrun(['f.tcl'], { cwd: 'placed' }), PAUSED, '');
  expect(await task('1'), PAUSED, '');
  expect(await task('0'), PAUSED, '');
  expect(await task('1'), 0, '21\n');
  expect(await task('1'), 0, '', 'nothing to do');
  expect(await task('2'), REFUSED, '', 'no value for task 2');
});

check('generated scripts and links with the old path are listed and relocated, and other files are named', async () => {
  const box = scratch({
    'a/f.tcl': lines(
      'proc write {name text} {set f [open $name w]; puts $f $text; close $f}',
      'write job.sh "echo job > [pwd]/job.out"; write gen.tcl [list write [pwd]/gen.out gen]',
      'file mkdir real; file link results [pwd]/real; exec pwd > where.log',
      'pause',
      'exec sh job.sh; source gen.tcl; write results/link.out link',
    ),
  });
  expect(await box.tclrun(['f.tcl'], { cwd: 'a' }), PAUSED, '');
  await box.run('cp', ['-a', 'a', 'b']);
  symlinkSync(box.path('a/real'), box.path('b/shared'));
  const original = await fingerprint(box, 'a');
  const refused = expect(
    await box.tclrun(['resume'], { cwd: 'b' }),
    REFUSED,
    '',
    'file job.sh',
    'file gen.tcl',
    'link results',
  );
  assert.not.match(refused.stderr, 'shared');
  expect(await box.tclrun(['resume', '--relocate'], { cwd: 'b' }), 0, '', 'are not changed: where.log.');
  assert.equal(
    ['job.out', 'gen.out', 'real/link.out'].map((name) => box.read(`b/${name}`)),
    ['job\n', 'gen\n', 'link\n'],
  );
  assert.is(await fingerprint(box, 'a'), original);
});

check('a variable of the environment with the old path is listed, and stays relocated', async () => {
  const box = scratch({ 'a/f.tcl': lines('pause', 'pause', 'puts $env(RESULTS)') });
  const at = (cwd: string) => ({ cwd, env: { RESULTS: box.path('a/out') } });
  expect(await box.tclrun(['f.tcl'], at('a')), PAUSED, '');
  await box.run('cp', ['-a', 'a', 'b']);
  expect(await box.tclrun(['resume'], at('b')), REFUSED, '', 'env(RESULTS)');
  expect(await box.tclrun(['resume', '--relocate'], at('b')), PAUSED, '');
  expect(await box.tclrun(['resume'], at('b')), 0, lines(box.path('b/out')));
});

test.run();
