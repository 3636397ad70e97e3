import { existsSync, readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { errorCode } from './disk.js';
import type { Owner } from './format.js';
import { isSameFile } from './moves.js';

let self: Owner | undefined;

/** Undefined when there is no such process, or only its zombie. */
function birthOf(pid: number): string | undefined {
  try {
    const status = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const fields = status.slice(status.lastIndexOf(')') + 2).split(' ');
    return fields[0] === 'Z' ? undefined : fields[19];
  } catch {
    return undefined;
  }
}

function currentSystem(): string | undefined {
  try {
    return `${readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').trim()} ${readlinkSync('/proc/self/ns/pid')}`;
  } catch {
    return undefined;
  }
}

export function thisProcess(): Owner {
  return (self ??= { pid: process.pid, host: hostname(), system: currentSystem(), born: birthOf(process.pid) });
}

/** Undefined when this machine cannot tell, as for a process on another node. */
export function isAlive(owner: Owner): boolean | undefined {
  const { host, system } = thisProcess();
  if (owner.host !== host || owner.system !== system) return undefined;
  try {
    process.kill(owner.pid, 0);
  } catch (error) {
    return errorCode(error) === 'ESRCH' ? false : undefined;
  }
  return system && owner.born ? birthOf(owner.pid) === owner.born : undefined;
}

/** Whether a file that names this owner has only come into a run's folder with a copy of the store. */
export function ownsOriginal({ run, host, system }: Owner, folder: string): boolean {
  // Another node may have the same folder under a path that means something else here.
  const isHere = host === thisProcess().host && system === thisProcess().system;
  return isHere && run !== undefined && run !== folder && existsSync(run) && !isSameFile(run, folder);
}
