import { statSync } from 'node:fs';
import type { Config } from '@oclif/core';
import { nearest } from '../nearest.js';
import { Refusal } from '../refusal.js';
import { visible } from '../visible.js';
import type { Commands } from './base.js';
import { countLeadingFlags, namesCommand } from './command-word.js';
import { say } from './output.js';

const REFUSED = 2;

function refuseSlip(word: string, names: string[]): void {
  if (!/^[a-z]+$/i.test(word) || statSync(word, { throwIfNoEntry: false })) return;
  const meant = nearest(word, names);
  throw new Refusal(
    `There is no command or script named ${word}. ${meant ? `Did you mean: tclrun ${meant}` : 'See: tclrun --help'}`,
  );
}

async function dispatch(argv: string[], commands: Commands, onChosen: (name: string) => void): Promise<void> {
  const names = Object.keys(commands);
  const at = countLeadingFlags(argv);
  const word = argv[at] ?? 'help';
  if (word === '--keeper' && argv.length === 5) return (await import('./keeper.js')).runKeeper(argv.slice(1));
  if (word === '--complete') return (await import('./completion/index.js')).printCompletions(argv.slice(1), commands);
  if (word === '--version') return (await import('./help.js')).showVersion();
  if (['help', '--help', '-h'].includes(word)) {
    const topic = argv.slice(at + 1).find((each) => !each.startsWith('-'));
    if (topic && !names.includes(topic)) throw new Refusal(`There is no command named ${topic}. See: tclrun --help`);
    return (await import('./help.js')).showHelp(topic);
  }

  const named = namesCommand(word, names);
  if (!named) refuseSlip(word, names);
  const name = named ? word : 'run';
  const rest = named ? argv.toSpliced(at, 1) : argv;
  const own = rest.includes('--') ? rest.slice(0, rest.indexOf('--')) : rest;
  if (own.includes('--help') || own.includes('-h')) return (await import('./help.js')).showHelp(name);

  const Chosen = commands[name]!;
  Chosen.id = name;
  onChosen(name);
  await new Chosen(rest, {} as Config).run();
}

/** Runs the command that `argv` names, or `run` when it names none. */
export async function main(argv: string[], commands: Commands, onChosen: (name: string) => void): Promise<void> {
  try {
    await dispatch(argv, commands, onChosen);
  } catch (error) {
    const { message, stack, syscall } = error as NodeJS.ErrnoException;
    if (error instanceof Refusal || syscall) say(`tclrun: ${message.split('\n').map(visible).join('\n')}`);
    else say(`tclrun: This is a fault in tclrun; saved checkpoints are safe. Please report it.\n${stack ?? error}`);
    process.exitCode = REFUSED;
  }
}
