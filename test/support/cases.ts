// The scripts in test/cases, as far as the tclsh on PATH can run them.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { PROJECT, type Scratch } from './scratch.js';
import { canRun, forThisTcl } from './tcl-version.js';

const folderOf = (kind: string) => path.join(PROJECT, 'test', 'cases', kind);

export function readCase(kind: string, name: string): string {
  return forThisTcl(readFileSync(path.join(folderOf(kind), name), 'utf8'));
}

/** Those of `names` that can run, by default of the whole folder. CASE=text leaves those whose path holds that text. */
export function runnableCases(kind: string, names = readdirSync(folderOf(kind))): string[] {
  return names.filter(
    (name) =>
      name.endsWith('.tcl') && `${kind}/${name}`.includes(process.env.CASE ?? '') && canRun(readCase(kind, name)),
  );
}

/** Puts a case into a scratch folder, with the files beside it. */
export function copyCase(box: Scratch, kind: string, name: string): Scratch {
  return box.copy(folderOf(kind)).write({ [name]: readCase(kind, name) });
}
