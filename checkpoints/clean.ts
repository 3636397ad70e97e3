import { offer } from '../src/cli/offers.js';
import { Refusal } from '../src/refusal.js';
import type { DamagedRun, Store, StoredRun } from './api.js';
import { findRuns, openStore, type StoreOptions } from './index.js';

export interface CleanPlan {
  /** In the order of removal. */
  doomed: { store: Store; run: StoredRun | DamagedRun }[];
  /** Live runs, and unfinished ones that were not asked for. */
  spared: StoredRun[];
}

/** A run named by its id goes even when unfinished. A script's name stands for its runs, as no name stands for all. */
export function planClean(options: StoreOptions, names: string[], all: boolean): CleanPlan {
  const store = openStore(options);
  const damaged = store.damaged().filter(({ id }) => names.includes(id) || (all && names.length === 0));
  const runs = new Map<string, StoredRun>();
  for (const name of names.length > 0 ? names : [undefined]) {
    const found = findRuns(options, name);
    if (name !== undefined && found.length === 0 && !damaged.some(({ id }) => id === name)) {
      throw new Refusal(
        `There is no run of or named ${name} in ${store.folder}, so nothing was removed. See: ${offer(['status'], store)}`,
      );
    }
    for (const run of found) runs.set(run.folder, run);
  }

  const plan: CleanPlan = { doomed: damaged.map((run) => ({ store, run })), spared: [] };
  for (const run of runs.values()) {
    const named = names.includes(run.record.id);
    const live = run.isLive();
    if (named && live)
      throw new Refusal(`Run ${run.record.id} is in use, so nothing was removed. Wait for it, or stop it first.`);
    if (!live && (named || all || run.record.status === 'finished')) plan.doomed.push({ store: run.store, run });
    else plan.spared.push(run);
  }
  return plan;
}
