import { readFileSync } from 'node:fs';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { parseList } from '../tcl/list.js';
import type { Agent } from '../protocol/connection.js';

/** A signal to a group reaches its processes one by one, so a program may die before tclrun hears of it. */
const SIGNAL_LAG = 50;
/** A pipeline's start is noted only once it runs, so a signal from a little earlier may have reached it too. */
const START_LAG = 1000;
/** In /proc/PID/stat, counted from the field after the program's name. */
const EXIT_STATUS_FIELD = 49;
const AFTER_A_SIGNAL = /child killed|interrupted|broken pipe|I\/O error|input\/output error/i;

/** Whether a program that nobody has waited for has ended badly. Only Linux tells. */
function hasFailed(pid: string): boolean {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'latin1')
      .replace(/^.*\) /s, '')
      .split(' ');
    return Number(fields[EXIT_STATUS_FIELD]) !== 0;
  } catch {
    return false;
  }
}

/** Tells the failures that a signal caused, whose command must run again, from the script's own. */
export class KilledPrograms {
  /** When tclrun last got a signal, in milliseconds since the epoch. */
  private signalTime?: number;

  constructor(private readonly agent: Agent) {}

  noteSignal(): void {
    this.signalTime = Date.now();
  }

  forgetSignal(): void {
    this.signalTime = undefined;
  }

  /**
   * Whether a signal explains the failure of a program that began at `start`. A program that handles the signal fails
   * like any other, so a long one waits for a late signal too. A quick failure does not, as scripts may have many.
   */
  async explainsProgram(start: number, message: string): Promise<boolean> {
    const isWorthWaiting = AFTER_A_SIGNAL.test(message) || Date.now() - start > 10 * SIGNAL_LAG;
    await (isWorthWaiting ? this.awaitSignal() : setImmediate());
    return this.signalTime !== undefined && this.signalTime >= start - START_LAG;
  }

  /** The signal may also have ended the reader of standard output, or the terminal. */
  async explainsError(message: string): Promise<boolean> {
    if (!AFTER_A_SIGNAL.test(message)) return this.hasKilledPipeline();
    await this.awaitSignal();
    return this.signalTime !== undefined;
  }

  async hasKilledPipeline(): Promise<boolean> {
    const pids = parseList(await this.agent.call('PipelinePids'));
    if (pids.length === 0) return false;
    await setTimeout(SIGNAL_LAG);
    return this.signalTime !== undefined && pids.some(hasFailed);
  }

  private async awaitSignal(): Promise<void> {
    if (this.signalTime === undefined) await setTimeout(SIGNAL_LAG);
  }
}
