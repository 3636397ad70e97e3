import { closeSync, copyFileSync, openSync, readSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { sha256 } from '../../checkpoints/disk.js';
import type { Checkpoint, FileStamp, OpenFile } from '../../checkpoints/format.js';
import type { StoredRun } from '../../checkpoints/index.js';
import { shortPath } from '../cli/shell-words.js';
import { endedAtStop } from '../plan/resumption.js';

/** Where a handle is opened again. One whose file is gone has none. */
export type Reopenings = Map<string, [path: string, offset: number]>;

const ENDING_BYTES = 256;
/** Any other library may have held back bytes that the script had written before the checkpoint. */
const UNKNOWN_LIBRARY = /^any state that the C library (?!(?:Tk|Itcl|Sqlite3?|Tcllibc|Tdom|Tdbc\w*) )(\S+)/i;

function stampOf(path: string): FileStamp | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats?.isFile() ? { size: stats.size, modified: stats.mtimeMs } : undefined;
}

/**
 * How a process leaves its files, so that the next can tell whether someone else has changed them. If the script has
 * done nothing since a checkpoint, `saved` are its files. What came later, such as the buffer that a C library flushes
 * at the exit, will not be written again, and so counts as someone else's.
 */
export function stampFiles(paths: Iterable<string>, saved: OpenFile[] = []): Record<string, FileStamp> {
  const stamps = [...paths].flatMap((path) => {
    const stamp = stampOf(path);
    const sizes = saved.flatMap((file) => (file.path === path ? file.size : []));
    return stamp ? [[path, sizes.length > 0 ? { ...stamp, size: Math.max(...sizes) } : stamp] as const] : [];
  });
  return Object.fromEntries(stamps);
}

function readPart(path: string, start: number, end: number): Buffer {
  const bytes = Buffer.alloc(end - start);
  const descriptor = openSync(path, 'r');
  try {
    for (let done = 0, read = 1; done < bytes.length && read > 0; done += read)
      read = readSync(descriptor, bytes, done, Math.min(bytes.length - done, 2 ** 30), start + done);
  } finally {
    closeSync(descriptor);
  }
  return bytes;
}

function endingOf({ path, size }: OpenFile): string | undefined {
  try {
    return sha256(readPart(path, Math.max(size - ENDING_BYTES, 0), size)).slice(0, 16);
  } catch {
    return undefined;
  }
}

/** Notes how a file ends, if the script only adds to it. */
export function withEnding(file: OpenFile): OpenFile {
  const isGrowing = file.mode === 'write' && !file.isUpdated && file.offset >= file.size;
  return isGrowing ? { ...file, ending: endingOf(file) } : file;
}

/** Cuts a file back to its size at the checkpoint, keeps the rest in the store, and returns what to tell the user. */
function cut(run: StoredRun, { path, size }: OpenFile, currentSize: number): string {
  const bytes = readPart(path, size, currentSize);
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

/** After a crash there is no stamp, and what lies past the checkpoint is the script's unless the file is another. */
function wasChangedByOthers(run: StoredRun, file: OpenFile, now: FileStamp): boolean {
  const { path, size, ending } = file;
  if (now.size < size) return true;
  if (run.record.leftFiles?.[path] === undefined) return ending !== undefined && ending !== endingOf(file);
  return !writersOf(run).some(({ record }) => isDeepStrictEqual(record.leftFiles?.[path], now));
}

export interface Settled {
  reopenings: Reopenings;
  /** Set when someone else has changed a file: the checkpoint's files, with those bytes counted in. */
  amended?: OpenFile[];
}

/** Brings the checkpoint's open files back to its instant, where that loses nothing of the user's. */
export function settleFiles(run: StoredRun, { files, lost }: Checkpoint, note: (text: string) => void): Settled {
  const library = lost.map((what) => UNKNOWN_LIBRARY.exec(what)?.[1]).find((name) => name !== undefined);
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
      if (now.size > largest.size && !endedAtStop(run, run.lastCheckpoint()))
        note(
          `${name} is open for appending, so it is not cut. Its last ${now.size - largest.size} bytes came after the checkpoint, and may be written again.`,
        );
    } else if (!has('write')) {
      if (now.size !== largest.size)
        note(`${name} has changed since the checkpoint. Reading goes on at byte ${largest.offset}.`);
    } else if (wasChangedByOthers(run, largest, now) || (library && now.size > largest.size)) {
      const why = wasChangedByOthers(run, largest, now)
        ? 'was changed while the run was stopped'
        : `has ${now.size - largest.size} bytes more than at the checkpoint. They may be written again, or be earlier ones that the C library ${library} held back`;
      const writers = handles.filter(({ mode }) => mode === 'write');
      for (const file of writers)
        changed.set(file.handle, withEnding({ ...file, offset: offsetNow(file), size: now.size }));
      const at = offsetNow(writers[0]!);
      note(`${name} ${why}. Nothing is cut, and writing goes on at ${at === now.size ? 'its end' : `byte ${at}`}.`);
    } else {
      if (now.size > largest.size) note(cut(run, largest, now.size));
      const mayBeOverwritten = handles.some(
        ({ mode, isUpdated, offset, size }) => mode === 'write' && size > 0 && (isUpdated || offset < size),
      );
      if (mayBeOverwritten && !endedAtStop(run, run.lastCheckpoint()))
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
