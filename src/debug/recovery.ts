// `retry` and `skip`: the script goes on after an error in the same process, as a resume would in a new one.
import { planRecovery, recoveryNotes } from '../plan/recovery.js';
import { positionOf } from '../plan/position.js';
import { checkEdits } from '../plan/resumption.js';
import { Refusal } from '../refusal.js';
import type { SessionControl } from '../session/extension.js';
import { goBackTo, planInPlace } from '../session/in-place.js';
import type { TclValue } from '../tcl/list.js';
import type { Points } from './points.js';
import { moveWithEdits } from './restart.js';

/** Returns what starts the main script again. After a refusal, the script can still be retried or skipped. */
export async function recover(session: SessionControl, points: Points, skips: boolean): Promise<TclValue> {
  const { run, code, restorer, reporter, hooks, newestCheckpoint } = session;
  const canSkip = newestCheckpoint?.failedAt !== undefined || newestCheckpoint?.failure?.skip !== undefined;
  if (skips && !canSkip)
    throw new Refusal('The state at the statement that failed could not be kept, so it cannot be skipped.');
  const recovery = planRecovery(run, newestCheckpoint, { skips });
  if (!recovery) throw new Refusal('No state from before the error was kept, so there is no place to go on from.');
  const { resumption } = recovery;
  checkEdits(run, resumption, false);
  moveWithEdits(points.breakpoints, code, resumption.files);
  hooks.setBreakpoints(points.enabled());
  await restorer.adoptSources(resumption);
  await goBackTo(session, resumption);
  const takeUpEdits = await planInPlace(session, resumption);
  const position = positionOf(resumption.edits.stacks, (id) => code.sources.get(id));
  const notes = [...resumption.notes, ...recoveryNotes(run, recovery, { ...resumption.checkpoint, position })];
  for (const note of notes) reporter.note(note);
  return takeUpEdits();
}
