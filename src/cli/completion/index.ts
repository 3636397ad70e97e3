import type { Command } from '@oclif/core';
import { visible } from '../../visible.js';
import type { CommandClass, Commands } from '../base.js';
import { countLeadingFlags, namesCommand } from '../command-word.js';
import { print } from '../output.js';
import { argumentValues, type Choice, type Context, flagValues, type Offer } from './values.js';

/** The words before the cursor, as the command would read them. */
interface Reading {
  args: string[];
  values: Map<string, string>;
  /** The flag whose value comes next. */
  pending?: string;
  /** Whether `--` has ended tclrun's own flags. */
  isPastFlags: boolean;
}

const flagsOf = (command: CommandClass): Record<string, Command.Flag.Any> => command.flags ?? {};

function read(words: string[], command: CommandClass): Reading {
  const reading: Reading = { args: [], values: new Map(), isPastFlags: false };
  for (const word of words) {
    if (reading.pending) {
      reading.values.set(reading.pending, word);
      reading.pending = undefined;
    } else if (reading.isPastFlags || !/^-./.test(word)) reading.args.push(word);
    else if (word === '--') reading.isPastFlags = true;
    else {
      const [spelling, value] = word.split(/=(.*)/s);
      const [name, flag] =
        Object.entries(flagsOf(command)).find(([each, { char }]) => [`--${each}`, `-${char}`].includes(spelling!)) ??
        [];
      if (name && value !== undefined) reading.values.set(name, value);
      else if (flag?.type === 'option') reading.pending = name;
    }
  }
  return reading;
}

function flagChoices(command: CommandClass): Choice[] {
  const shown = Object.entries(flagsOf(command)).filter(([, { hidden }]) => !hidden);
  return [...shown.map(([name, { summary }]): Choice => [`--${name}`, summary]), ['--help', 'Show the help.']];
}

function offerFor(before: string[], current: string, commands: Commands): Offer {
  const at = countLeadingFlags(before);
  const commandChoices = (): Choice[] => Object.entries(commands).map(([name, { summary }]) => [name, summary]);
  if (at === before.length && !current.startsWith('-')) return { paths: 'files', choices: commandChoices() };
  if (before[at] === 'help') return { choices: commandChoices() };

  const name = before[at];
  const isNamed = name !== undefined && namesCommand(name, Object.keys(commands));
  const command = commands[isNamed ? name : 'run']!;
  const { args, values, pending, isPastFlags } = read(isNamed ? before.toSpliced(at, 1) : before, command);
  const context: Context = { target: args[0], store: values.get('store') ?? process.env.TCLRUN_STORE };
  if (pending) return flagValues(flagsOf(command)[pending], context);
  if (isPastFlags || !current.startsWith('-')) return argumentValues(command, args.length, context);

  const [, joinedFlag] = /^--([^=]+)=/.exec(current) ?? [];
  if (!joinedFlag) return { choices: flagChoices(command) };
  const { paths, choices = [] } = flagValues(flagsOf(command)[joinedFlag], context);
  return { paths, choices: choices.map(([word, meaning]) => [`--${joinedFlag}=${word}`, meaning]) };
}

/**
 * Answers `tclrun --complete WORD...`, which the scripts beside this file call. The last word is the one at the cursor.
 * They know nothing of tclrun's commands, so a script that was saved long ago still offers the flags of today.
 */
export function printCompletions(words: string[], commands: Commands): void {
  const current = words.at(-1) ?? '';
  const { paths = 'none', choices = [] } = offerFor(words.slice(0, -1), current, commands);
  const fitting = choices.filter(([word]) => word !== '' && word.startsWith(current) && visible(word) === word);
  const firstSentence = (text = ''): string => visible(text.replace(/\.( .*)?$/s, ''));
  const lineOfWord = new Map(fitting.map(([word, meaning]) => [word, `${word}\t${firstSentence(meaning)}`]));
  print([paths, ...lineOfWord.values()]);
}
