import { openSync } from 'node:fs';
import type { ConnectOpts, SocketConstructorOpts } from 'node:net';
import { createInterface } from 'node:readline';
import { PassThrough } from 'node:stream';
import { ReadStream, WriteStream } from 'node:tty';
import type { Completer, Input } from './input.js';

const HISTORY_SIZE = 1000;

/** The terminal, with line editing. It reads only while a prompt is shown, so the rest of what is typed is the script's. */
export class Keyboard implements Input {
  private readonly screen = new WriteStream(openSync('/dev/tty', 'w'));
  private readonly keys: ReadStream;
  private history: string[] = [];
  private typed?: PassThrough;
  private end?: () => void;
  private isClosed = false;

  constructor() {
    // A byte at a time, and with a description of its own: the script's must stay blocking.
    const buffer = Buffer.alloc(1);
    const callback = (): boolean => {
      this.typed?.emit('data', Buffer.from(buffer));
      return this.typed !== undefined;
    };
    const options: SocketConstructorOpts & ConnectOpts = { onread: { buffer, callback } };
    this.keys = new ReadStream(openSync('/dev/tty', 'r'), options).pause();
    for (const stream of [this.keys, this.screen]) stream.on('error', () => this.close());
    this.keys.on('end', () => this.close());
  }

  read(prompt: string, complete: Completer): Promise<string | null | undefined> {
    if (this.isClosed) return Promise.resolve(undefined);
    this.keys.setRawMode(true);
    const editor = createInterface({
      input: (this.typed = new PassThrough()),
      output: this.screen,
      terminal: true,
      prompt,
      history: this.history,
      historySize: HISTORY_SIZE,
      completer: (line, done) =>
        void complete(line).then(
          ({ names, word }) => done(null, [names, word]),
          () => done(null, [[], line]),
        ),
    });
    // While it waits for completions the editor pauses its input, and keys must wait too.
    editor.on('pause', () => this.keys.pause()).on('resume', () => this.keys.resume());
    return new Promise((resolve) => {
      const finish = (line: string | null | undefined, echo = ''): void => {
        if (!this.typed) return;
        this.typed = this.end = undefined;
        editor.close();
        this.keys.setRawMode(false);
        this.screen.write(echo);
        resolve(line);
      };
      this.end = () => finish(undefined, '\n');
      editor
        .on('history', (history) => (this.history = history))
        .on('line', finish)
        .on('close', this.end)
        .on('SIGINT', () => finish(null, '^C\n'));
      editor.on('SIGTSTP', () => this.suspend(() => editor.prompt(true)));
      editor.prompt();
      this.keys.resume();
    });
  }

  close(): void {
    this.isClosed = true;
    this.end?.();
    this.keys.destroy();
  }

  private suspend(redraw: () => void): void {
    this.keys.setRawMode(false);
    process.kill(0, 'SIGTSTP');
    this.keys.setRawMode(true);
    redraw();
  }
}
