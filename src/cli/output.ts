import { closeSync, constants, openSync, writeSync } from 'node:fs';

export const STDOUT = 1;
export const STDERR = 2;
const BATCH = 64 * 1024;

/**
 * Writes all of it before returning, and returns false when the reader has gone. `process.stdout` and
 * `process.stderr` would make a pipe non-blocking for the script that shares it.
 */
function deliver(descriptor: number, content: string | Uint8Array): boolean {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EPIPE' || (descriptor === STDERR && code !== 'EAGAIN')) return false;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
  return true;
}

/** As `deliver`, and quiet when the reader has gone. */
export function write(descriptor: number, content: string | Uint8Array): void {
  deliver(descriptor, content);
}

/** Lines on standard output. */
export function print(lines: string | Iterable<string>): void {
  let batch = '';
  for (const line of typeof lines === 'string' ? [lines] : lines) {
    batch += `${line}\n`;
    if (batch.length < BATCH) continue;
    write(STDOUT, batch);
    batch = '';
  }
  write(STDOUT, batch);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

let redirection: ((text: string) => void) | undefined;

/** For a console in a window, which has no standard error. */
export function redirectMessages(to: (text: string) => void): void {
  redirection = to;
}

/**
 * A line on standard error, where tclrun speaks. Ctrl-C also ends the `tee` of `2>&1 | tee log`, and the user must
 * still learn how to go on, so the terminal stands in for a reader that has gone.
 */
export function say(line: string): void {
  if (redirection) return redirection(`${line}\n`);
  if (deliver(STDERR, `${line}\n`)) return;
  try {
    const terminal = openSync('/dev/tty', constants.O_WRONLY | constants.O_NOCTTY);
    write(terminal, `${line}\n`);
    closeSync(terminal);
  } catch {
    // There is no terminal either.
  }
}
