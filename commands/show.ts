import { Args, Flags } from '@oclif/core';
import { requireRun } from '../checkpoints/index.js';
import { BaseCommand } from '../src/cli/base.js';
import { paintFor } from '../src/cli/colour.js';
import { jsonFlag, quietFlag, storeFlag } from '../src/cli/flags.js';
import { print, printJson, STDOUT, write } from '../src/cli/output.js';
import { differenceLines, differenceOf } from '../src/inspect/changes.js';
import { viewLines } from '../src/inspect/show.js';
import { rawValue } from '../src/inspect/values.js';
import { findVariable, type RunView, viewAsJson, viewRun } from '../src/inspect/view.js';
import { Refusal } from '../src/refusal.js';
import { encodeForLocale } from '../src/tcl/encodings.js';

const MOST_ATTEMPTS = 5;

export default class Show extends BaseCommand {
  static override summary =
    'Show where a run stands: its source, stack, variables, losses and checkpoints. Runs nothing.';
  static override description = 'For a live run, that is its newest checkpoint, whose age is given.';
  static override examples = ['tclrun show', 'tclrun show --var total', 'tclrun show flow.tcl --at placed --diff'];
  static override args = { run: Args.string({ description: "A run's id, or a script. Default: the newest run." }) };
  static override flags = {
    at: Flags.string({ summary: 'An earlier checkpoint, by id or label.', helpValue: 'CHECKPOINT' }),
    var: Flags.string({
      summary: 'Print only this variable or array element, raw and whole.',
      helpValue: 'NAME',
      exclusive: ['diff'],
    }),
    diff: Flags.boolean({ summary: 'List what changed since the checkpoint before.' }),
    ...storeFlag,
    ...jsonFlag,
    ...quietFlag,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Show);
    // A live run removes old automatic checkpoints, perhaps the very one that is being read.
    for (let attempt = 1; ; attempt++) {
      const run = requireRun({ named: flags.store }, args.run);
      try {
        return this.present(viewRun(run, flags.at), flags);
      } catch (error) {
        if (!(error instanceof Refusal) || !run.isLive() || attempt === MOST_ATTEMPTS) throw error;
      }
    }
  }

  private present(view: RunView, flags: { var?: string; diff: boolean; json: boolean }): void {
    if (flags.var !== undefined) {
      const value = findVariable(view, flags.var);
      return flags.json
        ? printJson(value)
        : write(STDOUT, encodeForLocale(`${rawValue(value)}\n`, view.state?.encoding()));
    }
    const difference = flags.diff ? differenceOf(view) : undefined;
    if (flags.json)
      printJson({
        ...viewAsJson(view),
        diff: difference && { since: difference.from?.id ?? null, changes: difference.changes },
      });
    else print(difference ? differenceLines(difference, paintFor(STDOUT)) : viewLines(view, paintFor(STDOUT)));
  }
}
