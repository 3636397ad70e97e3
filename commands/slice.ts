import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base.js';
import { encodingFlag, idleFlags } from '../src/cli/flags.js';
import { refuseMisspeltScript } from '../src/cli/hints.js';
import { STDOUT, write } from '../src/cli/output.js';
import { pathToRead } from '../src/cli/words.js';
import { slice } from '../src/inspect/slice.js';
import { readSource } from '../src/tcl/decode.js';
import { encodeForLocale } from '../src/tcl/encodings.js';

export default class Slice extends BaseCommand {
  static override summary = "Print a range of a script's commands, for eval in a tool's own console.";
  static override description = 'In the console: eval [exec tclrun slice flow.tcl --from 11 --to 20]';
  static override examples = ['tclrun slice flow.tcl --from 11 --to 20', 'tclrun slice flow.tcl --to line:14'];
  static override args = {
    script: Args.string({ description: 'The Tcl script, or - for standard input.', required: true }),
  };
  static override flags = {
    from: Flags.string({ summary: 'The first command: a number, line:N or a label.', helpValue: 'POS' }),
    to: Flags.string({ summary: 'The last command: a number, line:N or a label.', helpValue: 'POS' }),
    ...encodingFlag,
    ...idleFlags,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Slice);
    refuseMisspeltScript(this.typed, args.script);
    const { source } = readSource(pathToRead(args.script), { encoding: flags.encoding });
    write(STDOUT, encodeForLocale(slice(source, flags.from, flags.to)));
  }
}
