import { Args } from '@oclif/core';
import { findRuns, openStore } from '../checkpoints/index.js';
import { BaseCommand } from '../src/cli/base.js';
import { paintFor } from '../src/cli/colour.js';
import { jsonFlag, quietFlag, storeFlag } from '../src/cli/flags.js';
import { offer } from '../src/cli/offers.js';
import { print, printJson, say, STDOUT } from '../src/cli/output.js';
import { runTable, summarise } from '../src/inspect/runs.js';

export default class Status extends BaseCommand {
  static override summary = 'List the runs in the store, newest first.';
  static override examples = ['tclrun status', 'tclrun status flow.tcl --json'];
  static override args = {
    script: Args.string({ description: 'Only the runs of this script, or the run with this id.' }),
  };
  static override flags = { ...storeFlag, ...jsonFlag, ...quietFlag };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Status);
    const store = openStore({ named: flags.store });
    const runs = findRuns({ named: flags.store }, args.script);
    if (flags.json) printJson({ runs: runs.map(summarise) });
    else if (runs.length > 0) print(runTable(runs, paintFor(STDOUT)));
    else if (!flags.quiet) say(`No runs${args.script ? ` of ${args.script}` : ''} in ${store.folder}.`);
    for (const { id } of store.damaged())
      say(`The record of run ${id} is damaged. Remove it with: ${offer(['clean', id], store)}`);
  }
}
