import { existsSync, rmSync } from 'node:fs';
import type { Checkpoint, RunStatus } from '../../checkpoints/format.js';
import { openStore, type StoredRun } from '../../checkpoints/index.js';
import { dropKept, readKept, withoutAdvice, writeKept } from '../../checkpoints/kept.js';
import { findHost } from '../hosts/index.js';
import { formatBreakpoint } from '../instrument/breakpoints.js';
import { readSourceFile } from '../instrument/sources.js';
import { stopMessage } from '../plan/messages.js';
import type { Plan } from '../plan/plan.js';
import { carryOver, mainFileOf } from '../plan/resumption.js';
import { Refusal } from '../refusal.js';
import type { Reporter } from '../reporter.js';
import type { Extension } from '../session/extension.js';
import { withoutLosses } from '../session/in-place.js';
import { type Outcome, PAUSED } from '../session/outcome.js';
import { Session } from '../session/session.js';
import { STOPPING } from '../session/signals.js';
import type { Stop } from '../session/stops.js';
import { stampFiles } from '../state/open-files.js';
import type { Attachment } from './attachment.js';
import { type Attach, hasTerminal, socketIn, type ToClient, type Wiring } from './protocol.js';
import { type Resume, Refresher } from './refresher.js';
import { ClientServer } from './server.js';

const WATCH_MS = 500;
const FIRST_CLIENT_MS = 30_000;
/** A script that has not stopped this long after its terminal closed may be waiting for that very terminal. */
const HUNG_UP_MS = 2000;
const KILLED = 137;

/** What the command line adds to a kept session. */
export interface Fronts {
  /** For as long as the process lives. */
  forProcess(request: Attach): Promise<Extension[]>;
  /** Attached when a client comes, and ended when it leaves. */
  forVisit(request: Attach): Extension[];
}

function planOf(run: StoredRun, request: Attach): Plan {
  const { checkpoint } = request;
  const resumption = checkpoint && carryOver(run, checkpoint);
  const script = resumption ? mainFileOf(resumption) : readSourceFile(run.record.script, run.record.encoding);
  return { ...request.plan, run, profile: findHost(run.record.host), script, resumption };
}

function refusalOf(error: unknown): ToClient {
  const { message, stack, syscall } = error as NodeJS.ErrnoException;
  return {
    kind: 'refusal',
    text:
      error instanceof Refusal || syscall
        ? message
        : `This is a fault in tclrun; saved checkpoints are safe. Please report it.\n${stack}`,
  };
}

/** Owns a session for clients that come and go. It holds the run's lock only while one is attached. */
export class Keeper implements Extension {
  private session!: Session;
  private readonly server: ClientServer;
  private readonly refresher = new Refresher();
  private readonly parent = process.ppid;
  /** The extensions that last for one client's attachment. */
  private clientExtensions: Extension[] = [];
  /** Lets go of the run's lock. */
  private release?: () => void;
  private hasStopped = false;
  /** Whether the script is at a stop, with no client that has resumed it. */
  private isWaiting = false;
  /** What the run's record says meanwhile. */
  private waitingStatus: RunStatus = 'paused';
  private readonly reporter: Reporter = {
    note: (text) => this.server.client?.note(text),
    error: (text) => this.server.client?.error(text),
  };

  constructor(
    private readonly folder: string,
    private readonly wiring: Wiring,
    private readonly fronts: Fronts,
  ) {
    this.server = new ClientServer(folder, wiring, (client) => this.continueVisit(client));
  }

  async serve(): Promise<never> {
    // Each visit leaves its signal handlers behind.
    process.setMaxListeners(0);
    for (const signal of STOPPING)
      process.on(signal, () => this.isWaiting && (signal === 'SIGTERM' || signal === 'SIGHUP') && this.end());
    const patience = setTimeout(() => this.exit(), FIRST_CLIENT_MS);
    const first = await this.server.nextClient();
    clearTimeout(patience);
    await this.server.dismiss(await this.runSession(first).catch(refusalOf));
    return this.exit();
  }

  async onStop({ checkpoint, reason, cause }: Stop): Promise<{ value?: string } | void> {
    if (!checkpoint) return;
    const { session, reporter } = this;
    const exitCode = reason === 'to' ? 0 : PAUSED;
    this.recordStop(checkpoint, exitCode);
    await this.endVisit();
    this.sayKept(checkpoint);
    reporter.note(stopMessage(session.run, checkpoint, session.mainSource, cause));
    return this.waitAt(checkpoint, exitCode, true);
  }

  async onScriptEnd({ status, exitCode }: Outcome): Promise<void> {
    const { session } = this;
    const checkpoint = session.newestCheckpoint;
    if (status === 'finished' || !checkpoint) return;
    // An `exit` that no error or test has led to is the script's end, whatever its code. A resume would only repeat it.
    const resumePoint = session.saver.timeline.points.find((point) => point.checkpoint === checkpoint);
    if (resumePoint?.failed?.kind === 'exit') return;
    await session.agent.call('FlushAll');
    await session.agent.call('Hold');
    await this.endVisit();
    this.sayKept(checkpoint);
    writeKept(session.run, this.folder, checkpoint.id);
    session.concludeInPlace(exitCode);
    await this.waitAt(checkpoint, exitCode, false);
  }

  private sayKept({ lost }: Checkpoint): void {
    const held = lost.filter((what) => !this.session.resumption?.checkpoint.lost.includes(what));
    this.reporter.note(
      `Process ${process.pid} is kept alive.${held.length > 0 ? ` Kept only while it lives: ${held.map(withoutAdvice).join('; ')}.` : ''}`,
    );
  }

  /** Serves clients until one of them resumes the script. */
  private async waitAt(checkpoint: Checkpoint, exitCode: number, isAtStop: boolean): Promise<{ value?: string }> {
    const { session } = this;
    this.waitingStatus = session.run.record.status;
    for (let last: ToClient = { kind: 'exit', code: exitCode }; ;) {
      const client = await this.waitForClient(last);
      try {
        return this.beginVisit(client, await this.prepareResume(client, checkpoint, isAtStop));
      } catch (error) {
        if (!(error instanceof Refusal)) return session.shutdown.abort(error);
        last = refusalOf(error);
      }
    }
  }

  onScreen(isTaken: boolean): void {
    for (const extension of this.clientExtensions) extension.onScreen?.(isTaken);
  }

  private async runSession(client: Attachment): Promise<ToClient> {
    const { request } = client;
    // The shell that started this process has changed the environment.
    for (const name of Object.keys(process.env)) delete process.env[name];
    Object.assign(process.env, request.environment);
    const run = openStore({ named: request.store }).run(request.run)!;
    this.release = await run.lock();
    try {
      await client.open('new');
      const extensions = [...(await this.fronts.forProcess(request)), this.refresher, this];
      this.session = new Session(planOf(run, request), {
        reporter: this.reporter,
        extensions,
        isAttended: request.isAttended,
        isKept: true,
      });
      this.refresher.input = request.input;
      setInterval(() => this.server.isOpen && this.isAbandoned() && this.end(), WATCH_MS);
      const { status, exitCode } = await this.beginVisit(client, () => this.session.start());
      if (status !== 'finished') this.reporter.note('The process is not kept alive, as its script has ended.');
      return { kind: 'exit', code: exitCode };
    } finally {
      await this.endVisit();
      if (!this.isWaiting) dropKept(run);
      if (request.isNew && !this.hasStopped && !this.session?.hasBegun) run.store.remove(run);
      this.release?.();
    }
  }

  private async waitForClient(last: ToClient): Promise<Attachment> {
    this.release?.();
    this.hasStopped = this.isWaiting = true;
    // Should the host die now, the run's record is not this process's to write.
    this.session.startup.markWaiting();
    await this.server.dismiss(last);
    return this.server.nextClient();
  }

  private async prepareResume(client: Attachment, checkpoint: Checkpoint, isAtStop: boolean): Promise<Resume> {
    const { run, shutdown, startup, agent } = this.session;
    const { request } = client;
    this.release = await run.lock();
    if (run.lastCheckpoint()?.id !== checkpoint.id)
      return shutdown.abort(new Refusal('The run has gone on without its kept process. Resume it again.'));
    // Paths in messages are the client's.
    process.chdir(request.folder);
    process.env.TCLRUN_STORE = request.environment.TCLRUN_STORE ?? '';
    const from = request.checkpoint ?? checkpoint;
    const inputNotes = await this.refresher.renewInput(request.input);
    await agent.call(
      'SetPlainNewlines',
      ['stdout', 'stderr'].filter((_, index) => this.wiring[index + 1] === 'screen' && !request.terminals[index + 1]),
    );
    await client.open('stopped');
    for (const note of [...inputNotes, ...withoutLosses(request.plan.notes, from)]) client.note(note);
    for (const warning of request.plan.warnings ?? []) client.error(warning);
    const resume = await this.refresher.prepareFor(from, request.plan, isAtStop);
    if (client.isGone) throw new Refusal('The resume was ended before the script went on.');
    startup.markRunning();
    shutdown.forgetSignal();
    return resume;
  }

  private beginVisit<Result>(client: Attachment, resume: () => Result): Result {
    this.isWaiting = false;
    this.clientExtensions = this.fronts.forVisit(client.request);
    for (const extension of this.clientExtensions) extension.attach?.(this.session);
    this.follow(client);
    return resume();
  }

  /** The new client has a terminal, so the stop for the closed one is wanted no more. */
  private continueVisit(client: Attachment): void {
    if (this.isWaiting) return;
    this.session.stops.dropRequest();
    this.session.shutdown.forgetSignal();
    this.follow(client);
  }

  private follow(client: Attachment): void {
    client.passSignals((signal) => {
      if (signal === 'SIGHUP' && this.wiring[0] === 'keyboard') setTimeout(() => this.offerRejoin(client), HUNG_UP_MS);
      process.emit(signal, signal);
    });
    void client.gone.then(() => !this.isWaiting && this.server.client === client && this.end());
  }

  private offerRejoin(client: Attachment): void {
    if (this.isWaiting || this.server.client !== client) return;
    try {
      writeKept(this.session.run, this.folder, this.session.newestCheckpoint?.id ?? 0);
      client.isReplaceable = true;
    } catch {
      // A store that cannot be written just now is no reason to lose the process.
    }
  }

  private async endVisit(): Promise<void> {
    this.server.client?.passSignals(() => {});
    for (const extension of this.clientExtensions.splice(0)) await extension.onEnd?.();
  }

  private recordStop(checkpoint: Checkpoint, exitCode: number): void {
    const { run, hooks, saver } = this.session;
    const breaks = hooks.breakpoints.map(formatBreakpoint);
    const unbound = hooks.neverBound().map(formatBreakpoint);
    const boundBreaks = breaks.filter((text) => !unbound.includes(text) || run.record.boundBreaks?.includes(text));
    writeKept(run, this.folder, checkpoint.id);
    run.update({ status: 'paused', exitCode, leftFiles: stampFiles(saver.writtenFiles), breaks, boundBreaks });
  }

  /** Whether nobody could attach any more, or the run has gone on from its checkpoint in another process. */
  private isAbandoned(): boolean {
    const { run } = this.session;
    try {
      if (!existsSync(socketIn(this.folder)) || !existsSync(run.folder)) return true;
      const { pid } = readKept(run)?.owner ?? process;
      return (
        pid !== process.pid ||
        (run.store.run(run.record.id)?.record.status ?? this.waitingStatus) !== this.waitingStatus
      );
    } catch {
      // A store that cannot be read just now is no reason to lose the process.
      return false;
    }
  }

  /** Ends the host and all that it started. */
  private end(): void {
    this.session.shutdown.interrupt(KILLED);
  }

  private exit(): never {
    rmSync(this.folder, { recursive: true, force: true });
    // `script` would wait for ever to hand on output that nobody reads.
    if (hasTerminal(this.wiring) && process.ppid === this.parent) process.kill(this.parent, 'SIGKILL');
    process.exit(0);
  }
}
