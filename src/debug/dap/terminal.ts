// Runs a script in the editor's terminal. A second adapter is started there, so that the script has that terminal as it
// would under a shell. The first adapter then only passes messages on, as lines of JSON over a private socket.
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { type DebugSession, TerminatedEvent } from '@vscode/debugadapter';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { ownCommand } from '../../own-command.js';
import { Refusal } from '../../refusal.js';
import { temporaryFolder } from '../../temporary.js';
import { Adapter } from './adapter.js';

/** A terminal's shell may have slow start-up files. */
const START_MILLISECONDS = 60_000;

function send(socket: Socket, message: object): void {
  if (socket.writable) socket.write(`${JSON.stringify(message)}\n`);
}

function listen(socket: Socket, onMessage: (message: Dap.ProtocolMessage) => void): void {
  // `close` follows each error, and is what both sides act on.
  createInterface({ input: socket })
    .on('line', (line) => onMessage(JSON.parse(line)))
    .on('error', () => {});
}

/** Makes this process the second adapter. */
export async function serveFromTerminal(path: string): Promise<Adapter> {
  // When the first adapter hangs up, this one still has the run to save.
  const socket = connect({ path, allowHalfOpen: true });
  await once(socket, 'connect').catch(() => {
    throw new Refusal('The editor that asked for this terminal is no longer waiting. Start debugging again.');
  });
  const adapter = new Adapter(undefined, socket);
  for (const event of ['end', 'close']) socket.on(event, () => adapter.shutdown());
  adapter.onDidSendMessage((message) => send(socket, message));
  listen(socket, (message) => adapter.handleMessage(message));
  return adapter;
}

/** The first adapter's side. */
export class TerminalRelay {
  /** Resolves when the second adapter has gone. */
  closed = Promise.resolve();
  /** Whether the editor has asked to disconnect. */
  isDisconnected = false;
  private socket?: Socket;
  /** The editor's requests that the second adapter has yet to answer, by their numbers. */
  private readonly unanswered = new Map<number, Dap.Request>();
  private hasTerminated = false;

  constructor(private readonly editor: DebugSession) {}

  /** `earlier` are requests that were answered already. They are repeated, so that both adapters know the same. */
  async open(terminal: Omit<Dap.RunInTerminalRequestArguments, 'args'>, earlier: Dap.Request[]): Promise<void> {
    const socket = (this.socket = await this.start(terminal));
    listen(socket, (message) => this.passBack(message));
    this.closed = new Promise((resolve) => socket.once('close', () => resolve()));
    for (const request of [...earlier, ...this.unanswered.values()]) send(socket, request);
  }

  pass(request: Dap.Request): void {
    this.isDisconnected ||= request.command === 'disconnect';
    this.unanswered.set(request.seq, request);
    if (this.socket) send(this.socket, request);
  }

  /** The second adapter then saves the run and ends. */
  close(): Promise<void> {
    this.socket?.end();
    return this.closed;
  }

  /** Tells the editor that the run is over, if there was one. Returns the requests that still need an answer. */
  abandon(): Dap.Request[] {
    if (this.socket && !this.hasTerminated) this.editor.sendEvent(new TerminatedEvent());
    return [...this.unanswered.values()];
  }

  private async start(terminal: Omit<Dap.RunInTerminalRequestArguments, 'args'>): Promise<Socket> {
    const folder = mkdtempSync(join(temporaryFolder(), 'tclrun-'));
    const path = join(folder, 'editor');
    const server = createServer();
    const remove = (): void => rmSync(folder, { recursive: true, force: true });
    process.once('exit', remove);
    try {
      await once(server.listen(path), 'listening');
      return await new Promise<Socket>((resolve, reject) => {
        const fail = (why: string): void =>
          reject(new Refusal(`The script could not be started in a terminal: ${why}`));
        server.once('connection', resolve);
        setTimeout(() => fail('tclrun did not start there within a minute.'), START_MILLISECONDS).unref();
        const args = ownCommand('dap', '--editor', path);
        const onAnswer = ({ success, message }: Dap.Response): unknown =>
          success || fail(message ?? 'the editor refused.');
        this.editor.runInTerminalRequest({ ...terminal, args }, START_MILLISECONDS, onAnswer);
      });
    } finally {
      server.close();
      remove();
    }
  }

  private passBack(message: Dap.ProtocolMessage): void {
    if (message.type === 'response') {
      const response = message as Dap.Response;
      if (this.unanswered.delete(response.request_seq)) this.editor.sendResponse({ ...response, seq: 0 });
      return;
    }
    const event = message as Dap.Event;
    this.hasTerminated ||= event.event === 'terminated';
    if (event.event !== 'initialized') this.editor.sendEvent(event);
  }
}
