import { BaseCommand } from '../src/cli/base.js';
import { idleFlags } from '../src/cli/flags.js';
import { print } from '../src/cli/output.js';
import { consoleDefinition } from '../src/console/definition.js';

export default class Console extends BaseCommand {
  static override summary = "Print Tcl that defines the command tclrun in a tool's own console.";
  static override examples = ['eval [exec tclrun console]'];
  static override flags = { ...idleFlags };

  async run(): Promise<void> {
    await this.parse(Console);
    print(consoleDefinition());
  }
}
