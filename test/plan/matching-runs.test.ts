import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { expect, expectRefusal, lines, offered } from '../support/expectations.js';
import { PAUSED, scratch, twoAtATime } from '../support/index.js';
import { isAtLeast } from '../support/tcl-version.js';

const check = twoAtATime(test);
const RESUME = ['f.tcl', '--resume'];

check('a run that a finished one has superseded goes on only by its id', async () => {
  const box = scratch({ 'f.tcl': lines('set v [exec cat in]', 'exec cat lib', 'puts $v'), in: 'old' });
  expect(await box.tclrun(['f.tcl']), 1, '');
  expect(await box.write({ in: 'new', lib: '' }).tclrun(['f.tcl']), 0, 'new\n');
  const refused = await box.tclrun(['resume']);
  expectRefusal(refused, /has finished since run \w+ stopped/);
  expect(await box.tclrun(RESUME), 0, 'new\n');
  expect(await box.tclrun(offered(refused, /all the same: tclrun (.*)/)), 0, 'old\n', 'in has changed');
});

check('a path that begins with a tilde counts as a read of HOME', async () => {
  const box = scratch({ 'f.tcl': lines('set kit [file normalize ~/kit]', 'pause') });
  expect(await box.tclrun(RESUME, { env: { HOME: box.path('one') } }), PAUSED, '');
  expect(await box.tclrun(RESUME, { env: { HOME: box.path('two') } }), PAUSED, '', /Starting a new run.* in HOME\./);
});

check('two designs keep to their own runs, however the script reads the environment', async () => {
  const box = scratch({
    'f.tcl': lines('source lib.tcl', 'set design [setting DESIGN]', 'set host $env(HOSTNAME)', 'pause', 'puts $design'),
    'lib.tcl': 'proc setting {name} {global env; expr {[info exists env($name)] ? $env($name) : "default"}}',
  });
  const run = (args: string[], DESIGN?: string, HOSTNAME = 'node1') => box.tclrun(args, { env: { DESIGN, HOSTNAME } });
  const first = expect(await run(RESUME), PAUSED, '');
  expect(await run([...RESUME, '-q'], 'picorv32'), PAUSED, '', /Starting a new run.* in DESIGN\./);
  expect(await run(RESUME, 'ibex'), PAUSED, '');
  assert.is((await box.run('grep', ['-rl', 'picorv32', '.tclrun', '--include=*.json'])).stdout, '');
  expect(await run(RESUME, 'picorv32', 'node2'), 0, 'picorv32\n');
  expect(await run([...RESUME, '--unless-finished'], 'picorv32'), 0, '', 'nothing to do');
  expect(await run(offered(first), 'other'), 0, 'default\n', /differs from that of run \w+ in DESIGN\./);
  assert.is(expect(await run(['resume'], 'ibex'), 0, 'ibex\n').stderr, '');
});

check('reads that fire no trace count too, and --from prefers the run of its environment', async () => {
  const box = scratch({
    'f.tcl': lines(
      'upvar #0 env(LINKED) x; append env(GROWN) ![apply {name {upvar #0 env($name) value; return $value}} COMPUTED]',
      'set all "$x [array names env OPT_*]"',
      'pause',
      'puts $all',
    ),
  });
  const env = { LINKED: 'a', GROWN: 'a', COMPUTED: 'a', OPT_A: '' };
  expect(await box.tclrun(['f.tcl', '--to', '3'], { env }), 0, '');
  const other = { LINKED: 'b', GROWN: 'b', COMPUTED: 'b', OPT_A: '', OPT_B: '' };
  expect(await box.tclrun([...RESUME, '--to', '3'], { env: other }), 0, '', 'in COMPUTED, GROWN, LINKED, OPT_*.');
  expect(await box.tclrun(['f.tcl', '--from', '4'], { env }), PAUSED, '');
  expect(await box.tclrun(RESUME, { env }), 0, 'a OPT_A\n');
});

check('array tasks are apart while they run, even if only a program reads the number', async () => {
  const box = scratch({
    'f.tcl': lines('set task [exec printenv SLURM_ARRAY_TASK_ID]', 'puts up', 'gets stdin', 'pause', 'puts $task'),
  });
  const task = (id: string, SLURM_JOB_ID: string) => ({ env: { SLURM_ARRAY_TASK_ID: id, SLURM_JOB_ID } });
  const live = box.start(RESUME, task('0', '10'));
  await live.waitFor('up');
  expect(await box.tclrun(RESUME, task('1', '11')), PAUSED, 'up\n');
  live.closeInput();
  expect(await live.ended, PAUSED, 'up\n');
  expect(await box.tclrun(RESUME, task('1', '21')), 0, '1\n');
  expect(await box.tclrun([...RESUME, '--unless-finished'], task('0', '20')), 0, '0\n');
});

check('a variable that the script set, failed for, or reads only later does not start a new run', async () => {
  const box = scratch({
    'f.tcl': lines('puts begun', 'set env(OWN) 1', 'array get env', 'set x $env(OWN)$env(PDK)', 'puts $x$env(LATER)'),
  });
  expect(await box.tclrun(RESUME, { env: { OWN: 'a', SLURMD_NODENAME: 'a', TMPDIR: '/tmp' } }), 1, 'begun\n');
  const env = { OWN: 'b', PDK: 'sky', LATER: '!', SLURMD_NODENAME: 'b', TMPDIR: box.folder };
  expect(await box.tclrun(RESUME, { env }), 0, '1sky!\n');
});

check('--resume passes over a damaged newest checkpoint, and writes no line twice', async () => {
  const box = scratch({
    'f.tcl': lines('set f [open out w]', 'puts $f one', 'checkpoint', 'puts $f two', 'set x 2', 'pause', 'close $f'),
  });
  const [, id] = offered(expect(await box.tclrun([...RESUME, '--autosave', 'off']), PAUSED, ''));
  const folder = box.path('.tclrun/runs', id!);
  const newest = readdirSync(`${folder}/checkpoints`).find((name) => name.endsWith('.pause.json'));
  const { data } = JSON.parse(readFileSync(`${folder}/checkpoints/${newest}`, 'utf8'));
  writeFileSync(`${folder}/blobs/${data.sections.state}`, 'torn');
  expectRefusal(await box.tclrun(['resume']), 'is damaged');
  expect(await box.tclrun([...RESUME, '-q']), PAUSED, '', /is damaged\. The run goes on from checkpoint \d/);
  expect(await box.tclrun(RESUME), 0, '');
  assert.is(box.read('out'), 'one\ntwo\n');
});

check('--resume starts a new run, with its --set, when no checkpoint is whole', async () => {
  const box = scratch({ 'f.tcl': lines('puts $x', 'pause') });
  const args = [...RESUME, '--set', 'x=1'];
  expect(await box.tclrun(args), PAUSED, '1\n');
  await box.run('sh', ['-c', 'rm .tclrun/runs/*/blobs/*']);
  expect(await box.tclrun(args), PAUSED, '1\n', 'Starting a new run, because each checkpoint');
  expect(await box.tclrun(args), 0, '');
});

check('a superseded run stays so when the finished one is cleaned away', async () => {
  const box = scratch({ 'f.tcl': lines('set v [exec cat in]', 'exec cat lib', 'puts $v'), in: 'old' });
  expect(await box.tclrun(['f.tcl']), 1, '');
  expect(await box.write({ in: 'new', lib: '' }).tclrun(['f.tcl']), 0, 'new\n');
  await box.tclrun(['clean']);
  expectRefusal(await box.tclrun(['resume']), /has finished since/);
  expect(await box.tclrun(RESUME), 0, 'new\n');
});

check('jobs that differ in their folder, the name of the script or their rank keep to their own runs', async () => {
  const script = lines('set who [list [file tail [pwd]] [file tail $argv0] $env(PMI_RANK)]', 'pause', 'puts $who');
  const box = scratch({ 'f.tcl': script, 'cpu/x': '', 'dsp/x': '' });
  symlinkSync('f.tcl', box.path('g.tcl'));
  const jobs = ['cpu f.tcl 0', 'dsp f.tcl 0', 'cpu g.tcl 0', 'cpu f.tcl 1'];
  const run = (job: string) => {
    const [cwd, name, PMI_RANK] = job.split(' ');
    return box.tclrun([`../${name}`, '--resume'], { cwd, env: { PMI_RANK, TCLRUN_STORE: box.path('store') } });
  };
  for (const job of jobs) expect(await run(job), PAUSED, '');
  for (const job of jobs) expect(await run(job), 0, `${job}\n`);
});

check('other values of --set are named, and a run that has finished with others is not their result', async () => {
  const box = scratch({ 'f.tcl': lines('set first $design', 'pause', 'puts "$first $design"') });
  const run = (design: string) => box.tclrun([...RESUME, '--unless-finished', '--set', `design=${design}`]);
  expect(await run('cpu'), PAUSED, '');
  expect(await run('dsp'), 0, 'cpu dsp\n', 'was given other values by --set');
  expect(await run('gpu'), PAUSED, '');
  expect(await run('dsp'), 0, '', 'nothing to do');
});

check('HOST and TEMP tell runs apart when they name a router and a temperature, and not in a requeue', async () => {
  const box = scratch({ 'f.tcl': lines('set where $env(HOST)/$env(TEMP)', 'pause', 'puts $where') });
  const run = (HOST: string, TEMP: string, SLURM_JOB_ID?: string) =>
    box.tclrun(RESUME, { env: { HOST, TEMP, SLURM_JOB_ID } });
  expect(await run('router1', '25'), PAUSED, '');
  expect(await run('router2', '25'), PAUSED, '', /Starting a new run.* in HOST\./);
  expect(await run('router2', '125'), PAUSED, '', 'Starting a new run');
  expect(await run('router1', '25'), 0, 'router1/25\n');
  expect(await run('node1', '/scratch/1', '1'), PAUSED, '');
  expect(await run('node2', '/scratch/2', '2'), 0, 'node1//scratch/1\n');
});

check('a variable that was not set counts however the script has listed the environment', async () => {
  for (const script of [
    ...(isAtLeast('8.6') ? ['array get env FLOW_*; info exists env([string toupper corner])'] : []),
    'array set settings [array get env]; info exists settings(CORNER)',
    'proc has {name} {upvar #0 env all; llength [array names all $name]}; has CORNER',
  ]) {
    const box = scratch({ 'f.tcl': lines(script, 'pause') });
    expect(await box.tclrun(RESUME), PAUSED, '');
    expect(await box.tclrun(RESUME, { env: { CORNER: 'slow' } }), PAUSED, '', /Starting a new run.* in CORNER/);
    expect(await box.tclrun(RESUME, { env: { UNRELATED: '1' } }), 0, '');
  }
});

check('a change of the environment is kept when it comes after an array command on env', async () => {
  const box = scratch({ 'f.tcl': lines('array names env', 'set env(OWN) 1', 'pause', 'puts "$env(OWN) $env(OTHER)"') });
  expect(await box.tclrun(['f.tcl'], { env: { OTHER: 'old' } }), PAUSED, '');
  expect(await box.tclrun(['resume'], { env: { OTHER: 'new' } }), 0, '1 new\n');
});

test.run();
