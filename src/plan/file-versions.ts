// Tells whether a file or a program is still what it was.
import { createHash } from 'node:crypto';
import { readFileSync, realpathSync, type Stats, statSync } from 'node:fs';
import type { FileVersion } from '../../checkpoints/format.js';
import { findProgram } from '../hosts/programs.js';

/** To hash more would hold up the script, so a larger file is known by its size and time. */
const LARGEST_HASHED = 4 * 2 ** 20;

/** Undefined unless the path leads to a regular file. Any word of a command line may be asked about. */
export function statsOfFile(path: string): Stats | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() ? stats : undefined;
  } catch {
    return undefined;
  }
}

function digestOf(path: string): string | undefined {
  try {
    return createHash('sha256').update(readFileSync(path)).digest('base64url').slice(0, 16);
  } catch {
    return undefined;
  }
}

export function versionOf(path: string, { size, mtimeMs }: Stats): FileVersion {
  return { size, modified: mtimeMs, digest: size <= LARGEST_HASHED ? digestOf(path) : undefined };
}

export function hasVersion(path: string, { size, modified, digest }: FileVersion): boolean {
  const stats = statsOfFile(path);
  if (stats?.size !== size) return false;
  // A copy of a folder may keep only whole seconds.
  return digest === undefined ? Math.abs(stats.mtimeMs - modified) < 1000 : digestOf(path) === digest;
}

/** The real path of the file that a program's name leads to. */
export function programFile(name: string, PATH: string | undefined): string | undefined {
  const found = findProgram(name, { PATH });
  try {
    return found && realpathSync.native(found);
  } catch {
    return undefined;
  }
}
