import { closeSync, constants, createReadStream, fstatSync, openSync } from 'node:fs';
import { Socket } from 'node:net';
import { createInterface, type Interface } from 'node:readline';
import type { Readable } from 'node:stream';
import { Refusal } from '../../refusal.js';
import { parseScript } from '../../tcl/parse.js';

export type Completer = (line: string) => Promise<{ word: string; names: string[] }>;

/** Where a prompt's lines come from. */
export interface Input {
  /** Whether the host itself reads them, so that nothing else can be asked of it meanwhile. */
  readonly occupiesHost?: boolean;
  /** Null after Ctrl-C, undefined at the end. */
  read(prompt: string, complete: Completer): Promise<string | null | undefined>;
  close(): void;
}

export const STDIN = 0;

export function hasKeyboard(): boolean {
  try {
    closeSync(openSync('/dev/tty', 'r+'));
    return true;
  } catch {
    return false;
  }
}

/** A FIFO that has no writer yet must not block this process. */
export function openCommands(path: string): number {
  try {
    const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    if (!fstatSync(descriptor).isDirectory()) return descriptor;
  } catch (error) {
    throw new Refusal(
      `The commands in ${path} cannot be read (${(error as NodeJS.ErrnoException).code}). Give --commands a file or a FIFO.`,
    );
  }
  throw new Refusal(`${path} is a folder. Give --commands a file or a FIFO.`);
}

/** The lines of a file or a pipe. */
export class LineFeed implements Input {
  private readonly stream: Readable;
  private readonly reader: Interface;
  private readonly lines: AsyncIterator<string>;

  constructor(
    fd: number,
    private readonly echo?: (line: string) => void,
  ) {
    const stats = fstatSync(fd);
    this.stream =
      stats.isFIFO() || stats.isSocket()
        ? new Socket({ fd, readable: true, writable: false })
        : createReadStream('', { fd });
    this.reader = createInterface({ input: this.stream, crlfDelay: Infinity });
    this.lines = this.reader[Symbol.asyncIterator]();
  }

  async read(prompt: string): Promise<string | undefined> {
    const { done, value } = await this.lines.next();
    if (done) return undefined;
    this.echo?.(prompt + value);
    return value;
  }

  close(): void {
    this.reader.close();
    this.stream.destroy();
  }
}

function isIncomplete(script: string): boolean {
  return /(?<!\\)(?:\\\\)*\\$/.test(script) || parseScript(script).at(-1)?.error?.incomplete === true;
}

/** Reads lines until Tcl would take them as complete. Ctrl-C drops them. */
export async function readCommand(input: Input, prompt: string, complete: Completer): Promise<string | undefined> {
  for (let script: string | undefined; ;) {
    const line = await input.read(script === undefined ? prompt : '> ', complete);
    if (line === undefined) return script;
    script = line === null ? undefined : script === undefined ? line : `${script}\n${line}`;
    if (script !== undefined && !isIncomplete(script)) return script;
  }
}
