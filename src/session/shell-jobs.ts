// Follows the programs that a spawned or piped program runs in its turn, as a shell does for each line that the script
// sends. The shell may outlive a signal that kills such a job, and only the shell learns how the job ended.
import { readProc, statOf } from './processes.js';

export interface Job {
  name?: string;
  /** When it was first seen. */
  start: number;
}

export class ShellJobs {
  private readonly running = new Map<number, Job>();

  /** Looks at the children of these processes. Returns those that have ended since the last look. */
  findEnded(parents: Iterable<number>): Job[] {
    const children = [...parents].flatMap((pid) => readProc(`${pid}/task/${pid}/children`).match(/\d+/g) ?? []);
    const present = new Map(children.flatMap((pid) => statOf(Number(pid)) ?? []).map(({ pid, name }) => [pid, name]));
    const ended = [...this.running].filter(([pid]) => !present.has(pid));
    for (const [pid] of ended) this.running.delete(pid);
    for (const [pid, name] of present)
      this.running.set(pid, { name, start: this.running.get(pid)?.start ?? Date.now() });
    return ended.map(([, job]) => job);
  }
}
