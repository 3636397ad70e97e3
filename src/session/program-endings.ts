// How a program of the script's has ended.
import { existsSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';

/** `badly` is any failure but death by one of the signals below. It is `unknown` when the status is not to be had. */
export type Ending = 'well' | 'badly' | 'unknown' | NodeJS.Signals;

/** The signals that bear on a stop, in the words that Tcl has for them after "child killed". */
const SIGNAL_WORDS: [NodeJS.Signals, RegExp][] = [
  ['SIGTERM', /^(?:software )?termination/],
  ['SIGINT', /^interrupt/],
  ['SIGHUP', /^hangup/],
  ['SIGUSR1', /^user-defined signal 1/],
  ['SIGUSR2', /^user-defined signal 2/],
  ['SIGPIPE', /^write on pipe/],
];

/** In /proc/PID/stat, counted from the field after the program's name. */
const EXIT_STATUS_FIELD = 49;

/** From the message of Tcl's error, in which the agent may also give the signal's name. */
export function endingIn(message: string): Ending {
  const words = /child killed: ([^\n]*)\s*$/.exec(message)?.[1] ?? '';
  return SIGNAL_WORDS.find(([name, pattern]) => name === words || pattern.test(words))?.[0] ?? 'badly';
}

/** Nothing while the process runs. Only Linux tells the status of one that its parent has not collected yet. */
export function endingOf(pid: number): Ending | undefined {
  let fields: string[];
  try {
    fields = readFileSync(`/proc/${pid}/stat`, 'latin1')
      .replace(/^.*\) /s, '')
      .split(' ');
  } catch {
    return !existsSync('/proc/self/stat') && exists(pid) ? undefined : 'unknown';
  }
  const [state = ''] = fields;
  const status = Number(fields[EXIT_STATUS_FIELD]);
  // The status is there a moment before the process has ended. In a suspended one, it is the signal that suspended it.
  if (status === 0 || /t/i.test(state)) return state === 'Z' ? 'well' : undefined;
  // A shell reports the death of its own program as 128 and the signal.
  const number = status & 0x7f || (status >> 8) - 128;
  return SIGNAL_WORDS.find(([name]) => constants.signals[name] === number)?.[0] ?? 'badly';
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
