import { visible } from '../../visible.js';
import type { CommandClass, Commands } from '../base.js';
import { countLeadingFlags, namesCommand, sortWords, wordsOf } from '../words.js';
import { print } from '../output.js';
import { argumentValues, type Choice, type Context, flagValues, type Offer } from './values.js';

function flagChoices(command: CommandClass): Choice[] {
  const shown = Object.entries(command.flags ?? {}).filter(([, { hidden }]) => !hidden);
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
  const terms = sortWords(isNamed ? before.toSpliced(at, 1) : before, command.flags);
  const args = wordsOf(terms, 'argument');
  const store = terms.findLast((term) => term.name === 'store')?.value ?? process.env.TCLRUN_STORE;
  const context: Context = { target: args[0], store };
  const last = terms.at(-1);
  if (last?.isOpen) return flagValues(command.flags[last.name!], context);
  if (before.includes('--') || !current.startsWith('-')) return argumentValues(command, args.length, context);

  const [, joinedFlag] = /^--([^=]+)=/.exec(current) ?? [];
  if (!joinedFlag) return { choices: flagChoices(command) };
  const { paths, choices = [] } = flagValues(command.flags?.[joinedFlag], context);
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
