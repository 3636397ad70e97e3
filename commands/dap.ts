import { Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base.js';
import { idleFlags, storeFlag } from '../src/cli/flags.js';
import { FirstAdapter } from '../src/debug/dap/first-adapter.js';
import { serveFromTerminal } from '../src/debug/dap/terminal.js';
import { STOPPING } from '../src/session/signals.js';

export default class Dap extends BaseCommand {
  static override summary = 'Speak the Debug Adapter Protocol on standard input and output, for an editor.';
  static override examples = ['tclrun dap', 'tclrun dap --store runs'];
  static override flags = {
    ...idleFlags,
    ...storeFlag,
    // tclrun gives this to itself, when it has the editor start it in a terminal.
    editor: Flags.string({ hidden: true }),
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Dap);
    if (flags.editor !== undefined) {
      const second = await serveFromTerminal(flags.editor);
      for (const signal of STOPPING)
        process.on(signal, () => (signal === 'SIGINT' ? second.interrupt() : second.shutdown()));
      return;
    }
    const adapter = new FirstAdapter(flags.store);
    for (const signal of STOPPING) process.on(signal, () => adapter.shutdown());
    process.stdin.on('end', () => adapter.shutdown());
    adapter.start(process.stdin, process.stdout);
  }
}
