import type { Hook } from '../instrument/hooks.js';
import type { Extension, SessionControl, SessionOptions } from '../session/extension.js';
import type { Outcome } from '../session/outcome.js';
import type { Stop, StopRequest } from '../session/stops.js';
import { AGENT_FILES } from './agent-files.js';
import type { Prompt } from './terminal/prompt.js';

/** Opens the debugger's prompt at the first `bp` of an ordinary run. Until then none of the debugger is loaded. */
export class PromptAtBp implements Extension {
  readonly agentFiles = AGENT_FILES;
  readonly stepsAtBp = true;
  private session!: SessionControl;
  private prompt?: Prompt;

  /** `signals` is the extension that has the signals until then. */
  constructor(private readonly signals: Extension) {}

  attach(session: SessionControl): void {
    this.session = session;
  }

  takesStop(request: StopRequest): boolean {
    return this.prompt?.core.takesStop(request) ?? request.isBp === true;
  }

  skipsHook(hook: Hook, condition: string): Promise<boolean> | boolean {
    return this.prompt?.core.skipsHook(hook, condition) ?? false;
  }

  async onStop(stop: Stop): Promise<{ value?: string } | void> {
    if (!this.prompt) {
      const { promptAtKeyboard } = await import('./terminal/index.js');
      await this.signals.onEnd?.();
      this.prompt = promptAtKeyboard({ stopsOnEntry: false, stopsOnError: false, leavesAt: ['pause', 'to'] });
      await this.prompt.core.join(this.session);
    }
    return this.prompt.core.onStop(stop);
  }

  onEnd(): void {
    this.prompt?.core.onEnd();
  }

  /** Takes the outcome of the first process, which `back` or `reload` may have ended. */
  async follow(outcome: Promise<Outcome>, options: SessionOptions): Promise<Outcome> {
    try {
      const first = await outcome;
      if (!this.prompt) return first;
      const others = options.extensions!.filter((each) => each !== this && each !== this.signals);
      return await this.prompt.core.follow(first, { ...options, extensions: [...others, this.prompt.core] });
    } finally {
      this.prompt?.close();
    }
  }
}
