import { dirname } from 'node:path';
import { Args, Flags } from '@oclif/core';
import { type CleanPlan, planClean } from '../checkpoints/clean.js';
import { openStore, type StoredRun } from '../checkpoints/index.js';
import { dropInputScript } from '../checkpoints/input-scripts.js';
import { readKept } from '../checkpoints/kept.js';
import { BaseCommand } from '../src/cli/base.js';
import { quietFlag, storeFlag } from '../src/cli/flags.js';
import { offer } from '../src/cli/offers.js';
import { print, say } from '../src/cli/output.js';
import { describeRun, plural } from '../src/inspect/runs.js';
import { successorOf } from '../src/plan/matching-runs.js';

/** A run that a finished one has superseded must not come back to life when that one is gone. */
function noteSuccessors(doomed: CleanPlan['doomed']): void {
  const going = doomed.flatMap(({ run }) => ('record' in run ? run : []));
  for (const store of new Set(doomed.map((each) => each.store))) {
    for (const run of store.runs()) {
      const { id, status, supersededBy } = run.record;
      if (status === 'finished' || supersededBy || going.some(({ record }) => record.id === id) || run.isLive())
        continue;
      const successor = successorOf(run, going);
      if (successor) run.update({ supersededBy: successor });
    }
  }
}

export default class Clean extends BaseCommand {
  static override summary = 'Remove finished runs from the store.';
  static override description =
    'An unfinished run goes only when named by its id, or with --all. That ends a process which is kept alive for it. A run that is in use never goes.';
  static override examples = ['tclrun clean --dry-run', 'tclrun clean flow.tcl --all'];
  static override strict = false;
  static override args = { runs: Args.string({ description: 'Ids of runs, or scripts whose runs are meant.' }) };
  static override flags = {
    all: Flags.boolean({ summary: 'Remove unfinished runs too.' }),
    'dry-run': Flags.boolean({ summary: 'Say what would go, and remove nothing.' }),
    ...storeFlag,
    ...quietFlag,
  };

  async run(): Promise<void> {
    const { argv, flags } = await this.parse(Clean);
    const names = argv as string[];
    const found = openStore({ named: flags.store });
    // A subfolder's own clean-up, as in a Makefile, must not take the unfinished work of the folder above.
    const sparesParent = flags.all && names.length === 0 && !flags.store && dirname(found.folder) !== process.cwd();
    const { doomed, spared } = planClean({ named: flags.store }, names, flags.all && !sparesParent);
    if (!flags['dry-run']) noteSuccessors(doomed);
    for (const { store, run } of doomed) {
      const name = 'record' in run ? describeRun(run.record) : `${run.id} (damaged)`;
      const kept = 'record' in run && !flags['dry-run'] ? readKept(run) : undefined;
      if (!flags['dry-run']) store.remove(run);
      if (!flags['dry-run'] && 'record' in run) dropInputScript(store, run.record.script);
      if (kept) await (await import('../src/keep-alive/index.js')).endKept(run as StoredRun, kept);
      if (flags['dry-run'] || !flags.quiet) print(`${flags['dry-run'] ? 'Would remove' : 'Removed'} ${name}`);
    }
    if (flags.quiet) return;
    const live = spared.filter((run) => run.isLive()).length;
    if (doomed.length === 0) say('Nothing to remove.');
    if (live > 0) say(`Kept ${plural(live, 'run')} in use.`);
    const remedy = sparesParent
      ? `This is the store of a parent folder. To empty it: ${offer(['clean', '--all'], found)}`
      : 'To remove one, give its id; or use --all.';
    if (spared.length > live) say(`Kept ${plural(spared.length - live, 'unfinished run')}. ${remedy}`);
  }
}
