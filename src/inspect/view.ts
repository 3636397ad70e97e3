import type { StoredRun } from '../../checkpoints/api.js';
import type { Checkpoint, Failure, Position } from '../../checkpoints/format.js';
import { readJournal } from '../../checkpoints/journal.js';
import { offer } from '../cli/offers.js';
import { nearest } from '../nearest.js';
import { Refusal } from '../refusal.js';
import { summarise } from './runs.js';
import { elementOf, SavedState, type ShownFrame, splitElement, type Value } from './saved-state.js';
import { slowestCommands } from './timing.js';

/** A run at one of its checkpoints. A failed run stands at its error, with the variables from before it. */
export interface RunView {
  run: StoredRun;
  /** Absent when the run has no checkpoint. */
  state?: SavedState;
  failure?: Failure;
  /** Whether the run went on to its end after `state`. */
  ended: boolean;
  position: Position;
  stack: ShownFrame[];
}

export function viewRun(run: StoredRun, at?: string): RunView {
  const { record } = run;
  const checkpoint = run.open(at);
  const state = checkpoint && new SavedState(run, checkpoint);
  const failure = at === undefined && record.status === 'failed' ? record.failure : undefined;
  const ended = at === undefined && record.status === 'finished';
  const position = failure?.position ?? (checkpoint && !ended ? checkpoint.position : record.position);
  const stack = failure?.stack.length ? failure.stack : ended ? [] : (state?.stack() ?? []);
  return { run, state, failure, ended, position, stack };
}

function summariseCheckpoint({ id, label, position, reason, time }: Checkpoint): object {
  return { id, label, position, reason, time };
}

export function viewAsJson({ run, state, failure, position, stack }: RunView): object {
  return {
    ...summarise(run),
    position,
    checkpoint: state?.checkpoint.id ?? null,
    error: failure && { message: failure.message, trace: failure.trace },
    stack,
    variables: state?.variables() ?? {},
    transient: state?.transients() ?? [],
    lost: state?.checkpoint.lost ?? [],
    log: readJournal(run).log,
    slowest: slowestCommands(run),
    checkpoints: run.checkpoints().map(summariseCheckpoint),
  };
}

/** A variable or element: the innermost frame's, else a namespace's, else an outer frame's. */
export function findVariable({ run, state, stack, failure, ended }: RunView, name: string): Value {
  const [base, key] = splitElement(name);
  const locals = stack.map((frame) => elementOf(frame.locals as Record<string, string>, base));
  const inner = failure || ended ? locals.at(-1) : state?.local(base);
  const whole = inner ?? state?.variable(base) ?? locals.findLast((value) => value !== undefined);
  const value = elementOf(whole, key);
  if (value !== undefined) return value;

  if (whole !== undefined)
    throw new Refusal(`The variable ${base} has no element ${key}. See it whole with --var ${base}`);
  if (!state)
    throw new Refusal(
      `Run ${run.record.id} has no checkpoint, so no variable is saved. Stop it with --to, or add a checkpoint marker.`,
    );
  if (state.transients().includes(base.replace(/^::/, '')))
    throw new Refusal(`The variable ${base} is transient, so its value was never saved.`);
  const meant = nearest(base, [
    ...Object.keys(state.variables()),
    ...stack.flatMap(({ locals }) => Object.keys(locals)),
  ]);
  const earlier = state.checkpoint.id === run.lastCheckpoint()?.id ? [] : ['--at', String(state.checkpoint.id)];
  const showsAll = offer(['show', run.record.id, ...earlier], run.store);
  throw new Refusal(
    `Checkpoint ${state.checkpoint.id} has no variable ${base}. ${meant ? `Did you mean ${meant}?` : `See them all with: ${showsAll}`}`,
  );
}
