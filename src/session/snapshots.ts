// Takes the snapshots that the agent asks for, within their budgets, and saves the right ones when the run ends early.
import type { Checkpoint } from '../../checkpoints/format.js';
import type { StoredRun } from '../../checkpoints/index.js';
import { ALLOWANCES, Budget, maySaveEagerly } from '../checkpoint-policy.js';
import type { Sources } from '../instrument/sources.js';
import type { Agent } from '../protocol/connection.js';
import { CauseFinder, type Recovery } from '../state/failure-cause.js';
import type { Saved, Saver } from '../state/saver.js';
import type { Point } from '../state/timeline.js';

/** Whether all state fits in `memory`, or some can only be written: by the `tool`, or by the script's save `handlers`. */
export type Storage = 'memory' | 'tool' | 'handlers';

/** A snapshot is wanted because the script has acted, or has printed, or merely because a command of a file comes next. */
export type Wish = 'action' | 'output' | 'command';

/** Stands for never, in a delay that the agent adds to its clock. */
const NEVER_MS = 1e12;

interface SnapshotsParts {
  agent: Agent;
  run: StoredRun;
  isCopy: boolean;
  /** Whether the process outlives an error, so that what a `finally` clause would release is worth keeping. */
  defersFinally: boolean;
  sources: Sources;
  saver: Saver;
}

export class Snapshots {
  /** Set when a resume must go further back than the failure, for want of the tool's state. */
  lacksToolState = false;
  /** Set when a handler or a clean-up has acted on the outside after the failure at which a resume goes on. */
  hasActedSinceFailure = false;
  private readonly budgets = {
    action: new Budget(ALLOWANCES.afterActions),
    output: new Budget(ALLOWANCES.afterOutput),
    command: new Budget(ALLOWANCES.beforeCommands),
    error: new Budget(ALLOWANCES.atErrors),
    checkpoint: new Budget(ALLOWANCES.checkpoints),
  };
  private storage: Storage = 'memory';

  constructor(private readonly parts: SnapshotsParts) {
    const { agent } = parts;
    agent.on('failing', async (isOptional, storage, size) => {
      this.noteSize(Number(size));
      this.storage = storage as Storage;
      const budget = this.storage === 'handlers' ? this.budgets.checkpoint : this.budgets.error;
      const point = await (isOptional === '1' ? budget.spend(() => this.takeAtFailure()) : this.takeAtFailure());
      if (point && parts.defersFinally) await this.deferFinallyFor(point);
      return budget.delayMs;
    });
  }

  /** `size` is the agent's measure of the state that a snapshot would hold. */
  noteSize(size: number): void {
    for (const budget of Object.values(this.budgets)) budget.size = size;
  }

  /** For the agent: how long it must wait before it asks for each kind of snapshot again. */
  delays(storage: Storage): (string | number)[] {
    const delayOf = (wish: Wish): number => this.budgetFor(wish, storage)?.delayMs ?? NEVER_MS;
    return (['action', 'output', 'command'] as const).flatMap((wish) => [wish, delayOf(wish)]);
  }

  /**
   * Keeps the state at a safe point. What does not fit in memory needs a checkpoint. A failure of that is not reported,
   * because a save handler may run here before the script has made what it saves.
   */
  async take(wish: Wish, storage: Storage): Promise<Pick<Saved, 'obstacle'>> {
    const { saver } = this.parts;
    this.storage = storage;
    const budget = this.budgetFor(wish, storage);
    if (!budget || (wish !== 'action' && budget.delayMs > 0)) return {};
    if (storage !== 'memory') return budget.spend(() => saver.save('auto'));
    const taken = await budget.spend(() => saver.takeSnapshot());
    return typeof taken === 'string' ? { obstacle: taken } : {};
  }

  /** The snapshot of the error with this number. An `error` that brings its own trace is known only from its poll. */
  errorPoint(serial: number | undefined): Point | undefined {
    const { points } = this.parts.saver.timeline;
    const isThatError = ({ failed }: Point): boolean => failed?.kind === 'error' && failed.serial === serial;
    const newest = points.at(-1);
    return points.findLast(isThatError) ?? (newest?.failed?.kind === 'raise' ? newest : undefined);
  }

  /** Only while the agent waits in a command that is failing, or that ends the script. */
  async takeAtFailure(): Promise<Point | undefined> {
    const { saver, isCopy } = this.parts;
    const point = isCopy ? undefined : await saver.takeSnapshot();
    if (typeof point !== 'object') return undefined;
    if (this.storage !== 'handlers') return point;
    // What the handlers keep is gone once the script has gone on, so it is written now or never.
    point.snapshot = undefined;
    if (!point.failed?.isExact || !(await saver.save('auto')).checkpoint) return point;
    saver.timeline.keepOnly((each) => each !== point);
    return saver.timeline.points.at(-1);
  }

  /**
   * Saves the point where a resume should go on after a failure, and the failed statement for `--skip`.
   * `alternative` is an earlier point that the user may prefer.
   */
  async saveAfterFailure(last: Point | undefined, alternative?: Point): Promise<Saved> {
    const { saver, sources } = this.parts;
    const { failed, resume } = new CauseFinder(saver.timeline, (id) => sources.get(id)).recoveryFrom(last);
    if (resume && alternative && !alternative.checkpoint && saver.timeline.before(resume).includes(alternative))
      await saver.savePoint(alternative, { reason: 'auto' });
    return this.saveRecovery({ failed, resume }, 'error');
  }

  /** The point from which a command that has failed, or else the present one, can be run again. */
  pointToRetry(failure: Point | undefined): Point | undefined {
    return failure?.failed?.isExact ? failure : this.parts.saver.timeline.lastSafePoint(failure);
  }

  /** Makes a point from before what a signal has cut short the newest checkpoint. */
  saveAfterSignal(resume: Point | undefined): Promise<Saved> {
    return this.saveRecovery({ resume }, 'signal');
  }

  private async deferFinallyFor(point: Point): Promise<void> {
    const { agent, saver, sources } = this.parts;
    const mayHaveFinally = point.frames.some(({ code }) => sources.get(code.source)?.text.includes('finally'));
    if (point.failed?.kind !== 'error' || !mayHaveFinally) return;
    if (new CauseFinder(saver.timeline, (id) => sources.get(id)).resumesBeforeFinally(point))
      await agent.call('DeferFinally');
  }

  private budgetFor(wish: Wish, storage: Storage): Budget | undefined {
    const { run, isCopy } = this.parts;
    const { autosave } = run.record;
    if (isCopy) return undefined;
    if (storage === 'memory') return this.budgets[wish];
    return (storage === 'tool' ? maySaveEagerly(autosave) : autosave !== null) ? this.budgets.checkpoint : undefined;
  }

  private async saveRecovery({ failed, resume }: Recovery, reason: 'error' | 'signal'): Promise<Saved> {
    const { agent, saver, isCopy } = this.parts;
    if (isCopy) return {};
    this.hasActedSinceFailure = !!failed?.failed && Number(await agent.call('LastingChanges')) > failed.failed.changes;
    this.lacksToolState = this.storage === 'tool' && failed?.failed?.kind === 'error' && !failed.failed.isExact;
    // Without a point to go on from, the newest checkpoint must stay what it is.
    if (!resume) return {};
    for (const point of saver.timeline.usefulAt(resume)) {
      if (point !== resume && !point.checkpoint) await saver.savePoint(point, { reason: 'auto' });
    }
    const failure = failed?.failed && describe(failed.failed);
    const apart = failed && failed !== resume ? await saver.savePoint(failed, { reason, failure }) : undefined;
    const failedAt = apart?.checkpoint?.id;
    if (resume.checkpoint === saver.newest && resume.checkpoint && !resume.failed && reason === 'signal') return {};
    const saved = await saver.savePoint(resume, failed === resume ? { reason, failure } : { reason, failedAt });
    if (saved.obstacle === undefined) return saved;
    // The tool has gone on since, so the run goes back to the last instant of which it has both states.
    this.lacksToolState = this.storage === 'tool';
    const both = saver.timeline.before(resume).findLast((point) => point.checkpoint && !point.failed);
    return both ? saver.savePoint(both, { reason, failedAt }) : {};
  }
}

function describe({ isExact, raises, skip }: NonNullable<Point['failed']>): Checkpoint['failure'] {
  return { isExact, raises, skip };
}
