import { existsSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { commandLine, shortPath } from './shell-words.js';

/** The unpacked archive may be started by its path alone. It holds its own Node, by which its launcher is found. */
function ownName(): string {
  const lib = dirname(process.execPath);
  if (!existsSync(join(lib, 'tclrun/bin/tclrun.js'))) return 'tclrun';
  const isOnPath = (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, 'tclrun')));
  return isOnPath ? 'tclrun' : join(lib, '../bin/tclrun');
}

/** TCLRUN_STORE may have been set for this one command, so what is offered never relies on it. */
function storeWords(folder: string): string[] {
  return folder === resolve('.tclrun') && !process.env.TCLRUN_STORE ? [] : ['--store', shortPath(folder)];
}

let spell: (words: string[]) => string = commandLine;

/** A tool's console quotes words as Tcl does. */
export function spellOffersWith(spelling: typeof spell): void {
  spell = spelling;
}

/**
 * A command of tclrun that a message offers, ready to paste into the shell that it was started from. Every message
 * gets its commands from here, and a test holds the source to that. Give the store whenever the command reads one.
 */
export function offer(words: string[], store?: { folder: string }, scriptArgs: string[] = []): string {
  const separator = scriptArgs.some((word) => word.startsWith('-')) ? ['--'] : [];
  return spell([ownName(), ...words, ...(store ? storeWords(store.folder) : []), ...separator, ...scriptArgs]);
}

/** A script's path as a word of an offered command. A plain word might be read as one of tclrun's commands. */
export function scriptWord(path: string): string {
  return shortPath(path).replace(/^[a-z]+$/, './$&');
}
