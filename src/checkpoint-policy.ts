// The numbers that decide when a run takes a snapshot and when it saves, and so where a resume lands.
// A snapshot is state that the agent holds in memory in case of an error. A checkpoint is state on disk.

/** The seconds between automatic checkpoints, unless --autosave says otherwise. */
export const DEFAULT_AUTOSAVE_SECONDS = 1;

/**
 * A tool's state cannot be held in a snapshot, so each of its commands is followed by a checkpoint instead. With
 * --autosave above this many seconds, the user wants fewer checkpoints than that.
 */
const EAGER_AUTOSAVE_SECONDS = 1;

/** Automatic checkpoints may take this share of a run's time. A large state is therefore saved less often. */
const SAVING_SHARE = 0.1;

/** Checkpoints that run the script's `tclrun::on save` handlers may take this long in all, beyond that share. */
const HANDLER_ALLOWANCE_MS = 2000;

/** The agent looks this often whether tclrun wants to stop or save. Each look costs a system call. */
const POLL_INTERVAL_MS = 10;

/** Snapshots before quick commands may take this long in all before the agent leaves some out. */
const SNAPSHOT_ALLOWANCE_MICROSECONDS = 2_000_000;

/** The same for a main script that is bulk data, such as constraints, whose commands are cheap to run again. */
const BULK_SNAPSHOT_ALLOWANCE_MICROSECONDS = 40_000;

/**
 * In a bulk file, quick commands are joined, without safe points between them. After a batch that took longer than
 * this, each command gets its own safe point again.
 */
export const QUICK_BATCH_MS = 100;

/** The seconds of --autosave: 0 saves at every safe point, and null never. */
type Autosave = number | null;

export function pollIntervalMs(autosave: Autosave): number {
  return autosave === 0 ? 0 : POLL_INTERVAL_MS;
}

export function snapshotAllowanceMicroseconds(isBulk: boolean): number {
  return isBulk ? BULK_SNAPSHOT_ALLOWANCE_MICROSECONDS : SNAPSHOT_ALLOWANCE_MICROSECONDS;
}

export function maySaveEagerly(autosave: Autosave): boolean {
  return autosave !== null && autosave <= EAGER_AUTOSAVE_SECONDS;
}

/** How long to wait for the next automatic checkpoint, when the last one took `lastCostMs`. */
export function autosaveDelayMs(autosaveSeconds: number, lastCostMs: number): number {
  return Math.max(autosaveSeconds * 1000, lastCostMs / SAVING_SHARE);
}

/** Whether another checkpoint that runs the script's handlers is affordable, when such have taken `spentMs` so far. */
export function maySaveWithHandlers(spentMs: number, runTimeMs: number): boolean {
  return spentMs <= HANDLER_ALLOWANCE_MS + runTimeMs * SAVING_SHARE;
}
