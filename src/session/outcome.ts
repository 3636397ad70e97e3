import { constants } from 'node:os';
import type { Checkpoint, Failure, RunStatus } from '../../checkpoints/format.js';
import { Refusal } from '../refusal.js';
import { parseList } from '../tcl/list.js';
import { type Breakpoint, describeBreakpoint, formatBreakpoint } from '../instrument/breakpoints.js';
import { BrokenPrograms } from './killed-programs.js';
import { describeFailure, failedSource } from './failure.js';
import type { HostExit } from '../hosts/host-process.js';
import { failureMessage, lostMessage, restartMessage, resumeCommand, stopMessage } from './messages.js';
import { stampFiles } from '../state/open-files.js';
import { positionAt } from '../state/position.js';
import type { Saved } from '../state/saver.js';
import type { Session } from './session.js';
import { PAUSED, type Stop } from './stops.js';

/** How a process of a run ended. */
export interface Outcome {
  status: RunStatus;
  exitCode: number;
  /** The stop's checkpoint. */
  checkpoint?: Checkpoint;
  failure?: Failure;
}

/** The ways in which a process ends: it records each, and tells the user how to go on. */
export class Ending {
  readonly broken: BrokenPrograms;
  /** While set, the host's sudden end is no failure of the run. Returns what to tell the user. */
  survive?: () => string;
  private outcome?: Outcome;
  private words: string[] = [];
  private fault?: unknown;

  constructor(private readonly session: Session) {
    const { agent } = session;
    this.broken = new BrokenPrograms(agent);
    agent.on('finished', () => this.exiting(0));
    agent.on('exit', (code) => this.exiting(Number(code)));
    agent.on('failed', (message, trace, frames) => this.failed(message, trace, frames));
    agent.on(
      'programFailed',
      async (start, message) =>
        void ((await this.broken.explainsProgram(Number(start), message)) && (await this.leaveBroken())),
    );
    agent.on('broken', (problem) =>
      this.abort(new Refusal(`The run cannot go on: ${problem}. Its checkpoint is as it was.`)),
    );
  }

  /** Ends the process at a stop. */
  leave({ checkpoint, problem, reason }: Stop): Promise<never> {
    const { session } = this;
    if (!checkpoint)
      return this.abort(new Refusal(`The stop could not be saved: ${problem?.replace(/\.$/, '')}. ${this.wayOn()}`));
    this.words = [...this.newlyLost(), stopMessage(session.run, checkpoint, session.main!.source)];
    return this.quit({ status: 'paused', exitCode: reason === 'to' ? 0 : PAUSED, checkpoint });
  }

  /** Ends the process from a handler, with the script where it is. */
  quit(outcome: Outcome, words = this.words): Promise<never> {
    this.words = words;
    this.outcome = outcome;
    return this.session.agent.call('Quit', 0) as Promise<never>;
  }

  /** Ends the process at once. `Session.start` then throws the error. */
  abort(error: unknown): Promise<never> {
    this.fault ??= error;
    this.session.host.kill();
    return new Promise(() => {});
  }

  /** Ends the process at once, and leaves the run at its newest checkpoint. */
  interrupt(exitCode: number): void {
    this.outcome = { status: 'interrupted', exitCode };
    this.words = [`Ended at once. ${this.wayOn()}`];
    this.session.host.kill();
  }

  /** Records the end, once the host is gone. */
  conclude(exit: HostExit): Outcome {
    const { run, saver, hooks, reporter, options, main, code } = this.session;
    const outcome = this.settle(exit);
    const { status, exitCode, failure } = outcome;
    if (this.session.hasBegun && !options.isCopy) {
      const position =
        status === 'finished'
          ? positionAt(main!.source, main!.source.outline.starts.length)
          : (failure?.position ?? run.record.position);
      const leftFiles = stampFiles(saver.writtenFiles);
      const breaks = hooks.breakpoints.map(formatBreakpoint);
      const boundBreaks = breaks.filter(
        (text) => !this.unboundBreaks().some((each) => formatBreakpoint(each) === text),
      );
      const settings = status === 'finished' ? undefined : run.record.settings;
      const stamps = status === 'finished' || !saver.newest ? {} : code.sources.changedSince(saver.newest);
      const rewritten = Object.keys(stamps).length > 0 ? { checkpoint: saver.newest!.id, stamps } : undefined;
      this.record(() =>
        run.update({ status, exitCode, failure, position, leftFiles, rewritten, breaks, boundBreaks, settings }),
      );
    }
    if (this.fault) throw this.fault;
    for (const text of this.words) reporter[status === 'paused' ? 'note' : 'error'](text);
    if (status === 'finished' && !options.isCopy) this.reportUnreached();
    return outcome;
  }

  private record(update: () => void): void {
    try {
      update();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.session.reporter.error(error.message);
    }
  }

  private settle({ code, signal }: HostExit): Outcome {
    const exitCode = code ?? 128 + (constants.signals[signal as NodeJS.Signals] ?? 0);
    const { identity, profile, hasBegun } = this.session;
    if (this.fault) return { status: 'interrupted', exitCode: 2 };
    if (this.outcome?.status === 'finished' && exitCode !== 0)
      return { status: signal ? 'interrupted' : 'failed', exitCode };
    if (this.outcome) return this.outcome;
    const how = signal ? `was killed by ${signal}` : `ended with code ${exitCode}`;
    if (!hasBegun) {
      const when = identity
        ? 'before the script began'
        : "without starting tclrun's agent. Check that it is a Tcl 8.5 or later that runs the file it is given";
      this.fault = new Refusal(`${profile.program} ${how} ${when}.`);
    }
    if (this.survive) {
      this.words = [`${profile.program} ${how}. ${this.survive()}`];
      return { status: 'paused', exitCode: PAUSED };
    }
    if (exitCode === 0) return { status: 'finished', exitCode };
    this.words = [`${profile.program} ${how} in command ${this.session.reached}. ${this.wayOn()}`];
    return { status: signal ? 'interrupted' : 'failed', exitCode };
  }

  /** Those that no process of the run has bound. */
  private unboundBreaks(): Breakpoint[] {
    const { hooks, run } = this.session;
    return hooks.neverBound().filter((each) => !run.record.boundBreaks?.includes(formatBreakpoint(each)));
  }

  private reportUnreached(): void {
    const { reporter, to } = this.session;
    for (const each of this.unboundBreaks()) {
      const hint =
        each.proc === undefined
          ? ' In a body that a package or the event loop runs, write `pause` or `bp` instead.'
          : '';
      reporter.note(
        `The breakpoint ${describeBreakpoint(each)} was never bound: the run loaded no command there.${hint}`,
      );
    }
    if (to && 'label' in to) reporter.note(`The script ended without reaching the label ${to.label}.`);
  }

  private newlyLost(): string[] {
    const { saver, resumption } = this.session;
    const lost = saver.newest?.lost.filter((what) => !resumption?.checkpoint.lost.includes(what)) ?? [];
    return lost.length > 0 ? [lostMessage(lost)] : [];
  }

  private wayOn(): string {
    const { saver, reached, run, code, script } = this.session;
    const main = code.sources.get(saver.newest?.stacks[0]!.frames[0]!.code.source ?? '') ?? script.source;
    return `${restartMessage({ checkpoint: saver.newest, main, reached, firstCommand: run.record.firstCommand }, 'future')} Go on with: ${resumeCommand(run)}`;
  }

  private async keepEarlierState(reason: 'error' | 'signal'): Promise<Saved> {
    const { options, saver, reporter } = this.session;
    const saved = options.isCopy ? {} : await saver.saveRemembered(reason);
    if (saved.problem !== undefined)
      reporter.error(`The state from before the failure could not be saved: ${saved.problem.replace(/\.$/, '')}.`);
    return saved;
  }

  private async exiting(exitCode: number): Promise<void> {
    if (this.outcome?.failure) {
      this.outcome.exitCode = exitCode;
      return;
    }
    if (await this.broken.hasBrokenPipeline()) return this.leaveBroken();
    if (exitCode !== 0) await this.keepEarlierState('error');
    this.outcome = { status: exitCode === 0 ? 'finished' : 'failed', exitCode };
    if (exitCode !== 0 && this.session.options.isAttended)
      this.words = [`The script exited with code ${exitCode}. ${this.wayOn()}`];
  }

  private async failed(message: string, trace: string, frames: string): Promise<string> {
    const { session } = this;
    const { code, codeService, extensions } = session;
    if (await this.broken.explainsError(message)) return this.leaveBroken();
    const failure = session.journalist.secrets.maskFailure(
      describeFailure(code, message, trace, frames, codeService.failedIn),
      parseList(await session.agent.call('Secrets')),
    );
    session.reached = failure.position.command;
    await this.keepEarlierState('error');
    const source = failedSource(code, frames, codeService.failedIn);
    this.outcome = { status: 'failed', exitCode: 1, failure };
    this.words = [
      failureMessage(failure, session.main!.source, source, session.resumption?.checkpoint.lost ?? []),
      ...this.newlyLost(),
      this.wayOn(),
    ];
    for (const extension of extensions) await extension.onFailure?.(failure);
    return '';
  }

  /** Ends the process at the state from before a program that a signal broke, so that its command runs again. */
  async leaveBroken(): Promise<never> {
    await this.session.agent.call('RecallBeforePipelines');
    await this.keepEarlierState('signal');
    this.words = [
      ...this.newlyLost(),
      `Stopped by a signal, which broke a program in command ${this.session.reached}. ${this.wayOn()}`,
    ];
    return this.quit({ status: 'paused', exitCode: PAUSED, checkpoint: this.session.saver.newest });
  }
}
