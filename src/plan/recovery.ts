// Chooses where a run that failed goes on, now that it is known what the user has edited and asked for.
import type { Checkpoint } from '../../checkpoints/format.js';
import type { StoredRun } from '../../checkpoints/index.js';
import { nestingAt } from '../instrument/nesting.js';
import { Refusal } from '../refusal.js';
import type { Source } from '../tcl/source.js';
import { place, resumeCommand } from './messages.js';
import { runningFrames } from './position.js';
import { carryOver, isUsable, type Resumption, takesAllEdits } from './resumption.js';

export interface Recovery {
  resumption: Resumption;
  /** Why the run does not go on where its failure's message said. */
  reason?: 'skip' | 'mendedRaise' | 'earlierEdit';
}

/** The checkpoint that stands at the statement which failed, if there is one. */
function atFailedStatement(run: StoredRun, newest: Checkpoint): Checkpoint | undefined {
  if (newest.failedAt !== undefined) return run.open(String(newest.failedAt));
  return newest.failure ? newest : undefined;
}

/** Its innermost frame waits in the failed command, as it would in a call that is about to return. */
function skipping(run: StoredRun, newest: Checkpoint | undefined): Resumption {
  const { id, status } = run.record;
  const failed = newest && atFailedStatement(run, newest);
  const offset = failed?.failure?.skip;
  if (!failed || offset === undefined) {
    const why =
      status === 'failed'
        ? `The state at the statement that failed could not be kept, so it cannot be skipped. Edit it, and go on with: ${resumeCommand(run)}`
        : `Run ${id} has not failed, so there is no statement to skip. Go on with: ${resumeCommand(run)}`;
    throw new Refusal(why);
  }
  const innermost = runningFrames(failed.stacks).at(-1);
  const stacks = failed.stacks.map((stack) => ({
    ...stack,
    frames: stack.frames.map((frame) =>
      frame === innermost ? { ...frame, site: { offset, phase: 'call' as const } } : frame,
    ),
  }));
  return carryOver(run, { ...failed, stacks });
}

/** The text of the statement that a resumption stands before, in the checkpoint or after the edits. */
function nextStatement({ files, anonymous }: Resumption, stacks: Checkpoint['stacks']): string | undefined {
  const frame = runningFrames(stacks).at(-1);
  const sources: Source[] = [...files.map((file) => file.source), ...anonymous];
  const source = sources.find(({ id }) => id === frame?.code.source);
  const command =
    frame && source && nestingAt(source, { ...frame.code, kind: frame.kind }, frame.site.offset).at(-1)?.command;
  return command && source.text.slice(command.start, command.end);
}

/** A raise is retried at the test that led to it. Once the user has changed the raise itself, there is no need. */
function atMendedRaise(run: StoredRun, newest: Checkpoint): Resumption | undefined {
  const failed = newest.failedAt === undefined ? undefined : atFailedStatement(run, newest);
  if (!failed?.failure?.raises || !failed.failure.isExact) return undefined;
  const resumption = carryOver(run, failed);
  const isMended = nextStatement(resumption, failed.stacks) !== nextStatement(resumption, resumption.edits.stacks);
  return isMended && takesAllEdits(resumption) ? resumption : undefined;
}

/** The newest earlier point at which none of the edited code had run. */
function beforeEdits(run: StoredRun, newest: Checkpoint): Resumption | undefined {
  const candidates = run.checkpoints(newest.earlier ?? []);
  const found = candidates.findLast((each) => takesAllEdits(carryOver(run, each)));
  const whole = found && run.open(String(found.id));
  return whole && carryOver(run, whole);
}

/** `newest` is the checkpoint that the run would go on from. With `force`, edits of code that ran are let be. */
export function planRecovery(
  run: StoredRun,
  newest: Checkpoint | undefined,
  { skips = false, force = false }: { skips?: boolean; force?: boolean },
): Recovery | undefined {
  if (skips) return { resumption: skipping(run, newest), reason: 'skip' };
  if (!newest) return undefined;
  const resumption = carryOver(run, newest);
  if (newest.reason !== 'error' || resumption.changes.length === 0) return { resumption };
  const mended = atMendedRaise(run, newest);
  if (mended) return { resumption: mended, reason: 'mendedRaise' };
  const isKept = takesAllEdits(resumption) || (force && resumption.edits.placed && !isUsable(resumption));
  const earlier = isKept ? undefined : beforeEdits(run, newest);
  return earlier ? { resumption: earlier, reason: 'earlierEdit' } : { resumption };
}

/** What to tell the user, where `moved` is the checkpoint as it stands in the edited files. */
export function recoveryNotes(run: StoredRun, { reason }: Recovery, moved: Checkpoint): string[] {
  const here = place(moved.position);
  if (reason === 'skip') return [`Skipping the statement that failed at ${here}.`];
  if (reason === 'earlierEdit') {
    const failure = run.record.failure?.position;
    const end = failure ? `the failure at ${place(failure)}` : 'the failure';
    return [
      `The edit lies in code that already ran, so the run goes back to ${here}. What it did from there to ${end} will run again.`,
    ];
  }
  const isInexact = moved.failure?.isExact === false;
  return isInexact ? [`The statement at ${here} was half done, and what its words did will be done again.`] : [];
}
