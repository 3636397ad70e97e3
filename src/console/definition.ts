import { readFileSync } from 'node:fs';
import { assetPath } from '../assets.js';
import { ownCommand } from '../own-command.js';
import { formatValue } from '../tcl/list.js';

/** The one file of the module that is printed, and not loaded with the agent. */
export const COMMAND_FILE = 'console/agent/command.tcl';

/** The Tcl that defines the command `tclrun`. It names this very Node and this very tclrun, whatever PATH is later. */
export function consoleDefinition(): string {
  const program = ownCommand('--console');
  // A console in a window has put a proc in the place of `puts`.
  const alias = `interp alias {} ::tclrun {} ::tclrun::console::Call ${formatValue([program])} [llength [info procs ::puts]]`;
  return `${readFileSync(assetPath(COMMAND_FILE), 'utf8')}\n${alias}\nlist`;
}
