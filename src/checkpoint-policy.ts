// The numbers that decide when a run takes a snapshot and when it saves, and so where a resume lands.
// A snapshot is state that the agent holds in memory in case of an error. A checkpoint is state on disk.
//
// There is one rule. A snapshot is taken at each failure, and at the first safe point after the script has acted on
// the outside or computed for long. Where that would take more than its share of the time, some are left out.

/** The seconds between automatic checkpoints, unless --autosave says otherwise. */
export const DEFAULT_AUTOSAVE_SECONDS = 1;

/** Computing that has taken this long counts as work that must not be done again. */
export const LONG_WORK_MS = 1000;

/**
 * A tool's state cannot be held in a snapshot, so each of its commands is followed by a checkpoint instead. With
 * --autosave above this many seconds, the user wants fewer checkpoints than that.
 */
const EAGER_AUTOSAVE_SECONDS = 1;

/** Automatic checkpoints may take this share of a run's time. A large state is therefore saved less often. */
const SAVING_SHARE = 0.1;

/** Their share while the script only computes. */
const COMPUTING_SHARE = 0.03;

/** What a save is likely to take for each megabyte by which the host has grown, beyond those that say nothing. */
const GROWTH = { msPerMegabyte: 15, ignoredMegabytes: 8 };

/** The agent looks this often whether tclrun wants to stop or save. Each look costs a system call. */
const POLL_INTERVAL_MS = 10;

/** What one kind of saving may cost. */
export interface Allowance {
  /** Its share of the time. */
  share: number;
  /** What it may take at once, when it has taken nothing for a while. */
  burstMs: number;
  /** So many are made whatever they cost, so that a small script behaves the same on a slow machine. */
  free: number;
  /** The free ones end sooner for a large state: when the sizes of their states add up to this. */
  freeSize: number;
  /** Whether one is made only once its likely cost has been saved up, and not on credit. */
  paysAhead?: boolean;
}

export const ALLOWANCES = {
  /** Snapshots after the script has acted. */
  afterActions: { share: 0.04, burstMs: 20, free: 25, freeSize: 4000 },
  /** Snapshots after it has only printed. */
  afterOutput: { share: 0.02, burstMs: 5, free: 20, freeSize: 1000, paysAhead: true },
  /** Snapshots before the other commands of files. They only make it rarer that a resume goes further back. */
  beforeCommands: { share: 0.02, burstMs: 5, free: 15, freeSize: 700, paysAhead: true },
  /** Snapshots at errors from a command that has failed before, which the script most likely catches again. */
  atErrors: { share: 0.02, burstMs: 5, free: 8, freeSize: 1000 },
  /** Checkpoints that are made in place of snapshots, for the state of a tool or of `tclrun::on save` handlers. */
  checkpoints: { share: SAVING_SHARE, burstMs: 2000, free: 5, freeSize: Infinity },
} satisfies Record<string, Allowance>;

/** A free snapshot of a huge state would still be too dear, so they end when they have taken this long. */
const MOST_FREE_MS = 1500;

/** What the first snapshot of a state is likely to take for each unit of its size. */
const MS_PER_UNIT = 0.02;

/** How many earlier safe points of the running top-level command are kept, for an edit to go back to. */
export const POINTS_KEPT = 12;

/** How many snapshots at failures are kept. A handler may meet other errors before it ends the run. */
export const FAILURES_KEPT = 10;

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

export function maySaveEagerly(autosave: Autosave): boolean {
  return autosave !== null && autosave <= EAGER_AUTOSAVE_SECONDS;
}

/** How long to wait for the next automatic checkpoint, when the last one took `lastCostMs`. */
export function autosaveDelayMs(autosaveSeconds: number, lastCostMs: number): number {
  return Math.max(autosaveSeconds * 1000, lastCostMs / SAVING_SHARE);
}

/** Whether so much computing pays for a save, to judge by the last one and by how the host has grown since. */
export function isWorthSavingAfterComputing(elapsedMs: number, lastCostMs: number, grownMegabytes: number): boolean {
  const likelyCostMs = lastCostMs + Math.max(grownMegabytes - GROWTH.ignoredMegabytes, 0) * GROWTH.msPerMegabyte;
  return likelyCostMs <= elapsedMs * COMPUTING_SHARE;
}

/** Holds one kind of saving to its allowance. Credit grows with time, and each save uses some up. */
export class Budget {
  /** The size of the state, as the agent last measured it. */
  size = 0;
  private creditMs: number;
  private updated = performance.now();
  private count = 0;
  private spentMs = 0;
  private spentSize = 0;

  constructor(private readonly allowance: Allowance) {
    this.creditMs = allowance.burstMs;
  }

  /** How long from now until the next save can be afforded. */
  get delayMs(): number {
    if (this.isFree) return 0;
    return Math.max(Math.ceil((this.priceMs - this.presentCredit()) / this.allowance.share), 0);
  }

  async spend<Result>(save: () => Promise<Result>): Promise<Result> {
    const start = performance.now();
    const result = await save();
    const costMs = performance.now() - start;
    this.spentMs += costMs;
    this.creditMs = this.presentCredit() - (this.isFree ? 0 : costMs);
    this.updated = performance.now();
    this.count++;
    this.spentSize += this.size;
    return result;
  }

  private get isFree(): boolean {
    const { free, freeSize } = this.allowance;
    return this.count < free && this.spentSize + this.size <= freeSize && this.spentMs <= MOST_FREE_MS;
  }

  /** The credit that there must be before a save. */
  private get priceMs(): number {
    return this.allowance.paysAhead ? this.size * MS_PER_UNIT : 0;
  }

  private presentCredit(): number {
    const { share, burstMs } = this.allowance;
    return Math.min(this.creditMs + (performance.now() - this.updated) * share, burstMs + this.priceMs);
  }
}
