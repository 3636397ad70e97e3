/**
 * Starts a script past its first commands, for `--from` without a checkpoint. It is partial evaluation: a command that
 * is pure and whose inputs are known is *taken*, which means that it runs. Any other is *skipped*, and the variables
 * that it may set become unknown, and are unset so that no later command reads a wrong value.
 */
import type { Source } from '../../tcl/source.js';
import { Interpreter } from './interpreter.js';
import { AbstractState } from './abstract-state.js';
import { qualify, splitElement } from './names.js';
import { Analyzer } from './analyzer.js';
import { PartialEvaluator } from './partial-evaluator.js';
import type { SkipHost, Skipped } from './types.js';
import { NEVER_UNSET } from './variables.js';

export type * from './types.js';

const TCLS_OWN = /^::(?:argc|argv0?|env|auto_\w+|tcl_\w+|errorInfo|errorCode)$/;
const MAX_NOTES = 20;

const forUser = (names: Iterable<string>): string[] => [...names].map((name) => name.slice('::'.length)).sort();

async function readInitialState(interpreter: Interpreter, state: AbstractState, given?: string[]): Promise<void> {
  const { variables } = state;
  const existing = await interpreter.variablesIn(['::']);
  const settings = given?.map((name) => qualify('::', splitElement(name)[0])) ?? existing;
  for (const name of settings) if (!TCLS_OWN.test(name)) state.addOwn(name);
  for (const name of existing) if (!variables.own.has(name)) variables.foreign.add(name);
  for (const name of await interpreter.withCode([...existing, ...variables.own]))
    variables.holdCode.add(name).add(splitElement(name)[0]);
  variables.fallsBackToGlobal = Number.parseFloat(await interpreter.call('TclVersion')) < 9;
}

/** Tells the user where the state may differ from that of a full run. */
function notesOn({ inFolder, procs }: AbstractState, commandNotes: string[], unknown: string[]): string[] {
  const notes = commandNotes.slice(0, MAX_NOTES);
  if (commandNotes.length > MAX_NOTES)
    notes.push(`There are ${commandNotes.length - MAX_NOTES} more notes like these.`);
  if (!inFolder && !notes.some((note) => note.startsWith('The cd '))) notes.push('A skipped cd was not done.');
  for (const name of forUser(unknown.filter((each) => NEVER_UNSET.has(each))))
    notes.push(`${name} lacks the changes that skipped commands made to it.`);
  if (procs.lost.size > 0)
    notes.push(
      `Skipped commands may have defined or changed these commands: ${forUser(procs.lost.keys()).join(', ')}.`,
    );
  return notes;
}

/**
 * Takes from the commands before an index of the outline what has no effect outside the interpreter.
 * `given` names the variables of `--set`; without it, every global that is not Tcl's own counts as one.
 */
export async function takeSkipped(
  source: Source,
  untilIndex: number,
  host: SkipHost,
  given?: string[],
): Promise<Skipped> {
  const interpreter = new Interpreter(host);
  const state = new AbstractState();
  await readInitialState(interpreter, state, given);

  const analyzer = new Analyzer(host, interpreter, state, await interpreter.call('CurrentFolder'));
  const evaluator = new PartialEvaluator(host, interpreter, state, analyzer);
  const counts = await evaluator.script(
    { source, namespace: '::' },
    { start: 0, end: source.outline.starts[untilIndex] ?? source.text.length },
  );
  await analyzer.unsetStale();
  await interpreter.call('DropBackup');

  const unknown = state.variables.unknownNames();
  const valued = new Set(await interpreter.withValue(unknown));
  const unset = forUser(unknown.filter((name) => !valued.has(name) && !NEVER_UNSET.has(name)));
  return { ...counts, unset, notes: notesOn(state, [...evaluator.notes], unknown) };
}
