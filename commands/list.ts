import { Args } from '@oclif/core';
import { findRuns } from '../checkpoints/index.js';
import { BaseCommand } from '../src/cli/base.js';
import { paintFor } from '../src/cli/colour.js';
import { encodingFlag, jsonFlag, quietFlag, storeFlag } from '../src/cli/flags.js';
import { refuseMisspeltScript } from '../src/cli/hints.js';
import { print, STDOUT } from '../src/cli/output.js';
import { pathToRead } from '../src/cli/words.js';
import { listCheckpoints, listingJson, listingLines } from '../src/inspect/listing.js';
import { readSource } from '../src/tcl/decode.js';

export default class List extends BaseCommand {
  static override summary = "Number a script's commands, and mark its markers and saved checkpoints. Runs nothing.";
  static override examples = ['tclrun list flow.tcl', 'tclrun list flow.tcl --json'];
  static override args = {
    script: Args.string({ description: 'The Tcl script, or - for standard input.', required: true }),
  };
  static override flags = { ...encodingFlag, ...storeFlag, ...jsonFlag, ...quietFlag };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(List);
    refuseMisspeltScript(this.typed, args.script);
    const { source } = readSource(pathToRead(args.script), { encoding: flags.encoding, systemEncoding: 'utf-8' });
    const checkpoints = listCheckpoints(source, findRuns({ named: flags.store }, args.script));
    print(flags.json ? listingJson(source, checkpoints) : listingLines(source, checkpoints, paintFor(STDOUT)));
  }
}
