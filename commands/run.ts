import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base.js';
import { currentConsole } from '../src/cli/current-console.js';
import { encodingFlag } from '../src/cli/flags.js';
import { runInForeground, saysFinished } from '../src/cli/foreground.js';
import { refuseMisspeltScript, takenFlagsNote } from '../src/cli/hints.js';
import { say } from '../src/cli/output.js';
import { requestOf, runFlags } from '../src/cli/run-flags.js';
import { withInputScript } from '../src/cli/standard-input.js';
import { meansStandardInput } from '../src/cli/words.js';
import { PLANNER, type RunRequest } from '../src/plan/index.js';
import { chooseRun } from '../src/plan/matching-runs.js';
import type { Plan } from '../src/plan/plan.js';
import { visible } from '../src/visible.js';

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
    script: Args.string({
      description: 'The script, or - for standard input. Further words, and all after --, go to it.',
      required: true,
    }),
  };
  static override flags = {
    from: Flags.string({ summary: 'The first command to run: a number, line:N or a label.', helpValue: 'POS' }),
    bare: Flags.boolean({ summary: 'With --from, take nothing from a checkpoint or the earlier commands.' }),
    resume: Flags.boolean({ summary: "Resume this script's unfinished run if there is one, else start." }),
    'unless-finished': Flags.boolean({
      summary: 'With --resume, do nothing if the newest run of this script and arguments has finished.',
      dependsOn: ['resume'],
    }),
    ...encodingFlag,
    ...runFlags,
  };

  async run(): Promise<void> {
    const { args, argv, flags } = await this.parse(Run);
    const isInput = meansStandardInput(args.script);
    refuseMisspeltScript(this.typed, args.script);
    const request = {
      ...requestOf(flags),
      script: args.script,
      args: argv.slice(1) as string[],
      from: flags.from,
      isBare: flags.bare,
      encoding: flags.encoding,
      resumes: flags.resume,
    };
    const planUnlessDone = async (each: RunRequest): Promise<Plan | undefined> =>
      flags['unless-finished'] && saysFinished(chooseRun(each).finished, flags.quiet)
        ? undefined
        : (currentConsole() ?? PLANNER).planRun(each);
    const plan = await (isInput ? withInputScript(request, planUnlessDone) : planUnlessDone(request));
    if (!plan) return;
    const note = takenFlagsNote(this.typed, plan.script.source.text, !flags.resume && flags.from === undefined);
    // It is said under --quiet too, which may be the very flag that was meant for the script.
    if (note) say(visible(note));
    await runInForeground(plan, flags);
  }
}
