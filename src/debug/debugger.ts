import type { Checkpoint, Failure } from '../../checkpoints/format.js';
import { type Breakpoint, namesFile } from '../instrument/breakpoints.js';
import type { Hook } from '../instrument/hooks.js';
import type { Change } from '../plan/edits/index.js';
import type { Plan } from '../plan/plan.js';
import type { Evaluation } from '../protocol/evaluation.js';
import { Refusal } from '../refusal.js';
import { execute } from '../session/execute.js';
import type { Extension, SessionControl, SessionOptions } from '../session/extension.js';
import type { Outcome } from '../session/outcome.js';
import { ENDED_BY_CTRL_C } from '../session/signals.js';
import { StopRequests } from '../session/stop-requests.js';
import type { Stop, StopRequest } from '../session/stops.js';
import type { Source } from '../tcl/source.js';
import { AGENT_FILES } from './agent-files.js';
import { keptLine } from './bodies.js';
import { raisingFrames, type Scope } from './frames.js';
import type { Halt } from './halt.js';
import { frameWord, type Inspector } from './inspector.js';
import { type Point, Points, type Watch } from './points.js';
import { DebugProcess } from './process.js';
import { recover } from './recovery.js';
import { checkRestart, earlierStops, isLossless, planRestart, type Restart } from './restart.js';
import type { Step } from './stepping.js';
import { serveWindow } from './window.js';

export interface DebuggerOptions {
  /** The script waits until `go`, `back` or `leave` is called. */
  onHalt(halt: Halt): void;
  stopsOnEntry: boolean;
  stopsOnError: boolean;
  /** Whether to stop wherever an error is raised, before it is known if the script catches it. */
  stopsOnRaise?: boolean;
  /** The stops that end the process, as in an ordinary run. `bp` never does. */
  leavesAt?: StopRequest['reason'][];
}

/** The core behind the terminal, the adapter and the library. It follows one run through its host processes. */
export class Debugger implements Extension {
  readonly agentFiles = AGENT_FILES;
  readonly points = new Points();
  /** Set while the script waits for a person. */
  halt?: Halt;
  /** The newest host process, once there is one. */
  private current?: DebugProcess;
  /** Lets the script go on from the halt, with what a pending `pause` returns. */
  private release?: (value: string | undefined) => void;
  /** The last of the actions that wait for their turn at the host. */
  private queue: Promise<unknown> = Promise.resolve();
  private onGone?: () => void;
  /** Rejects when the host ends, so that no action waits for it for ever. */
  private gone = new Promise<never>(() => {});
  /** The halts that `back` can return to, oldest first. */
  private earlier: Checkpoint[] = [];
  /** Set when the present process ends so that another can take its place. */
  private restart?: Restart;
  /** Set while the stacks are rebuilt after an error: the result of a skipped statement. */
  private recovered?: { value: string };
  private isLeaving = false;
  private readonly stopRequests = new StopRequests(() => void this.leave().catch(() => {}));

  constructor(readonly options: DebuggerOptions) {}

  private get process(): DebugProcess {
    if (!this.current) throw new Refusal('The script has not begun.');
    return this.current;
  }

  get session(): SessionControl {
    return this.process.session;
  }

  /** Runs a plan under the debugger, to the script's end or until `leave`. */
  async run(plan: Plan, options: SessionOptions): Promise<Outcome> {
    const own = { ...options, extensions: [...(options.extensions ?? []), this] };
    return this.follow(await execute(plan, own), own);
  }

  /** Starts the further processes that `back` and `reload` need. */
  async follow(first: Outcome, options: SessionOptions): Promise<Outcome> {
    let outcome = first;
    for (;;) {
      // Ctrl-C has killed a program that the script ran, so its command must run again.
      if (outcome.status === 'paused' && outcome.checkpoint && this.process.wanted === 'interrupt' && !this.isLeaving)
        this.restart ??= { checkpoint: outcome.checkpoint, reason: 'interrupt' };
      // A console has no new process to offer.
      if (!this.restart || options.host) return outcome;
      outcome = await execute(
        await planRestart(this.session, this.restart.checkpoint, this.points.breakpoints),
        options,
      );
    }
  }

  attach(session: SessionControl): void {
    const { hooks, run } = session;
    if (!this.current) {
      for (const breakpoint of hooks.breakpoints) this.points.adopt(breakpoint);
      this.earlier = earlierStops(run, session.resumption?.checkpoint);
    }
    this.current = new DebugProcess(session, this.points, () => this.halt !== undefined);
    this.process.wanted = this.restart?.reason ?? (this.options.stopsOnEntry || this.isLeaving ? 'entry' : undefined);
    this.restart = undefined;
    this.gone = new Promise((_, reject) => (this.onGone = () => reject(new Refusal('The script has ended.'))));
    this.gone.catch(() => {});
    this.stopRequests.attach(session);
    session.agent.on('errorRaised', (noted, message) => this.onRaise(noted, message));
    hooks.enableStepping();
    hooks.setBreakpoints(this.points.enabled());
  }

  /** Takes over a session that is under way, at one of its stops. */
  async join(session: SessionControl): Promise<void> {
    this.attach(session);
    await this.process.bodies.addHooks();
  }

  async prepare(): Promise<void> {
    // Only an editor can ask for this, and it may do so at any time.
    await this.session.agent.configure({ reportsErrors: this.options.stopsOnRaise !== undefined });
    this.points.hasChanged = false;
    this.session.hooks.setBreakpoints(this.points.enabled());
    this.session.hooks.spareBriefCommands(!this.process.wanted && !this.session.resumption);
    if (this.process.wanted && !this.session.resumption) this.process.askForAttention();
  }

  async onArrival(): Promise<string | void> {
    const { points, process, recovered } = this;
    this.recovered = undefined;
    if (recovered) return recovered.value;
    points.watches = points.watches.filter(
      ({ id, name, fullName }) =>
        fullName ?? this.session.reporter.note(`Watch ${id} has ended, as ${name} was a local of the last process.`),
    );
    for (const { id, fullName } of points.watches)
      if (fullName) await this.session.agent.call('WatchVariable', 0, id, fullName);
    if (process.wanted) return this.waitAt(process.haltAtArrival(process.wanted));
  }

  skipsHook(hook: Hook, condition: string): Promise<boolean> {
    return this.process.skipsHook(hook, condition);
  }

  takesStop({ reason, isBp }: StopRequest): boolean {
    return this.halt !== undefined || isBp === true || !this.options.leavesAt?.includes(reason);
  }

  async onStop(stop: Stop): Promise<{ value?: string } | void> {
    if (this.halt) return {};
    const halt = await this.process.haltAtStop(stop);
    if (halt) return { value: await this.waitAt(halt) };
    await this.process.sendBreakpoints();
    return {};
  }

  async onFailure(failure: Failure): Promise<void> {
    if (!this.options.stopsOnError || this.isLeaving) return;
    await this.session.agent.call('Hold');
    await this.waitAt(this.process.haltAtFailure(failure));
  }

  onEnd(): void {
    this.halt = undefined;
    this.onGone?.();
    this.stopRequests.onEnd();
    const { hooks } = this.session;
    for (const point of this.points.breakpoints) {
      const source = this.sourceOf(point);
      if (source && !point.isEditors) point.line = hooks.lineIn(source, point);
    }
    hooks.setBreakpoints(this.points.lasting());
  }

  /** Goes on, by a step counted from a frame, or past some stops. `value` is what a pending `pause` returns. */
  go({
    step,
    frame = 0,
    passes = 0,
    value,
  }: { step?: Step; frame?: number; passes?: number; value?: string } = {}): Promise<void> {
    return this.atHalt(async (halt) => {
      await this.process.save(halt);
      if (halt.checkpoint) this.earlier.push(halt.checkpoint);
      this.process.passes = passes;
      this.session.shutdown.forgetSignal();
      await this.process.depart(halt, step, frame);
      this.leaveHalt(value);
    });
  }

  /** At an error, takes up edits and goes on: with the failed statement, or after it as if it had given `value`. */
  recover(how: 'retry' | 'skip', value = ''): Promise<void> {
    return this.atHalt(async (halt) => {
      const { session } = this;
      if (!halt.failure) throw new Refusal(`No statement has failed, so there is none to ${how}.`);
      await this.process.depart(halt, undefined, 0);
      const start = await recover(session, this.points, how === 'skip');
      this.recovered = { value };
      this.halt = undefined;
      session.shutdown.forgetOutcome();
      session.stops.scheduleAutosave();
      void session.agent.handOver('Unwind', start);
    });
  }

  /** Halts the running script. */
  interrupt(): void {
    if (this.halt || !this.current) return;
    this.process.wanted ??= 'interrupt';
    this.process.askForAttention();
  }

  /** Saves and ends the process. Where that is not possible, the script first runs to where it is. */
  async leave(): Promise<void> {
    this.isLeaving = true;
    if (!this.halt) return this.interrupt();
    await this.atHalt((halt) => this.leaveAt(halt));
  }

  /** Ends the process unsaved. */
  kill(): void {
    this.isLeaving = true;
    this.current?.session.shutdown.interrupt(ENDED_BY_CTRL_C);
  }

  /** Returns to the previous halt, or to the previous one at a breakpoint, in a new process. */
  back(toBreakpoint = false): Promise<void> {
    return this.atHalt(() => {
      if (this.session.options.host) throw new Refusal('Going back needs a new process, which a console cannot have.');
      const index = Math.max(
        this.earlier.findLastIndex(({ reason }) => !toBreakpoint || reason !== 'step'),
        0,
      );
      const checkpoint = this.earlier[index];
      if (!checkpoint) throw new Refusal('There is no earlier stop to go back to.');
      checkRestart(this.session.run, checkpoint);
      this.earlier.length = index;
      this.startOver({ checkpoint, reason: 'back' });
    });
  }

  /** Takes up edits. Returns what to tell the user, or nothing when a new process goes on, with a new halt. */
  reload(): Promise<string[] | undefined> {
    return this.atHalt(async (halt) => {
      const { process } = this;
      if (halt.failure)
        throw new Refusal(
          'The script has failed, so nothing would run the edited code. To take it up, retry the statement, go back, or resume the run.',
        );
      const files = process.bodies.editedFiles(halt.frames);
      if (files.length === 0) return ['No file has changed.'];
      await process.save(halt);
      // Only a new process can go on in the edited text of code that is running.
      const touchesRunningCode = files.some(({ before }) => halt.frames.some(({ source }) => source === before));
      if (touchesRunningCode && halt.checkpoint && (await isLossless(this.session, halt.checkpoint)))
        return void this.startOver({ checkpoint: halt.checkpoint, reason: 'reload' });
      process.isDirty = true;
      return process.bodies.reload(files, this.points.breakpoints);
    });
  }

  evaluate(scope: Scope, script: string): Promise<Evaluation> {
    return this.atHalt(({ checkpoint }) => {
      this.process.isDirty = true;
      const evaluate = (): Promise<Evaluation> => this.process.inspector.evaluate(scope, script);
      // Some tools, such as yosys, end their process on a mistyped command.
      return checkpoint ? this.session.shutdown.toleratingCrash(() => this.returnTo(checkpoint), evaluate) : evaluate();
    });
  }

  inspect<Result>(look: (inspector: Inspector) => Promise<Result>): Promise<Result> {
    return this.atHalt(() => look(this.process.inspector));
  }

  addBreakpoint(breakpoint: Breakpoint & Partial<Point>): Point {
    if (!breakpoint.isEditors) return this.points.add(breakpoint, this.halt && this.loadedSource(breakpoint.file));
    // An editor counts lines in the file as it is now, which may not be the text that runs.
    const point = this.points.add(breakpoint);
    const { line } = point;
    const edit = this.editOf(this.sourceOf(point));
    if (!edit || line === undefined) return point;
    point.line = keptLine(line, { before: edit.after, after: edit.before });
    if (point.line === undefined) {
      this.points.remove((each) => each === point);
      throw new Refusal(
        'This line has changed since it was loaded. Stop, and launch the saved run, to take up the edit.',
      );
    }
    this.session.hooks.moveBreakpoint(point, edit.before, line);
    return point;
  }

  /** The text that the running process has for a file, which is named as in a breakpoint. */
  loadedSource(file: string | undefined): Source | undefined {
    const source = this.sourceOf({ file });
    return source && this.process.bodies.newestText(source);
  }

  /** How a text that the running process has loaded differs from its file, if it does. */
  editOf(source: Source | undefined): Change | undefined {
    return source && this.current?.bodies.editedFiles([], [source])[0];
  }

  /** Whether the running process has rewritten code in which the breakpoint can stop it. */
  hasHook(point: Point): boolean {
    const hooks = this.current?.session.hooks;
    return hooks !== undefined && hooks.breakpoints.includes(point) && !hooks.neverBound().includes(point);
  }

  /** To be called after `points` was changed. */
  breakpointsChanged(): void {
    if (!this.halt && this.current?.session.hasBegun) this.process.askForAttention();
  }

  watch(scope: Scope, name: string): Promise<Watch> {
    return this.atHalt(async () => {
      if ('why' in scope) throw new Refusal(`${name} cannot be watched from here, as ${scope.why}.`);
      const id = this.points.nextId();
      const fullName = await this.session.agent.callInFrame(frameWord(scope), 'WatchVariable', id, name);
      const watch = { id, name, fullName: fullName || undefined, hits: 0 };
      this.points.watches.push(watch);
      return watch;
    });
  }

  /** Works while the script runs too: the host is told when the variable next changes. */
  unwatch(id: number): void {
    this.points.watches = this.points.watches.filter((watch) => watch.id !== id);
  }

  private async onRaise(noted: string, message: string): Promise<boolean> {
    if (!this.options.stopsOnRaise || this.halt || this.isLeaving) return false;
    await this.session.agent.call('FlushAll');
    const frames = await raisingFrames(this.session, noted);
    await this.waitAt({ reason: 'raise', frames, raised: message, unsaved: 'an error is on its way' });
    await this.session.codeService.withHooks('');
    return true;
  }

  private sourceOf(breakpoint: Breakpoint): Source | undefined {
    return this.current?.session.code.sources.files().find(({ path }) => path && namesFile(breakpoint, path));
  }

  private async waitAt(halt: Halt): Promise<string | undefined> {
    const released = new Promise<string | undefined>((resolve) => (this.release = resolve));
    this.halt = halt;
    if (this.isLeaving) await this.leaveAt(halt);
    else {
      this.keepWindowAlive(halt);
      this.options.onHalt(halt);
    }
    return released;
  }

  private keepWindowAlive(halt: Halt): void {
    const served = serveWindow(this.process, (action) => this.atHalt((now) => (now === halt ? action() : undefined)));
    // A refusal only says that the halt, or the process, is over.
    served.catch((error) => error instanceof Refusal || this.session.shutdown.abort(error));
  }

  private leaveHalt(value?: string): void {
    this.halt = undefined;
    this.release?.(value);
  }

  private async leaveAt(halt: Halt): Promise<void> {
    const { process, session } = this;
    await process.save(halt, true);
    if (halt.checkpoint) {
      this.halt = undefined;
      return void session.shutdown.leave({ reason: 'step', checkpoint: halt.checkpoint });
    }
    if (!halt.failure) {
      if (halt.reason !== 'interrupt')
        session.reporter.note(`This stop cannot be saved: ${halt.unsaved}. Running on to the next place where it can.`);
      await process.depart(halt, 'out', 0);
      process.wanted = 'interrupt';
      process.askForAttention();
    }
    this.leaveHalt();
  }

  private returnTo(checkpoint: Checkpoint): string {
    this.restart = { checkpoint, reason: 'back' };
    return 'Returning to this stop in a new process, without what was typed at it.';
  }

  private startOver(restart: Restart): void {
    this.restart = restart;
    this.halt = undefined;
    void this.session.shutdown.quit({ status: 'paused', exitCode: 0 }, []);
  }

  /** The host takes one call at a time. */
  private atHalt<Result>(action: (halt: Halt) => Result | Promise<Result>): Promise<Result> {
    const result = this.queue.then(() => {
      if (!this.halt) throw new Refusal('The script is not stopped.');
      return Promise.race([action(this.halt), this.gone]);
    });
    this.queue = result.catch(() => {});
    return result;
  }
}
