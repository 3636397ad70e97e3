import type { Checkpoint } from '../../checkpoints/format.js';
import type { StoredRun } from '../../checkpoints/index.js';
import { autosaveDelayMs, DEFAULT_AUTOSAVE_SECONDS } from '../checkpoint-policy.js';
import type { CodeService } from '../instrument/code-service.js';
import type { Hook, Hooks } from '../instrument/hooks.js';
import { place } from '../plan/messages.js';
import type { Agent } from '../protocol/connection.js';
import type { Reporter } from '../reporter.js';
import type { Saved, Saver } from '../state/saver.js';
import type { ResolvedPosition } from '../tcl/position.js';
import { ComputingSaves } from './computing-saves.js';
import { avoidableLosses, PATIENCE_SECONDS } from './lossless-stop.js';
import type { Shutdown } from './outcome.js';
import type { ProgressView } from './progress.js';
import type { Snapshots, Storage, Wish } from './snapshots.js';
import { after } from './timers.js';

export interface StopRequest {
  reason: Exclude<Checkpoint['reason'], 'auto' | 'checkpoint' | 'error'>;
  /** The label of the marker that the script stands at. */
  label: string | null;
  /** What asked for a stop that is made as for a signal, in the words that follow "Stopped". */
  cause?: string;
  /** The marker `bp` rather than `pause`. */
  isBp?: boolean;
  /** The hook that the script stands in, at a breakpoint or after a step. */
  hook?: Hook;
}

/** A request, and what came of saving for it. */
export type Stop = StopRequest & Saved;

/** The part that an extension can take in stops. */
export interface StopListener {
  /** A hook's condition is met. True lets the script go on unsaved. */
  skipsHook?(hook: Hook, condition: string): boolean | Promise<boolean>;
  /** False leaves a stop to others, without `onStop`. */
  takesStop?(request: StopRequest): boolean;
  /** The stop is saved, unless it has an obstacle or a problem. An answer makes the script go on. */
  onStop?(stop: Stop): Promise<{ value?: string } | void>;
}

interface StopsParts {
  agent: Agent;
  run: StoredRun;
  reporter: Reporter;
  isCopy: boolean;
  progress: ProgressView;
  host: { setAttention(wanted: boolean): void; subprocess?: { pid?: number } };
  hooks: Pick<Hooks, 'get' | 'breakpointsAt'>;
  codeService: Pick<CodeService, 'withHooks'>;
  saver: Saver;
  snapshots: Pick<Snapshots, 'take' | 'delays' | 'noteSize' | 'takeAtFailure' | 'pointToRetry' | 'saveAfterSignal'>;
  shutdown: Pick<Shutdown, 'leave' | 'leaveIfWorkKilled'>;
  listeners: StopListener[];
}

/** Decides at each marker, hook and safe point whether to save, to stop or to go on. */
export class Stops {
  private target?: ResolvedPosition;
  /** A stop that waits for the next place where the stack can be saved. */
  private pending?: StopRequest;
  /** The labels of the `checkpoint` markers that wait for such a place. */
  private pendingLabels: (string | null)[] = [];
  /** Until when the pending stop may wait for a place where nothing is lost, and whether it has begun to. */
  private patience?: { until: number; isWaiting: boolean };
  private isSaveDue = false;
  private autosaveTimer?: NodeJS.Timeout;
  private hasWarnedOfSaving = false;
  private readonly computingSaves: ComputingSaves;

  constructor(private readonly parts: StopsParts) {
    const { agent, hooks } = parts;
    this.computingSaves = new ComputingSaves(agent, () => parts.host.subprocess?.pid);
    agent.on('stop', (marker, label) => this.atMarker(marker, label || null));
    agent.on('safePoint', async (isInCommand, wish, storage, size) => {
      parts.snapshots.noteSize(Number(size));
      await this.atSafePoint(isInCommand === '1', wish as Wish | '', storage as Storage);
      return parts.snapshots.delays(storage as Storage);
    });
    agent.on('isStopping', () => this.isSignalled && !parts.isCopy);
    agent.on('question', (isAtCommand) => this.stopAtQuestion(isAtCommand === '1'));
    agent.on('hook', (id, condition, problem) => this.atHook(hooks.get(Number(id)), condition, problem));
  }

  /** The position of `--to`, until the script reaches it. */
  get to(): ResolvedPosition | undefined {
    return this.target;
  }

  stopAt(to: ResolvedPosition | undefined): void {
    this.target = to;
  }

  /** Asks for a stop at the next safe point. */
  request(stop: StopRequest): void {
    if (!this.isSignalled) {
      this.pending = stop;
      this.patience = { until: performance.now() + PATIENCE_SECONDS * 1000, isWaiting: false };
    }
    this.updateAttention();
    this.parts.agent.wake();
  }

  /** The script has ended before the stop that was asked for, and may yet be resumed in this process. */
  dropRequest(): void {
    this.pending = undefined;
    this.updateAttention();
  }

  scheduleAutosave(lastCost = 0): void {
    clearTimeout(this.autosaveTimer);
    const { autosave } = this.parts.run.record;
    if (autosave === null || this.parts.isCopy) return;
    if (autosave === 0) this.saveSoon();
    else this.autosaveTimer = after(autosaveDelayMs(autosave, lastCost), () => this.saveSoon());
  }

  dispose(): void {
    clearTimeout(this.autosaveTimer);
  }

  /** Called when the main script needs more commands. Returns the index that they may go up to. */
  async beforeMainCommand(index: number): Promise<number> {
    const count = this.parts.progress.mainSource.outline.starts.length;
    const limit = this.indexOfTarget();
    if (index >= limit) {
      this.target = undefined;
      if (index < count) await this.stop({ reason: 'to', label: null });
      else await this.saveAndContinue('to', null);
      return this.beforeMainCommand(index);
    }
    // The end of the script is the last chance for what is pending. Only a signal is then no reason to stop.
    const isAnyPending = this.pendingLabels.length > 0 || (this.pending !== undefined && !this.isSignalled);
    if (index >= count && isAnyPending) await this.atSafePoint();
    return Math.min(count, limit);
  }

  private get isSignalled(): boolean {
    return this.pending?.reason === 'signal';
  }

  /** The index of the first entry of the main script that a numbered `--to` keeps from running. */
  private indexOfTarget(): number {
    const { target } = this;
    if (!target || 'label' in target) return Infinity;
    return target.command === 0 ? 0 : this.parts.progress.mainSource.indexOf(target.command) + 1;
  }

  /** Saves, and ends the process unless an extension goes on. Returns what a pending `pause` gives. */
  private async stop(request: StopRequest): Promise<string> {
    const { isCopy, shutdown, saver, reporter } = this.parts;
    if (isCopy) return '';
    // A marker may be reached just after a signal, too. In the debugger, the user sees what Ctrl-C has done.
    if (request.reason !== 'step' && request.reason !== 'break') await shutdown.leaveIfWorkKilled(true);
    const takers = this.takersOf(request);
    if (request.reason === 'signal' && takers.length === 0 && (await this.waitsForBetterPlace())) return '';
    const wasPending = this.pending !== undefined;
    const stop = { ...request, ...(await saver.save(request.reason, request.label, takers.length === 0)) };
    if (stop.obstacle === undefined) this.pending = undefined;
    for (const listener of takers) {
      const answer = await listener.onStop?.(stop);
      if (answer) return this.continueWith(answer.value ?? '');
    }
    if (stop.obstacle === undefined) return shutdown.leave(stop);
    if (!wasPending)
      reporter.note(
        `Cannot stop under ${stop.obstacle}: that cannot be rebuilt in a new process. Stopping at the next place where it can.`,
      );
    this.request(request);
    await this.parts.agent.call('PutOff', true);
    return this.continueWith('');
  }

  private takersOf(request: StopRequest): StopListener[] {
    return this.parts.listeners.filter((listener) => listener.onStop && listener.takesStop?.(request) !== false);
  }

  private async waitsForBetterPlace(): Promise<boolean> {
    const { agent, progress, reporter } = this.parts;
    const { patience } = this;
    if (!patience || performance.now() >= patience.until) return false;
    const losses = await avoidableLosses(agent, progress.resumption?.checkpoint.lost);
    if (losses.length === 0) return false;
    if (!patience.isWaiting) {
      patience.isWaiting = true;
      reporter.note(`A stop here would lose ${losses.join('; ')}. Trying for a better place for a few seconds.`);
      // A script that waits for events comes to no other safe point by itself.
      after(patience.until - performance.now() + 1, () => agent.wake()).unref();
      // SIGKILL may follow before there is one.
      await this.saveAndContinue('auto', null);
    }
    await agent.call('WentOn');
    return true;
  }

  /** The script waits for input, and so comes to no safe point. The stop is saved as before that read. */
  private async stopAtQuestion(isAtCommand: boolean): Promise<void> {
    const { shutdown, snapshots, saver } = this.parts;
    const request = this.pending;
    if (!request) return;
    await shutdown.leaveIfWorkKilled();
    const point = snapshots.pointToRetry(isAtCommand ? await snapshots.takeAtFailure() : undefined);
    const saved = await snapshots.saveAfterSignal(point);
    const checkpoint = saved.problem === undefined ? saver.newest : undefined;
    const stop = { problem: 'there is no checkpoint from before the question', ...request, ...saved, checkpoint };
    this.pending = undefined;
    for (const listener of checkpoint ? this.takersOf(request) : [])
      if (await listener.onStop?.({ ...request, checkpoint })) return void (await this.continueWith(''));
    return shutdown.leave({ ...stop, cause: request.cause ?? 'by a signal', hasGoneBack: !point?.failed });
  }

  private continueWith(value: string): Promise<string> {
    this.updateAttention();
    return this.parts.codeService.withHooks(value);
  }

  private async atMarker(marker: string, label: string | null): Promise<string> {
    const { target } = this;
    if (target && 'label' in target && target.label === label) {
      this.target = undefined;
      return this.stop({ reason: 'to', label });
    }
    if (marker !== 'checkpoint') return this.stop({ reason: 'pause', label, isBp: marker === 'bp' });
    if (this.pending) return this.stop({ ...this.pending, label: this.pending.label ?? label });
    const { obstacle } = await this.saveAndContinue('checkpoint', label);
    if (obstacle === undefined || this.pendingLabels.includes(label)) return '';
    this.parts.reporter.note(
      `Cannot save under ${obstacle}: that cannot be rebuilt in a new process. Saving at the next place where it can.`,
    );
    this.pendingLabels.push(label);
    this.parts.agent.wake();
    return this.continueWith('');
  }

  private async atHook(hook: Hook, condition: string, problem: string): Promise<void> {
    const { hooks, reporter, listeners } = this.parts;
    for (const listener of listeners)
      if (await listener.skipsHook?.(hook, condition)) return void (await this.continueWith(''));
    const where = place({ file: hook.source.path ?? 'generated code', line: hook.source.lineAt(hook.offset) });
    if (problem && !this.pending)
      reporter.error(`The condition of the breakpoint at ${where} failed, so it stops here: ${problem}`);
    const isBreakpoint = hooks.breakpointsAt(hook).some((breakpoint) => (breakpoint.condition ?? '1') === condition);
    await this.stop({ reason: isBreakpoint ? 'break' : 'step', label: null, hook });
  }

  private async atSafePoint(isInCommand = false, wish: Wish | '' = '', storage: Storage = 'memory'): Promise<void> {
    const { agent, saver, snapshots } = this.parts;
    const before = saver.newest;
    let { obstacle } = await this.savePendingLabels();
    if (this.pending) await this.stop({ ...this.pending, hook: undefined });
    else {
      if (this.isSaveDue) ({ obstacle } = await this.autosave(isInCommand, storage));
      if (wish && obstacle === undefined && saver.newest === before)
        ({ obstacle } = await snapshots.take(wish, storage));
      if (obstacle !== undefined) await agent.call('PutOff', false);
    }
    this.updateAttention();
  }

  private async savePendingLabels(): Promise<Saved> {
    for (let label = this.pendingLabels[0]; label !== undefined; label = this.pendingLabels[0]) {
      const saved = await this.saveAndContinue('checkpoint', label);
      if (saved.obstacle !== undefined) return saved;
      this.pendingLabels.shift();
    }
    return {};
  }

  private saveSoon(): void {
    this.isSaveDue = true;
    this.updateAttention();
    // With --autosave 0 a save is always due, and a script that waits would do nothing but save.
    if (this.parts.run.record.autosave !== 0) this.parts.agent.wake();
  }

  /** Inside a command, the earlier snapshots are written first: an edit of it may have to go back to one of them. */
  private async autosave(isInCommand: boolean, storage: Storage): Promise<Saved> {
    const mayWait = storage === 'memory' && this.parts.run.record.autosave === DEFAULT_AUTOSAVE_SECONDS;
    if (mayWait && (await this.computingSaves.shouldWait())) {
      this.isSaveDue = false;
      this.scheduleAutosave();
      return {};
    }
    const start = performance.now();
    if (isInCommand && !this.parts.isCopy) await this.parts.saver.saveEarlierPoints();
    return this.saveAndContinue('auto', null, start);
  }

  /** A save that fails must not end a run that can still finish. */
  private async saveAndContinue(
    reason: Checkpoint['reason'],
    label: string | null,
    start = performance.now(),
  ): Promise<Saved> {
    const { isCopy, saver, reporter } = this.parts;
    if (isCopy) return {};
    const saved = await saver.save(reason, label);
    if (saved.problem !== undefined && !this.hasWarnedOfSaving) {
      reporter.error(
        `No checkpoint could be saved: ${saved.problem.replace(/\.$/, '')}. The run goes on, and earlier checkpoints stay good.`,
      );
    }
    if (saved.obstacle !== undefined) return saved;
    this.hasWarnedOfSaving = saved.problem !== undefined;
    this.isSaveDue = false;
    const cost = performance.now() - start;
    await this.computingSaves.noteSave(cost);
    this.scheduleAutosave(cost);
    this.updateAttention();
    return saved;
  }

  private updateAttention(): void {
    this.parts.host.setAttention(this.pending !== undefined || this.isSaveDue || this.pendingLabels.length > 0);
  }
}
