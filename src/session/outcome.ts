import { constants } from 'node:os';
import type { Checkpoint, Failure, RunStatus } from '../../checkpoints/format.js';
import type { StoredRun } from '../../checkpoints/index.js';
import { withoutAdvice } from '../../checkpoints/kept.js';
import type { HostExit } from '../hosts/host-process.js';
import { type Breakpoint, describeBreakpoint, formatBreakpoint } from '../instrument/breakpoints.js';
import type { CodeService } from '../instrument/code-service.js';
import type { Code } from '../instrument/code.js';
import type { Hooks } from '../instrument/hooks.js';
import {
  CONSOLE_PAST,
  failureMessage,
  lostMessage,
  restartMessage,
  resumeCommand,
  skipMessage,
  stopMessage,
} from '../plan/messages.js';
import { beforeFinalReturn, positionAt } from '../plan/position.js';
import type { Agent } from '../protocol/connection.js';
import { Refusal } from '../refusal.js';
import type { Reporter } from '../reporter.js';
import type { InputLog } from '../state/input-log.js';
import { stampFiles } from '../state/open-files.js';
import type { Saved, Saver } from '../state/saver.js';
import type { Secrets } from '../state/secrets.js';
import type { Point } from '../state/timeline.js';
import { parseList } from '../tcl/list.js';
import type { ResolvedPosition } from '../tcl/position.js';
import { DoubtfulWork } from './doubtful-work.js';
import { describeFailure, failedSource } from './failure.js';
import { KilledPrograms, type Work } from './killed-programs.js';
import { BROKEN, doubtMessage, HANDLED_BY_CHILDREN, nameOf, reopeningMessage, resumeAt } from './program-messages.js';
import type { Progress } from './progress.js';
import type { Snapshots } from './snapshots.js';

/** The exit code of a run that has stopped and can be resumed. It is EX_TEMPFAIL of sysexits.h. */
export const PAUSED = 75;

/** Going back further than this costs enough that the user is offered a way around it. */
const LONG_WORK_MS = 60_000;

const ACTED_SINCE_FAILURE =
  'After the error, the script still ran programs or changed files, as a handler or a `finally` clause does. A resume does not undo that, and may do it again.\n';

/** How a process of a run ended. */
export interface Outcome {
  status: RunStatus;
  exitCode: number;
  /** The stop's checkpoint. */
  checkpoint?: Checkpoint;
  /** Whether the script was left at that checkpoint, and not past it. */
  isAtCheckpoint?: boolean;
  failure?: Failure;
}

interface ShutdownParts {
  agent: Agent;
  run: StoredRun;
  reporter: Reporter;
  isCopy: boolean;
  isAttended: boolean;
  /** The host's name in messages. */
  program: string;
  progress: Progress;
  host: { kill(): void; subprocess?: { pid?: number } };
  hooks: Pick<Hooks, 'breakpoints' | 'neverBound'>;
  code: Code;
  codeService: Pick<CodeService, 'failedIn'>;
  saver: Saver;
  snapshots: Snapshots;
  secrets: Secrets;
  inputs: Pick<InputLog, 'noteError'>;
  unreachedTo(): ResolvedPosition | undefined;
  onFailure(failure: Failure): Promise<void>;
  onScriptEnd(outcome: Outcome): Promise<void>;
  /** Whether the host is a tool's console, which keeps what a checkpoint cannot hold. */
  isConsole: boolean;
  isKept: boolean;
}

/** The ways in which a process ends. Each is written to the run's record, and the user is told how to resume. */
export class Shutdown {
  private readonly killed: KilledPrograms;
  private readonly doubtful: DoubtfulWork;
  /** Absent when the host ends without the agent or tclrun having said why. */
  private outcome?: Outcome;
  /** What the user is told once the host is gone. */
  private messages: string[] = [];
  /** What `Session.start` throws in place of an outcome. */
  private fault?: unknown;
  /** The checkpoint of the stop, if the script has done nothing since. */
  private savedPresent?: Checkpoint;
  private onCrash?: () => string;

  constructor(private readonly parts: ShutdownParts) {
    const { agent } = parts;
    const { timeline } = parts.saver;
    this.doubtful = new DoubtfulWork(timeline, () => parts.host.subprocess?.pid);
    this.killed = new KilledPrograms(agent, timeline, this.doubtful, () => this.leaveIfWorkKilled());
    agent.on('mainEnded', (hasWorked) => (hasWorked === '1' ? this.saveFinalState() : undefined));
    agent.on('finished', () => this.exiting(0));
    agent.on('exit', (code, hasWorked) => this.exiting(Number(code), hasWorked === '1'));
    agent.on('failed', (message, trace, frames, serial) => this.failed(message, trace, frames, Number(serial)));
    agent.on('programFailed', async (start, message) => {
      if (await this.killed.explainsExec(Number(start), message))
        await this.leaveBeforeFailure(await parts.snapshots.takeAtFailure(), Number(start));
    });
    agent.on('broken', (problem) =>
      this.abort(new Refusal(`The run cannot go on: ${problem}. Its checkpoint is as it was.`)),
    );
  }

  /** Ends the process at a stop. */
  leave({
    checkpoint,
    problem,
    reason,
    cause,
    hasGoneBack,
  }: Saved & { reason: Checkpoint['reason']; cause?: string; hasGoneBack?: boolean }): Promise<never> {
    const { run, progress } = this.parts;
    if (!checkpoint) {
      const why = problem?.replace(/\.$/, '');
      return this.abort(new Refusal(`The stop could not be saved: ${why}. ${this.howToResume()}`));
    }
    if (!hasGoneBack) this.savedPresent = checkpoint;
    const messages = [...this.newlyLost(), stopMessage(run, checkpoint, progress.mainSource, cause)];
    return this.quit(
      { status: 'paused', exitCode: reason === 'to' ? 0 : PAUSED, checkpoint, isAtCheckpoint: !hasGoneBack },
      messages,
    );
  }

  /** Ends the process while the agent waits, with the script where it is. */
  quit(outcome: Outcome, messages = this.messages): Promise<never> {
    this.messages = messages;
    this.outcome = outcome;
    return this.parts.agent.call('Quit', 0) as Promise<never>;
  }

  /** Ends the process at once. `Session.start` then throws the error. */
  abort(error: unknown): Promise<never> {
    this.fault ??= error;
    this.parts.host.kill();
    return new Promise(() => {});
  }

  /** Ends the process at once, and leaves the run at its newest checkpoint. */
  interrupt(exitCode: number): void {
    this.outcome = { status: 'interrupted', exitCode };
    this.messages = [`Ended at once. ${this.howToResume()}`];
    this.parts.host.kill();
  }

  /** tclrun has got a signal, which may also have killed a program of the script's. */
  noteSignal(signal: NodeJS.Signals): void {
    this.doubtful.noteSignal(signal);
    this.killed.noteSignal(signal);
  }

  /** The script goes on after a signal, so later failures are its own. */
  forgetSignal(): void {
    this.killed.forgetSignal();
    this.doubtful.forgetSignal();
  }

  /** Returns only if no signal has killed any work that the script's state depends on. */
  async leaveIfWorkKilled(isAtSafePoint = false): Promise<void> {
    const work = await this.killed.earliestKilled();
    if (!work) return this.reportDoubtfulWork(isAtSafePoint);
    // The script may have had no use for a program that ran beside it for hours, which only the user can tell.
    const isOptional = isAtSafePoint && (work.kind === 'background' || Date.now() - work.start > LONG_WORK_MS);
    const present = isOptional ? (await this.parts.saver.save('signal')).checkpoint : undefined;
    await this.leaveBefore(this.pointBefore(work), work, present);
  }

  /** If the host dies during the action, the run is paused and has not failed. `onCrash` says what happens next. */
  toleratingCrash<Result>(onCrash: () => string, action: () => Promise<Result>): Promise<Result> {
    this.onCrash = onCrash;
    return action().finally(() => (this.onCrash = undefined));
  }

  /** The script goes on in the same process, after an end that was already decided. */
  forgetOutcome(): void {
    this.outcome = undefined;
    this.messages = [];
  }

  /** Writes the end to the run's record and tells the user, once the host is gone. */
  conclude(exit: HostExit): Outcome {
    const { reporter, isCopy, progress } = this.parts;
    const outcome = this.outcomeOf(exit);
    this.killed.dispose();
    if (progress.hasBegun && !isCopy) this.updateRecord(outcome);
    if (this.fault) throw this.fault;
    for (const text of this.messages) reporter[outcome.status === 'paused' ? 'note' : 'error'](text);
    if (outcome.status === 'finished' && !isCopy) this.reportUnreached();
    return outcome;
  }

  private updateRecord({ status, exitCode, failure }: Outcome): void {
    const { run, saver, hooks, reporter, progress, code } = this.parts;
    const isFinished = status === 'finished';
    const main = progress.mainSource;
    const position = isFinished
      ? positionAt(main, main.outline.starts.length)
      : (failure?.position ?? run.record.position);
    const leftFiles = stampFiles(saver.writtenFiles, this.savedPresent?.files);
    const breaks = hooks.breakpoints.map(formatBreakpoint);
    const unbound = this.unboundBreaks().map(formatBreakpoint);
    const boundBreaks = breaks.filter((text) => !unbound.includes(text));
    const settings = isFinished ? undefined : run.record.settings;
    // A resume must not take a file that the script itself has rewritten for an edit of the user's.
    const resumeFrom = isFinished ? undefined : saver.newest;
    const stamps = resumeFrom ? code.sources.changedSince(resumeFrom) : {};
    const rewritten = resumeFrom && Object.keys(stamps).length > 0 ? { checkpoint: resumeFrom.id, stamps } : undefined;
    try {
      run.update({ status, exitCode, failure, position, leftFiles, rewritten, breaks, boundBreaks, settings });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      reporter.error(error.message);
    }
  }

  private outcomeOf({ code, signal }: HostExit): Outcome {
    const { program, progress } = this.parts;
    const exitCode = code ?? 128 + (constants.signals[signal as NodeJS.Signals] ?? 0);
    const crashed: Outcome = { status: code === undefined ? 'interrupted' : 'failed', exitCode };
    if (this.fault) return { status: 'interrupted', exitCode: 2 };
    if (this.outcome) return this.outcome.status === 'finished' && exitCode !== 0 ? crashed : this.outcome;

    const how = signal ? `was killed by ${signal}` : code === undefined ? 'ended' : `ended with code ${code}`;
    if (!progress.hasBegun) {
      const when = progress.identity
        ? 'before the script began'
        : "without starting tclrun's agent. Check that it is a Tcl 8.5 or later that runs the file it is given";
      this.fault = new Refusal(`${program} ${how} ${when}.`);
    }
    if (this.onCrash) {
      this.messages = [`${program} ${how}. ${this.onCrash()}`];
      return { status: 'paused', exitCode: PAUSED };
    }
    if (exitCode === 0) return { status: 'finished', exitCode };
    this.messages = [`${program} ${how} in command ${progress.reached}. ${this.howToResume()}`];
    return crashed;
  }

  /** The breakpoints that no process of the run has bound to a statement. */
  private unboundBreaks(): Breakpoint[] {
    const { hooks, run } = this.parts;
    return hooks.neverBound().filter((each) => !run.record.boundBreaks?.includes(formatBreakpoint(each)));
  }

  private reportUnreached(): void {
    const { reporter } = this.parts;
    for (const each of this.unboundBreaks()) {
      const hint =
        each.proc === undefined
          ? ' In code that the script puts together as it runs, write `pause` or `bp` instead.'
          : '';
      reporter.note(
        `The breakpoint ${describeBreakpoint(each)} was never bound: the run loaded no command there.${hint}`,
      );
    }
    const to = this.parts.unreachedTo();
    if (to && 'label' in to) reporter.note(`The script ended without reaching the label ${to.label}.`);
  }

  /** Names what the newest checkpoint lacks, apart from what an earlier stop has named. */
  private newlyLost(): string[] {
    const { saver, progress } = this.parts;
    const lost =
      saver.newest?.lost.filter(
        (what) => what !== CONSOLE_PAST && !progress.resumption?.checkpoint.lost.includes(what),
      ) ?? [];
    if (lost.length === 0 || this.parts.isKept) return [];
    return [
      this.parts.isConsole ? `Kept only in this console: ${lost.map(withoutAdvice).join('; ')}.` : lostMessage(lost),
    ];
  }

  private howToResume(): string {
    const { saver, progress, run, code } = this.parts;
    const checkpoint = saver.newest;
    const main = code.sources.get(checkpoint?.stacks[0]?.frames[0]?.code.source ?? '') ?? progress.script.source;
    const restart = { checkpoint, main, reached: progress.reached, firstCommand: run.record.firstCommand };
    const why = this.parts.snapshots.lacksToolState ? "The tool's state from just before the failure is gone. " : '';
    const after = this.parts.snapshots.hasActedSinceFailure ? ACTED_SINCE_FAILURE : '';
    return `${why}${after}${restartMessage(restart, 'future')} Go on with: ${resumeCommand(run)}`;
  }

  private reportUnsaved({ problem }: Saved): void {
    if (problem !== undefined)
      this.parts.reporter.error(`The state from before the failure could not be saved: ${problem.replace(/\.$/, '')}.`);
  }

  private async saveAfterFailure(point: Point | undefined): Promise<void> {
    this.reportUnsaved(await this.parts.snapshots.saveAfterFailure(point, this.beforeLostProgram));
  }

  private get beforeLostProgram(): Point | undefined {
    const { isKept, isConsole, isCopy } = this.parts;
    return isKept || isConsole || isCopy ? undefined : this.killed.beforeOpenProgram;
  }

  private offerToReopen(): string[] {
    return reopeningMessage(this.parts.run, this.parts.saver.newest, this.beforeLostProgram?.checkpoint);
  }

  private get keepsFinalState(): boolean {
    return !this.parts.isCopy && this.parts.run.record.autosave !== null;
  }

  /** With this checkpoint a finished run can be extended. One that cannot be saved is no failure of the run. */
  private async saveFinalState(): Promise<void> {
    const { saver, progress } = this.parts;
    const { checkpoint } = this.keepsFinalState ? await saver.save('auto') : { checkpoint: undefined };
    const stacks = checkpoint && beforeFinalReturn(checkpoint.stacks, progress.mainSource);
    if (checkpoint && stacks) await saver.saveAgain(checkpoint, { stacks });
  }

  /** The point before that work is saved only if the present is saved next, since a resume takes the newest. */
  private async reportDoubtfulWork(isAtSafePoint: boolean): Promise<void> {
    const { saver, reporter, run } = this.parts;
    const work = await this.doubtful.take();
    if (!work) return;
    const before = isAtSafePoint && work.before ? await saver.savePoint(work.before, { reason: 'signal' }) : {};
    reporter.error(doubtMessage(run, work, before.checkpoint));
  }

  private async leaveIfWorkKilledAtEnd(): Promise<void> {
    const running = await this.killed.awaitSignalled();
    await this.leaveIfWorkKilled();
    if (running.length > 0)
      this.parts.reporter.error(
        `The script has ended after a signal, with ${running.map(nameOf).join(', ')} still running. If the signal has broken that, the result is wrong.`,
      );
  }

  private async exiting(exitCode: number, hasWorked = false): Promise<void> {
    const { snapshots, saver } = this.parts;
    // After an error the agent calls `exit`, which the script may have wrapped to give another code.
    if (this.outcome?.failure) {
      this.outcome.exitCode = exitCode;
      return;
    }
    await this.leaveIfWorkKilledAtEnd();
    await this.parts.agent.call('TellSecrets');
    await saver.sweep();
    if (exitCode !== 0) await this.saveAfterFailure(await snapshots.takeAtFailure());
    else if (hasWorked && this.keepsFinalState && this.outcome === undefined) {
      const point = await snapshots.takeAtFailure();
      if (point?.failed?.isExact && !point.checkpoint) await saver.savePoint(point, { reason: 'auto' });
    }
    this.outcome = { status: exitCode === 0 ? 'finished' : 'failed', exitCode };
    const reopening = exitCode === 0 ? [] : this.offerToReopen();
    const hasNews = snapshots.lacksToolState || snapshots.hasActedSinceFailure || reopening.length > 0;
    if (exitCode !== 0 && (this.parts.isAttended || hasNews))
      this.messages = [...reopening, `The script exited with code ${exitCode}. ${this.howToResume()}`];
    await this.parts.onScriptEnd(this.outcome);
  }

  private async failed(message: string, trace: string, frames: string, serial: number): Promise<void> {
    const { agent, code, codeService, secrets, progress, snapshots } = this.parts;
    // Without frames, the agent has not seen this error, and the number is that of an earlier one.
    const point = snapshots.errorPoint(frames === '' ? undefined : serial);
    if (await this.killed.explainsError(message)) return this.leaveBeforeFailure(point);
    await this.leaveIfWorkKilledAtEnd();
    const unmasked = describeFailure(code, message, trace, frames, codeService.failedIn);
    const failure = secrets.maskFailure(unmasked, parseList(await agent.call('Secrets')));
    progress.reach(failure.position.command);
    this.parts.inputs.noteError(message);
    await this.saveAfterFailure(point);
    const source = failedSource(code, frames, codeService.failedIn);
    this.outcome = { status: 'failed', exitCode: 1, failure };
    this.messages = [
      failureMessage(failure, progress.mainSource, source, progress.resumption?.checkpoint.lost ?? []),
      ...this.newlyLost(),
      ...this.offerToReopen(),
      ...skipMessage(this.parts.run, this.parts.saver.newest),
      this.howToResume(),
    ];
    await this.parts.onFailure(failure);
    await this.parts.onScriptEnd(this.outcome);
  }

  /** For a failure that a signal has caused, in a command that began at `start`. */
  private async leaveBeforeFailure(failure: Point | undefined, start?: number): Promise<never> {
    const work = await this.killed.earliestKilled(start);
    return this.leaveBefore(work ? this.pointBefore(work) : this.parts.snapshots.pointToRetry(failure), work);
  }

  private pointBefore({ before, serial }: Work): Point | undefined {
    const error = serial === undefined ? undefined : this.parts.snapshots.errorPoint(serial);
    return error?.failed?.isExact && error.failed.serial === serial ? error : before;
  }

  /** Ends the process at a point from before what a signal has killed, so that this runs again. */
  private async leaveBefore(point: Point | undefined, work?: Work, present?: Checkpoint): Promise<never> {
    const { progress, saver, snapshots, run } = this.parts;
    this.reportUnsaved(await snapshots.saveAfterSignal(point));
    const { newest } = saver;
    if (work && !point && newest)
      await saver.saveAgain(newest, { lost: [...newest.lost, `the work of ${nameOf(work)}, which a signal broke`] });
    const named = work?.name ? ` (${work.name})` : '';
    const without = present && point && resumeAt(run, present);
    const outcome = (this.outcome = { status: 'paused', exitCode: PAUSED, checkpoint: saver.newest });
    this.messages = [
      ...this.newlyLost(),
      ...(without ? [`If the script can do without ${nameOf(work)}, repeat nothing with: ${without}`] : []),
      ...(this.killed.mayChildrenHaveHandled ? [HANDLED_BY_CHILDREN] : []),
      ...(work?.kind === 'input' ? ['The resume reads that input again, so give it from its start.'] : []),
      `Stopped by a signal, which broke ${BROKEN[work?.kind ?? 'exec']}${named} in command ${progress.reached}. ${this.howToResume()}`,
    ];
    await this.parts.onScriptEnd(outcome);
    return this.quit(outcome);
  }
}
