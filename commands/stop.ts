import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base.js';
import { quietFlag, storeFlag } from '../src/cli/flags.js';
import { terminalReporter } from '../src/cli/foreground.js';
import { requireLiveRun, stopRun } from '../src/cli/stopping.js';

export default class Stop extends BaseCommand {
  static override summary = 'Ask a live run to save and stop, from any shell or node that shares the store.';
  static override description =
    'It waits, and exits with 0 once the run is saved or has finished, with 1 if the run fails first, and with 2 if it dies or was not live.';
  static override examples = ['tclrun stop', 'tclrun stop flow.tcl --store /shared/runs'];
  static override args = { run: Args.string({ description: "A run's id, or a script. Default: the one live run." }) };
  static override flags = {
    'no-wait': Flags.boolean({ summary: 'Return as soon as the run has heard the request.' }),
    ...storeFlag,
    ...quietFlag,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Stop);
    const run = requireLiveRun({ named: flags.store }, args.run);
    process.exitCode = await stopRun(run, !flags['no-wait'], terminalReporter(flags.quiet));
  }
}
