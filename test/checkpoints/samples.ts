import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import type { Checkpoint } from '../../checkpoints/format.js';
import { openStore, type StoredRun } from '../../checkpoints/index.js';
import { Refusal } from '../../src/refusal.js';

export function createRun(store: string, script = '/flow.tcl') {
  const position = { command: 1, file: script, line: 1 };
  const record = {
    script,
    scriptArgument: script,
    args: [],
    folder: '/',
    host: 'tclsh',
    autosave: 1,
    breaks: [],
    position,
  };
  return openStore({ named: store, create: true }).create({ ...record, status: 'running' });
}

/** Commits a checkpoint whose state is `text`, beside a section that all share. */
export function save(run: StoredRun, reason: Checkpoint['reason'], text: string, label: string | null = null) {
  const file = join(run.incoming(), 'state');
  writeFileSync(file, text);
  return run.commit({
    reason,
    label,
    position: { ...run.record.position, command: run.record.position.command + 1 },
    host: { name: 'tclsh', program: 'tclsh', tclVersion: '8.6' },
    stacks: [],
    sources: [],
    sections: { state: run.adopt(file), shared: run.put('shared') },
    attachments: {},
    files: [],
    lost: [],
  });
}

export const stateOf = (run: StoredRun, at?: string) => run.read(run.open(at)!.sections.state!).toString();

export async function assertRefused(action: () => unknown, pattern: RegExp) {
  const error = await Promise.resolve()
    .then(action)
    .then(
      () => undefined,
      (thrown) => thrown,
    );
  assert.instance(error, Refusal, `not refused: ${error}`);
  assert.match(error.message, pattern);
}
