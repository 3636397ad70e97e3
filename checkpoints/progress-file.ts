import { closeSync, openSync, readFileSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import type { StoredRun } from './api.js';
import type { Position } from './format.js';

const WIDTH = 24;
/** A file's time comes from a coarser clock than a record's. */
const CLOCK_SLACK = 20;

/**
 * The number and line of the command that is running. `status` shows it, and after a crash it tells what will run
 * again. It is not synced.
 */
export class ProgressFile {
  private descriptor?: number;

  constructor(private readonly run: StoredRun) {}

  read(): number | undefined {
    return this.load()?.command;
  }

  /** The record's position is that of the newest checkpoint, which a live run may have left long ago. */
  position(): Position {
    const { status, position, updated, script } = this.run.record;
    const now = status === 'running' ? this.load() : undefined;
    if (!now?.line) return position;
    const isAhead = now.command > position.command && now.time + CLOCK_SLACK >= Date.parse(updated);
    return isAhead ? { command: now.command, file: script, line: now.line } : position;
  }

  write(command: number, line: number): void {
    try {
      writeSync((this.descriptor ??= openSync(this.path, 'w', 0o600)), `${command} ${line}`.padEnd(WIDTH), 0);
    } catch {
      // A full disk must not end the run over a hint.
    }
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private get path(): string {
    return join(this.run.folder, 'progress');
  }

  private load(): { command: number; line?: number; time: number } | undefined {
    try {
      const [command, line] = readFileSync(this.path, 'latin1').split(' ', 2).map(Number);
      return command ? { command, line, time: statSync(this.path).mtimeMs } : undefined;
    } catch {
      return undefined;
    }
  }
}
