import { readdirSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { CLI, PAUSED, scratch, twoAtATime } from '../support/index.js';
import { expect, expectRefusal, lines, offered } from '../support/expectations.js';
import { soak } from './soak.js';

const check = twoAtATime(test);

check('when the store cannot grow the run goes on, a stop says so, and the checkpoint before resumes', async () => {
  const box = scratch({
    'f.tcl': lines('checkpoint', 'set big [string repeat x 2000000]', 'checkpoint', 'puts on', 'pause'),
  });
  const full = await box.run('sh', ['-c', 'ulimit -f 1000; exec "$0" f.tcl', CLI]);
  expect(
    full,
    2,
    'on\n',
    'No checkpoint could be saved',
    'The stop could not be saved',
    'Commands 2 to 5 will run again',
  );
  expect(await box.tclrun(offered(full)), PAUSED, 'on\n');
});

check('damage is refused, and the checkpoint before it is offered', async () => {
  const box = scratch({ 'f.tcl': lines('set x first', 'checkpoint', 'puts $x', 'set x [string toupper $x]', 'pause') });
  const [, id] = offered(await box.tclrun(['f.tcl']));
  const blobs = readdirSync(box.path(`.tclrun/runs/${id}/blobs`)).map((name) => `.tclrun/runs/${id}/blobs/${name}`);
  const state = blobs.find((path) => box.read(path).includes('FIRST'))!;
  box.write({ [state]: box.read(state).replace('FIRST', 'WORST') });
  const refused = await box.tclrun(['resume']);
  expectRefusal(refused, 'damaged');
  expect(await box.tclrun(offered(refused, /before it: tclrun (.*)/)), PAUSED, 'first\n');
});

check('a killed host is reported, and its command runs again', async () => {
  const box = scratch({
    'f.tcl': lines('puts a', 'checkpoint', 'if {![file exists ok]} {exec sh -c "kill -9 [pid]"}', 'puts b'),
  });
  expect(await box.tclrun(['f.tcl']), 137, 'a\n', 'killed by SIGKILL in command 3');
  expect(await box.write({ ok: '' }).tclrun(['resume']), 0, 'b\n');
});

check('runs with other arguments share a store at the same time, and --resume finds each its own', async () => {
  const box = scratch({ 'f.tcl': lines('set mine $argv', 'pause', 'puts $mine') });
  const all = () =>
    Promise.all(['a', 'b', 'c'].map((name) => box.tclrun(['f.tcl', '--resume', '--autosave', '0', '--', name])));
  assert.equal(
    (await all()).map(({ exitCode }) => exitCode),
    [PAUSED, PAUSED, PAUSED],
  );
  assert.equal(
    (await all()).map(({ stdout }) => stdout),
    ['a\n', 'b\n', 'c\n'],
  );
});

check('a run that is killed at random instants ends in the right state', async () => {
  assert.is((await soak({ kills: 3, seed: 1 })).kills, 3);
});

check(
  'the checkpoint of a large state is held back while the script only computes, and not once it has acted',
  async () => {
    // So much memory is taken to pay for its save only after some 45 seconds.
    const script = (action: string, milliseconds: number) =>
      lines(
        'proc saved {} {llength [glob -nocomplain .tclrun/runs/*/checkpoints/*.json]}',
        `set large [string repeat x 100000000]; ${action}`,
        `set end [expr {[clock milliseconds] + ${milliseconds}}]`,
        'while {[clock milliseconds] < $end && ![saved]} {after 10}',
        'unset large; puts [expr {[saved] > 0}]',
      );
    expect(await scratch({ 'f.tcl': script('', 1500) }).tclrun(['f.tcl']), 0, '0\n');
    expect(await scratch({ 'f.tcl': script('exec true', 30_000) }).tclrun(['f.tcl']), 0, '1\n');
  },
);

test.run();
