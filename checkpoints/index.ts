import { existsSync, realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { offer } from '../src/cli/offers.js';
import { shortPath } from '../src/cli/shell-words.js';
import { nearest } from '../src/nearest.js';
import { Refusal } from '../src/refusal.js';
import type { Store, StoredRun } from './api.js';
import { guarded } from './disk.js';
import { checkFormat, DEFAULT_STORE, findStoreAbove, layOut, locateNamed, refuseForeign } from './layout.js';
import { placeOf } from './moves.js';
import { StoreFolder } from './store.js';

export type { DamagedRun, Store, StoredRun } from './api.js';

export interface StoreOptions {
  /** From `--store` or TCLRUN_STORE. */
  named?: string;
  /** Tried after the current folder, when reading. */
  scriptFolder?: string;
  create?: boolean;
}

function openFolder(path: string, named: boolean, create = false): Store {
  return guarded(path, () => {
    const folder = named ? locateNamed(path) : path;
    if (!named) refuseForeign(folder);
    checkFormat(folder);
    if (create) layOut(folder);
    return new StoreFolder(folder);
  });
}

/**
 * A new run goes in the first of these. A store further up is only searched, so that one in a home folder does not
 * gather the runs of every project.
 */
function defaultFolders(scriptFolder = '.'): string[] {
  const here = resolve(DEFAULT_STORE);
  const above = existsSync(here) ? undefined : findStoreAbove(process.cwd());
  return [...new Set([here, resolve(scriptFolder, DEFAULT_STORE), above ?? here])];
}

/** Without `create` nothing is written, and a store that does not exist has no runs. */
export function openStore({ named, scriptFolder, create }: StoreOptions): Store {
  if (named) return openFolder(named, true, create);
  const existing = create ? undefined : defaultFolders(scriptFolder).find((folder) => existsSync(folder));
  return openFolder(existing ?? resolve(DEFAULT_STORE), false, create);
}

function* storesFor({ named, scriptFolder }: StoreOptions, target?: string): Generator<Store> {
  if (named) yield openFolder(named, true);
  else for (const folder of defaultFolders(scriptFolder ?? dirname(target ?? '.'))) yield openFolder(folder, false);
}

function realPath(path: string): string {
  return existsSync(path) ? realpathSync.native(path) : resolve(path);
}

function runsIn(store: Store, target?: string): StoredRun[] {
  if (target === undefined) return store.runs();
  const byId = store.run(target);
  if (byId) return [byId];
  const script = realPath(target);
  return store.runs().filter((run) => placeOf(run).script === script || realPath(placeOf(run).script) === script);
}

/**
 * The run with an id, the runs of a script, or all runs. They come from the stores of the current folder, the script's
 * folder and a parent folder, in that order, and in each the newest is first.
 */
export function findRuns(options: StoreOptions, scriptOrRunId?: string): StoredRun[] {
  return [...storesFor(options, scriptOrRunId)].flatMap((store) => runsIn(store, scriptOrRunId));
}

/** An older run must not stand in for one that cannot be read. */
function refuseDamaged(store: Store, target: string | undefined, found: StoredRun | undefined): void {
  if (found && found.record.id === target) return;
  const since = found ? Date.parse(found.record.updated) : 0;
  const damaged = store.damaged().find(({ id, modified }) => id === target || modified >= since);
  if (!damaged) return;
  throw new Refusal(
    `The record of run ${damaged.id} is damaged: it fails its checksum or is malformed. Name another run by its id, or remove it with: ${offer(['clean', damaged.id], store)}`,
    { code: 'STORE_DAMAGED' },
  );
}

/** The newest of `findRuns`. */
export function findRun(
  options: StoreOptions,
  scriptOrRunId?: string,
  { unfinished = false } = {},
): StoredRun | undefined {
  for (const store of storesFor(options, scriptOrRunId)) {
    const found = runsIn(store, scriptOrRunId).find(({ record }) => !unfinished || record.status !== 'finished');
    refuseDamaged(store, scriptOrRunId, found);
    if (found) return found;
  }
  return undefined;
}

/** As `findRun`, and refuses when there is none. */
export function requireRun(options: StoreOptions, scriptOrRunId?: string, { unfinished = false } = {}): StoredRun {
  const found = findRun(options, scriptOrRunId, { unfinished });
  if (found) return found;
  const finished = findRun(options, scriptOrRunId)?.record;
  if (finished)
    throw new Refusal(
      `There is nothing to resume: run ${finished.id} of ${finished.scriptArgument} has finished. Start a new run, or go back with --at.`,
      { code: 'NO_RUN' },
    );
  const store = openStore({ named: options.named });
  if (scriptOrRunId === undefined)
    throw new Refusal(`There is no run in ${store.folder}. Run a script first, or name another store with --store.`, {
      code: 'NO_RUN',
    });
  const meant = nearest(
    scriptOrRunId,
    store.runs().flatMap(({ record }) => [record.id, shortPath(record.script)]),
  );
  const remedy = meant ? `Did you mean ${meant}?` : 'Another store is named with --store.';
  throw new Refusal(
    `There is no run of or named ${scriptOrRunId} in ${store.folder}. ${remedy} See: ${offer(['status'], store)}`,
    { code: 'NO_RUN' },
  );
}
