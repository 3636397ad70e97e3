import type { Checkpoint } from '../../checkpoints/format.js';
import type { StoredRun } from '../../checkpoints/index.js';
import { namesFile } from '../instrument/breakpoints.js';
import type { SourceFile } from '../instrument/sources.js';
import { lostMessage } from '../plan/messages.js';
import type { Plan } from '../plan/plan.js';
import { planResumeOf } from '../plan/resume.js';
import { carryOver, checkEdits, isUsable } from '../plan/resumption.js';
import { Refusal } from '../refusal.js';
import type { SessionControl } from '../session/extension.js';
import { editedLine } from './bodies.js';
import type { Halt } from './halt.js';
import type { Point } from './points.js';

/** Where a new process of the same run is to halt. */
export interface Restart {
  checkpoint: Checkpoint;
  reason: Halt['reason'];
}

const STOPS: Checkpoint['reason'][] = ['step', 'break', 'pause', 'to', 'signal'];

/** The stops of earlier processes, oldest first. */
export function earlierStops(run: StoredRun, current: Checkpoint | undefined): Checkpoint[] {
  return current ? run.checkpoints().filter(({ id, reason }) => id < current.id && STOPS.includes(reason)) : [];
}

/** Refuses while the present process is still there. */
export function checkRestart(run: StoredRun, checkpoint: Checkpoint): void {
  const isKept = run.checkpoints([checkpoint.id]).length > 0;
  const opened = isKept ? run.open(String(checkpoint.id)) : undefined;
  if (!opened) throw new Refusal('The stop before this one is no longer kept.');
  checkEdits(run, carryOver(run, opened), true);
}

/** Whether a new process would have all that this one has. A tool's own state, and input that was read ahead, may not come along. */
export async function isLossless(session: SessionControl, checkpoint: Checkpoint): Promise<boolean> {
  if (session.options.host) return false;
  if (checkpoint.lost.length > 0 || session.profile.name !== 'tclsh' || !isUsable(carryOver(session.run, checkpoint)))
    return false;
  return !(Number(await session.agent.call('UnreadInput').catch(() => 0)) > 0);
}

/** Keeps breakpoints on their statements when the texts in `files` take the place of those that are loaded. */
export function moveWithEdits(points: Point[], code: SessionControl['code'], files: SourceFile[]): void {
  for (const before of code.sources.files()) {
    const after = files.findLast(({ source }) => source.path === before.path)?.source;
    if (!after || after.text === before.text) continue;
    for (const point of points)
      if (!point.isEditors && point.line !== undefined && namesFile(point, before.path ?? ''))
        point.line = editedLine(point.line, { before, after });
  }
}

export async function planRestart(
  { run, code, profile, stops: { to }, plan: { secretSettings } }: SessionControl,
  checkpoint: Checkpoint,
  points: Point[],
): Promise<Plan> {
  const plan = await planResumeOf(
    run,
    { force: true, environment: profile.environment },
    { at: String(checkpoint.id) },
  );
  const { files = [], notes = [] } = plan.resumption ?? {};
  moveWithEdits(points, code, files);
  return {
    ...plan,
    to,
    secretSettings,
    notes: [...notes, ...(checkpoint.lost.length > 0 ? [lostMessage(checkpoint.lost)] : [])],
  };
}
