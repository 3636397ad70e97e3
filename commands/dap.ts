import { BaseCommand } from '../src/cli/base.js';
import { idleFlags, storeFlag } from '../src/cli/flags.js';
import { Adapter } from '../src/debug/dap/adapter.js';
import { STOPPING } from '../src/session/signals.js';

export default class Dap extends BaseCommand {
  static override summary = 'Speak the Debug Adapter Protocol on standard input and output, for an editor.';
  static override examples = ['tclrun dap', 'tclrun dap --store runs'];
  static override flags = { ...idleFlags, ...storeFlag };

  async run(): Promise<void> {
    const { flags } = await this.parse(Dap);
    const adapter = new Adapter(flags.store);
    for (const signal of STOPPING) process.on(signal, () => adapter.shutdown());
    process.stdin.on('end', () => adapter.shutdown());
    adapter.start(process.stdin, process.stdout);
  }
}
