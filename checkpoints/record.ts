import { join } from 'node:path';
import { LowSync } from 'lowdb';
import { readSealed, seal, writeWhole } from './disk.js';
import { type RecordFile, RecordFileSchema } from './format.js';

export const RECORD_FILE = 'record.json';

/**
 * lowdb's own file adapter neither syncs nor notices damage, so it gets this one. A run with no checkpoint has nothing
 * to lose, and starts without a sync.
 */
export function openRecord(folder: string, data: RecordFile): LowSync<RecordFile> {
  const path = join(folder, RECORD_FILE);
  return new LowSync(
    { read: () => readRecord(folder) ?? null, write: (next) => writeWhole(path, seal(next), next.newest > 0) },
    data,
  );
}

export function readRecord(folder: string): RecordFile | undefined {
  return readSealed(join(folder, RECORD_FILE), RecordFileSchema);
}
