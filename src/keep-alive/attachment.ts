import { closeSync } from 'node:fs';
import { join } from 'node:path';
import type { Reporter } from '../reporter.js';
import { discardTyped, openBothWays, writePatiently } from './descriptors.js';
import {
  type Attach,
  isTerminal,
  type Connection,
  markOf,
  outputsOf,
  type TerminalSize,
  type ToClient,
  type ToKeeper,
  type Wiring,
} from './protocol.js';
import { STANDARD, stty } from './terminal.js';

/** What is left of a letter's code when it is typed with Ctrl. */
const CONTROL_BITS = 0x1f;

/** The keeper's side of one client's visit. */
export class Attachment implements Reporter {
  /** Settles when the client has gone. */
  readonly gone: Promise<void>;
  isGone = false;
  /** Set when its terminal has closed and the script has not stopped for that, so that another may take its place. */
  isReplaceable = false;
  private sending = Promise.resolve();
  private isRelaying = false;
  private readonly earlySignals: NodeJS.Signals[] = [];
  private onSignal = (signal: NodeJS.Signals): void => void this.earlySignals.push(signal);
  /** One of this process's descriptors that is its terminal. */
  private readonly terminal?: number;

  constructor(
    readonly request: Attach,
    private readonly connection: Connection<ToClient, ToKeeper>,
    private readonly folder: string,
    private readonly wiring: Wiring,
  ) {
    this.terminal = STANDARD.find((each) => isTerminal(wiring[each]!));
    this.gone = connection.closed.then(() => void (this.isGone = true));
  }

  /** Fits the terminal to the client, and waits until that holds the streams. */
  async open(script: 'new' | 'stopped' | 'running'): Promise<void> {
    const { terminalModes, size } = this.request;
    if (this.terminal !== undefined) {
      if (script === 'new' && terminalModes !== undefined) stty(this.terminal, terminalModes);
      if (size) this.resize(size);
      if (script === 'stopped' && this.wiring[0] === 'keyboard') await this.discardUnfinishedLine(this.terminal);
      if (script === 'running') await this.eraseUnfinishedLine(this.terminal);
      this.switchModes('-');
    }
    this.isRelaying = true;
    this.connection.send({ kind: 'ready', wiring: this.wiring });
    await new Promise<void>((resolve) => void this.listen(resolve).then(resolve));
  }

  /** Those that came before there was a handler are passed at once. */
  passSignals(handler: (signal: NodeJS.Signals) => void): void {
    this.onSignal = handler;
    for (const signal of this.earlySignals.splice(0)) handler(signal);
  }

  note(text: string): void {
    this.send({ kind: 'note', text });
  }

  error(text: string): void {
    this.send({ kind: 'error', text });
  }

  /** Sends the last message, and waits until the client has taken all output. */
  async close(last: ToClient): Promise<void> {
    this.send(last);
    await this.gone;
    if (!this.isRelaying || this.terminal === undefined) return;
    this.switchModes('');
    if (this.wiring[0] === 'keyboard' && !this.request.terminals[0]) await this.withFile('/dev/tty', discardTyped);
  }

  /** A terminal keeps a line to itself until Enter is pressed, and the next client's Enter would complete it. */
  private async discardUnfinishedLine(terminal: number): Promise<void> {
    const modes = stty(terminal, '-g');
    if (modes === undefined) return;
    stty(terminal, '-icanon');
    await this.withFile('/dev/tty', discardTyped);
    stty(terminal, modes);
  }

  /** A script that is reading would get that line if the modes changed, so the key that erases it is typed instead. */
  private async eraseUnfinishedLine(terminal: number): Promise<void> {
    await this.withFile('/dev/tty', discardTyped);
    const [, letter] = /\bkill = \^(\w).*\sicanon/s.exec(stty(terminal, '-a') ?? '') ?? [];
    if (letter === undefined) return;
    const key = Buffer.from([letter.charCodeAt(0) & CONTROL_BITS]);
    await this.withFile(join(this.folder, 'keyboard'), (descriptor) =>
      writePatiently(descriptor, key, () => !this.isGone),
    );
  }

  /** A client without a terminal wants no echo and no carriage returns. `prefix` is `-` to turn them off. */
  private switchModes(prefix: string): void {
    const { terminals } = this.request;
    const screen = this.wiring.indexOf('screen');
    const modes = [
      ...(this.wiring[0] === 'keyboard' && !terminals[0] ? ['echo', 'isig', 'ixon'] : []),
      ...(screen >= 0 && !terminals[screen] ? ['opost'] : []),
    ];
    if (modes.length > 0) stty(this.terminal!, ...modes.map((mode) => prefix + mode));
  }

  private resize({ rows, columns }: TerminalSize): void {
    if (this.terminal !== undefined) stty(this.terminal, 'rows', String(rows), 'columns', String(columns));
  }

  private async listen(onGo: () => void): Promise<void> {
    for (let message = await this.connection.receive(); message; message = await this.connection.receive()) {
      if (message.kind === 'go') onGo();
      else if (message.kind === 'signal') this.onSignal(message.signal);
      else if (message.kind === 'resize') this.resize(message.size);
    }
  }

  private send(message: ToClient): void {
    this.connection.send(message);
    if (!this.isRelaying) return;
    const paths = outputsOf(this.wiring).map((fifo) => (fifo === 'screen' ? '/dev/tty' : join(this.folder, fifo)));
    const mark = (descriptor: number): Promise<number> =>
      writePatiently(descriptor, markOf(this.folder), () => !this.isGone);
    this.sending = this.sending.then(async () => {
      // Without its marks the client would wait for ever.
      await Promise.all(paths.map((path) => this.withFile(path, mark))).catch(() => this.connection.socket.end());
    });
  }

  /** The standard descriptors are the script's too, and must stay blocking. */
  private async withFile(path: string, action: (descriptor: number) => unknown): Promise<void> {
    const descriptor = openBothWays(path);
    try {
      await action(descriptor);
    } finally {
      closeSync(descriptor);
    }
  }
}
