// Tells the failures that a signal caused, whose work must be done again, from the script's own.
//
// A scheduler signals the processes of a job one by one, so a program may die, and the script go on from that, before
// tclrun hears anything. Each piece of outside work therefore keeps the point from before it until a while after it
// has failed.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Agent } from '../protocol/connection.js';
import { readCommandLine } from '../state/command-line.js';
import type { Point, Timeline } from '../state/timeline.js';
import { parseList } from '../tcl/list.js';
import { type DoubtfulWork, QUICK_MS } from './doubtful-work.js';
import { PATIENCE_SECONDS } from './lossless-stop.js';
import { Orphans } from './orphans.js';
import { type Ending, endingIn, endingOf } from './program-endings.js';
import { type Job, ShellJobs } from './shell-jobs.js';
import { deliverSignals } from './signal-delivery.js';

/** How many milliseconds before tclrun's signal some work may have ended, and still count as killed by it. */
const LAGS = {
  /** It died of that very signal. */
  sameSignal: 10_000,
  /** It failed, as a program does that handles the signal. */
  failure: 1500,
  /** Ctrl-C reaches all processes at once. This also holds where nobody knows how a program ended. */
  slight: 150,
};
/** How long a stop, or the end of the script, waits for a signal to reach the rest of the job. */
const SETTLING_MS = 250;
const LOOK_MS = 100;
/** A program's start is noted only once it runs, so a signal from a little earlier may have reached it too. */
const START_LAG = 1000;
/** A script need not wait for what it spawns, and each program that is remembered holds on to a snapshot. */
const MOST_UNCOLLECTED = 20;
/** A shell's job that has run for this long is unlikely to end by itself at the very moment of a signal. */
const LONG_JOB_MS = 5000;
const AFTER_A_SIGNAL = /child killed|interrupted|broken pipe|I\/O error|input\/output error/i;

/** Something outside the interpreter that the script's state depends on. Times are milliseconds since the epoch. */
export interface Work {
  kind: 'exec' | 'pipeline' | 'spawn' | 'background' | 'job' | 'handler' | 'output' | 'input';
  name?: string;
  start: number;
  /** Where the run goes on if this was killed. */
  before?: Point;
  /** The number of the error that it raised. */
  serial?: number;
  /** Its processes that have not been seen to end. */
  running: Set<number>;
  pids: number[];
  /** What its processes run in their turn, if the script talks to them. */
  jobs?: ShellJobs;
  /** The worst ending among them, and when that was seen. */
  failure?: { ending: Ending; time: number };
}

export class KilledPrograms {
  /** Set when the script's handler of the signal was held back, but forked children have one like it. */
  mayChildrenHaveHandled = false;
  private hasForked = false;
  /** `before` is where the run goes on if a handler of the script's has taken the signal too. */
  private signal?: { name: NodeJS.Signals; time: number; before?: Point };
  private readonly works = new Set<Work>();
  /** By their process ids: the point from before the programs whose channel the script may still have. */
  private readonly uncollected = new Map<string, { before?: Point }>();
  /** A point that has lost the channel of a program which has ended since, and the one to take in its place. */
  private readonly spoilt: { point?: Point; before?: Point } = {};
  private readonly orphans = new Orphans();
  private input?: Work;
  private timer?: NodeJS.Timeout;

  /** `onKilled` is called, while the agent waits, when the script is about to see what a signal has done. */
  constructor(
    agent: Agent,
    private readonly timeline: Timeline,
    private readonly doubtful: Pick<DoubtfulWork, 'noteEnd'>,
    onKilled: () => Promise<void>,
  ) {
    agent.on('programsStarted', (kind, pids, name) => {
      const work = this.add(kind as Work['kind'], parseList(pids).map(Number));
      work.name = name;
      this.hasForked ||= name === 'fork';
      if (kind === 'background') return;
      work.jobs = new ShellJobs();
      this.awaitCollection(pids, work.before);
    });
    agent.on('programsCollected', (pids) => {
      const programs = this.uncollected.get(pids);
      if (!programs) return;
      Object.assign(this.spoilt, { point: timeline.lastSafePoint(), before: programs.before });
      timeline.pin(this.spoilt, programs.before);
      this.forgetUncollected(pids);
    });
    agent.overhear('programRan', (_folder, words, start) => {
      const [name] = readCommandLine(words).programs;
      doubtful.noteEnd({ name, start: Number(start), before: timeline.lastSafePoint() });
      for (const { pid, name, parent } of this.orphans.findNew()) {
        this.add('background', [pid]).name = name;
        agent.tell('NoteBackground', pid, name, parent);
      }
    });
    agent.on('collecting', () => this.look());
    agent.on('programDismissed', (pid) => {
      this.look();
      const work = this.workOf(pid);
      if (work && !work.failure) this.drop(work);
    });
    agent.on('programsEnded', async (pids, problem) => {
      const work = this.workOf(pids);
      if (!work) return;
      const ending = problem === '' ? 'well' : endingIn(problem);
      work.running.clear();
      if (ending === 'well') {
        doubtful.noteEnd({ ...work });
        return this.drop(work);
      }
      work.failure = { ending, time: work.failure?.time ?? Date.now() };
      await deliverSignals();
      if (this.isKilled(work)) await onKilled();
    });
    agent.on('handlerDue', async (name) => {
      await deliverSignals();
      if (this.signal?.name !== name) await sleep(LOOK_MS);
      const { signal } = this;
      if (signal?.name !== name) return;
      // A signal that has a handler cuts short the command that is waiting, whose result is then of no use.
      this.addFailed('handler', signal.name, { start: signal.time, before: signal.before });
      this.mayChildrenHaveHandled = this.hasForked;
      await onKilled();
    });
    agent.on('streamBroke', (serial) => {
      if (![...this.works].some(({ kind }) => kind === 'output'))
        this.addFailed('output', 'SIGPIPE', { serial: +serial });
    });
    agent.on('inputBegins', () => {
      if (this.input && !this.input.failure) this.drop(this.input);
      this.input = this.add('input', []);
    });
    agent.on('inputEnded', async (isTerminal) => {
      const { input } = this;
      if (!input) return;
      await deliverSignals();
      // A terminal that closes ends the input before the shell passes on SIGHUP.
      input.failure = { ending: isTerminal === '1' ? 'SIGHUP' : 'unknown', time: Date.now() };
      if (this.isKilled(input)) await onKilled();
    });
  }

  noteSignal(name: NodeJS.Signals): void {
    const before = this.signal?.name === name ? this.signal.before : this.lastWholePoint();
    this.signal = { name, time: Date.now(), before };
    this.timeline.pin(this, before);
    this.look();
  }

  forgetSignal(): void {
    this.signal = undefined;
    this.timeline.unpin(this);
    for (const work of this.works) if (work.failure) this.drop(work);
  }

  /** The point from before the newest spawned or piped program that the script has not collected. */
  get beforeOpenProgram(): Point | undefined {
    return [...this.uncollected.values()].at(-1)?.before;
  }

  /** Whether a signal explains the failure of an `exec` that began at `start`. If not, a later one still may. */
  async explainsExec(start: number, message: string): Promise<boolean> {
    const ending = endingIn(message);
    const isRoutine = ending === 'badly' && Date.now() - start < QUICK_MS;
    await deliverSignals();
    if (!this.signal && ending !== 'badly') await sleep(LOOK_MS);
    if (this.signal && this.signal.time >= start - START_LAG) return true;
    if (!isRoutine) this.addFailed('exec', ending, { start });
    return false;
  }

  /** Whether a signal explains the error that has ended the script. */
  async explainsError(message: string): Promise<boolean> {
    if (!AFTER_A_SIGNAL.test(message)) return false;
    if (!this.signal) await sleep(LOOK_MS);
    return this.signal !== undefined;
  }

  /**
   * The earliest work that a signal has killed. `killedSince` is the start of a program which that signal is known to
   * have reached: what had ended by then was not there to be reached.
   */
  async earliestKilled(killedSince = 0): Promise<Work | undefined> {
    await this.settle();
    const killed = [...this.works].filter((work) => this.isKilled(work));
    const isSure = ({ failure }: Work): boolean => failure?.ending === this.signal?.name;
    const since = Math.max(killedSince, ...killed.filter(isSure).map(({ start }) => start));
    const order = ({ before }: Work): number => (before ? this.timeline.points.indexOf(before) : -1);
    return killed
      .filter((work) => isSure(work) || (work.failure?.time ?? 0) > since)
      .toSorted((one, other) => order(one) - order(other))[0];
  }

  /**
   * A program may take its time over a signal, so a script that ends meanwhile waits to see whether that was killed.
   * Returns those that still run in the end.
   */
  async awaitSignalled(): Promise<Work[]> {
    if (this.works.size > 0) await deliverSignals();
    const signalTime = this.signal?.time ?? 0;
    const inDoubt = (): Work[] => {
      this.look();
      return [...this.works].filter(({ running, start }) => running.size > 0 && start - START_LAG < signalTime);
    };
    while (inDoubt().length > 0 && Date.now() < signalTime + PATIENCE_SECONDS * 1000) await sleep(LOOK_MS);
    return inDoubt();
  }

  /** Gives a signal that has reached only some of the job's processes the time to reach the others. */
  private async settle(): Promise<void> {
    if (this.works.size === 0) return;
    const isAnyRunning = this.look();
    await deliverSignals();
    const failures = [...this.works].flatMap(({ failure }) => (failure && failure.ending !== 'unknown' ? failure : []));
    const since = this.signal
      ? isAnyRunning
        ? this.signal.time
        : 0
      : Math.max(0, ...failures.map(({ time }) => time));
    const left = since + SETTLING_MS - Date.now();
    if (left <= 0) return;
    await sleep(left);
    this.look();
  }

  private isKilled({ kind, start, failure }: Work): boolean {
    const { signal } = this;
    if (!signal || !failure || signal.time < start - START_LAG) return false;
    // Ctrl-C does not reach the terminal of a spawned program, and it kills a piped one along with its jobs.
    if (kind === 'job' && (signal.name === 'SIGINT' || failure.time > signal.time + SETTLING_MS)) return false;
    return failure.time >= signal.time - lagOf(failure.ending, signal.name);
  }

  /** Notes which programs have ended, and forgets what no signal can explain any more. Returns whether any still run. */
  private look(): boolean {
    const now = Date.now();
    let isAnyRunning = false;
    for (const work of this.works) {
      for (const pid of work.running) {
        const ending = endingOf(pid);
        if (ending === undefined) continue;
        work.running.delete(pid);
        if (ending === 'well') this.doubtful.noteEnd({ ...work });
        if (ending !== 'well' && (!work.failure || ending !== 'unknown')) work.failure = { ending, time: now };
      }
      for (const job of work.jobs?.findEnded(work.running) ?? [])
        if (work.running.size > 0) this.noteJobEnded(job, work);
      isAnyRunning ||= work.running.size > 0;
      const { failure, running, kind } = work;
      const isOver = failure ? now - failure.time > longestLag(failure.ending) : kind !== 'input';
      if (running.size === 0 && isOver && !this.isKilled(work)) this.drop(work);
    }
    return isAnyRunning;
  }

  /** The last safe point that has lost neither a channel to a program nor a forked child. */
  private lastWholePoint(): Point | undefined {
    const running = [...this.works].find((work) => (work.jobs || work.name === 'fork') && work.running.size > 0);
    return running ? running.before : this.lastUnspoiltPoint();
  }

  private lastUnspoiltPoint(): Point | undefined {
    const last = this.timeline.lastSafePoint();
    return last === this.spoilt.point ? this.spoilt.before : last;
  }

  /** A shell that is gone cannot be entered again, so a job that must run again takes all of the shell's work with it. */
  private noteJobEnded({ name, start }: Job, { before }: Work): void {
    const { signal } = this;
    const now = Date.now();
    if (now - start >= LONG_JOB_MS) {
      this.addFailed('job', 'unknown', { name, start, before });
    } else if (signal && signal.name !== 'SIGINT' && now <= signal.time + SETTLING_MS) {
      this.doubtful.noteEnd({ name, start, before });
    }
  }

  /** `known` takes the place of what would be assumed of work that begins now. */
  private add(kind: Work['kind'], pids: number[], known: Partial<Work> = {}): Work {
    // A point at which another pipeline or spawned program was running has lost that one, and so is of no use.
    const hasChannel = kind === 'pipeline' || kind === 'spawn';
    const outer = hasChannel && [...this.works].find((each) => each.kind === kind && each.running.size > 0);
    const before = outer ? outer.before : this.lastUnspoiltPoint();
    const work = { kind, start: Date.now(), before, pids, running: new Set(pids), ...known };
    this.works.add(work);
    this.timeline.pin(work, work.before);
    this.timer ??= setInterval(() => this.look(), LOOK_MS).unref();
    return work;
  }

  private awaitCollection(pids: string, before: Point | undefined): void {
    const programs = { before };
    this.uncollected.set(pids, programs);
    this.timeline.pin(programs, before);
    const [oldest = ''] = this.uncollected.keys();
    if (this.uncollected.size > MOST_UNCOLLECTED) this.forgetUncollected(oldest);
  }

  private forgetUncollected(pids: string): void {
    this.timeline.unpin(this.uncollected.get(pids) ?? {});
    this.uncollected.delete(pids);
  }

  private addFailed(kind: Work['kind'], ending: Ending, known: Partial<Work>): void {
    this.add(kind, [], { ...known, failure: { ending, time: Date.now() } });
  }

  private drop(work: Work): void {
    this.works.delete(work);
    this.timeline.unpin(work);
    if (this.works.size === 0) this.dispose();
  }

  dispose(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private workOf(pids: string): Work | undefined {
    const first = Number(parseList(pids)[0]);
    return [...this.works].findLast((work) => work.pids[0] === first);
  }
}

function lagOf(ending: Ending, signal: NodeJS.Signals): number {
  if (ending === signal) return LAGS.sameSignal;
  return signal !== 'SIGINT' && (ending === 'badly' || ending === 'SIGPIPE') ? LAGS.failure : LAGS.slight;
}

function longestLag(ending: Ending): number {
  return ending === 'badly' || ending === 'unknown' || ending === 'SIGPIPE' ? LAGS.failure : LAGS.sameSignal;
}
