import { statSync } from 'node:fs';
import type { Config } from '@oclif/core';
import { isFile } from '../hosts/programs.js';
import { nearest } from '../nearest.js';
import { Refusal } from '../refusal.js';
import { visible } from '../visible.js';
import type { Commands } from './base.js';
import { nearestScript } from './hints.js';
import { offer } from './offers.js';
import { say } from './output.js';
import { countLeadingFlags, namesCommand } from './words.js';

const REFUSED = 2;
const HELP_FLAGS = ['--help', '-h'];

function refuseSlip(argv: string[], at: number, names: string[]): void {
  const word = argv[at]!;
  if (!/^[a-z]+$/i.test(word) || statSync(word, { throwIfNoEntry: false })) return;
  const meant = isFile(`${word}.tcl`) ? `${word}.tcl` : (nearest(word, names) ?? nearestScript(word));
  const remedy = meant ? `Did you mean: ${offer(argv.with(at, meant))}` : `See: ${offer(['--help'])}`;
  throw new Refusal(`There is no command or script named ${word}. ${remedy}`);
}

async function dispatch(argv: string[], commands: Commands, onChosen: (name: string) => void): Promise<void> {
  const names = Object.keys(commands);
  const at = countLeadingFlags(argv);
  if (at === argv.length && (await (await import('./standard-input.js')).hasInputScript()))
    return dispatch([...argv, '-'], commands, onChosen);
  const word = argv[at] ?? 'help';
  if (word === '--keeper' && argv.length === 5) return (await import('./keeper.js')).runKeeper(argv.slice(1));
  if (word === '--complete') return (await import('./completion/index.js')).printCompletions(argv.slice(1), commands);
  if (word === '--version') return (await import('./help.js')).showVersion();
  if (word === 'help' || HELP_FLAGS.includes(word)) {
    const topic = argv.slice(at + 1).find((each) => !each.startsWith('-'));
    if (topic && !names.includes(topic))
      throw new Refusal(`There is no command named ${topic}. See: ${offer(['--help'])}`);
    return (await import('./help.js')).showHelp(topic);
  }

  const named = namesCommand(word, names);
  if (!named) refuseSlip(argv, at, names);
  const name = named ? word : 'run';
  const rest = named ? argv.toSpliced(at, 1) : argv;
  const own = rest.includes('--') ? rest.slice(0, rest.indexOf('--')) : rest;
  const helpFlag = own.find((each) => HELP_FLAGS.includes(each));
  if (helpFlag) {
    await (await import('./help.js')).showHelp(name);
    if (!named && isFile(word)) say(`That is tclrun's help. For the script's: ${offer([word], undefined, [helpFlag])}`);
    return;
  }

  const Chosen = commands[name]!;
  Chosen.id = name;
  onChosen(name);
  await new Chosen(rest, {} as Config).run();
}

function explain(error: unknown): string {
  const { message, stack, syscall } = error as NodeJS.ErrnoException;
  if (error instanceof Refusal || syscall) return `tclrun: ${message.split('\n').map(visible).join('\n')}`;
  return `tclrun: This is a fault in tclrun; saved checkpoints are safe. Please report it.\n${stack ?? error}`;
}

/** Runs the command that `argv` names, or `run` when it names none. */
export async function main(argv: string[], commands: Commands, onChosen: (name: string) => void): Promise<void> {
  if (argv[0] === '--console' && argv.length === 1) {
    const { serveConsole } = await import('./console.js');
    return serveConsole({
      commands: Object.keys(commands),
      dispatch: (words) => dispatch(words, commands, () => {}),
      explain,
    });
  }
  try {
    await dispatch(argv, commands, onChosen);
  } catch (error) {
    say(explain(error));
    process.exitCode = REFUSED;
  }
}
