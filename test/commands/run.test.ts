import { chmodSync, cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { CLI, PAUSED, PROJECT, REFUSED, scratch, twoAtATime } from '../support/index.js';

const check = twoAtATime(test);

check('a script on standard input stops, is fixed in its copy, goes on, and is cleaned away', async () => {
  const box = scratch();
  const input = 'puts [file dirname [info script]]\npause\nputs $mistake\n';
  const stop = await box.tclrun(['-', 'in.v'], { input });
  assert.equal([stop.exitCode, stop.stdout], [PAUSED, '.\n']);
  const [, copy] = /failed at (.*):3/.exec((await box.tclrun(['resume'])).stderr)!;
  box.write({ [copy!]: input.replace('mistake', 'argv') });
  assert.is((await box.tclrun(['-', '--resume', 'in.v'], { input })).stdout, 'in.v\n');

  await box.tclrun(['-'], { input });
  await box.tclrun(['clean']);
  assert.equal(
    readdirSync(box.path('.tclrun/stdin')).map((name) => box.read(`.tclrun/stdin/${name}`)),
    [input],
  );
});

check('with no words, tclrun runs what is redirected or piped to it, and else shows help', async () => {
  const box = scratch({ 'flow.tcl': 'puts ran; exit 3' });
  for (const line of ['"$0" < flow.tcl', 'cat flow.tcl | "$0" -q']) {
    const { exitCode, stdout } = await box.run('sh', ['-c', line, CLI]);
    assert.equal([exitCode, stdout], [3, 'ran\n']);
  }
  for (const { exitCode, stdout } of [await box.tclrun([]), await box.start([]).ended])
    assert.equal([exitCode, stdout.includes('USAGE')], [0, true]);
});

check('a file named like a later command runs as a script', async () => {
  const box = scratch({ stop: 'puts a', console: 'puts b', completion: 'puts c', status: 'puts d' });
  let printed = '';
  for (const name of ['stop', 'console', 'completion']) printed += (await box.tclrun([name])).stdout;
  assert.is(printed, 'a\nb\nc\n');
  assert.match((await box.tclrun(['status'])).stdout, 'finished');
});

check('the first line that the manual gives hands every word to the script', async () => {
  const box = scratch({ flow: '#!/usr/bin/env -S tclrun --\nputs $argv\n' });
  chmodSync(box.path('flow'), 0o755);
  symlinkSync(CLI, box.path('tclrun'));
  const env = { PATH: `${box.folder}:${process.env.PATH}` };
  const { stdout, stderr } = await box.run('./flow', ['-top', '--force', '-q', '--help', '--', 'x'], { env });
  assert.equal([stdout, stderr], ['-top --force -q --help -- x\n', '']);
});

check('flags that the script does not name are taken without a word', async () => {
  const box = scratch({ 'flow.tcl': '# Try --autosave\nputs $argv\nexec grep -q puts flow.tcl\n' });
  const { stdout, stderr } = await box.tclrun(['flow.tcl', 'in.v', '-q', '--autosave', '5']);
  assert.equal([stdout, stderr], ['in.v\n', '']);
});

check('--break with only a line means the main script', async () => {
  const box = scratch({ 'flow.tcl': 'foreach i {1 2 3} {\n  puts $i\n}\nputs end\n' });
  const { exitCode, stdout } = await box.tclrun(['flow.tcl', '--break', '2 if $i == 2']);
  assert.equal([exitCode, stdout], [PAUSED, '1\n']);
  assert.is((await box.tclrun(['resume', '--break', '4'])).stdout, '2\n3\n');
});

check("commands in a subfolder find the parent's store, and leave its unfinished runs to it", async () => {
  const box = scratch({ 'scripts/flow.tcl': 'set a 1\npause\nputs [pwd]\n', 'jobs/slow/notes': '' });
  await box.tclrun(['scripts/flow.tcl']);
  const below = { cwd: 'jobs/slow' };
  assert.match((await box.tclrun(['clean', '--all'], below)).stderr, /Kept 1 unfinished run.*parent folder/);
  assert.is((await box.tclrun(['show', '--var', 'a'], below)).stdout, '1\n');
  // A job with a folder of its own is a run of its own, though it shares the script.
  assert.is((await box.tclrun(['../scripts/flow.tcl', '--resume'], { cwd: 'jobs' })).exitCode, PAUSED);
  assert.is((await box.tclrun(['flow.tcl', '--resume'], { cwd: 'scripts' })).stdout, `${box.folder}\n`);
  assert.is((await box.tclrun(['resume'], below)).stdout, `${box.path('jobs')}\n`);
});

check('a chain of identical jobs does the work once, and other arguments are other work', async () => {
  const box = scratch({ 'flow.tcl': 'puts a$argv\npause\nputs b\n' });
  const job = ['flow.tcl', '--resume', '--unless-finished'];
  const seen = [];
  for (const words of [job, job, job, ['resume', '--unless-finished'], [...job, '2']]) {
    const { exitCode, stdout } = await box.tclrun(words);
    seen.push(`${exitCode} ${stdout}`);
  }
  assert.equal(seen, ['75 a\n', '0 b\n', '0 ', '0 ', '75 a2\n']);
});

check('in a folder that cannot be written, the message gives the cause and a flag that works', async () => {
  const box = scratch({ 'locked/flow.tcl': 'puts hi' });
  // Root may write anywhere, so the run is another user's, with a copy of tclrun that they can reach.
  const asUser = process.getuid!() === 0 ? ['setpriv', '--reuid=65534', '--regid=65534', '--clear-groups'] : [];
  for (const part of ['bin', 'dist']) cpSync(join(PROJECT, part), box.path(part), { recursive: true });
  mkdirSync(box.path('open'));
  for (const [folder, mode] of Object.entries({ '.': 0o755, locked: 0o555, open: 0o777 }))
    chmodSync(box.path(folder), mode);
  const run = (...flags: string[]) =>
    box.run('env', [...asUser, box.path('bin/tclrun.js'), 'flow.tcl', ...flags], { cwd: 'locked' });
  const [refused, moved] = [await run(), await run('--store', '../open/runs')];
  chmodSync(box.path('locked'), 0o755);
  assert.is(refused.exitCode, REFUSED);
  assert.match(refused.stderr, /the folder \S+locked is not writable.*--store/);
  assert.is(moved.stdout, 'hi\n');
});

test.run();
