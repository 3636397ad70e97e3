import { constants, openSync } from 'node:fs';
import { Socket } from 'node:net';
import { join } from 'node:path';
import { formatList, parseList, type TclValue } from '../tcl/list.js';
import {
  type Call,
  CALLS,
  type CallWords,
  type FrameCall,
  type FrameCallWords,
  type Message,
  type MessageWords,
  procName,
  type Setting,
  settingName,
} from './index.js';

type Answer = TclValue | void | Promise<TclValue | void>;

/** A command that tclrun called in the host raised an error. */
export class AgentError extends Error {
  constructor(
    message: string,
    readonly trace: string,
  ) {
    super(message);
  }

  /** What to show the user: the message, or the whole trace for someone who is debugging tclrun. */
  get detail(): string {
    return process.env.TCLRUN_DEBUG ? this.trace : this.message;
  }
}

/** Opened both ways, so that neither side waits for the other to open it. */
function openFifo(path: string, readable: boolean): Socket {
  return new Socket({ fd: openSync(path, constants.O_RDWR | constants.O_NONBLOCK), readable, writable: !readable });
}

/**
 * tclrun's end of the connection to the agent (src/agent/channel.tcl). The agent asks and waits; while a handler
 * has not answered, it may call into the host, and such a call may ask in turn.
 */
export class Agent {
  private readonly handlers = new Map<string, (...words: string[]) => Answer>();
  private readonly listeners = new Map<string, (...words: string[]) => void>();
  /** The calls that have not returned yet, innermost last. */
  private readonly calls: { resolve(result: string): void; reject(error: Error): void }[] = [];
  /** The FIFOs from the agent and to it. */
  private up?: Socket;
  private down?: Socket;
  private chunks: Buffer[] = [];
  private buffered = 0;
  /** How many bytes must be buffered before another message can be complete. */
  private needed = 1;
  /** How many `Ask` messages wait for their answers. */
  private questions = 0;
  private waitedBefore = 0;
  private waitStart = 0;

  constructor(private readonly onFault: (error: unknown) => void) {}

  /** Once launch.sh has made the FIFOs in the folder. */
  connect(folder: string): void {
    this.connectTo(openFifo(join(folder, 'up'), true), openFifo(join(folder, 'down'), false));
  }

  connectTo(up: Socket, down: Socket): void {
    this.up = up.on('data', (chunk: Buffer) => this.receive(chunk));
    this.down = down;
  }

  /** Handles both `Ask verb ...` and `Tell verb ...`. */
  on<Verb extends Message>(verb: Verb, handler: (...words: MessageWords<Verb>) => Answer): void {
    this.handlers.set(verb, handler as (...words: string[]) => Answer);
  }

  /** Hears of a message that another part handles. */
  overhear<Verb extends Message>(verb: Verb, listener: (...words: MessageWords<Verb>) => void): void {
    this.listeners.set(verb, listener as (...words: string[]) => void);
  }

  /** Runs a proc of the agent. That is possible only while the agent waits for an answer, and one at a time. */
  call<Name extends Call>(name: Name, ...words: CallWords<Name>): Promise<string> {
    return this.run([procName(name), ...(words as TclValue[])], 'quietly' in CALLS[name]);
  }

  /** As `call`, for a proc that is not always run quietly. */
  callQuietly<Name extends Call>(name: Name, ...words: CallWords<Name>): Promise<string> {
    return this.run([procName(name), ...(words as TclValue[])], true);
  }

  /** Has the agent run a proc quietly when it next waits, and does not wait for that. */
  tell<Name extends Call>(name: Name, ...words: CallWords<Name>): void {
    this.send('tell', [procName('Quietly'), procName(name), ...(words as TclValue[])]);
  }

  /** Calls a proc whose first word is a level. `frame` is what `InFrame` takes in its place. */
  callInFrame<Name extends FrameCall>(frame: TclValue, name: Name, ...words: FrameCallWords<Name>): Promise<string> {
    return this.run([procName('InFrame'), frame, procName(name), ...(words as TclValue[])], 'quietly' in CALLS[name]);
  }

  async configure(settings: Partial<Record<Setting, TclValue>>): Promise<void> {
    const words = Object.entries(settings).flatMap(([name, value]) => [settingName(name as Setting), value]);
    await this.call('Configure', ...words);
  }

  /** Calls a proc that runs the script on and never returns. The questions that are open stay unanswered. */
  handOver<Name extends Call>(name: Name, ...words: CallWords<Name>): Promise<never> {
    this.waitedBefore = this.waited;
    this.questions = 0;
    return this.call(name, ...words) as Promise<never>;
  }

  /** Whether the script stands still, until a handler answers. */
  get isWaiting(): boolean {
    return this.questions > 0;
  }

  /** How long the script has stood still in all, in milliseconds. */
  get waited(): number {
    return this.waitedBefore + (this.isWaiting ? Date.now() - this.waitStart : 0);
  }

  /** Breaks off a wait in the event loop, so that the agent comes to a safe point. */
  wake(): void {
    this.send('wake', '');
  }

  close(): void {
    this.up?.destroy();
    this.down?.destroy();
  }

  private run(command: TclValue[], quietly: boolean): Promise<string> {
    return new Promise((resolve, reject) => {
      this.calls.push({ resolve, reject });
      this.send('call', quietly ? [procName('Quietly'), ...command] : command);
    });
  }

  private send(kind: 'call' | 'reply' | 'tell' | 'wake', content: TclValue): void {
    const text = formatList(content);
    if (this.down?.destroyed === false) this.down.write(`${kind} ${Buffer.byteLength(text)}\n${text}`);
  }

  private receive(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.buffered += chunk.length;
    if (this.buffered < this.needed) return;
    let rest = Buffer.concat(this.chunks);
    for (;;) {
      const start = rest.indexOf('\n') + 1;
      this.needed = start === 0 ? rest.length + 1 : start + Number(rest.toString('latin1', 0, start));
      if (rest.length < this.needed) break;
      this.dispatch(parseList(rest.toString('utf8', start, this.needed))).catch(this.onFault);
      rest = rest.subarray(this.needed);
    }
    this.chunks = [rest];
    this.buffered = rest.length;
  }

  private async dispatch([kind, first = '', ...words]: string[]): Promise<void> {
    if (kind === 'result') {
      const call = this.calls.pop();
      const [result = '', trace = ''] = words;
      return first === '1' ? call?.reject(new AgentError(result, trace)) : call?.resolve(result);
    }
    const handler = this.handlers.get(first);
    if (!handler) throw new Error(`The agent sent ${first}, which nothing handles.`);
    this.listeners.get(first)?.(...words);
    if (kind === 'tell') return void (await handler(...words));
    if (this.questions++ === 0) this.waitStart = Date.now();
    const answer = await handler(...words);
    if (--this.questions === 0) this.waitedBefore += Date.now() - this.waitStart;
    this.send('reply', answer ?? '');
  }
}
