// Finds the programs that a shell of the script's has put into the background, as `exec sh -c {tool &}` does. Tcl
// knows nothing of them, and their parent is gone. Only Linux tells what is needed.
import { allPids, readProc, statOf } from './processes.js';

export interface Orphan {
  pid: number;
  name: string;
  /** The process that has adopted it. */
  parent: number;
}

const newestPid = (): number => Number(readProc('loadavg').split(' ').at(-1));

/** Beyond this many new process ids, it is quicker to list those that are in use. */
const MOST_TRIED = 64;

export class Orphans {
  private seenUpTo = newestPid();

  /** Those that have come since the last call. They are told from other jobs' by their process group. */
  findNew(): Orphan[] {
    const [from, to] = [this.seenUpTo, newestPid()];
    this.seenUpTo = to;
    // One new process is the program itself.
    if (to === from || to === from + 1) return [];
    const isNew = (pid: number): boolean => (from < to ? pid > from && pid <= to : pid > from || pid <= to);
    const pids =
      to > from && to - from <= MOST_TRIED
        ? Array.from({ length: to - from }, (_, index) => from + 1 + index)
        : allPids().filter(isNew);
    const running = pids.flatMap((pid) => statOf(pid) ?? []);
    const ownGroup = running.length > 0 ? statOf(process.pid)?.group : undefined;
    return running.filter(({ pid, parent, group }) => {
      // The shell that watches over a host is an orphan too.
      const isAdopted = group === ownGroup && parent !== process.pid && statOf(parent)?.group !== group;
      return isAdopted && parent > 0 && !readProc(`${pid}/cmdline`).includes('/launch.sh\0');
    });
  }
}
