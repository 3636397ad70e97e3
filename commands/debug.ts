import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base.js';
import { currentConsole } from '../src/cli/current-console.js';
import { encodingFlag } from '../src/cli/flags.js';
import { terminalReporter } from '../src/cli/foreground.js';
import { refuseMisspeltScript } from '../src/cli/hints.js';
import { requestOf, runFlags } from '../src/cli/run-flags.js';
import { planDebug } from '../src/debug/planning.js';
import { debugAtTerminal, openControls } from '../src/debug/terminal/index.js';
import { observersFor } from '../src/observe/index.js';
import type { execute } from '../src/session/execute.js';

const { 'keep-alive': _keepAlive, 'time-limit': _timeLimit, ...sharedFlags } = runFlags;

export default class Debug extends BaseCommand {
  static override summary =
    'Debug a script from its first command, or a saved run from its checkpoint. Type h at the prompt for help.';
  static override strict = false;
  static override examples = [
    'tclrun debug flow.tcl',
    'tclrun debug flow.tcl --resume',
    'tclrun debug flow.tcl --commands steps.txt -- --corner slow',
  ];
  static override args = {
    target: Args.string({
      description: "A script, or a run's id. Default: the newest unfinished run. Further words go to the script.",
    }),
  };
  static override flags = {
    commands: Flags.string({ summary: 'Read the commands from a file or FIFO. Its end is q.', helpValue: 'FILE' }),
    from: Flags.string({ summary: 'The first command to run: a number, line:N or a label.', helpValue: 'POS' }),
    resume: Flags.boolean({ summary: "Go on with this script's unfinished run if there is one." }),
    at: Flags.string({
      summary: 'Start a new run from an earlier checkpoint, by id or label.',
      helpValue: 'CHECKPOINT',
    }),
    'no-breaks': Flags.boolean({ summary: 'Drop the breakpoints that are kept with the run.' }),
    ...encodingFlag,
    ...sharedFlags,
  };

  async run(): Promise<void> {
    const { args, argv, flags } = await this.parse(Debug);
    const { from, at, encoding, resume: resumes, 'no-breaks': dropsBreaks } = flags;
    if (args.target?.includes('.') && at === undefined) refuseMisspeltScript(this.typed, args.target);
    const call = currentConsole();
    const controls = call?.controls(flags.commands) ?? openControls(flags.commands);
    try {
      const plan = await planDebug(
        {
          ...requestOf({ ...flags, 'keep-alive': false, 'time-limit': undefined }),
          target: args.target,
          args: argv.slice(1) as string[],
          from,
          at,
          encoding,
          resumes,
          dropsBreaks,
        },
        call,
      );
      const options = { reporter: terminalReporter(flags.quiet), extensions: await observersFor(plan.run, flags) };
      const debug: typeof execute = (each, own) => debugAtTerminal(each, controls, own);
      process.exitCode = (await (call?.carryOut(plan, options, debug) ?? debug(plan, options))).exitCode;
    } finally {
      controls.input.close();
    }
  }
}
