// Finds secrets in what the store holds of a run, and takes them out of its record.
import type { BlobId, Checkpoint, Inputs } from '../../checkpoints/format.js';
import type { StoredRun } from '../../checkpoints/index.js';
import { hashArguments } from '../plan/arguments.js';
import type { Agent } from '../protocol/connection.js';
import type { Sources } from '../instrument/sources.js';
import { Refusal } from '../refusal.js';
import type { Reporter } from '../reporter.js';
import { decodeTclUtf8 } from '../tcl/utf8.js';
import { HIDDEN, type Secrets } from './secrets.js';

export interface SecretsParts {
  agent: Agent;
  run: StoredRun;
  reporter: Reporter;
  isCopy: boolean;
  secrets: Secrets;
  sources: Sources;
}

const LETTERS: Record<string, string> = { '\n': 'n', '\t': 't', '\r': 'r', '\f': 'f', '\v': 'v' };

/** Without what quoting adds or changes, so that one search finds a value at any depth of lists. */
function unquoted(text: string): string {
  return text.replace(/[\\\t-\r]/g, (character) => LETTERS[character] ?? '');
}

/** Makes a function that returns those of the values which a checkpoint's state holds. It reads each blob once. */
export function searchFor(run: StoredRun, values: string[]): (checkpoint: Checkpoint) => string[] {
  const found = new Map<BlobId, string[]>();
  const search = (blob: BlobId): string[] => {
    const text = unquoted(decodeTclUtf8(run.read(blob)));
    return values.filter((value) => text.includes(unquoted(value)));
  };
  const generated = ({ sources }: Checkpoint): BlobId[] => sources.flatMap(({ path, blob }) => (path ? [] : blob));
  return (checkpoint) =>
    [
      ...Object.values(checkpoint.sections),
      ...generated(checkpoint),
      ...(checkpoint.inputs ? [checkpoint.inputs] : []),
    ].flatMap((blob) => {
      const held = found.get(blob) ?? search(blob);
      found.set(blob, held);
      return held;
    });
}

/** Leaves out the files, patterns and programs that have a secret in their names. */
export function inputsWithoutSecrets(inputs: Inputs, secrets: Secrets): Inputs {
  if (secrets.isEmpty) return inputs;
  const isPlain = (name: string): boolean =>
    [name, name.replaceAll('\\', '')].every((form) => secrets.mask(form) === form);
  const plain = <Value>(byName: Record<string, Value>): Record<string, Value> =>
    Object.fromEntries(Object.entries(byName).filter(([name]) => isPlain(name)));
  const { files, programs, globs, queries, outputs } = inputs;
  const plainGlobs = Object.entries(plain(globs ?? {})).filter(([, paths]) => paths.every(isPlain));
  return {
    ...inputs,
    files: plain(files),
    programs: plain(programs),
    globs: globs && Object.fromEntries(plainGlobs),
    queries: queries && plain(queries),
    outputs: outputs?.filter(isPlain),
  };
}

/** Blanks values in the arguments that the run's record holds. Each comes with the variable that had it, or ''. */
export function hideArguments(run: StoredRun, values: Iterable<[value: string, variable: string]>): void {
  const { args: before, hiddenArgs } = run.record;
  const places = [...(hiddenArgs?.values ?? [])];
  let args = before;
  for (const [value, name] of values) {
    const index = args.findIndex((word) => word.includes(value));
    const word = args[index];
    if (word === undefined) continue;
    const start = word.indexOf(value);
    if (name !== '' && !word.includes(HIDDEN))
      places.push({ name, index, before: start, after: word.length - start - value.length });
    args = args.map((each) => each.replaceAll(value, HIDDEN));
  }
  if (args !== before)
    run.update({ args, hiddenArgs: { hash: hiddenArgs?.hash ?? hashArguments(before), values: places } });
}

/** Blanks values in what a resume has cut from the script's files, such as the end of a log. */
export function hideInCuts(run: StoredRun, values: string[]): void {
  if (values.length === 0) return;
  // As Latin-1, any bytes pass through a string unchanged.
  const forms = values.map((value) => Buffer.from(value).toString('latin1'));
  run.rewriteCuts((bytes) => {
    const held = forms.filter((form) => bytes.includes(form, 0, 'latin1'));
    if (held.length === 0) return bytes;
    return Buffer.from(
      held.reduce((text, form) => text.replaceAll(form, HIDDEN), bytes.toString('latin1')),
      'latin1',
    );
  });
}

/** Trouble with the store must not end a run that can still finish, but the user must know what is left there. */
export function reportStoreFault(error: unknown, reporter: Reporter): void {
  if (!(error instanceof Refusal)) throw error;
  reporter.error(`A password may be left in the store. ${error.message}`);
}
