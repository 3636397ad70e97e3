import { Refusal } from '../refusal.js';
import type { Extension, SessionControl } from './extension.js';
import { after } from './timers.js';

const SECONDS_IN: Record<string, number> = { d: 86_400, h: 3600, m: 60, s: 1 };
const PART = /(\d+(?:\.\d+)?|\.\d+)([dhms])/g;

/** The milliseconds of `90s`, `1h30m`, a scheduler's `8:00:00`, or a plain number of seconds. */
export function parseDuration(text: string): number {
  const withUnits = text.replace(/^(\d+):(\d\d):(\d\d)$/, '$1h$2m$3s').replace(/^[\d.]+$/, '$&s');
  if (text === '' || withUnits.replace(PART, '') !== '')
    throw new Refusal(`--time-limit ${text} is not understood. Give a time such as 90s, 45m, 8h or 1h30m.`);
  return [...withUnits.matchAll(PART)].reduce(
    (sum, [, count, unit]) => sum + Number(count) * SECONDS_IN[unit!]! * 1000,
    0,
  );
}

/** Asks for a stop, as a signal does, once the time is up. */
export class TimeLimit implements Extension {
  private timer?: NodeJS.Timeout;

  /** `deadline` is on the clock of `performance.now()`, which starts with the process. */
  constructor(private readonly deadline: number) {}

  attach(session: SessionControl): void {
    const left = this.deadline - performance.now();
    // A timer is too short for a limit of many weeks, so the time is looked at again when it fires.
    if (left > 0) this.timer = after(left, () => this.attach(session)).unref();
    else session.stops.request({ reason: 'signal', label: null, cause: 'by the time limit' });
  }

  onEnd(): void {
    clearTimeout(this.timer);
  }
}
