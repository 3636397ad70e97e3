import { setTimeout as sleep } from 'node:timers/promises';
import type { Kept } from '../../checkpoints/format.js';
import type { StoredRun } from '../../checkpoints/index.js';
import { forgetKept, livesHere, readKept, userOf } from '../../checkpoints/kept.js';
import { isAlive, thisProcess } from '../../checkpoints/owner.js';
import { lostMessage } from '../plan/messages.js';
import type { Plan } from '../plan/plan.js';
import { Refusal } from '../refusal.js';
import type { Reporter } from '../reporter.js';
import { attach, type ClientOptions, rejoin } from './client.js';
import { connectToKeeper, type KeeperConnection } from './protocol.js';
import { startKeeper } from './start.js';

const ENDING_MS = 5000;

/** Without a process that can go on, says so and leaves the plan to its checkpoint. */
async function reach(
  { run, resumption }: Plan,
  kept: Kept,
  reporter: Reporter,
): Promise<{ folder: string; connection: KeeperConnection } | undefined> {
  const { folder, owner } = kept;
  const lives = livesHere(kept);
  if (lives && userOf(folder) !== process.getuid!())
    throw new Refusal(
      `The kept process ${owner.pid} of run ${run.record.id} is another user's. Only its owner can attach.`,
    );
  const checkpoint = resumption?.checkpoint;
  const newest = run.lastCheckpoint();
  // An edit may send a failed run back before its failure. Only a new process takes a tool back there too, so that is
  // the better way unless something would be lost with this one.
  const suits =
    checkpoint?.id === newest?.id ||
    (newest?.reason === 'error' && (checkpoint?.id === newest.failedAt || newest.lost.length > 0));
  const isCurrent = newest?.id === kept.checkpoint && suits;
  const connection = lives && isCurrent ? await connectToKeeper(folder) : undefined;
  if (connection) return { folder, connection };
  forgetKept(run, kept);
  if (!isCurrent && run.record.status !== 'interrupted') return undefined;
  const what = owner.host === thisProcess().host ? 'is gone' : `on ${owner.host} cannot be reached from here`;
  reporter.error(
    `The kept process ${owner.pid} ${what}, so the run goes on from ${checkpoint ? `checkpoint ${checkpoint.id}` : 'its beginning'}.`,
  );
  if (checkpoint?.lost.length) reporter.error(lostMessage(checkpoint.lost));
  return undefined;
}

/** Carries out a plan in the run's kept process, or in a new one if that is wanted. Returns the exit code, or nothing when there is neither. */
export async function runKept(plan: Plan, isWanted: boolean, options: ClientOptions): Promise<number | undefined> {
  const { run } = plan;
  const release = await run.lock();
  const kept = readKept(run);
  let keeper;
  try {
    keeper = (kept && (await reach(plan, kept, options.reporter))) ?? (isWanted ? await startKeeper() : undefined);
  } catch (error) {
    if (run.record.status === 'running' && !plan.resumption) run.store.remove(run);
    release();
    throw error;
  }
  if (!keeper) return undefined;
  release();
  return attach(keeper.connection, keeper.folder, plan, options);
}

/** Takes over a run whose terminal has closed, and that cannot stop. Returns the exit code, or nothing for any other run. */
export async function rejoinKept(run: StoredRun, options: ClientOptions): Promise<number | undefined> {
  const kept = readKept(run);
  const connection = kept && livesHere(kept) ? await connectToKeeper(kept.folder) : undefined;
  return kept && connection && rejoin(connection, kept.folder, run, options);
}

/** Ends the process of a run that has been removed, and waits for that. */
export async function endKept(run: StoredRun, kept: Kept): Promise<void> {
  const lives = livesHere(kept);
  // A process id alone might by now be another program's; a keeper always finds its folder gone.
  if (lives && isAlive(kept.owner)) process.kill(kept.owner.pid, 'SIGTERM');
  for (const deadline = Date.now() + ENDING_MS; lives && livesHere(kept) && Date.now() < deadline;) await sleep(10);
  forgetKept(run, kept);
}
