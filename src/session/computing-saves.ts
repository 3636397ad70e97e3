// Holds back the automatic checkpoint of a large state while the script only computes. All that a crash then costs is
// time, and a save would cost a good part of that for sure.
import { isWorthSavingAfterComputing } from '../checkpoint-policy.js';
import type { Agent } from '../protocol/connection.js';
import { readProc } from './processes.js';

/** Zero where the system does not tell. */
function megabytesOf(pid: number | undefined): number {
  return Number(/^RssAnon:\s*(\d+)/m.exec(readProc(`${pid}/status`))?.[1] ?? 0) / 1024;
}

export class ComputingSaves {
  /** How things stood at the last checkpoint, or else at the start. */
  private last = { time: performance.now(), costMs: 0, megabytes: 0, actions: '0' };

  constructor(
    private readonly agent: Agent,
    private readonly hostPid: () => number | undefined,
  ) {}

  /** Only while the agent waits. */
  async noteSave(costMs: number): Promise<void> {
    const actions = await this.agent.call('OutsideActions');
    this.last = { time: performance.now(), costMs, megabytes: megabytesOf(this.hostPid()), actions };
  }

  /** Only while the agent waits. */
  async shouldWait(): Promise<boolean> {
    const { time, costMs, megabytes, actions } = this.last;
    const growth = megabytesOf(this.hostPid()) - megabytes;
    if (isWorthSavingAfterComputing(performance.now() - time, costMs, growth)) return false;
    return (await this.agent.call('OutsideActions')) === actions;
  }
}
