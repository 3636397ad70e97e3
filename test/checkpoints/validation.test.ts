import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { seal } from '../../checkpoints/disk.js';
import { openStore, requireRun } from '../../checkpoints/index.js';
import { readJournal, readNotes, writeNotes } from '../../checkpoints/journal.js';
import { KEEPER_FOLDER_PREFIX, readKept, writeKept } from '../../checkpoints/kept.js';
import { Lock } from '../../checkpoints/lock.js';
import { scratch } from '../support/index.js';
import { assertRefused, createRun, save } from './samples.js';

function savedRun() {
  const named = scratch().path('store');
  const run = createRun(named);
  for (const text of ['one', 'two']) save(run, 'pause', text);
  return { named, run };
}

/** Changes a file's data and gives it a checksum that fits, so that only its shape can be wrong. */
function reseal(run, name, change) {
  const path = join(run.folder, name);
  const { data } = JSON.parse(readFileSync(path, 'utf8'));
  change(data);
  writeFileSync(path, seal(data));
}

test('a record of the wrong shape is refused as damaged', async () => {
  for (const change of [
    ({ run }) => delete run.position,
    ({ run }) => (run.args = 'a b'),
    (data) => (data.run = null),
  ]) {
    const { named, run } = savedRun();
    reseal(run, 'record.json', change);
    await assertRefused(() => requireRun({ named }), /The record of run \w+ is damaged/);
  }
});

test('a checkpoint of the wrong shape is refused, and the one before is offered', async () => {
  const changes = [
    (data) => (data.stacks = [{ tip: 'stop', frames: [{ kind: 'file' }] }]),
    (data) => (data.sections.state = '../record.json'),
    (data) => delete data.sources,
  ];
  for (const change of changes) {
    const { named, run } = savedRun();
    reseal(run, 'checkpoints/2.pause.json', change);
    await assertRefused(() => requireRun({ named }).open(), /Checkpoint 2 .* damaged.* --at 1$/);
  }
});

test('fields from a later release are allowed and kept', () => {
  const { named, run } = savedRun();
  reseal(run, 'record.json', (data) => (data.run.later = 1));
  reseal(run, 'checkpoints/2.pause.json', (data) => (data.position.later = 2));
  writeFileSync(join(named, 'tclrun-store.json'), '{"formatVersion": 1, "later": 3}');
  requireRun({ named }).update({ status: 'paused' });
  assert.is(requireRun({ named }).record.later, 1);
  assert.is(requireRun({ named }).open().position.later, 2);
});

test('a journal or profile of the wrong shape counts as empty', () => {
  const { run } = savedRun();
  writeNotes(run, 'journal', { log: [], spans: [], args: ['a'] });
  writeNotes(run, 'profile', [{ parent: -1, name: 'top', calls: 1, time: 0 }]);
  assert.equal([readJournal(run).args, readNotes(run, 'profile').length], [['a'], 1]);
  reseal(run, 'journal.json', (data) => data.log.push({ text: 5 }));
  reseal(run, 'profile.json', (data) => data.push(null));
  assert.equal([readJournal(run), readNotes(run, 'profile')], [{ log: [], spans: [] }, undefined]);
});

test('a kept process or a lock of the wrong shape names no process', () => {
  const { run } = savedRun();
  writeKept(run, scratch().path(`${KEEPER_FOLDER_PREFIX}a`), 2);
  const kept = readKept(run);
  assert.is(kept.checkpoint, 2);
  writeFileSync(join(run.folder, 'kept.json'), JSON.stringify({ ...kept, checkpoint: 'two' }));
  assert.is(readKept(run), undefined);

  const box = scratch({ 'lock.a': '{"pid": "12", "host": "node1"}' });
  const { path, owner } = new Lock(box.folder).rival();
  assert.equal([path, owner], [box.path('lock.a'), undefined]);
});

test("a store's version file of the wrong shape is refused", async () => {
  for (const text of ['{"formatVersion": 1', '{"formatVersion": 1.5}', '{"formatVersion": "1"}', 'null']) {
    const { folder } = scratch({ 'tclrun-store.json': text });
    await assertRefused(() => openStore({ named: folder }), /version file .* is damaged/);
  }
});

test.run();
