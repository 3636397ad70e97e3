import type { Checkpoint } from '../../checkpoints/format.js';
import { parseList } from '../tcl/list.js';
import { markerOf } from '../tcl/markers.js';
import { commandName } from '../tcl/words.js';
import type { Hook } from '../instrument/hooks.js';
import { place } from './messages.js';
import type { Saved } from '../state/saver.js';
import type { Session } from './session.js';

export const PAUSED = 75;

/** Saving may take this share of the time at most. */
const SAVING_SHARE = 0.1;
/** In milliseconds, what saving with the script's hooks may take beyond that. */
const HOOK_ALLOWANCE = 2000;

export interface StopRequest {
  reason: Exclude<Checkpoint['reason'], 'auto' | 'checkpoint' | 'error'>;
  label: string | null;
  /** The marker `bp` rather than `pause`. */
  isBp?: boolean;
  hook?: Hook;
}

export type Stop = StopRequest & Saved;

/** Decides at each marker, hook and safe point whether to save, to stop or to go on. */
export class Stops {
  /** A stop that waits for the next place where the stack can be saved. */
  private pending?: StopRequest;
  private pendingLabels: (string | null)[] = [];
  private isSaveDue = false;
  private timer?: NodeJS.Timeout;
  private hasWarnedOfSaving = false;
  private hookMilliseconds = 0;

  constructor(private readonly session: Session) {
    const { agent, hooks } = session;
    agent.on('stop', (marker, label) => this.atMarker(marker, label || null));
    agent.on('safePoint', (isInCommand) => this.atSafePoint(isInCommand === '1'));
    agent.on('save', async () => void (await this.autosave()));
    agent.on('saveWithHooks', () => this.saveWithHooks());
    agent.on('hook', (id, condition, problem) => this.atHook(hooks.get(Number(id)), condition, problem));
  }

  get isSignalled(): boolean {
    return this.pending?.reason === 'signal';
  }

  /** Asks for a stop at the next safe point. */
  request(stop: StopRequest): void {
    if (!this.isSignalled) this.pending = stop;
    this.updateAttention();
  }

  saveSoon(): void {
    this.isSaveDue = true;
    this.updateAttention();
  }

  scheduleAutosave(lastCost = 0): void {
    clearTimeout(this.timer);
    const { autosave } = this.session.run.record;
    if (autosave === null || this.session.options.isCopy) return;
    if (autosave === 0) this.saveSoon();
    else
      this.timer = setTimeout(
        () => this.saveSoon(),
        Math.min(Math.max(autosave * 1000, lastCost / SAVING_SHARE), 2 ** 31 - 1),
      );
  }

  dispose(): void {
    clearTimeout(this.timer);
  }

  /** Called when the main script needs more commands. Returns the index that they may go up to. */
  async beforeMainCommand(index: number): Promise<number> {
    const { session } = this;
    const { source } = session.main!;
    const count = source.outline.starts.length;
    const { to } = session;
    const limit = !to || 'label' in to ? Infinity : to.command === 0 ? 0 : source.indexOf(to.command) + 1;
    if (index >= limit) {
      session.to = undefined;
      if (index < count) await this.stop({ reason: 'to', label: null });
      else await this.saveAndGoOn('to', null);
      return this.beforeMainCommand(index);
    }
    if (index >= count && (this.pendingLabels.length > 0 || (this.pending && !this.isSignalled)))
      await this.atSafePoint();
    return Math.min(count, limit);
  }

  /** Saves, and ends the process unless an extension goes on. Returns what a pending `pause` gives. */
  async stop(request: StopRequest): Promise<string> {
    const { session } = this;
    if (session.options.isCopy) return '';
    if (request.reason === 'signal' && (await session.ending.broken.hasBrokenPipeline()))
      return session.ending.leaveBroken();
    const handlers = session.extensions.filter(
      (extension) => extension.onStop && extension.takesStop?.(request) !== false,
    );
    const wasPending = this.pending !== undefined;
    const stop = { ...request, ...(await session.saver.save(request.reason, request.label, handlers.length === 0)) };
    if (stop.obstacle === undefined) this.pending = undefined;
    for (const extension of handlers) {
      const verdict = await extension.onStop!(stop);
      if (verdict) return this.goOn(verdict.value ?? '');
    }
    if (stop.obstacle === undefined) return session.ending.leave(stop);
    if (!wasPending)
      session.reporter.note(
        `Cannot stop under ${stop.obstacle}: that cannot be rebuilt in a new process. Stopping at the next place where it can.`,
      );
    this.request(request);
    return this.goOn('');
  }

  private goOn(value: string): Promise<string> {
    this.updateAttention();
    return this.session.codeService.withHooks(value);
  }

  private async atMarker(marker: string, label: string | null): Promise<string> {
    const { to } = this.session;
    if (to && 'label' in to && to.label === label) {
      this.session.to = undefined;
      return this.stop({ reason: 'to', label });
    }
    if (marker !== 'checkpoint') return this.stop({ reason: 'pause', label, isBp: marker === 'bp' });
    if (this.pending) return this.stop({ ...this.pending, label: this.pending.label ?? label });
    const { obstacle } = await this.saveAndGoOn('checkpoint', label);
    if (obstacle === undefined || this.pendingLabels.includes(label)) return '';
    this.session.reporter.note(
      `Cannot save under ${obstacle}: that cannot be rebuilt in a new process. Saving at the next place where it can.`,
    );
    this.pendingLabels.push(label);
    return this.goOn('');
  }

  private async atHook(hook: Hook, condition: string, problem: string): Promise<void> {
    const { hooks, reporter, extensions } = this.session;
    for (const extension of extensions)
      if (await extension.skipsHook?.(hook, condition)) return void (await this.goOn(''));
    const where = place({ file: hook.source.path ?? 'generated code', line: hook.source.lineAt(hook.offset) });
    if (problem && !this.pending)
      reporter.error(`The condition of the breakpoint at ${where} failed, so it stops here: ${problem}`);
    const isBreakpoint = hooks.breakpointsAt(hook).some((breakpoint) => (breakpoint.condition ?? '1') === condition);
    await this.stop({ reason: isBreakpoint ? 'break' : 'step', label: null, hook });
  }

  private async atSafePoint(isInCommand = false): Promise<string> {
    const before = this.session.saver.newest;
    while (
      this.pendingLabels.length > 0 &&
      (await this.saveAndGoOn('checkpoint', this.pendingLabels[0]!)).obstacle === undefined
    )
      this.pendingLabels.shift();
    if (this.pending) await this.stop({ ...this.pending, hook: undefined });
    else if (this.isSaveDue) await (isInCommand ? this.autosaveInCommand() : this.autosave());
    this.updateAttention();
    return this.session.saver.newest === before ? '' : 'saved';
  }

  private autosave(): Promise<Saved> {
    return this.saveAndGoOn('auto', null);
  }

  /** The state from the command's start is written first: an edit of the command may have to go back to it. */
  private async autosaveInCommand(): Promise<Saved> {
    const { agent, saver, options } = this.session;
    if (!options.isCopy && parseList(await agent.call('RememberedKinds')).includes('main'))
      await saver.saveRemembered('auto');
    return this.autosave();
  }

  /** Stands in for the snapshot in memory. A hook may fail here, before the script has made what it saves. */
  private async saveWithHooks(): Promise<void> {
    const { run, options, saver, main, reached } = this.session;
    const start = performance.now();
    if (run.record.autosave === null || options.isCopy || this.hookMilliseconds > HOOK_ALLOWANCE + start * SAVING_SHARE)
      return;
    const next = main!.source.entry(main!.source.indexOf(reached));
    if (!next || markerOf(main!.source.text, next) || commandName(main!.source.text, next) === 'tclrun::on') return;
    await saver.save('auto');
    this.hookMilliseconds += performance.now() - start;
  }

  /** A save that fails must not end a run that can still finish. */
  private async saveAndGoOn(reason: Checkpoint['reason'], label: string | null): Promise<Saved> {
    if (this.session.options.isCopy) return {};
    const start = performance.now();
    const saved = await this.session.saver.save(reason, label);
    if (saved.problem !== undefined && !this.hasWarnedOfSaving) {
      this.session.reporter.error(
        `No checkpoint could be saved: ${saved.problem.replace(/\.$/, '')}. The run goes on, and earlier checkpoints stay good.`,
      );
    }
    if (saved.obstacle !== undefined) return saved;
    this.hasWarnedOfSaving = saved.problem !== undefined;
    this.isSaveDue = false;
    this.scheduleAutosave(performance.now() - start);
    this.updateAttention();
    return saved;
  }

  private updateAttention(): void {
    this.session.host.setAttention(this.pending !== undefined || this.isSaveDue || this.pendingLabels.length > 0);
  }
}
