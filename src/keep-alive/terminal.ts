import { isatty } from 'node:tty';
import { execaSync, type SyncOptions } from 'execa';
import { systemProgram } from '../hosts/programs.js';
import type { TerminalSize } from './protocol.js';

export const STANDARD = [0, 1, 2];

/** Node's own raw mode still translates output, which the script's terminal has done already. */
export function stty(descriptor: number, ...words: string[]): string | undefined {
  const { stdout, failed } = execaSync(systemProgram('stty'), words, {
    stdio: [descriptor, 'pipe', 'ignore'] as SyncOptions['stdio'],
    reject: false,
  });
  return failed ? undefined : String(stdout);
}

export function terminalSize(): TerminalSize | undefined {
  const descriptor = STANDARD.find((each) => isatty(each));
  const [rows, columns] =
    (descriptor === undefined ? undefined : stty(descriptor, 'size'))?.split(' ').map(Number) ?? [];
  return rows && columns ? { rows, columns } : undefined;
}
