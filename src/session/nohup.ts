import { constants, readFileSync, readlinkSync } from 'node:fs';

const BY_NOHUP = /(?:^|\/)nohup$/;

function holds(test: () => boolean): boolean {
  try {
    return test();
  } catch {
    return false;
  }
}

/** What GNU nohup puts in the place of a terminal. Programs further down inherit it. */
function hasUnreadableInput(): boolean {
  const flags = /^flags:\s*(\d+)/m.exec(readFileSync('/proc/self/fdinfo/0', 'latin1'))![1]!;
  return (parseInt(flags, 8) & constants.O_WRONLY) !== 0 && readlinkSync('/proc/self/fd/0') === '/dev/null';
}

/** Most shells put the program that they start in `_`. One that the parent has too was only handed down. */
function wasStartedByNohup(): boolean {
  const { _: program = '' } = process.env;
  return (
    BY_NOHUP.test(program) &&
    !holds(() => readFileSync(`/proc/${process.ppid}/environ`, 'utf8').split('\0').includes(`_=${program}`))
  );
}

/** Node undoes the ignoring of SIGHUP before any script runs, so nohup is known only by its traces. */
export function isUnderNohup(): boolean {
  return holds(hasUnreadableInput) || wasStartedByNohup();
}
