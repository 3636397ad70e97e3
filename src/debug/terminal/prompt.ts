import { paintFor } from '../../cli/colour.js';
import { say, STDERR } from '../../cli/output.js';
import { Refusal } from '../../refusal.js';
import { AgentError } from '../../protocol/connection.js';
import { Debugger, type DebuggerOptions } from '../debugger.js';
import type { DebugFrame } from '../frames.js';
import type { Halt } from '../halt.js';
import { COMMANDS, type PromptCommand } from './commands.js';
import { haltLines, safeLines } from './display.js';
import { type Completer, type Input, readCommand } from './input.js';
import { fileCompletions, procCompletions } from './places.js';
import { dump } from './showing.js';

const PROMPT = '(tclrun) ';

/** The terminal front: a conversation at each halt. It speaks on standard error. */
export class Prompt {
  readonly core: Debugger;
  frames: DebugFrame[] = [];
  chosen = 0;
  dumpsNext = false;
  /** How often a command was asked for. */
  turns = 0;
  private lastStep?: string;
  private readonly warnedOf = new WeakSet<object>();
  private readonly paint = paintFor(STDERR);

  constructor(
    private readonly input: Input,
    options: Omit<DebuggerOptions, 'onHalt'>,
  ) {
    this.core = new Debugger({
      ...options,
      onHalt: (halt) => void this.converse(halt).catch((error) => this.core.session.shutdown.abort(error)),
    });
  }

  get frame(): DebugFrame {
    const frame = this.frames[this.chosen];
    if (!frame) throw new Refusal('The script is not stopped.');
    return frame;
  }

  close(): void {
    this.input.close();
  }

  private readonly complete: Completer = async (line) => {
    const [, command, place] = /^\s*(b|break|l)\s+(\S*)$/.exec(line) ?? [];
    if (place !== undefined) {
      const procs = command === 'l' ? [] : await procCompletions(this, place);
      return { word: place, names: [...new Set([...fileCompletions(this, place), ...procs])] };
    }
    const { word, names } = await this.core.inspect((inspector) => inspector.complete(this.frame.scope, line));
    const own =
      word === line ? COMMANDS.flatMap((command) => command.names).filter((name) => name.startsWith(word)) : [];
    return { word, names: [...new Set([...own, ...names])] };
  };

  private async converse(halt: Halt): Promise<void> {
    this.frames = halt.frames;
    this.chosen = 0;
    for (const line of haltLines(halt)) say(line.startsWith('>') ? line : this.paint('cyan', line));
    if (this.dumpsNext) await this.attempt(() => dump(this));
    this.dumpsNext = false;
    while (this.core.halt === halt) {
      this.turns++;
      const read = (): Promise<string | undefined> => readCommand(this.input, PROMPT, this.complete);
      const line = (await (this.input.occupiesHost ? this.core.inspect(read).catch(() => undefined) : read())) ?? 'q';
      if (this.core.halt === halt) await this.attempt(() => this.obey(line.trim() ? line : (this.lastStep ?? '')));
    }
  }

  private async attempt(action: () => Promise<string[] | void>): Promise<void> {
    try {
      for (const line of (await action()) ?? []) say(line);
    } catch (error) {
      if (!(error instanceof Refusal || error instanceof AgentError)) throw error;
      if (this.core.halt) for (const line of safeLines(error.message)) say(this.paint('red', line));
    }
  }

  private async obey(line: string): Promise<string[] | void> {
    const [, name = '', argument = ''] = /^\s*(\S*)\s*(.*?)\s*$/s.exec(line) ?? [];
    const command = await this.commandMeant(name, argument);
    if (command?.repeats) this.lastStep = name;
    if (command) return command.run(this, argument);
    if (name) return this.evaluate(line, name);
  }

  private async commandMeant(name: string, argument: string): Promise<PromptCommand | undefined> {
    const command = COMMANDS.find(({ names, takes = /^$/ }) => names.includes(name) && takes.test(argument));
    if (!command?.yields?.test(`${name} ${argument}`.trim())) return command;
    return (await this.core.inspect((inspector) => inspector.hasCommand(this.frame.scope, name))) ? undefined : command;
  }

  private async evaluate(script: string, name: string): Promise<string[]> {
    const { scope } = this.frame;
    if ('why' in scope && !this.warnedOf.has(scope))
      say(this.paint('yellow', `This runs on a copy of the locals, as ${scope.why}: changes to them are not kept.`));
    this.warnedOf.add(scope);
    const { ok, result } = await this.core.evaluate(scope, script);
    if (ok) return result === '' ? [] : safeLines(result);
    const meant =
      result === `invalid command name "${name}"` ? COMMANDS.find(({ names }) => names.includes(name)) : undefined;
    throw new Refusal(meant ? `Write it as: ${meant.usage}` : result);
  }
}
