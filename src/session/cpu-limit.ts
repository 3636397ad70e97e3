// A process that reaches its soft limit on CPU time gets SIGXCPU, and no other process hears of it. The host ignores
// that signal. Linux raises the limit by a second each time that it sends one, and that can be seen from outside.
import { readProc } from './processes.js';

const WATCH_MS = 250;

/** In seconds. Nothing if there is no limit, or the system does not tell. */
function softLimitOf(pid: number): number | undefined {
  const seconds = /^Max cpu time +(\d+)/m.exec(readProc(`${pid}/limits`))?.[1];
  return seconds === undefined ? undefined : Number(seconds);
}

/** Calls `onReached` once, when the host has used up the CPU time that it inherits. With no limit there is no timer. */
export function watchCpuLimit(hostPid: () => number | undefined, onReached: () => void): NodeJS.Timeout | undefined {
  const inherited = softLimitOf(process.pid);
  if (inherited === undefined) return undefined;
  const timer = setInterval(() => {
    const pid = hostPid();
    if (pid === undefined || (softLimitOf(pid) ?? inherited) <= inherited) return;
    clearInterval(timer);
    onReached();
  }, WATCH_MS);
  return timer.unref();
}
