import type { Source } from '../../tcl/source.js';
import { Interpreter } from './interpreter.js';
import { Ledger } from './ledger.js';
import { qualify, splitElement } from './names.js';
import { Scout } from './scout.js';
import { Taker } from './taker.js';
import type { SkipHost, Skipped } from './types.js';
import { NEVER_UNSET } from './variables.js';

export type * from './types.js';

const TCLS_OWN = /^::(?:argc|argv0?|env|auto_\w+|tcl_\w+|errorInfo|errorCode)$/;
const MOST_NOTES = 20;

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
  const ledger = new Ledger();
  const { variables, procs } = ledger;
  const existing = await interpreter.variablesIn(['::']);
  for (const name of given?.map((each) => qualify('::', splitElement(each)[0])) ?? existing)
    if (!TCLS_OWN.test(name)) ledger.give(name);
  for (const name of existing) if (!variables.own.has(name)) variables.foreign.add(name);
  for (const name of await interpreter.withCode([...existing, ...variables.own]))
    variables.holdCode.add(name).add(splitElement(name)[0]);
  variables.fallsBackToGlobal = (await interpreter.majorVersion()) < 9;

  const scout = new Scout(host, interpreter, ledger, await interpreter.folder());
  const taker = new Taker(host, interpreter, ledger, scout);
  const tally = await taker.script(
    { source, namespace: '::' },
    { start: 0, end: source.outline.starts[untilIndex] ?? source.text.length },
  );
  await scout.unsetStale();
  await host.evaluate('::unset -nocomplain ::tclrun::beforeBatch');

  const unknown = variables.unknownNames();
  const valued = new Set(await interpreter.withValue(unknown));
  const short = (names: Iterable<string>): string[] => [...names].map((name) => name.slice(2)).sort();
  const notes = [...taker.notes].slice(0, MOST_NOTES);
  if (taker.notes.size > MOST_NOTES) notes.push(`There are ${taker.notes.size - MOST_NOTES} more notes like these.`);
  if (!ledger.inFolder && !notes.some((note) => note.startsWith('The cd '))) notes.push('A skipped cd was not done.');
  for (const name of short(unknown.filter((each) => NEVER_UNSET.has(each))))
    notes.push(`${name} lacks the changes that skipped commands made to it.`);
  if (procs.lost.size > 0)
    notes.push(`Skipped commands may have defined or changed these commands: ${short(procs.lost.keys()).join(', ')}.`);
  return { ...tally, unset: short(unknown.filter((name) => !valued.has(name) && !NEVER_UNSET.has(name))), notes };
}
