// The commands that run a script ask here whether they were typed in a tool's console, and not in a shell.
import type { ConsoleCall } from '../console/index.js';

let current: ConsoleCall | undefined;

export function enterConsole(call: ConsoleCall): void {
  current = call;
}

export function currentConsole(): ConsoleCall | undefined {
  return current;
}
