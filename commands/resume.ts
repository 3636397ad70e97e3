import { isatty } from 'node:tty';
import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base.js';
import { currentConsole } from '../src/cli/current-console.js';
import { rejoinsKept, runInForeground, saysFinished } from '../src/cli/foreground.js';
import { requestOf, runFlags } from '../src/cli/run-flags.js';
import { PLANNER } from '../src/plan/index.js';
import { newestRun, requireUnfinished } from '../src/plan/matching-runs.js';

export default class Resume extends BaseCommand {
  static override summary = 'Go on with the newest unfinished run, with its own arguments, host and folder.';
  static override examples = [
    'tclrun resume',
    'tclrun resume flow.tcl --to route',
    'tclrun resume --value yes',
    'tclrun resume --skip',
    'tclrun resume --at placed',
  ];
  static override args = { run: Args.string({ description: "A script, or a run's id." }) };
  static override flags = {
    at: Flags.string({
      summary: 'Start a new run from an earlier checkpoint, by id or label.',
      helpValue: 'CHECKPOINT',
    }),
    skip: Flags.boolean({ summary: 'Go on after the statement that failed. Its result is --value, or empty.' }),
    'no-breaks': Flags.boolean({ summary: 'Drop the breakpoints that are kept with the run.' }),
    'unless-finished': Flags.boolean({ summary: 'Do nothing if the run has finished.', exclusive: ['at'] }),
    ...runFlags,
  };

  async run(): Promise<void> {
    const { args, flags, raw } = await this.parse(Resume);
    if (flags['unless-finished'] && saysFinished(newestRun({ store: flags.store, target: args.run }), flags.quiet))
      return;
    // A script that is still running can take no flags.
    const isPlain = raw.every((token) => token.type !== 'flag' || ['store', 'quiet'].includes(token.flag));
    if (isPlain && isatty(0) && !currentConsole()) {
      if (await rejoinsKept(requireUnfinished({ store: flags.store, target: args.run }), flags)) return;
    }
    await runInForeground(
      await (currentConsole() ?? PLANNER).planResume({
        ...requestOf(flags),
        target: args.run,
        at: flags.at,
        isRepeated: flags['unless-finished'],
        skips: flags.skip,
        dropsBreaks: flags['no-breaks'],
      }),
      flags,
    );
  }
}
