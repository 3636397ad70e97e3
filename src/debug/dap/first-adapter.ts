import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { Refusal } from '../../refusal.js';
import { Adapter } from './adapter.js';
import { folderOf, type LaunchArguments, terminalKindOf } from './launch.js';
import { TerminalRelay } from './terminal.js';

/** The adapter that an editor starts. It serves a launch itself, or hands it to a second adapter in a terminal. */
export class FirstAdapter extends Adapter {
  /** The requests that have set this adapter up. */
  private readonly earlier: Dap.Request[] = [];
  private relay?: TerminalRelay;

  override shutdown(): void {
    void Promise.resolve(this.relay?.close()).then(() => super.shutdown());
  }

  protected override dispatchRequest(request: Dap.Request): void {
    if (this.relay) return this.relay.pass(request);
    if (request.command !== 'launch') {
      if (/^(?:initialize|configurationDone|set\w*Breakpoints)$/.test(request.command)) this.earlier.push(request);
      return super.dispatchRequest(request);
    }
    try {
      const kind = this.isLaunched ? undefined : terminalKindOf(request.arguments ?? {});
      if (kind) this.launchInTerminal(request, kind);
      else super.dispatchRequest(request);
    } catch (error) {
      this.refuse(request, error as Error);
    }
  }

  private launchInTerminal(request: Dap.Request, kind: Dap.RunInTerminalRequestArguments['kind']): void {
    if (!this.earlier[0]?.arguments?.supportsRunInTerminalRequest)
      throw new Refusal('This editor cannot run a program in a terminal. Leave out "console".');
    const cwd = folderOf(request.arguments);
    const launch: LaunchArguments = { store: this.store, ...request.arguments, cwd };
    const relay = (this.relay = new TerminalRelay(this));
    relay.pass({ ...request, arguments: launch });
    void relay
      .open({ kind, cwd, title: 'tclrun' }, this.earlier)
      .then(() => relay.closed.then(() => new Refusal("The script's terminal has been closed.")))
      .catch((error: Error) => error)
      .then((why) => this.takeBack(relay, why));
  }

  /** With no second adapter, this one answers again, so that the editor can disconnect or try another launch. */
  private takeBack(relay: TerminalRelay, why: Error): void {
    this.relay = undefined;
    for (const request of relay.abandon()) {
      if (request.command === 'launch') this.refuse(request, why);
      else this.dispatchRequest(request);
    }
    if (relay.isDisconnected) this.shutdown();
  }
}
