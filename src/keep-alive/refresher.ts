import { isDeepStrictEqual } from 'node:util';
import type { Checkpoint } from '../../checkpoints/format.js';
import { assetPath } from '../assets.js';
import { plural } from '../inspect/runs.js';
import { formatBreakpoint, parseBreakpoint } from '../instrument/breakpoints.js';
import { carryOver, type Resumption } from '../plan/resumption.js';
import type { Setting } from '../plan/settings.js';
import { Refusal } from '../refusal.js';
import type { Extension, SessionControl } from '../session/extension.js';
import { goBackTo, liveAgentFiles, planInPlace } from '../session/in-place.js';
import type { Attach } from './protocol.js';
import { isTyped } from './relay-input.js';

/** Lets the waiting script run on. The value is what its pending `pause` returns. */
export type Resume = () => Promise<{ value?: string }>;

/** Brings a process that waits at a stop up to date with the files and flags of a resume. */
export class Refresher implements Extension {
  readonly agentFiles = [...liveAgentFiles(), assetPath('keep-alive/streams.tcl')];
  /** The source of the script's standard input, as `inputSource` names it. */
  input?: string;
  private session!: SessionControl;
  /** The host and init file that the process started with, which it cannot change. */
  private began!: { host: string; init?: string };
  /** Set while the stacks are being rebuilt: what the pending `pause` is then to return. */
  private arrival?: { value: string };
  /** The code that the host runs may differ from what the session knows, after an attempt that was refused. */
  private isStale = false;

  attach(session: SessionControl): void {
    this.session = session;
    this.began = { host: session.run.record.host, init: session.run.record.init };
  }

  /** What the script left unread of one input must not be taken for the start of another. Returns what to say. */
  async renewInput(source = isTyped(this.input) ? undefined : this.input): Promise<string[]> {
    const dropped = Number(await this.session.agent.call('RenewInput', source !== this.input));
    this.input = source;
    return dropped > 0
      ? [`What the script left unread of its earlier input is dropped: ${plural(dropped, 'character')}.`]
      : [];
  }

  /**
   * Does all that may be refused. The script goes on when the result is called. Unless it `isAtStop`, it has failed, and
   * is past the checkpoint.
   */
  async prepareFor(
    checkpoint: Checkpoint,
    { to, value = '', secretSettings }: Attach['plan'],
    isAtStop: boolean,
  ): Promise<Resume> {
    const { session } = this;
    const { run, hooks, reporter, stops } = session;
    const { host, init, breaks, script } = run.record;
    if (!isDeepStrictEqual({ host, init }, this.began))
      reporter.error('The kept process has its host and init file already. The new ones apply once it has ended.');
    const resumption = carryOver(run, checkpoint);
    const isEdited = resumption.files.length + resumption.anonymous.length > checkpoint.sources.length;
    const hasNewBreaks = breaks.some((text) => !hooks.breakpoints.map(formatBreakpoint).includes(text));
    // Anywhere but at the end of its batch, the agent already has the commands beyond a new --to.
    const passesTo = to !== undefined && 'command' in to && (checkpoint.reason !== 'to' || checkpoint.label !== null);
    const rebuilds = !isAtStop || this.isStale || isEdited || hasNewBreaks || passesTo;
    if (!isAtStop) await goBackTo(session, resumption);
    await this.applySettings(secretSettings);
    if (rebuilds && isAtStop) await this.readStacks();
    hooks.setBreakpoints(breaks.map((text) => parseBreakpoint(text, script)));
    await session.startup.configure();
    stops.stopAt(to);
    stops.scheduleAutosave();
    return rebuilds ? this.prepareRebuild(resumption, value, isAtStop) : async () => ({ value });
  }

  onArrival(): string | undefined {
    const { arrival } = this;
    this.arrival = undefined;
    return arrival?.value;
  }

  /** A setting that fails is dropped from the record, or it would refuse every later resume too. */
  private async applySettings(secretSettings?: Setting[]): Promise<void> {
    await this.session.startup.applySettings(secretSettings).catch((error: unknown) => {
      this.session.run.update({ settings: undefined });
      throw error;
    });
  }

  private async readStacks(): Promise<void> {
    const filter = await this.session.agent.call('ReadStacks');
    if (filter === '') return;
    const ways = `Resume without them (--no-breaks drops breakpoints), or go on from the checkpoint after: kill ${process.pid}`;
    throw new Refusal(
      `The kept process waits in the TclOO filter ${filter}, where it cannot take edits, new breakpoints or a numbered --to. ${ways}`,
    );
  }

  private async prepareRebuild(resumption: Resumption, value: string, isAtStop: boolean): Promise<Resume> {
    const { agent, restorer } = this.session;
    this.isStale = true;
    await restorer.adoptSources(resumption);
    const takeUpEdits = await planInPlace(this.session, resumption);
    return async () => {
      const start = await takeUpEdits();
      this.isStale = false;
      this.arrival = { value };
      // A script that has failed waits in a trace of the agent's, which would not fire again under a new stack.
      return agent.handOver(isAtStop ? 'RunOnTop' : 'Unwind', start);
    };
  }
}
