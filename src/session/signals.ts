import { closeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { watchCpuLimit } from './cpu-limit.js';
import type { Extension, SessionControl } from './extension.js';
import { isUnderNohup } from './nohup.js';

export const STOPPING: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGUSR1', 'SIGUSR2', 'SIGXCPU'];
export const ENDED_BY_CTRL_C = 130;
/** After this many milliseconds without a stop, a signal would seem to be lost. */
const PATIENCE = 2000;

export function isIgnored(signal: NodeJS.Signals): boolean {
  return signal === 'SIGHUP' && isUnderNohup();
}

const TERMINALS = [0, 1, 2].filter((descriptor) => isatty(descriptor));

/** Node puts a terminal's modes back when it exits, and aborts if that terminal has hung up. */
function closeLostTerminals(): void {
  for (const descriptor of TERMINALS.splice(0)) if (!isatty(descriptor)) closeSync(descriptor);
}

/** Turns signals into a stop at the next safe point. A second Ctrl-C ends the run at once. */
export class Signals implements Extension {
  private session!: SessionControl;
  private hasHadCtrlC = false;
  private reminder?: NodeJS.Timeout;
  private cpuWatch?: NodeJS.Timeout;

  private readonly onSignal = (signal: NodeJS.Signals): void => {
    const { shutdown, stops, reporter } = this.session;
    if (signal === 'SIGINT' && this.hasHadCtrlC) return shutdown.interrupt(ENDED_BY_CTRL_C);
    if (signal === 'SIGINT') reporter.note('Stopping at the next safe point. Press Ctrl-C again to end at once.');
    this.hasHadCtrlC ||= signal === 'SIGINT';
    if (signal === 'SIGHUP') process.off('exit', closeLostTerminals).on('exit', closeLostTerminals);
    shutdown.noteSignal(signal);
    // An ignored one may still have killed a program of the script, which must then run again.
    if (isIgnored(signal)) return;
    stops.request({ reason: 'signal', label: null });
    if (signal !== 'SIGINT')
      this.reminder ??= setTimeout(
        () => reporter.note(`Got ${signal}. The run stops at the next safe point.`),
        PATIENCE,
      ).unref();
  };

  attach(session: SessionControl): void {
    this.session = session;
    for (const signal of STOPPING) process.on(signal, this.onSignal);
    this.cpuWatch = watchCpuLimit(
      () => session.host.subprocess?.pid,
      () => this.onSignal('SIGXCPU'),
    );
  }

  onEnd(): void {
    clearTimeout(this.reminder);
    clearInterval(this.cpuWatch);
    // A late signal must not cut the last writes short, so it is still taken, and dropped.
    for (const signal of STOPPING) process.on(signal, () => {}).off(signal, this.onSignal);
  }
}
