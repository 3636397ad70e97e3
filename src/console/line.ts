// The line to a tool's console. The console has started this process, on a pipe each way.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { Socket } from 'node:net';
import { join } from 'node:path';
import { isatty } from 'node:tty';
import { assetPath } from '../assets.js';
import { hasKeyboard } from '../debug/terminal/input.js';
import type { HostExit } from '../hosts/host-process.js';
import { toolAgentFiles } from '../hosts/index.js';
import { agentScript, moduleFiles } from '../protocol/boot-script.js';
import { Agent } from '../protocol/connection.js';
import type { SessionHost } from '../session/extension.js';
import { liveAgentFiles } from '../session/in-place.js';
import { formatValue, parseList, type TclValue } from '../tcl/list.js';
import { temporaryFolder } from '../temporary.js';
import { COMMAND_FILE } from './definition.js';

/** What the command `tclrun` returns, or with an `errorcode` the error that it raises. */
export interface CallResult {
  result: string;
  errorcode?: string[];
  trace?: string;
  memory?: string;
}

/** The files that stay loaded from one call to the next. */
function residentFiles(): string[] {
  const own = moduleFiles('console/agent').filter((path) => path !== assetPath(COMMAND_FILE));
  return [...toolAgentFiles(), ...liveAgentFiles(), ...own];
}

function deferred<Value>(): { promise: Promise<Value>; resolve(value: Value): void } {
  let resolve: (value: Value) => void = () => {};
  return { promise: new Promise<Value>((each) => (resolve = each)), resolve: (value) => resolve(value) };
}

/** For a session, it stands where a host process would. Ending the host only leaves the script. */
export class ConsoleLine implements SessionHost {
  readonly agent = new Agent((error) => this.onFault(error));
  /** Whether messages must be printed by the console itself. */
  isRelayed = false;
  /** Whether the console reads its commands from a terminal, and shows its messages there. */
  hasTerminal = false;
  /** Whether an earlier call has set the agent up for the tool. */
  isSetUp = false;
  onFault: (error: unknown) => void = (error) => {
    throw error;
  };
  private sharedFolder?: string;
  private isLoaded = false;
  private isOpen = true;
  private isToolGone = false;
  /** The relayed messages that came too late for the agent. */
  private lastMessages = '';
  private readonly answerToCall = deferred<TclValue>();
  private readonly answerToPlanning = deferred<TclValue>();
  private readonly ended = deferred<HostExit>();

  /** Returns the words that were typed after `tclrun`. */
  open(): Promise<string[]> {
    const up = new Socket({ fd: 0, readable: true, writable: false });
    const down = new Socket({ fd: 1, readable: false, writable: true });
    // The end of the input says all that there is to know of a broken pipe.
    for (const socket of [up, down]) socket.on('error', () => {});
    up.on('end', () => this.toolEnded());
    this.agent.connectTo(up, down);
    this.agent.on('leftScript', () => this.kill());
    return new Promise((resolve) =>
      this.agent.on('called', (words, isRelayed, isLoaded, hasTerminal) => {
        this.hasTerminal = hasTerminal === '1' && isatty(2) && hasKeyboard();
        this.isRelayed = isRelayed === '1';
        this.isLoaded = isLoaded === '1';
        resolve(parseList(words));
        return this.answerToCall.promise;
      }),
    );
  }

  get folder(): string {
    return (this.sharedFolder ??= mkdtempSync(join(temporaryFolder(), 'tclrun-')));
  }

  /** Has the console load the agent, which then takes calls. */
  loadAgent(): Promise<{ executable: string; memory: string }> {
    const boot = this.isLoaded ? '' : join(this.folder, 'boot.tcl');
    if (boot) writeFileSync(boot, agentScript(residentFiles()));
    this.answerToCall.resolve([boot, this.folder]);
    return new Promise((resolve) =>
      this.agent.on('planning', (executable, memory) => {
        resolve({ executable, memory });
        return this.answerToPlanning.promise;
      }),
    );
  }

  run: SessionHost['run'] = (_command, _folder, _streams, agentFiles) => {
    const resident = residentFiles();
    const guests = agentFiles.filter((path) => !resident.includes(path));
    this.answerToPlanning.resolve(guests.map((path) => readFileSync(path, 'utf8')).join('\n'));
    return this.ended.promise;
  };

  setAttention(wanted: boolean): void {
    if (!this.isOpen) return;
    if (wanted) writeFileSync(join(this.folder, 'attention'), '');
    else rmSync(join(this.folder, 'attention'), { force: true });
  }

  /** The agent leaves the script when it next turns to tclrun, and finds the line closed. */
  kill(): void {
    this.setAttention(true);
    this.isOpen = false;
    this.agent.close();
    this.ended.resolve({ code: 0 });
  }

  dispose(): void {
    this.kill();
  }

  relay(text: string): void {
    if (this.isOpen && this.sharedFolder) this.agent.tell('Print', text);
    else this.lastMessages += text;
  }

  /** Gives the prompt its result. The process should end after this. */
  async finish(result: CallResult): Promise<void> {
    const fields = Object.entries({ ...result, messages: this.lastMessages || undefined });
    const outcome = fields.filter(([, value]) => value !== undefined).flat() as TclValue[];
    if (!this.sharedFolder) {
      this.answerToCall.resolve(['', '', outcome]);
      await this.ended.promise;
    } else if (this.isToolGone) rmSync(this.sharedFolder, { recursive: true, force: true });
    // The line may be broken by now, so the agent finds it in a file.
    else writeFileSync(join(this.sharedFolder, 'outcome'), formatValue(outcome));
  }

  private toolEnded(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    this.isToolGone = true;
    this.ended.resolve({});
  }
}
