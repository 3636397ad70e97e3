// Finds the old path in the files and links of a copied or moved folder, through which a run could reach the original.
import {
  chmodSync,
  type Dirent,
  readdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { DRAFT, orNothing } from '../../../checkpoints/disk.js';
import { isUnder, type Move, movedPath } from '../../../checkpoints/moves.js';
import { statsOfFile } from '../file-versions.js';
import type { PathMapper } from './path-mapper.js';

/** The search must not hold up a resume in a folder full of design data. */
const MOST_ENTRIES = 20_000;
const LARGEST_SEARCHED = 2 ** 20;
const MOST_BYTES = 2 ** 28;
const SKIPPED_FOLDERS = new Set(['.git', '.tclrun']);
const CODE_NAME = /(?:\.(?:tcl|exp|sdc|xdc|do|ys|f|\w*sh|py|pl|mk|cmd|sbatch|job)|\/(?:GNU)?makefile)$/i;

export interface OldPathsInFolder {
  /** Symbolic links that came with the copy, and lead into the old folder. */
  links: string[];
  /** Scripts that the run has written and closed. */
  generatedCode: string[];
  otherFiles: string[];
  /** Set when the folder is too large to be searched to its end. */
  isCutShort: boolean;
}

/** Folders near the top come first, as scripts tend to lie there. */
function* entriesUnder(root: string, store: string): Generator<[path: string, entry: Dirent]> {
  const folders = [root];
  for (const folder of folders) {
    for (const entry of orNothing(() => readdirSync(folder, { withFileTypes: true })) ?? []) {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) yield [path, entry];
      else if (!SKIPPED_FOLDERS.has(entry.name) && path !== store) folders.push(path);
    }
  }
}

/** A link that the original lacks was made by the user, who means it. */
function isCopiedLink(path: string, paths: PathMapper, { from, to }: Move): boolean {
  const target = readlinkSync(path);
  if (paths.text(target) === target) return false;
  const isMoved = orNothing(() => readdirSync(from)) === undefined;
  return isMoved || orNothing(() => readlinkSync(movedPath(path, { from: to, to: from }))) === target;
}

/** `generated` are the files that the run has written, and does not have open. */
export function oldPathsInFolder(move: Move, store: string, paths: PathMapper, generated: string[]): OldPathsInFolder {
  const found: OldPathsInFolder = { links: [], generatedCode: [], otherFiles: [], isCutShort: false };
  const bytePaths = paths.forBytes();
  const searched = new Set<string>();
  let bytesRead = 0;
  const search = (path: string, isGenerated: boolean): void => {
    const stats = statsOfFile(path);
    if (!stats || stats.size > LARGEST_SEARCHED || searched.has(path)) return;
    searched.add(path);
    bytesRead += stats.size;
    const text = orNothing(() => readFileSync(path, 'latin1')) ?? '';
    if (!bytePaths.mayHold(text) || bytePaths.text(text) === text) return;
    const isCode = !text.includes('\0') && (text.startsWith('#!') || (stats.mode & 0o100) > 0 || CODE_NAME.test(path));
    (isGenerated && isCode ? found.generatedCode : found.otherFiles).push(path);
  };
  for (const path of generated) search(path, isUnder(path, move.to));
  let count = 0;
  for (const [path, entry] of entriesUnder(move.to, store)) {
    if (++count > MOST_ENTRIES || bytesRead > MOST_BYTES) return { ...found, isCutShort: true };
    if (!entry.isSymbolicLink()) search(path, false);
    else if (isCopiedLink(path, paths, move)) found.links.push(path);
  }
  return found;
}

/** Each is replaced by a new one, because a copy made of hard links shares its files with the original. */
export function relocateInFolder({ links, generatedCode }: OldPathsInFolder, paths: PathMapper): void {
  for (const path of links) {
    symlinkSync(paths.text(readlinkSync(path)), path + DRAFT);
    renameSync(path + DRAFT, path);
  }
  for (const path of generatedCode) {
    writeFileSync(path + DRAFT, paths.forBytes().text(readFileSync(path, 'latin1')), 'latin1');
    chmodSync(path + DRAFT, statsOfFile(path)?.mode ?? 0o644);
    renameSync(path + DRAFT, path);
  }
}
