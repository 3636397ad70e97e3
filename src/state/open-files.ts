import { closeSync, copyFileSync, openSync, readSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { FileStamp, OpenFile } from '../../checkpoints/format.js';
import type { StoredRun } from '../../checkpoints/index.js';
import { shortPath } from '../cli/shell-words.js';
import { endedAtStop } from '../plan/resumption.js';

/** Where a handle is opened again. One whose file is gone has none. */
export type Reopenings = Map<string, [path: string, offset: number]>;

function stampOf(path: string): FileStamp | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats?.isFile() ? { size: stats.size, modified: stats.mtimeMs } : undefined;
}

/** How a process leaves its files, so that the next can tell whether someone else has changed them. */
export function stampFiles(paths: Iterable<string>): Record<string, FileStamp> {
  const stamps = [...paths].map((path) => [path, stampOf(path)] as const);
  return Object.fromEntries(stamps.flatMap(([path, stamp]) => (stamp ? [[path, stamp]] : [])));
}

/** Cuts a file back to its size at the checkpoint, keeps the rest in the store, and returns what to tell the user. */
function cut(run: StoredRun, { path, size }: OpenFile, currentSize: number): string {
  const bytes = Buffer.alloc(currentSize - size);
  const descriptor = openSync(path, 'r');
  for (let done = 0, read = 1; done < bytes.length && read > 0; done += read)
    read = readSync(descriptor, bytes, done, Math.min(bytes.length - done, 2 ** 30), size + done);
  closeSync(descriptor);
  const kept = run.keepCut(path, bytes);
  truncateSync(path, size);
  return `Cut ${bytes.length} bytes from ${shortPath(path)} that were written after the checkpoint. They are kept in ${shortPath(kept)}`;
}

function byPath(files: OpenFile[]): Map<string, OpenFile[]> {
  const groups = new Map<string, OpenFile[]>();
  for (const file of files) groups.set(file.path, [...(groups.get(file.path) ?? []), file]);
  return groups;
}

/**
 * The runs whose writes count as the script's. A branch that has saved nothing yet shares its files with the other
 * branches from the same checkpoint or a later one, and those too wrote only past that checkpoint's end of the file.
 */
function writersOf(run: StoredRun): StoredRun[] {
  const { parent } = run.record;
  if (!parent || run.checkpoints().length !== 1) return [run];
  const isSibling = ({ record }: StoredRun): boolean =>
    record.parent?.run === parent.run && record.parent.checkpoint >= parent.checkpoint;
  return [run, ...run.store.runs().filter(isSibling)];
}

/** After a crash there is no stamp, and what lies past the checkpoint is taken for the script's. */
function wasChangedByOthers(run: StoredRun, { path, size }: OpenFile, now: FileStamp): boolean {
  if (now.size < size) return true;
  return (
    run.record.leftFiles?.[path] !== undefined &&
    !writersOf(run).some(({ record }) => isDeepStrictEqual(record.leftFiles?.[path], now))
  );
}

export interface Settled {
  reopenings: Reopenings;
  /** Set when someone else has changed a file: the checkpoint's files, with those bytes counted in. */
  amended?: OpenFile[];
}

/** Brings the checkpoint's open files back to its instant, where that loses nothing of the user's. */
export function settleFiles(run: StoredRun, files: OpenFile[], note: (text: string) => void): Settled {
  const reopenings: Reopenings = new Map();
  const changed = new Map<string, OpenFile>();
  for (const [path, handles] of byPath(files)) {
    const now = stampOf(path);
    const name = shortPath(path);
    const largest = handles.reduce((a, b) => (b.size > a.size ? b : a));
    const has = (mode: OpenFile['mode']): boolean => handles.some((file) => file.mode === mode);
    if (!now) {
      note(`${name} is gone, so its channel ${handles.map(({ handle }) => handle).join(', ')} is lost.`);
      continue;
    }
    // A handle that stood at the end of the file stays at its end.
    const offsetNow = ({ offset, size }: OpenFile): number => (offset >= size ? now.size : Math.min(offset, now.size));
    for (const file of handles)
      reopenings.set(file.handle, [path, file.mode === 'append' ? offsetNow(file) : file.offset]);
    if (has('append')) {
      if (now.size > largest.size && !endedAtStop(run, run.checkpoints().at(-1)))
        note(
          `${name} is open for appending, so it is not cut. Its last ${now.size - largest.size} bytes came after the checkpoint, and may be written again.`,
        );
    } else if (!has('write')) {
      if (now.size !== largest.size)
        note(`${name} has changed since the checkpoint. Reading goes on at byte ${largest.offset}.`);
    } else if (wasChangedByOthers(run, largest, now)) {
      const writers = handles.filter(({ mode }) => mode === 'write');
      for (const file of writers) changed.set(file.handle, { ...file, offset: offsetNow(file), size: now.size });
      const at = offsetNow(writers[0]!);
      note(
        `${name} was changed while the run was stopped. Nothing is cut, and writing goes on at ${at === now.size ? 'its end' : `byte ${at}`}.`,
      );
    } else {
      if (now.size > largest.size) note(cut(run, largest, now.size));
      const mayBeOverwritten = handles.some(
        ({ mode, isUpdated, offset, size }) => mode === 'write' && size > 0 && (isUpdated || offset < size),
      );
      if (mayBeOverwritten && !endedAtStop(run, run.checkpoints().at(-1)))
        note(`Bytes of ${name} that the script overwrote in place after the checkpoint are not put back.`);
    }
  }
  for (const { handle, path, offset } of changed.values()) reopenings.set(handle, [path, offset]);
  return { reopenings, amended: changed.size > 0 ? files.map((file) => changed.get(file.handle) ?? file) : undefined };
}

/** For a look at the state that must change nothing: files that can be written are copied. */
export function copyFiles(files: OpenFile[], folder: string): Reopenings {
  const reopenings: Reopenings = new Map();
  for (const { handle, path, mode, offset } of files.filter((file) => stampOf(file.path))) {
    if (mode !== 'read') copyFileSync(path, join(folder, handle));
    reopenings.set(handle, [mode === 'read' ? path : join(folder, handle), offset]);
  }
  return reopenings;
}
