// Resumes a run for a command that a scheduler gives again and again.
import type { Checkpoint } from '../../checkpoints/format.js';
import type { StoredRun } from '../../checkpoints/index.js';
import { Refusal } from '../refusal.js';
import type { Plan } from './plan.js';
import type { Request } from './request.js';
import { planResumeOf } from './resume.js';

/**
 * Nobody is there to choose another checkpoint, so a damaged one gives way to the one before. Undefined when no
 * checkpoint is whole.
 */
export async function planUnattended(run: StoredRun, request: Request): Promise<Plan | undefined> {
  try {
    return await planResumeOf(run, request, { repeatsFlags: true });
  } catch (error) {
    if (!(error instanceof Refusal && error.code === 'STORE_DAMAGED')) throw error;
  }
  const release = await run.lock();
  try {
    const whole = run.newestWhole();
    if (!whole) {
      release();
      return undefined;
    }
    const warning = goBack(run, whole);
    const plan = await planResumeOf(run, request, { repeatsFlags: true });
    return { ...plan, warnings: [warning, ...(plan.warnings ?? [])] };
  } catch (error) {
    release();
    throw error;
  }
}

/** Makes an earlier checkpoint the newest, and returns what to tell the user. */
function goBack(run: StoredRun, whole: Checkpoint): string {
  const { id, settingsSince = 0, givenSettings } = run.record;
  const lacksSettings = whole.id < settingsSince;
  // The last process went on beyond this checkpoint, as one does that crashes.
  run.update({
    status: 'interrupted',
    exitCode: undefined,
    failure: undefined,
    givenSettings: lacksSettings ? undefined : givenSettings,
  });
  run.commit({ ...whole, label: null, failedAt: undefined });
  const settings = lacksSettings ? ' It is from before the last --set, so only what this command sets holds.' : '';
  return `The newest checkpoint of run ${id} is damaged. The run goes on from checkpoint ${whole.id}, the newest whole one, and repeats what came after that.${settings}`;
}
