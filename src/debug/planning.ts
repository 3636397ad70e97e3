import { statSync } from 'node:fs';
import { findRun } from '../../checkpoints/index.js';
import { readKept } from '../../checkpoints/kept.js';
import { type Planner, PLANNER, type ResumeRequest, type RunRequest } from '../plan/index.js';
import { lostMessage } from '../plan/messages.js';
import type { Plan } from '../plan/plan.js';
import { Refusal } from '../refusal.js';

type DebugRequest = Omit<RunRequest, 'script'> & ResumeRequest;

function planTarget(request: DebugRequest, planner: Planner): Promise<Plan> {
  const { target, at, store, args } = request;
  if (target !== undefined && at === undefined) {
    const isRun =
      !statSync(target, { throwIfNoEntry: false })?.isFile() && findRun({ named: store }, target)?.record.id === target;
    if (!isRun) return planner.planRun({ ...request, script: target });
  }
  if (args.length > 0)
    throw new Refusal('A saved run keeps its own arguments. Leave them out, or name the script to start a new run.');
  return planner.planResume(request);
}

/** Plans a new run of a script, or goes on with the run that has this id. With neither, it is the newest unfinished run. */
export async function planDebug(request: DebugRequest, planner = PLANNER): Promise<Plan> {
  return apartFromKept(await planTarget(request, planner));
}

export function apartFromKept(plan: Plan): Plan {
  if (!readKept(plan.run)) return plan;
  const lost = plan.resumption?.checkpoint.lost ?? [];
  const notes = [
    'The debugger does not attach to a kept process. It starts a new one from the checkpoint, and the kept one ends once the run goes on there.',
    ...(lost.length > 0 ? [lostMessage(lost)] : []),
  ];
  return { ...plan, notes: [...(plan.notes ?? []), ...notes] };
}
