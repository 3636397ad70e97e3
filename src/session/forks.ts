// What a forked child needs in order to run on without tclrun. The agent's side is src/agent/fork.
import type { Unit } from '../instrument/rewrite/unit.js';
import type { TclValue } from '../tcl/list.js';
import { isIgnored, STOPPING } from './signals.js';

/** Each command of a file as it was written, with its line. A comment marker is an empty command. */
function plainCommands({ source }: Unit): TclValue[] {
  return source.outline.starts.map((start, index) => {
    const command = source.entry(index);
    const end = command?.error ? source.text.length : command?.terminator;
    return [source.lineAt(start), command?.marker ? '' : source.text.slice(start, end)];
  });
}

/** The answer to `forking`: the signals that the child takes back, and the files that it will run to their ends. */
export function provisionsForChild(files: Unit[]): TclValue {
  return [
    STOPPING.filter((signal) => !isIgnored(signal)),
    files.flatMap((unit) => [unit.id, ['name', unit.name, 'commands', plainCommands(unit)]]),
  ];
}
