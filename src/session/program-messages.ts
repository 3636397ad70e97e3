// What the user is told of the script's programs when a run ends early.
import type { Checkpoint } from '../../checkpoints/format.js';
import type { StoredRun } from '../../checkpoints/index.js';
import { withoutAdvice } from '../../checkpoints/kept.js';
import { offer } from '../cli/offers.js';
import type { Work } from './killed-programs.js';

/** For each kind of work, the words after "a signal, which broke". */
export const BROKEN: Record<Work['kind'], string> = {
  exec: 'a program',
  pipeline: 'a program',
  spawn: 'a program',
  background: 'a program',
  job: 'a program',
  handler: 'off the script, without running its own handler,',
  output: "the script's output",
  input: "the script's input",
};

export const HANDLED_BY_CHILDREN =
  "A forked child may have run the script's handler of the signal. A resume does not undo what that has removed or written.";

export function nameOf(work: Work | undefined): string {
  return work?.name ?? BROKEN[work?.kind ?? 'exec'];
}

export function resumeAt(run: StoredRun, { id }: Checkpoint): string {
  return offer(['resume', run.record.id, '--at', String(id)], run.store);
}

/** `before` is the checkpoint from before that work, if there is one. */
export function doubtMessage(
  run: StoredRun,
  { name = 'A program', signal }: { name?: string; signal: NodeJS.Signals },
  before: Checkpoint | undefined,
): string {
  const advice = before ? `run it again with: ${resumeAt(run, before)}` : 'the result is wrong.';
  return `${name} ended just after ${signal}, and counts as done. If the signal has cut its work short, ${advice}`;
}

/**
 * A script that has failed while it talked to a program can seldom go on without that. To talk again repeats work,
 * though, so the user must choose. `before` is the checkpoint from before the program began.
 */
export function reopeningMessage(
  run: StoredRun,
  newest: Checkpoint | undefined,
  before: Checkpoint | undefined,
): string[] {
  const lost = newest?.lost.filter((what) => /^(?:spawned process|pipe) /.test(what)) ?? [];
  if (!before || lost.length === 0 || !newest?.earlier?.includes(before.id)) return [];
  const names = lost.map(withoutAdvice).join(' or ');
  return [`A resume does not have ${names}. To go back and start its program again: ${resumeAt(run, before)}`];
}
