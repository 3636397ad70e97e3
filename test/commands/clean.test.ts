import { appendFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { REFUSED, type Scratch, scratch, twoAtATime } from '../support/index.js';

const check = twoAtATime(test);
const SCRIPTS = {
  'done.tcl': 'set a 1',
  'paused.tcl': 'set a 1\npause',
  'failed.tcl': 'error no',
  'live.tcl': 'puts ready; flush stdout; gets stdin',
};

const runs = async (box: Scratch) => (await box.json(['status'])).runs;
const statuses = async (box: Scratch) => (await runs(box)).map((run: any) => run.status);

async function withRuns(...scripts: string[]) {
  const box = scratch(SCRIPTS);
  for (const script of scripts) await box.tclrun([script]);
  return box;
}

check('status lists the runs newest first, and clean removes only the finished', async () => {
  const box = await withRuns('paused.tcl', 'done.tcl', 'failed.tcl');
  assert.match(
    (await box.tclrun(['status'])).stdout,
    /failed +failed\.tcl +command 1 \(failed\.tcl:1\).*\n.*finished +done\.tcl.*\n.*paused/,
  );
  assert.match((await box.tclrun(['clean', '--dry-run'])).stdout, /^Would remove \w+ \(done\.tcl, finished\)\n$/);
  assert.equal(await statuses(box), ['failed', 'finished', 'paused']);
  await box.tclrun(['clean']);
  assert.equal(await statuses(box), ['failed', 'paused']);
});

check('an unfinished run goes when named, and a wrong name removes nothing', async () => {
  const box = await withRuns('paused.tcl', 'failed.tcl');
  const [{ id }] = await runs(box);
  assert.is((await box.tclrun(['clean', id, 'wrong'])).exitCode, REFUSED);
  assert.equal(await statuses(box), ['failed', 'paused']);
  await box.tclrun(['clean', id]);
  assert.equal(await statuses(box), ['paused']);
});

check('a live run stays, named or with --all', async () => {
  const box = await withRuns('paused.tcl');
  const live = box.start(['live.tcl']);
  await live.waitFor('ready');
  assert.match((await box.tclrun(['clean', (await runs(box))[0].id])).stderr, /in use/);
  await box.tclrun(['clean', '--all']);
  assert.equal(await statuses(box), ['running']);
  live.closeInput();
  assert.is((await live.ended).exitCode, 0);
});

check('a damaged run is reported, and can be removed', async () => {
  const box = await withRuns('paused.tcl');
  const [{ id }] = await runs(box);
  appendFileSync(box.path('.tclrun/runs', id, 'record.json'), 'x');
  assert.match((await box.tclrun(['status'])).stderr, `tclrun clean ${id}`);
  await box.tclrun(['clean', id]);
  assert.not.ok(box.exists(`.tclrun/runs/${id}`));
});

test.run();
