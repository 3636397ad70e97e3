// Nobody is there to choose another checkpoint for `--resume`, so a damaged one gives way to the one before.
import type { Checkpoint } from '../../checkpoints/format.js';
import type { StoredRun } from '../../checkpoints/index.js';
import { Refusal } from '../refusal.js';
import type { Plan } from './plan.js';

const isDamage = (error: unknown): boolean => error instanceof Refusal && error.code === 'STORE_DAMAGED';

/** Plans a resume, and adds to `warnings` if damage was in the way. Undefined when no checkpoint is whole. */
export async function passingDamage(run: StoredRun, warnings: string[], plan: () => Promise<Plan>): Promise<Plan | undefined> {
  try {
    return await plan();
  } catch (error) {
    if (!isDamage(error)) throw error;
  }
  const release = await run.lock();
  try {
    const whole = run.newestWhole();
    warnings.push(whole ? goBack(run, whole) : `Starting a new run, because each checkpoint of run ${run.record.id} is damaged.`);
    if (!whole) return undefined;
  } finally {
    release();
  }
  return plan();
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
