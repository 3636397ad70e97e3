import type { Command } from '@oclif/core';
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

/** A file that is really named `-` ran in the first release, and still does. */
export function meansStandardInput(script: string): boolean {
  return script === '-' && !isFile(script);
}

/** The path to read for a script that is only looked at, and needs no copy in the store. */
export function pathToRead(script: string): string {
  return meansStandardInput(script) ? '/dev/stdin' : script;
}

/** One flag with its value, or one other word, of a command line. */
export interface Term {
  words: string[];
  /** An unknown word begins with a dash and is none of the command's flags. */
  kind: 'flag' | 'argument' | 'unknown' | 'separator';
  /** A flag's long name. */
  name?: string;
  value?: string;
  /** The line ends where this flag's value should come. */
  isOpen?: boolean;
}

export type FlagTable = Record<string, Command.Flag.Any>;

/** Sorts the words after a command's name. Unlike the parser, it takes a wrong or unfinished line, as hints and completion must. */
export function sortWords(words: string[], flags: FlagTable = {}): Term[] {
  const terms: Term[] = [];
  for (let at = 0; at < words.length; at++) {
    const word = words[at]!;
    if (word === '--') {
      const rest = words.slice(at + 1).map((each): Term => ({ kind: 'argument', words: [each] }));
      return [...terms, { kind: 'separator', words: [word] }, ...rest];
    }
    const [spelling, joined] = word.split(/=(.*)/s);
    const [name, flag] =
      Object.entries(flags).find(([each, { char }]) => spelling === `--${each}` || (char && spelling === `-${char}`)) ??
      [];
    // The parser takes a negative number for an argument.
    if (!flag) terms.push({ kind: /^-./.test(word) && isNaN(Number(word)) ? 'unknown' : 'argument', words: [word] });
    else if (flag.type === 'boolean' || joined !== undefined)
      terms.push({ kind: 'flag', name, value: joined, words: [word] });
    else {
      const value = words[++at];
      terms.push({ kind: 'flag', name, value, words: words.slice(at - 1, at + 1), isOpen: value === undefined });
    }
  }
  return terms;
}

export function wordsOf(terms: Term[], ...kinds: Term['kind'][]): string[] {
  return terms.filter(({ kind }) => kinds.includes(kind)).flatMap(({ words }) => words);
}
