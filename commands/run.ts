import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base.js';
import { encodingFlag } from '../src/cli/flags.js';
import { runInForeground } from '../src/cli/foreground.js';
import { requestOf, runFlags } from '../src/cli/run-flags.js';
import { planRun } from '../src/plan/index.js';

export default class Run extends BaseCommand {
  static override summary = 'Run a Tcl script, or a part of it. The word `run` may be left out.';
  static override strict = false;
  static override examples = [
    'tclrun flow.tcl --to 10',
    'tclrun flow.tcl --from 11',
    'tclrun flow.tcl --break \'route.tcl:40 if $corner eq "slow"\'',
    'tclrun flow.tcl --resume -- --corner slow',
  ];
  static override args = {
    script: Args.string({ description: 'The script. Further words, and all after --, go to it.', required: true }),
  };
  static override flags = {
    from: Flags.string({ summary: 'The first command to run: a number, line:N or a label.', helpValue: 'POS' }),
    bare: Flags.boolean({ summary: 'With --from, take nothing from a checkpoint or the earlier commands.' }),
    resume: Flags.boolean({ summary: "Resume this script's unfinished run if there is one, else start." }),
    ...encodingFlag,
    ...runFlags,
  };

  async run(): Promise<void> {
    const { args, argv, flags } = await this.parse(Run);
    const request = {
      script: args.script,
      args: argv.slice(1) as string[],
      from: flags.from,
      isBare: flags.bare,
      encoding: flags.encoding,
      resumes: flags.resume,
    };
    await runInForeground(await planRun({ ...requestOf(flags), ...request }), flags);
  }
}
