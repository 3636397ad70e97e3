// A script that came on standard input is kept as a file in the store, so that a run can go on with it, and its user
// can read it and fix it, as with any other script.
import { existsSync, mkdirSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Store } from './api.js';
import { guarded, namesIn, PRIVATE_FOLDER, sha256, sync, writeWhole } from './disk.js';

const folderOf = (store: Store): string => join(store.folder, 'stdin');

/**
 * The name comes from the text, so that the same input finds its earlier runs. Once the user has edited the copy,
 * only a run that `goesOn` takes it. A new run gets the text as it came, in a further file.
 */
export function keepInputScript(store: Store, text: Buffer, goesOn: boolean): string {
  return guarded(store.folder, () => {
    const [folder, stem] = [folderOf(store), sha256(text).slice(0, 12)];
    mkdirSync(folder, { recursive: true, mode: PRIVATE_FOLDER });
    const numberOf = (name: string): number => Number(new RegExp(`^${stem}-(\\d+)\\.tcl$`).exec(name)?.[1] ?? 0);
    const last = Math.max(0, ...namesIn(folder).map(numberOf));
    const newest = join(folder, `${stem}-${last}.tcl`);
    if (last > 0 && (goesOn || readFileSync(newest).equals(text))) return newest;
    const path = join(folder, `${stem}-${last + 1}.tcl`);
    writeWhole(path, text, true);
    sync(folder);
    return path;
  });
}

/** Removes a script if it is such a copy, and no run in the store has it any more. */
export function dropInputScript(store: Store, script: string): void {
  guarded(store.folder, () => {
    const copy = join(folderOf(store), basename(script));
    if (!existsSync(copy) || ![copy, realpathSync.native(copy)].includes(script)) return;
    if (!store.runs().some(({ record }) => basename(record.script) === basename(copy))) rmSync(copy);
  });
}
