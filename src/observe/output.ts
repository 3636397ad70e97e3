import { closeSync, fstatSync, ftruncateSync } from 'node:fs';
import { write } from '../cli/output.js';
import type { SessionView } from '../session/extension.js';
import { visible } from '../visible.js';
import { openOutput } from './settings.js';

/** Where traces and watches go. Each line is written at once, so a crash loses none. */
export class Output {
  lastLine = '';
  private descriptor?: number;

  constructor(
    private readonly session: SessionView,
    readonly path: string | undefined,
  ) {
    this.descriptor = path === undefined ? undefined : openOutput('--trace-file', path, session.run.record);
  }

  empty(): void {
    if (this.descriptor !== undefined && fstatSync(this.descriptor).isFile()) ftruncateSync(this.descriptor);
  }

  line(text: string): void {
    this.lastLine = text;
    if (this.path === undefined) return this.session.reporter.error(visible(text));
    try {
      if (this.descriptor !== undefined) write(this.descriptor, `${visible(text)}\n`);
    } catch (error) {
      this.close();
      this.session.reporter.error(`The trace ends here, and the run goes on: ${(error as Error).message}.`);
    }
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
