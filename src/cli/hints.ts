// What the user most likely meant by a command line, said as the command line that does it.
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { isFile, isTclrun } from '../hosts/programs.js';
import { nearest } from '../nearest.js';
import { Refusal } from '../refusal.js';
import { offer } from './offers.js';
import { type FlagTable, sortWords, type Term, wordsOf } from './words.js';

/** A command line, without the command's name. */
export interface Typed {
  command: string;
  words: string[];
  flags: FlagTable;
}

const TAKES_SCRIPT_ARGS = ['run', 'debug'];

/** The word `run` is left out, as most people do, unless the script would then be read as a command. */
function retype({ command }: Typed, words: string[], scriptArgs?: string[]): string {
  const needsName = command !== 'run' || /^[a-z]*$|^-./.test(words[0] ?? '');
  return offer(needsName ? [command, ...words] : words, undefined, scriptArgs);
}

/** The line with the chosen flags, and every word that tclrun does not know, handed to the script. */
function handToScript(typed: Typed, terms: Term[], isForScript: (flag: Term) => boolean): string | undefined {
  // An unknown flag's value may stand before the script, as in `-top cpu flow.tcl`.
  const script = terms.find(({ kind, words: [word] }) => kind === 'argument' && (word === '-' || existsSync(word!)));
  if (!script || !TAKES_SCRIPT_ARGS.includes(typed.command)) return undefined;
  const rest = terms.filter((term) => term !== script && term.kind !== 'separator');
  const own = rest.filter((term) => term.kind === 'flag' && !isForScript(term));
  const given = rest.filter((term) => !own.includes(term)).flatMap(({ words }) => words);
  return retype(typed, [...script.words, ...wordsOf(own, 'flag')], given);
}

/** People who know other debuggers ask for a line with `-line 11`. */
function lineHints(typed: Typed, at: number): string[] {
  const match = /^--?(?:lines?|l)(?:[=:]?(\d+))?$/.exec(typed.words[at]!);
  const joined = match?.[1];
  const line = joined ?? typed.words[at + 1] ?? '';
  if (!match || !/^\d+$/.test(line)) return [];
  const withFlag = (flag: string): string =>
    retype(typed, typed.words.toSpliced(at, joined ? 1 : 2, flag, `line:${line}`));
  return [
    ...(typed.flags.from ? [`To start at line ${line}: ${withFlag('--from')}`] : []),
    ...(typed.flags.to ? [`To stop after line ${line}: ${withFlag('--to')}`] : []),
  ];
}

/** The refusal of a flag that the command does not have. `reported` is the parser's name for it. */
export function explainUnknownFlag(typed: Typed, reported: string): string {
  const terms = sortWords(typed.words, typed.flags);
  // The parser reads -quiet as -q and -uiet, and reports the second.
  const word = wordsOf(terms, 'unknown')[0] ?? reported;
  const forLine = typed.words.includes(word) ? lineHints(typed, typed.words.indexOf(word)) : [];
  const forScript = handToScript(typed, terms, () => false);
  const name = word.replace(/^-+|=.*/gs, '');
  // Options with one dash are Tcl's habit, so -top is more likely the script's than a slip for --to.
  const isLikelyScripts = forScript !== undefined && !word.startsWith('--') && !Object.hasOwn(typed.flags, name);
  const meant = isLikelyScripts ? undefined : nearest(name, Object.keys(typed.flags));
  const ways = [...forLine, ...(forScript ? [`If it is meant for the script: ${forScript}`] : [])];
  const opening = `There is no flag ${word}.${meant && forLine.length === 0 ? ` Did you mean --${meant}?` : ''}`;
  if (ways.length === 0) return `${opening} See: ${offer([typed.command, '--help'])}`;
  return [opening, ...ways].join(ways.length > 1 ? '\n' : ' ');
}

/** The file that a missing one is most likely a slip for: a few letters differ, or the ending was left out. */
export function nearestScript(path: string): string | undefined {
  try {
    const [folder, name] = [dirname(path), basename(path)];
    const names = readdirSync(folder).filter((each) => ['.tcl', extname(name)].includes(extname(each)));
    const meant = names.find((each) => each === `${name}.tcl`) ?? nearest(name, names);
    return meant && isFile(join(folder, meant)) ? path.slice(0, -name.length) + meant : undefined;
  } catch {
    return undefined;
  }
}

export function refuseMisspeltScript(typed: Typed, script: string): void {
  const meant = script === '-' || existsSync(script) ? undefined : nearestScript(script);
  if (!meant) return;
  const corrected = typed.words.with(typed.words.indexOf(script), meant);
  throw new Refusal(`Cannot read ${script}: no such file. Did you mean: ${retype(typed, corrected)}`);
}

/** A `#!` line that starts tclrun with no `--` leaves the script's users no sign that some flags never reach it. */
function hasOpenHeader(text: string): boolean {
  const words = /^#!(.*)/.exec(text)?.[1]!.trim().split(/\s+/) ?? [];
  return words.some(isTclrun) && !words.includes('--');
}

/** Whether the script's code has the word, other than in a comment or among the options of a program that it runs. */
function mentions(text: string, word: string): boolean {
  return new RegExp(String.raw`^(?![ \t]*#|.*\b(?:exec|spawn|tclrun)\b).*(?<![\w-])${word}(?![\w-])`, 'm').test(text);
}

/**
 * tclrun's flags stay its own wherever they stand. This note is for when one after the script may have been meant
 * for it: the script reads its arguments, and names that flag or is itself the command that the user typed.
 */
export function takenFlagsNote(typed: Typed, scriptText: string, isNewRun: boolean): string | undefined {
  const terms = sortWords(typed.words, typed.flags);
  const afterScript = terms.slice(terms.findIndex(({ kind }) => kind === 'argument'));
  const flags = afterScript.filter(({ kind }) => kind === 'flag');
  // Whoever writes -- knows which words go where.
  if (flags.length === 0 || typed.words.includes('--') || !/\barg[vc]\b/.test(scriptText)) return undefined;
  const isOpen = hasOpenHeader(scriptText);
  const spelling = ({ words }: Term): string => words[0]!.replace(/=.*/s, '');
  // tclrun has no use for --force in a new run.
  const taken = flags.filter(
    (flag) => isOpen || (flag.name === 'force' && isNewRun) || mentions(scriptText, spelling(flag)),
  );
  if (taken.length === 0) return undefined;
  const header = isOpen ? ' With the first line `#!/usr/bin/env -S tclrun --`, the script gets every word.' : '';
  const remedy = handToScript(typed, terms, (flag) => taken.includes(flag));
  return `tclrun took ${taken.map(spelling).join(', ')} as its own.${header} To pass ${taken.length > 1 ? 'them' : 'it'} to the script: ${remedy}`;
}
