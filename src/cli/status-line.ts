import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { WriteStream } from 'node:tty';
import type { Extension, SessionView } from '../session/extension.js';
import { visible } from '../visible.js';
import { ActivityReader } from './activity.js';
import { paintFor } from './colour.js';
import { isInForeground } from './foreground-job.js';
import { STDERR, write } from './output.js';

const INTERVAL = 1000;
const SAVE = '\x1b7';
const RESTORE = '\x1b8';
const NO_WRAP = '\x1b[?7l';
const WRAP = '\x1b[?7h';

function elapsed(milliseconds: number): string {
  const seconds = Math.round(milliseconds / 1000);
  const pad = (value: number): string => String(Math.floor(value) % 60).padStart(2, '0');
  return `${seconds >= 3600 ? `${Math.floor(seconds / 3600)}:${pad(seconds / 60)}` : Math.floor(seconds / 60)}:${pad(seconds)}`;
}

/**
 * Shows where a long run is on the terminal's last row. That row is taken out of the scrolling area, so the
 * script's output and prompts never meet it.
 */
export class StatusLine implements Extension {
  private session!: SessionView;
  private activity!: ActivityReader;
  private timer?: NodeJS.Timeout;
  private screen?: WriteStream;
  private reservedRow?: number;
  private isScreenTaken = false;
  private readonly startTime = Date.now();

  /** Ctrl-Z hands the shell its whole screen. */
  private readonly suspend = (): void => {
    this.release();
    process.off('SIGTSTP', this.suspend).kill(process.pid, 'SIGTSTP');
    process.on('SIGTSTP', this.suspend);
  };

  attach(session: SessionView): void {
    this.session = session;
    this.activity = new ActivityReader(session);
    if (process.env.TERM === 'dumb') return;
    this.timer = setInterval(() => this.draw(), INTERVAL);
    process.on('SIGTSTP', this.suspend);
  }

  onEnd(): void {
    clearInterval(this.timer);
    process.off('SIGTSTP', this.suspend);
    this.release();
  }

  onScreen(isTaken: boolean): void {
    this.isScreenTaken = isTaken;
    this.release();
  }

  private draw(): void {
    const { main, reached, host, agent } = this.session;
    if (!main || this.isScreenTaken || agent.isWaiting || !isInForeground()) return this.release();
    this.screen ??= new WriteStream(STDERR);
    // Node only does this by itself for process.stderr.
    (this.screen as unknown as { _refreshSize(): void })['_refreshSize']();
    const { rows = 0, columns = 0 } = this.screen;
    const { place, text: code, loops, age } = this.activity.read();
    const progress = [
      `command ${reached} of ${main.source.commandCount}`,
      ...(loops.length > 0 ? [`iteration ${loops.join(' > ')}`] : []),
    ];
    // The code comes last, as that is what a narrow terminal cuts.
    const text = visible(
      `${elapsed(Date.now() - this.startTime)}  ${progress.join(', ')}  ${place}${age ? ` (${age})` : ''}  ${code}`,
    );
    if (rows < 3) return write(STDERR, `\x1b]2;${text}\x07`);
    if (rows !== this.reservedRow) {
      writeFileSync(join(host.folder, 'status-line'), '');
      // Down and up again makes room without leaving the column of a prompt.
      write(STDERR, `\x1bD\x1b[A${SAVE}\x1b[1;${rows - 1}r${RESTORE}`);
      this.reservedRow = rows;
    }
    // Wide letters take two columns, so wrapping is also turned off.
    const row = `${NO_WRAP}${paintFor(STDERR)('dim', text.slice(0, columns - 1))}${WRAP}`;
    write(STDERR, `${SAVE}\x1b[${rows};1H\x1b[K${row}${RESTORE}`);
  }

  private release(): void {
    if (this.reservedRow !== undefined) write(STDERR, `${SAVE}\x1b[r\x1b[${this.reservedRow};1H\x1b[K${RESTORE}`);
    this.reservedRow = undefined;
  }
}
