import { closeSync, createReadStream, fstatSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { isatty } from 'node:tty';
import { isInForeground } from '../cli/foreground-job.js';
import { openBothWays, writePatiently } from './descriptors.js';
import type { Fifo } from './protocol.js';
import { stty } from './terminal.js';

const CTRL_D = Buffer.from([4]);
const PATIENCE_MS = 200;

/** How far the last client got with its input, so that one with the same input goes on from there. */
interface Progress {
  source?: string;
  offset: number;
  unsent: string;
}

/** What was typed ahead during one command was not meant for a later one, even at the same terminal. */
const THIS_TERMINAL = `terminal ${process.pid} ${performance.timeOrigin}`;

export function isTyped(source: string | undefined): boolean {
  return source?.startsWith('terminal') ?? false;
}

/** Tells this standard input from others. /dev/null is none. */
export function inputSource(): string | undefined {
  const stats = fstatSync(0);
  if (isatty(0)) return THIS_TERMINAL;
  return stats.isCharacterDevice() ? undefined : `${stats.dev} ${stats.ino} ${stats.isFile() ? stats.mtimeMs : ''}`;
}

function readOr(path: string, otherwise: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return otherwise;
  }
}

/** Passes this process's standard input to the script. */
export class InputRelay {
  private readonly source = inputSource();
  private descriptor?: number;
  private offset = Number(/^pos:\s*(\d+)/.exec(readOr('/proc/self/fdinfo/0', ''))?.[1] ?? 0);
  private unsent: Buffer = Buffer.alloc(0);
  private stream?: Readable;
  private sending?: Promise<number>;
  private savedModes?: string;
  private isOpen = true;

  constructor(
    private readonly folder: string,
    private readonly fifo: Fifo,
  ) {
    this.descriptor = openBothWays(join(folder, fifo));
    const earlier = JSON.parse(readOr(join(folder, 'progress'), '{}')) as Progress;
    if (this.source !== undefined && earlier.source === this.source)
      [this.offset, this.unsent] = [earlier.offset, Buffer.from(earlier.unsent, 'base64')];
  }

  /** `onHangUp` is called if the input is a terminal, and that closes. */
  async run(onHangUp: () => void): Promise<void> {
    // A job in the background would be stopped for touching the terminal.
    while (isatty(0) && !isInForeground() && this.isOpen) await sleep(PATIENCE_MS, undefined, { ref: false });
    if (!this.isOpen) return;
    if (isatty(0) && this.fifo === 'keyboard') this.makeRaw();
    this.stream = fstatSync(0).isFile()
      ? createReadStream('', { fd: 0, start: this.offset, autoClose: false })
      : process.stdin;
    try {
      await this.send(Buffer.alloc(0));
      for await (const chunk of this.stream) await this.send(chunk as Buffer);
    } catch {
      // Input that cannot be read is at its end.
    }
    if (isTyped(this.source) && !isatty(0)) return onHangUp();
    if (this.fifo === 'input') return this.closeFifo();
    // A terminal's end of input holds for one read only.
    for (; this.isOpen && !isatty(0); await sleep(PATIENCE_MS, undefined, { ref: false }))
      await writePatiently(this.descriptor!, CTRL_D, () => this.isOpen);
  }

  get hasRawScreen(): boolean {
    return this.savedModes !== undefined && isatty(1) && isatty(2);
  }

  async close(): Promise<void> {
    this.isOpen = false;
    if (this.savedModes !== undefined) stty(0, this.savedModes);
    await this.sending;
    const readAhead = (this.stream?.read() as Buffer | null | undefined) ?? Buffer.alloc(0);
    const progress: Progress = {
      source: this.source,
      offset: this.offset + readAhead.length,
      unsent: Buffer.concat([this.unsent, readAhead]).toString('base64'),
    };
    this.stream?.destroy();
    this.closeFifo();
    try {
      if (this.source !== undefined) writeFileSync(join(this.folder, 'progress'), JSON.stringify(progress));
    } catch {
      // The keeper has ended.
    }
  }

  /** Keys act at the script's terminal. Another program that writes to this one still needs its newlines. */
  private makeRaw(): void {
    this.savedModes = stty(0, '-g');
    stty(0, 'raw', '-echo', '-iexten', ...(isatty(1) && isatty(2) ? [] : ['opost']));
  }

  private async send(chunk: Buffer): Promise<void> {
    this.offset += chunk.length;
    this.unsent = Buffer.concat([this.unsent, chunk]);
    const taken = await (this.sending = writePatiently(this.descriptor!, this.unsent, () => this.isOpen));
    this.unsent = this.unsent.subarray(taken);
  }

  private closeFifo(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
