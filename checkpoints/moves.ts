// Notices that a run's store has been copied or moved together with the folder that the run works in.
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import type { StoredRun } from './api.js';
import { DEFAULT_STORE } from './layout.js';

/** All that was under the folder `from` is now under `to`. */
export interface Move {
  from: string;
  to: string;
}

export function isUnder(path: string, folder: string): boolean {
  return `${path}/`.startsWith(`${folder}/`);
}

export function movedPath(path: string, { from, to }: Move): string {
  return isUnder(path, from) ? to + path.slice(from.length) : path;
}

/** Whether two paths lead to one file or folder, as they do through a link or a second mount. */
export function isSameFile(one: string, other: string): boolean {
  try {
    const [first, second] = [statSync(one, { bigint: true }), statSync(other, { bigint: true })];
    return first.dev === second.dev && first.ino === second.ino;
  } catch {
    return false;
  }
}

/** A store's path without links in the folders above it, as a run's own folder is written. */
export function plainStorePath(store: string): string {
  return join(realpathSync.native(dirname(store)), basename(store));
}

function visibleNames(folder: string): string[] {
  try {
    return readdirSync(folder).filter((name) => !name.startsWith('.'));
  } catch {
    return [];
  }
}

/**
 * A run may work in a subfolder of the project that was copied, with its scripts and results next to it. So a parent
 * folder belongs to the move if it is gone, or if most of what else it holds is at the new place too.
 */
export function widened(move: Move): Move {
  const [from, to] = [dirname(move.from), dirname(move.to)];
  if (basename(move.from) !== basename(move.to) || from === '/' || to === '/') return move;
  const others = visibleNames(from).filter((name) => name !== basename(move.from));
  const shared = others.filter((name) => existsSync(join(to, name)) && !isSameFile(join(from, name), join(to, name)));
  return !existsSync(from) || shared.length > others.length / 2 ? widened({ from, to }) : move;
}

function commonFolder(one: string, other: string): string {
  return one === '/' || isUnder(other, one) ? one : commonFolder(dirname(one), other);
}

function findMove({ record, store }: StoredRun): Move | undefined {
  // Earlier releases did not note the store, which mostly was the default one.
  const before = record.store ?? join(record.folder, DEFAULT_STORE);
  if (before === store.folder || isSameFile(before, store.folder)) return undefined;
  const from = commonFolder(record.folder, before);
  const [now, tail] = [plainStorePath(store.folder), `/${relative(from, before)}`];
  if (from === '/' || !now.endsWith(tail) || now === tail) return undefined;
  const move = widened({ from, to: now.slice(0, -tail.length) });
  const folder = movedPath(record.folder, move);
  if (!existsSync(folder) || isSameFile(folder, record.folder)) return undefined;
  if (!existsSync(record.folder)) return move;
  if (!record.store && !existsSync(join(before, 'runs', record.id))) return undefined;
  // Otherwise the store alone has been put elsewhere.
  const hasComeAlong = isUnder(record.script, move.from)
    ? existsSync(movedPath(record.script, move))
    : process.cwd() !== record.folder;
  return hasComeAlong ? move : undefined;
}

const known = new WeakMap<StoredRun['record'], Move | undefined>();

/** Undefined for a run that is where its record says. */
export function moveOf(run: StoredRun): Move | undefined {
  if (!known.has(run.record)) known.set(run.record, findMove(run));
  return known.get(run.record);
}

/** Where a run's script and folder are now. Its record follows when it is resumed. */
export function placeOf(run: StoredRun): { script: string; folder: string } {
  const { script, folder } = run.record;
  const move = moveOf(run);
  return move ? { script: movedPath(script, move), folder: movedPath(folder, move) } : { script, folder };
}
