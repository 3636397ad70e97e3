import type { Checkpoint } from '../../checkpoints/format.js';
import type { Paint } from '../cli/colour.js';
import { Refusal } from '../refusal.js';
import { abridge } from '../visible.js';
import { describeCheckpoint } from './runs.js';
import { SavedState, type Value, type Variables } from './saved-state.js';
import { showValue } from './values.js';
import type { RunView } from './view.js';

const MOST_LINES = 200;

/** A variable or proc that differs. One that was added has no `before`, and one that was removed has no `after`. */
export interface Change {
  name: string;
  /** For a local, the call whose frame has it. */
  frame?: string;
  before?: Value;
  after?: Value;
}

export interface Difference {
  /** Absent for a run's first checkpoint. */
  from?: Checkpoint;
  to: Checkpoint;
  changes: Change[];
}

function compare(before: Variables, after: Variables, nameOf = (key: string): string => key): Change[] {
  const [old, current] = [new Map(Object.entries(before)), new Map(Object.entries(after))];
  return [...new Set([...current.keys(), ...old.keys()])].flatMap((key) => {
    const [was, is] = [old.get(key), current.get(key)];
    if (typeof was === 'object' && typeof is === 'object') return compare(was, is, (element) => `${key}(${element})`);
    return was === is ? [] : { name: nameOf(key), before: was, after: is };
  });
}

/** Automatic checkpoints fall where the clock puts them, so a stop is compared with the stop before it. */
function previous(checkpoints: Checkpoint[], current: Checkpoint): Checkpoint | undefined {
  const earlier = checkpoints.filter(({ id }) => id < current.id);
  return (
    (current.reason === 'auto' ? undefined : earlier.findLast(({ reason }) => reason !== 'auto')) ?? earlier.at(-1)
  );
}

/** What changed in the variables, locals and procs since the checkpoint before. */
export function differenceOf({ run, state }: RunView): Difference {
  if (!state)
    throw new Refusal(
      `Run ${run.record.id} has no checkpoint to compare. Stop it with --to, or add a checkpoint marker.`,
    );
  const from = previous(run.checkpoints(), state.checkpoint);
  const old = from && new SavedState(run, from);
  const oldStack = old?.stack() ?? [];
  const locals = state.stack().flatMap(({ call, locals }, depth) => {
    const before = oldStack[depth]?.call === call ? oldStack[depth].locals : {};
    return compare(before, locals).map((change) => ({ ...change, frame: call }));
  });
  const procs = compare(old?.procs() ?? {}, state.procs(), (name) => `proc ${name}`);
  return {
    from,
    to: state.checkpoint,
    changes: [...compare(old?.variables() ?? {}, state.variables()), ...locals, ...procs],
  };
}

function changeLine({ name, frame, before, after }: Change, paint: Paint): string {
  const subject = abridge(name) + (frame === undefined ? '' : ` (in ${abridge(frame, 40)})`);
  if (before === undefined) return paint('green', `+ ${subject} = ${showValue(after ?? '')}`);
  if (after === undefined) return paint('red', `- ${subject} (was ${showValue(before)})`);
  return paint('yellow', `~ ${subject} = ${showValue(after)} (was ${showValue(before)})`);
}

export function differenceLines({ from, to, changes }: Difference, paint: Paint): string[] {
  const lines = [`From ${from ? describeCheckpoint(from) : 'the start'} to ${describeCheckpoint(to)}:`];
  lines.push(...changes.slice(0, MOST_LINES).map((change) => changeLine(change, paint)));
  if (changes.length > MOST_LINES) lines.push(`... and ${changes.length - MOST_LINES} more; --json has them all.`);
  return changes.length > 0 ? lines : [...lines, 'No variable or proc changed.'];
}
