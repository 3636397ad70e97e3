import type { Plan } from '../plan/plan.js';
import type { SessionOptions } from './extension.js';
import type { Outcome } from './outcome.js';
import { Session } from './session.js';

/** Runs one process of a run and lets go of its lock. A new run that never began leaves nothing behind. */
export async function execute(plan: Plan, options: SessionOptions): Promise<Outcome> {
  const { run } = plan;
  const release = await run.lock();
  const isNew = run.record.status === 'running' && !plan.resumption;
  let session: Session | undefined;
  try {
    session = new Session(plan, options);
    return await session.start();
  } finally {
    if (isNew && !session?.hasBegun) run.store.remove(run);
    release();
  }
}
