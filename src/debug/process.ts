import type { Checkpoint, Failure } from '../../checkpoints/format.js';
import type { Hook } from '../instrument/hooks.js';
import { runningFrames } from '../plan/position.js';
import type { SessionControl } from '../session/extension.js';
import type { Stop } from '../session/stops.js';
import { parseList } from '../tcl/list.js';
import { Bodies } from './bodies.js';
import { failedFrames, liveFrames, savedFrames } from './frames.js';
import type { Halt, VariableChange } from './halt.js';
import { Inspector } from './inspector.js';
import { countHit, type Point, type Points } from './points.js';
import { StaleLines } from './stale-lines.js';
import { type Step, Stepper } from './stepping.js';
import { triggeredAt } from './triggers.js';

/** A stop at these has passed the hook of its statement. */
const HOOKED: Checkpoint['reason'][] = ['step', 'break'];

/** The debugger's side of one host process: it tells which of the session's stops are halts. */
export class DebugProcess {
  readonly inspector: Inspector;
  readonly stepper: Stepper;
  readonly bodies: Bodies;
  /** A halt that is wanted at the next chance. */
  wanted?: Halt['reason'];
  /** How many breakpoints and markers to run past. */
  passes = 0;
  /** Whether the halt's checkpoint is behind the host's state. */
  isDirty = false;
  private readonly staleLines = new StaleLines();
  /** The changes of watched variables, and the breakpoints that were hit, which the next halt reports. */
  private changes: VariableChange[] = [];
  private hit: Point[] = [];
  /** Whether the hook of the statement that the halt stands at is still to come. */
  private isBeforeHook = false;

  constructor(
    readonly session: SessionControl,
    private readonly points: Points,
    private readonly isHalted: () => boolean,
  ) {
    this.inspector = new Inspector(session);
    this.stepper = new Stepper(session);
    this.bodies = new Bodies(session);
    session.code.correctTracesWith((trace) => this.staleLines.mend(trace));
    session.agent.on('variableChanged', (id, element, old, now, isGone) =>
      this.watched(Number(id), element, parseList(old)[0], parseList(now)[0], isGone === '1'),
    );
  }

  /** Makes the running script report to the debugger at its next safe point. */
  askForAttention(): void {
    this.session.stops.request({ reason: 'step', label: null });
  }

  /** Tells the host of changed breakpoints. */
  async sendBreakpoints(): Promise<void> {
    if (!this.points.hasChanged) return;
    this.points.hasChanged = false;
    this.session.hooks.setBreakpoints(this.points.enabled());
    await this.bodies.reachPackages();
    await this.session.agent.call('ReviseBatches');
  }

  async skipsHook(hook: Hook, condition: string): Promise<boolean> {
    if (this.isHalted()) return true;
    const { breakpoints, endsStep, messages } = await triggeredAt(
      this.session,
      hook,
      condition,
      this.stepper.condition,
    );
    for (const message of messages) this.session.reporter.note(message);
    this.hit = breakpoints.length > 0 && this.passes-- <= 0 ? breakpoints : [];
    const hasMoved = !this.stepper.hasNotMoved(hook);
    return this.hit.length === 0 && !(endsStep && hasMoved);
  }

  async haltAtStop(stop: Stop): Promise<Halt | undefined> {
    const { checkpoint, obstacle, problem, label, hook } = stop;
    const reason = this.reasonOf(stop);
    if (!reason) return undefined;
    if (!checkpoint) await this.session.agent.call('FlushAll');
    const frames = checkpoint ? savedFrames(this.session, checkpoint) : await liveFrames(this.session);
    const unsaved = obstacle === undefined ? problem : `${obstacle} cannot be rebuilt in a new process`;
    this.isBeforeHook = !hook && stop.reason !== 'pause';
    this.isDirty = false;
    this.wanted = undefined;
    return {
      reason,
      frames,
      label,
      checkpoint,
      unsaved,
      breakpoints: this.hit.splice(0),
      changes: this.changes.splice(0),
    };
  }

  haltAtArrival(reason: Halt['reason']): Halt {
    const { resumption } = this.session;
    if (!resumption) throw new Error('Only a resumed run arrives at a checkpoint.');
    const { checkpoint, edits, changes } = resumption;
    this.isBeforeHook =
      !HOOKED.includes(checkpoint.reason) && runningFrames(edits.stacks).at(-1)?.site.phase === 'before';
    this.isDirty = changes.length > 0 || reason === 'back' || this.session.run.record.settings !== undefined;
    this.wanted = undefined;
    return { reason, frames: savedFrames(this.session, checkpoint, edits.stacks), label: checkpoint.label, checkpoint };
  }

  haltAtFailure(failure: Failure): Halt {
    return { reason: 'error', frames: failedFrames(this.session, failure), failure, changes: this.changes.splice(0) };
  }

  /** Brings the halt's checkpoint up to date. */
  async save(halt: Halt, isLast = false): Promise<void> {
    if (!this.isDirty || !halt.checkpoint) return;
    const { reason, label } = halt.checkpoint;
    const { checkpoint, obstacle, problem } = await this.session.saver.save(
      HOOKED.includes(reason) || reason === 'to' ? reason : 'pause',
      label,
      isLast,
    );
    Object.assign(halt, { checkpoint, unsaved: obstacle ?? problem });
    this.isDirty = false;
  }

  /** Prepares the host to go on from a halt. */
  async depart({ frames }: Halt, step: Step | undefined, from: number): Promise<void> {
    this.staleLines.note(frames);
    await this.stepper.begin(step, frames.slice(from), this.isBeforeHook ? frames[0] : undefined);
    const { hooks, agent } = this.session;
    const spares = !step && this.points.watches.length === 0;
    if (hooks.spareBriefCommands(spares)) await agent.call('ReviseBatches');
    await this.sendBreakpoints();
    await this.stepper.recompile(frames);
  }

  private reasonOf({ reason, hook, isBp, checkpoint }: Stop): Halt['reason'] | undefined {
    if (reason === 'pause') return this.passes-- > 0 ? undefined : isBp ? 'bp' : 'pause';
    if (reason === 'to') return reason;
    // Whether a loop's safe point comes first is a matter of timing, and a statement follows it.
    const isAtIteration =
      reason === 'step' &&
      !this.wanted &&
      checkpoint &&
      runningFrames(checkpoint.stacks).at(-1)?.site.phase === 'iteration';
    if (this.changes.length > 0) return isAtIteration ? undefined : 'watch';
    if (this.hit.length > 0) return 'breakpoint';
    return this.wanted ?? (reason === 'signal' ? 'interrupt' : hook && 'step');
  }

  private async isMet(condition: string | undefined): Promise<boolean> {
    if (condition === undefined) return true;
    const { agent, reporter } = this.session;
    const level = await agent.call('ScriptLevel');
    const [isMet, problem] = parseList(await agent.call('TestCondition', level, condition));
    if (problem) reporter.error(`The condition of the watch failed, so it stops here: ${problem}`);
    return isMet === '1';
  }

  private async watched(
    id: number,
    element: string,
    old: string | undefined,
    now: string | undefined,
    isGone: boolean,
  ): Promise<void> {
    const watch = this.points.watches.find((each) => each.id === id);
    if (!watch) return void (await this.session.agent.call('ForgetWatch', id));
    if (isGone) {
      this.points.watches = this.points.watches.filter((each) => each !== watch);
      this.session.reporter.note(`Watch ${id} has ended, as ${watch.name} is gone.`);
    }
    // The end of its proc is no change of a local.
    if (this.isHalted() || (isGone && !watch.fullName)) return;
    if (!(await this.isMet(watch.condition)) || !countHit(watch)) return;
    this.changes.push({ id, name: watch.name + element, old, now });
    this.stepper.stepIn();
    // After the script's last statement there is no hook.
    this.askForAttention();
    await this.session.codeService.withHooks('');
  }
}
