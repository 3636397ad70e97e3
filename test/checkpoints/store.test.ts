import {
  appendFileSync,
  chmodSync,
  chownSync,
  linkSync,
  mkdirSync,
  readdirSync,
  rmSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { findRun, openStore, requireRun } from '../../checkpoints/index.js';
import { scratch } from '../support/index.js';
import { assertRefused, createRun, save, stateOf } from './samples.js';

const freshStore = () => scratch().path('store');

test('checkpoints open by id, by label, and newest first', async () => {
  const named = freshStore();
  const run = createRun(named);
  assert.is(run.open(), undefined);
  for (const [text, label] of [
    ['one', 'a'],
    ['two', 'a'],
    ['three', null],
  ])
    save(run, 'checkpoint', text!, label);
  const read = requireRun({ named });
  assert.equal(
    [undefined, '1', 'a'].map((at) => stateOf(read, at)),
    ['three', 'one', 'two'],
  );
  assert.is(read.record.position.command, 4);
  await assertRefused(() => read.open('b'), /no checkpoint b\. It has 1 \(a\), 2 \(a\), 3/);
});

test('old automatic checkpoints and steps go with their blobs, and stops stay', async () => {
  const named = freshStore();
  const first = createRun(named);
  save(first, 'auto', 'kept');
  save(first, 'pause', 'kept');
  first.put('left by a crash');
  (await first.lock())();

  const run = requireRun({ named });
  await run.lock();
  const waiting = run.put('for a later checkpoint');
  for (let index = 0; index < 55; index++) save(run, 'step', `step ${index}`);
  for (let index = 0; index < 9; index++) save(run, 'auto', `auto ${index}`);
  const count = (reason: string) => run.checkpoints().filter((checkpoint) => checkpoint.reason === reason).length;
  assert.equal(['pause', 'step', 'auto'].map(count), [1, 50, 5]);
  for (const { id } of run.checkpoints()) run.open(String(id));
  const needed = new Set([waiting, ...run.checkpoints().flatMap(({ sections }) => Object.values(sections))]);
  assert.equal(readdirSync(join(run.folder, 'blobs')).sort(), [...needed].sort());
});

const DAMAGE = {
  'a changed blob': (folder: string, blob: string) => appendFileSync(blob, 'x'),
  'a missing blob': (folder: string, blob: string) => rmSync(blob),
  'a changed checkpoint': (folder: string) => appendFileSync(join(folder, 'checkpoints/2.pause.json'), 'x'),
  'a missing checkpoint': (folder: string) => rmSync(join(folder, 'checkpoints/2.pause.json')),
};
for (const [name, damage] of Object.entries(DAMAGE)) {
  test(`${name} is refused, and the checkpoint before is offered`, async () => {
    const named = freshStore();
    const run = createRun(named);
    save(run, 'pause', 'one');
    damage(run.folder, run.blobPath(save(run, 'pause', 'two').sections.state!));
    await assertRefused(() => requireRun({ named }).open(), /Checkpoint 2 .* damaged.* --at 1$/);
    assert.is(stateOf(requireRun({ named }), '1'), 'one');
  });
}

test('an older run does not stand in for one whose record is damaged', async () => {
  const named = freshStore();
  const [older, newer] = [createRun(named), createRun(named)];
  save(newer, 'pause', 'one');
  older.update({});
  await new Promise((resolve) => setTimeout(resolve, 20));
  appendFileSync(join(newer.folder, 'record.json'), 'x');
  await assertRefused(() => findRun({ named }), new RegExp(`run ${newer.record.id} is damaged`));
  assert.is(findRun({ named }, older.record.id)!.folder, older.folder);
});

test("a link to the user's file is stored as a copy", () => {
  const box = scratch({ soft: 'one', hard: 'two' });
  const run = createRun(box.path('store'));
  const folder = run.incoming();
  symlinkSync(box.path('soft'), join(folder, 'soft'));
  linkSync(box.path('hard'), join(folder, 'hard'));
  const ids = ['soft', 'hard'].map((name) => run.adopt(join(folder, name)));
  box.write({ soft: 'changed', hard: 'changed' });
  assert.equal(
    ids.map((id) => run.read(id).toString()),
    ['one', 'two'],
  );
});

test('a branch outlives its parent and leaves it whole', () => {
  const run = createRun(freshStore());
  const early = save(run, 'checkpoint', 'one');
  save(run, 'pause', 'two');
  const branch = run.branch(early);
  assert.equal(branch.record.parent, { run: run.record.id, checkpoint: 1 });
  assert.is(stateOf(run), 'two');
  run.store.remove(run);
  assert.equal(
    branch.checkpoints().map(({ id }) => stateOf(branch, String(id))),
    ['one'],
  );
  assert.is(run.store.runs().length, 1);
});

test('the store is private, and git does not see it', async () => {
  const box = scratch();
  await box.run('git', ['init', '-q']);
  mkdirSync(box.path('store'), 0o755);
  save(createRun(box.path('store')), 'pause', 'secret');
  const paths = ['', ...readdirSync(box.path('store'), { recursive: true, encoding: 'utf8' })];
  assert.equal(
    paths.filter((path) => statSync(box.path('store', path)).mode & 0o077),
    [],
  );
  assert.is((await box.run('git', ['status', '--porcelain'])).stdout, '');
});

test("a named folder that holds the user's files is left as it is", () => {
  const box = scratch({ 'out/runs/r00001/notes': 'mine', 'out/.gitignore': '*.log\n' });
  chmodSync(box.path('out'), 0o755);
  const before = box.contents();
  const run = createRun(box.path('out'));
  assert.is(requireRun({ named: box.path('out') }).record.id, run.record.id);
  assert.equal(box.contents(), before);
  assert.is(statSync(box.path('out')).mode & 0o777, 0o755);
});

test('a newer format is refused untouched', async () => {
  const box = scratch({ 'store/tclrun-store.json': '{"formatVersion": 99}' });
  const before = box.contents();
  await assertRefused(() => openStore({ named: box.path('store'), create: true }), /format 99, from a newer tclrun/);
  assert.equal(box.contents(), before);
});

test('a file is no store', async () => {
  const box = scratch({ file: '' });
  await assertRefused(() => createRun(box.path('file')), /is a file/);
  await assertRefused(() => createRun(box.path('file/store')), /Cannot use the store/);
});

test("someone else's store is refused unless named", async () => {
  const box = scratch();
  if (process.getuid!() === 0) {
    mkdirSync(box.path('.tclrun'));
    chownSync(box.path('.tclrun'), 4242, 4242);
  } else symlinkSync('/usr', box.path('.tclrun'));
  assert.match((await box.tclrun(['status'])).stderr, /belongs to another user.*--store/);
  assert.equal(await box.json(['status', '--store', '.tclrun']), { runs: [] });
});

test("a script's runs are found beside it, newest and unfinished first", async () => {
  const box = scratch({ 'flow.tcl': '' });
  const [named, script] = [box.path('.tclrun'), box.path('flow.tcl')];
  const paused = createRun(named, script);
  await new Promise((resolve) => setTimeout(resolve, 5));
  const finished = createRun(named, script);
  finished.update({ status: 'finished' });
  createRun(named, box.path('other.tcl'));
  assert.is(findRun({}, script)!.record.id, finished.record.id);
  assert.is(findRun({}, script, { unfinished: true })!.record.id, paused.record.id);
  await assertRefused(() => requireRun({ named }, finished.record.id, { unfinished: true }), /has finished/);
  await assertRefused(() => requireRun({ named }, '../..'), /no run of or named/);
});

test.run();
