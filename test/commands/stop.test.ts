import { readdirSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseDuration } from '../../src/session/time-limit.js';
import { PAUSED, REFUSED, type Scratch, scratch, twoAtATime, waitUntil } from '../support/index.js';

const check = twoAtATime(test);

const ENDLESS = `proc route {} {
  foreach corner {slow fast} {
    puts $corner
    checkpoint
    puts waiting
    while {![file exists go]} {exec sleep 0.05; checkpoint}
  }
}
route
`;

async function started(box: Scratch, ...words: string[]) {
  const run = box.start(words);
  await run.waitFor('waiting');
  return run;
}

const hasHeard = (box: Scratch) => () =>
  readdirSync(box.path('.tclrun/runs'), { recursive: true }).some((name) => String(name).endsWith('stop-heard'));

for (const flags of [[], ['--keep-alive']]) {
  check(`stop returns once the run is saved, and a resume goes on to the end ${flags}`, async () => {
    const box = scratch({ 'flow.tcl': ENDLESS });
    const run = await started(box, 'flow.tcl', ...flags);
    const { stdout: shown } = await box.tclrun(['show']);
    assert.match(shown, /It is running command 2 .* as of checkpoint \d+, saved (just now|\d+ seconds? ago)/);
    assert.match(shown, /route at flow\.tcl:\d, iteration 1 of 2/);

    const stop = await box.tclrun(['stop']);
    assert.equal([stop.exitCode, (await box.json(['status'])).runs[0].status], [0, 'paused']);
    const { exitCode, stderr } = await run.ended;
    assert.equal([exitCode, /Stopped on request/.test(stderr)], [PAUSED, true]);
    assert.match((await box.tclrun(['stop'])).stderr, /No run is live.*paused/);
    assert.is((await box.write({ go: '' }).tclrun(['resume'])).stdout, 'fast\nwaiting\n');
  });
}

check('of two live runs none is guessed, and a run at the prompt of the debugger stops too', async () => {
  const box = scratch({ 'flow.tcl': ENDLESS, 'other.tcl': 'puts a\n' });
  const [run, debugged] = [await started(box, 'flow.tcl'), box.start(['debug', 'other.tcl'])];
  await debugged.waitFor('puts a', 'stderr');
  const { exitCode, stderr } = await box.tclrun(['stop']);
  assert.equal([exitCode, stderr.match(/: tclrun stop r\w+$/gm)?.length], [REFUSED, 2]);
  assert.is((await box.tclrun(['stop', 'other.tcl'])).exitCode, 0);
  assert.is((await debugged.ended).exitCode, PAUSED);
  assert.is((await box.tclrun(['stop', '--no-wait'])).exitCode, 0);
  assert.is((await run.ended).exitCode, PAUSED);
});

for (const [reply, exitCode, said] of [
  ['0', 0, /finished before it could stop/],
  ['3', 1, /failed before it could stop/],
  [undefined, REFUSED, /died before its stop was saved.*tclrun resume/],
] as const) {
  check(`stop says so when the run ends by ${reply ? `exit ${reply}` : 'a kill'} first`, async () => {
    // A child interpreter has no safe point, so the run cannot stop before it ends.
    const box = scratch({
      'flow.tcl': 'interp create child\nchild alias leave exit\nchild eval {puts waiting; leave [gets stdin]}\n',
    });
    const run = await started(box, 'flow.tcl');
    const stop = box.start(['stop']);
    await waitUntil(hasHeard(box));
    if (reply) run.send(`${reply}\n`);
    else run.killGroup('SIGKILL');
    const result = await stop.ended;
    assert.match(result.stderr, said);
    assert.is(result.exitCode, exitCode);
  });
}

check('a request that was left behind does not stop the next process', async () => {
  const box = scratch({ 'flow.tcl': 'pause\nforeach i {1 2 3 4 5} {exec sleep 0.1}\nputs end\n' });
  await box.tclrun(['flow.tcl']);
  box.write({ [`.tclrun/runs/${readdirSync(box.path('.tclrun/runs'))[0]}/stop-asked`]: '' });
  assert.is((await box.tclrun(['resume'])).stdout, 'end\n');
});

check('a time limit stops the run, and holds for one process only', async () => {
  const box = scratch({ 'flow.tcl': ENDLESS });
  const first = await box.tclrun(['flow.tcl', '--time-limit', '0.5s']);
  assert.equal([first.exitCode, /Stopped by the time limit/.test(first.stderr)], [PAUSED, true]);
  const second = await box.write({ go: '' }).tclrun(['resume', '--time-limit', '90d']);
  assert.equal([second.exitCode, first.stdout + second.stdout], [0, 'slow\nwaiting\nfast\nwaiting\n']);
});

check('durations are read as people write them, and a wrong one leaves no run', async () => {
  assert.equal(
    ['90s', '45m', '8h', '1h30m', '1.5h', '8:00:30', '20'].map((text) => parseDuration(text) / 1000),
    [90, 2700, 28_800, 5400, 5400, 28_830, 20],
  );
  for (const text of ['', 'soon', '-5s', '5ms', '1h30', '10:00', '1.2.3'])
    assert.throws(() => parseDuration(text), text);
  const box = scratch({ 'flow.tcl': 'puts ran' });
  const { exitCode, stdout } = await box.tclrun(['flow.tcl', '--time-limit', 'soon']);
  assert.equal([exitCode, stdout, box.exists('.tclrun')], [REFUSED, '', false]);
});

test.run();
