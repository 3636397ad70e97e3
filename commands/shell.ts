import { Args, Flags } from '@oclif/core';
import { requireRun } from '../checkpoints/index.js';
import { BaseCommand } from '../src/cli/base.js';
import { quietFlag, storeFlag } from '../src/cli/flags.js';
import { terminalReporter } from '../src/cli/foreground.js';
import { runShell } from '../src/debug/shell.js';

export default class Shell extends BaseCommand {
  static override summary = 'A Tcl prompt on a copy of the saved state, in its innermost frame. Nothing is saved.';
  static override examples = [
    'tclrun shell',
    'tclrun shell flow.tcl --at placed',
    "echo 'array names slack' | tclrun shell",
  ];
  static override args = { run: Args.string({ description: "A run's id, or a script. Default: the newest run." }) };
  static override flags = {
    at: Flags.string({ summary: 'An earlier checkpoint, by id or label.', helpValue: 'CHECKPOINT' }),
    ...storeFlag,
    ...quietFlag,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Shell);
    process.exitCode = await runShell(
      requireRun({ named: flags.store }, args.run),
      flags.at,
      terminalReporter(flags.quiet),
    );
  }
}
