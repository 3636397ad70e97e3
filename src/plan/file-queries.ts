// Answers the questions that a script has asked about files with `file exists`, `file mtime` and the like.
import { accessSync, constants, lstatSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import type { FileFact, FileQueries } from '../../checkpoints/format.js';

const ABSENT = '';

function mayAccess(path: string, mode: number): boolean {
  try {
    accessSync(path, mode);
    return true;
  } catch {
    return false;
  }
}

function answer(path: string, fact: FileFact): string {
  try {
    if (fact === 'target') return realpathSync.native(path);
    const stats = (fact === 'link' ? lstatSync : statSync)(path, { throwIfNoEntry: false });
    if (!stats) return ABSENT;
    if (stats.isSymbolicLink()) return `link ${readlinkSync(path)}`;
    if (fact === 'access')
      return [constants.R_OK, constants.W_OK, constants.X_OK].map((mode) => mayAccess(path, mode)).join();
    // A folder's size and time change with each file that is made in it, those of the store too.
    if (!stats.isFile()) return stats.isDirectory() ? 'folder' : 'other';
    if (fact === 'size') return `file ${stats.size}`;
    return fact === 'time' ? `file ${stats.size} ${Math.floor(stats.mtimeMs / 1000)}` : 'file';
  } catch {
    return ABSENT;
  }
}

export function answersNow(path: string, facts: FileFact[]): FileQueries[string] {
  return Object.fromEntries(facts.map((fact) => [fact, answer(path, fact)]));
}

/** Each path for which an answer would now be another, with what has become of it. */
export function changedAnswers(queries: FileQueries = {}): [path: string, change: 'new' | 'gone' | 'changed'][] {
  return Object.entries(queries).flatMap(([path, answers]) => {
    const changed = Object.entries(answers).find(
      ([fact, before]) => fact !== 'target' && answer(path, fact as FileFact) !== before,
    );
    if (!changed) return [];
    const [fact, before] = changed;
    const change = before === ABSENT ? 'new' : answer(path, fact as FileFact) === ABSENT ? 'gone' : 'changed';
    return [[path, change] as const];
  });
}

/** The names by which the script has sourced a file, and that lead to another by now. */
export function changedTargets(queries: FileQueries = {}): { name: string; before: string; now: string }[] {
  return Object.entries(queries).flatMap(([name, { target: before }]) => {
    const now = before ? answer(name, 'target') : ABSENT;
    return before && now !== ABSENT && now !== before ? { name, before, now } : [];
  });
}
