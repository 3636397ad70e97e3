import { isFile } from '../hosts/programs.js';

/** The commands of the first release. A script with the name of any later one ran then, and so it still does. */
const RESERVED = 'clean dap debug hosts list report resume run shell show slice status'.split(' ');

/** How many words the shared flags take at the front, as in `tclrun --store DIR status`. */
export function countLeadingFlags(argv: string[]): number {
  let count = 0;
  while (/^(--store(=|$)|--json$|--quiet$|-q$)/.test(argv[count] ?? '')) count += argv[count] === '--store' ? 2 : 1;
  return count;
}

/** Whether the first word means one of the commands, and not a script. */
export function namesCommand(word: string, commands: string[]): boolean {
  return commands.includes(word) && (RESERVED.includes(word) || !isFile(word));
}
