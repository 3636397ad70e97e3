import { lstatSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { StoredRun } from './api.js';
import { parseValid, writeWhole } from './disk.js';
import { type Kept, KeptSchema, type Owner } from './format.js';
import { isAlive, ownsOriginal, thisProcess } from './owner.js';

export const KEEPER_FOLDER_PREFIX = 'tclrun-kept-';

const pathOf = (run: StoredRun): string => join(run.folder, 'kept.json');

export function writeKept(run: StoredRun, folder: string, checkpoint: number): void {
  const owner = { ...thisProcess(), run: run.folder };
  writeWhole(pathOf(run), JSON.stringify({ owner, folder, checkpoint }), false);
}

/** Undefined when the file is missing or damaged. The process that it names may have died since. */
export function readKept(run: StoredRun): Kept | undefined {
  try {
    const kept = parseValid(readFileSync(pathOf(run), 'utf8'), KeptSchema);
    if (kept && ownsOriginal(kept.owner, run.folder)) return undefined;
    // That process may be sent a signal and that folder removed, so neither may be just any.
    return kept && kept.owner.pid > 1 && basename(kept.folder).startsWith(KEEPER_FOLDER_PREFIX) ? kept : undefined;
  } catch {
    return undefined;
  }
}

/** Without /proc a process id proves little, and the folder is the sign of life. */
export function livesHere({ owner, folder }: Kept): boolean {
  const { host, system } = thisProcess();
  return owner.host === host && owner.system === system && isAlive(owner) !== false && userOf(folder) !== undefined;
}

export function userOf(folder: string): number | undefined {
  return lstatSync(folder, { throwIfNoEntry: false })?.uid;
}

/** The process that a resume on this machine would attach to. */
export function waitingProcess(run: StoredRun): Owner | undefined {
  const kept = run.record.status === 'paused' || run.record.status === 'failed' ? readKept(run) : undefined;
  return kept && livesHere(kept) ? kept.owner : undefined;
}

export function dropKept(run: StoredRun): void {
  rmSync(pathOf(run), { force: true });
}

/** A process that still waits ends when it finds its folder gone. */
export function forgetKept(run: StoredRun, { folder }: Kept): void {
  dropKept(run);
  const user = userOf(folder);
  if (user !== undefined && user === process.getuid?.()) rmSync(folder, { recursive: true, force: true });
}

/** One of a checkpoint's losses without its advice to use --keep-alive, for a run that has followed it already. */
export function withoutAdvice(loss: string): string {
  return loss.replace(/ \(use --keep-alive[^)]*\)$/, '');
}
