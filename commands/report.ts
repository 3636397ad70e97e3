import { Args, Flags } from '@oclif/core';
import { requireRun } from '../checkpoints/index.js';
import { BaseCommand } from '../src/cli/base.js';
import { quietFlag, storeFlag } from '../src/cli/flags.js';
import { say } from '../src/cli/output.js';
import { shortPath } from '../src/cli/shell-words.js';
import { writeReport } from '../src/observe/report/index.js';
import { visible } from '../src/visible.js';

export default class Report extends BaseCommand {
  static override summary = 'Write one HTML page that explains a run, or its failure, to someone else. Runs nothing.';
  static override examples = [
    'tclrun report --output failure.html',
    'tclrun report flow.tcl --output failure.html --no-values',
  ];
  static override args = { run: Args.string({ description: "A run's id, or a script. Default: the newest run." }) };
  static override flags = {
    output: Flags.string({ char: 'o', summary: 'The page to write.', helpValue: 'FILE.html', required: true }),
    'no-values': Flags.boolean({
      summary: 'Leave out the values of arguments, locals and variables, in messages too.',
    }),
    ...storeFlag,
    ...quietFlag,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Report);
    const run = requireRun({ named: flags.store }, args.run);
    writeReport(run, flags.output, !flags['no-values']);
    if (!flags.quiet) say(`The report on run ${run.record.id} is in ${visible(shortPath(flags.output))}`);
  }
}
