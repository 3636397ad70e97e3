import type { StoredRun } from '../../checkpoints/api.js';
import type { Checkpoint } from '../../checkpoints/format.js';
import { SavedState, type Value } from '../inspect/saved-state.js';
import type { Secrets } from './secrets.js';

/**
 * The saved variables that hold a copy of a transient value, as a proc's argument does, and the calls that have
 * one among their words. The `earlier` ones stay, since a new process no longer knows the value.
 */
export function findCopies(run: StoredRun, checkpoint: Checkpoint, secrets: Secrets, earlier: string[]): string[] {
  if (secrets.isEmpty) return earlier;
  const state = new SavedState(run, checkpoint);
  const stack = state.stack();
  const named: [string, Value][] = [state.variables(), ...stack.map(({ locals }) => locals)].flatMap((scope) =>
    Object.entries(scope),
  );
  const calls = stack.map(({ call }): [string, Value] => [`${call.split(' ')[0]}()`, call]);
  const holds = (value: Value): boolean =>
    typeof value === 'string' ? secrets.mask(value) !== value : Object.entries(value).flat().some(holds);
  return [...new Set([...earlier, ...[...named, ...calls].filter(([, value]) => holds(value)).map(([name]) => name)])];
}
