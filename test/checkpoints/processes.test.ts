import { utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { requireRun } from '../../checkpoints/index.js';
import { thisProcess } from '../../checkpoints/owner.js';
import { scratch } from '../support/index.js';
import { assertRefused, createRun, save, stateOf } from './samples.js';

// Bundled once, as it is started many times.
const box = scratch();
const WRITER = box.path('writer.mjs');
buildSync({
  entryPoints: [fileURLToPath(new URL('writer.ts', import.meta.url))],
  bundle: true,
  platform: 'node',
  format: 'esm',
  outfile: WRITER,
});

const startWriter = (store: string, task: string) => box.start([WRITER, store, task], { program: process.execPath });

/** A store with one run that has a checkpoint and no runner. */
async function abandonedRun() {
  const named = scratch().path('store');
  const run = createRun(named);
  save(run, 'pause', 'state 2');
  (await run.lock())();
  return { named, folder: run.folder };
}

test('of several runners one gets the run, and its death frees it', async () => {
  const { named } = await abandonedRun();
  const writers = [1, 2, 3, 4].map(() => startWriter(named, 'hold'));
  const answers = await Promise.all(writers.map((writer) => writer.waitFor('\n')));
  assert.equal(answers.map((answer) => /locked|in use/.exec(answer)?.[0]).sort(), [
    'in use',
    'in use',
    'in use',
    'locked',
  ]);
  const run = requireRun({ named });
  assert.is(run.record.status, 'running');
  await assertRefused(() => run.store.remove(run), /in use by process \d+/);

  for (const writer of writers) writer.kill('SIGKILL');
  await Promise.all(writers.map((writer) => writer.ended));
  assert.is(requireRun({ named }).record.status, 'interrupted');
  await run.lock();
});

test("a lock is dead when its pid is now another process's", async () => {
  const { named, folder } = await abandonedRun();
  writeFileSync(join(folder, 'lock.old'), JSON.stringify({ ...thisProcess(), born: '1' }));
  assert.is(requireRun({ named }).isLive(), false);
});

test('a lock from another node or boot holds while it beats, and no longer', async () => {
  const { named, folder } = await abandonedRun();
  const lock = join(folder, 'lock.remote');
  const beat = () => writeFileSync(lock, JSON.stringify({ ...thisProcess(), host: 'node7', system: 'another boot' }));
  beat();
  const heart = setInterval(beat, 50);
  await assertRefused(() => requireRun({ named }).lock(), /in use by process \d+ on node7/).finally(() =>
    clearInterval(heart),
  );

  const nearlySilent = new Date(Date.now() - 14_700);
  utimesSync(lock, nearlySilent, nearlySilent);
  await requireRun({ named }).lock();
  assert.not.ok(box.exists(lock));
});

test('a runner whose lock was taken saves no more', async () => {
  const run = createRun(scratch().path('store'));
  await box.run('find', [run.folder, '-name', 'lock.*', '-delete']);
  await assertRefused(() => save(run, 'auto', 'late'), /taken over/);
});

test('after SIGKILL at any instant the newest checkpoint is whole', async () => {
  const { named } = await abandonedRun();
  for (let round = 0; round < 10; round++) {
    const writer = startWriter(named, 'churn');
    await writer.waitFor('locked');
    await sleep(7 * round);
    writer.kill('SIGKILL');
    await writer.ended;
    const run = requireRun({ named });
    assert.is(stateOf(run), `state ${run.open()!.position.command}`);
  }
  assert.ok(requireRun({ named }).open()!.id > 1);
});

test('a write that finds no room leaves the checkpoint before it good', async () => {
  const { named } = await abandonedRun();
  const { stdout } = await box.run('sh', [
    '-c',
    'ulimit -f 100; exec "$@"',
    'sh',
    process.execPath,
    WRITER,
    named,
    'overflow',
  ]);
  assert.match(stdout, /Refusal: .*the disk is full/);
  assert.is(stateOf(requireRun({ named })), 'state 2');
});

test.run();
