// A program may take a signal, give up its work and still exit with 0, as ping does. Nothing tells that from a success,
// and to run a finished program again is a fault too. So its work counts as done, and the user is told of the doubt.
import type { Point, Timeline } from '../state/timeline.js';
import { PATIENCE_SECONDS } from './lossless-stop.js';
import { descendantsOf, outlives } from './processes.js';
import { deliverSignals } from './signal-delivery.js';

/** Scripts have many quick programs, and one is hardly ever caught by a signal. */
export const QUICK_MS = 100;

export interface EndedWork {
  name?: string;
  start: number;
  before?: Point;
}

export class DoubtfulWork {
  /** The first signal, unless the programs that ran then could only have died of it. */
  private signal?: { name: NodeJS.Signals; time: number };
  private hasHadSignal = false;
  private work?: EndedWork;
  private lastCheck: Promise<void> = Promise.resolve();

  constructor(
    private readonly timeline: Timeline,
    private readonly hostPid: () => number | undefined,
  ) {}

  noteSignal(name: NodeJS.Signals): void {
    // The script's programs ignore SIGXCPU.
    if (this.hasHadSignal || name === 'SIGXCPU') return;
    this.hasHadSignal = true;
    const host = this.hostPid();
    const programs = host === undefined ? [] : descendantsOf(host);
    // If none is left, one may have taken the signal and ended already.
    if (programs.length === 0 || programs.some((each) => outlives(each, name)))
      this.signal = { name, time: Date.now() };
  }

  forgetSignal(): void {
    this.hasHadSignal = false;
    this.signal = this.work = undefined;
    this.timeline.unpin(this);
  }

  /** For work that has exited with 0, or whose status is not to be had. */
  noteEnd(work: EndedWork): void {
    if (this.work || Date.now() - work.start < QUICK_MS) return;
    this.timeline.pin(work, work.before);
    this.lastCheck = this.lastCheck.then(deliverSignals).then(() => {
      const { signal } = this;
      if (!this.work && signal && work.start < signal.time && Date.now() < signal.time + PATIENCE_SECONDS * 1000) {
        this.work = work;
        this.timeline.pin(this, work.before);
      }
      this.timeline.unpin(work);
    });
  }

  /** The first work that ended soon after the signal. It is given out once. */
  async take(): Promise<(EndedWork & { signal: NodeJS.Signals }) | undefined> {
    await this.lastCheck;
    const { work, signal } = this;
    if (!work || !signal) return undefined;
    this.signal = undefined;
    return { ...work, signal: signal.name };
  }
}
