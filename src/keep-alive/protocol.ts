import { connect, type Socket } from 'node:net';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Checkpoint } from '../../checkpoints/format.js';
import type { Plan } from '../plan/plan.js';

/** The FIFOs of a keeper's folder. `keyboard` and `screen` are the two ends of its terminal. */
export type Fifo = 'keyboard' | 'screen' | 'input' | 'output' | 'errors';

/** Where the script's standard input, output and error lead, for as long as its process lives. */
export type Wiring = [Fifo, Fifo, Fifo];

export interface TerminalSize {
  rows: number;
  columns: number;
}

/** What the keeper must know to fit its terminal to a client's. */
export interface Terminals {
  /** Which of the client's three streams are terminals. */
  terminals: boolean[];
  terminalModes?: string;
  size?: TerminalSize;
}

/** The first message of a client that takes the place of one whose terminal has closed, while the script runs. */
export interface Rejoin extends Terminals {
  kind: 'rejoin';
}

/** Any other client's first message. It has planned, and let go of the run's lock. */
export interface Attach extends Terminals {
  kind: 'attach';
  store: string;
  run: string;
  isNew: boolean;
  /** The rest of the plan is read from the store again. */
  plan: Omit<Plan, 'run' | 'profile' | 'script' | 'resumption'>;
  /** Where the plan resumes. After a failure, that need not be the newest checkpoint as it is stored. */
  checkpoint?: Checkpoint;
  /** The command's flags, for the extensions that they ask for. */
  flags: unknown;
  isAttended: boolean;
  folder: string;
  environment: NodeJS.ProcessEnv;
  /** Tells one standard input from another. Absent when there is none. */
  input?: string;
}

/** `go` answers `ready`, once the client holds the streams. */
export type ToKeeper =
  | Attach
  | Rejoin
  | { kind: 'go' }
  | { kind: 'signal'; signal: NodeJS.Signals }
  | { kind: 'resize'; size: TerminalSize };

/** Each message after `ready` has a mark in every output stream, which gives it its place among the script's output. */
export type ToClient =
  | { kind: 'ready'; wiring: Wiring }
  | { kind: 'note' | 'error'; text: string }
  | { kind: 'refusal'; text: string }
  | { kind: 'exit'; code: number };

/** Short enough to be written whole, and of bytes that a terminal passes unchanged. */
export function markOf(folder: string): Buffer {
  return Buffer.from(
    `\x1f\x1e${Buffer.from(basename(folder).slice(-6)).toString('hex').replace(/[a-f]/g, '0')}\x1e\x1c`,
  );
}

export function isTerminal(fifo: Fifo): boolean {
  return fifo === 'keyboard' || fifo === 'screen';
}

export function hasTerminal(wiring: Wiring): boolean {
  return wiring.some(isTerminal);
}

export function outputsOf([, output, errors]: Wiring): Fifo[] {
  return [...new Set([output, errors])];
}

export function socketIn(folder: string): string {
  return join(folder, 'socket');
}

/** One JSON message a line. */
export class Connection<Sent, Received> {
  readonly closed: Promise<void>;
  private readonly lines: AsyncIterator<string>;

  constructor(readonly socket: Socket) {
    const reader = createInterface({ input: socket }).on('error', () => {});
    socket.on('error', () => {}).on('close', () => reader.close());
    this.closed = new Promise((resolve) => socket.once('close', () => resolve()));
    this.lines = reader[Symbol.asyncIterator]();
  }

  send(message: Sent): void {
    if (this.socket.writable) this.socket.write(`${JSON.stringify(message)}\n`);
  }

  /** Undefined once the other side is gone. */
  async receive(): Promise<Received | undefined> {
    try {
      const { done, value } = await this.lines.next();
      return done ? undefined : (JSON.parse(value) as Received);
    } catch {
      return undefined;
    }
  }
}

export type KeeperConnection = Connection<ToKeeper, ToClient>;

/** Undefined when nobody listens. */
export function connectToKeeper(folder: string): Promise<KeeperConnection | undefined> {
  return new Promise((resolve) => {
    const socket = connect(socketIn(folder), () => resolve(new Connection(socket))).once('error', () =>
      resolve(undefined),
    );
  });
}
