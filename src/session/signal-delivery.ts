import { isMainThread } from 'node:worker_threads';

/** It does nothing by default, and the system delivers it after the signals that stop a run. */
const MARKER = 'SIGURG';

/**
 * Settles once the listeners have run for each signal that this process has been sent so far. Node may otherwise hand
 * on the agent's message about a killed program first, however long ago the signal came.
 */
export function deliverSignals(): Promise<void> {
  if (!isMainThread) return Promise.resolve();
  return new Promise((resolve) => {
    process.once(MARKER, () => resolve());
    process.kill(process.pid, MARKER);
  });
}
