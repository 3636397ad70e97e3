import { isatty } from 'node:tty';
import { say, STDERR } from '../../cli/output.js';
import type { Plan } from '../../plan/plan.js';
import type { SessionOptions } from '../../session/extension.js';
import type { Outcome } from '../../session/outcome.js';
import { visible } from '../../visible.js';
import type { DebuggerOptions } from '../debugger.js';
import { hasKeyboard, type Input, LineFeed, openCommands, STDIN } from './input.js';
import { Keyboard } from './keyboard.js';
import { Prompt } from './prompt.js';
import { takeSignals } from './signals.js';

export interface Controls {
  input: Input;
  /** The commands come from standard input, so the script has none. */
  takesStdin: boolean;
}

/** Where the debugger's commands come from: a named file, else the terminal, else standard input. */
export function openControls(commands: string | undefined): Controls {
  if (commands === undefined && (isatty(STDIN) || isatty(STDERR)) && hasKeyboard())
    return { input: new Keyboard(), takesStdin: false };
  const takesStdin = commands === undefined || commands === '-' || commands === '/dev/stdin';
  return { input: new LineFeed(takesStdin ? STDIN : openCommands(commands), (line) => say(visible(line))), takesStdin };
}

export function promptAtKeyboard(options: Omit<DebuggerOptions, 'onHalt'>): Prompt {
  const prompt = new Prompt(new Keyboard(), options);
  takeSignals(prompt);
  return prompt;
}

export async function debugAtTerminal(
  plan: Plan,
  { input, takesStdin }: Controls,
  options: SessionOptions,
): Promise<Outcome> {
  const prompt = new Prompt(input, { stopsOnEntry: true, stopsOnError: true });
  takeSignals(prompt);
  const outcome = await prompt.core.run(plan, {
    ...options,
    streams: [takesStdin ? 'ignore' : 'inherit', 'inherit', 'inherit'],
  });
  if (outcome.status === 'finished') options.reporter.note('The script has ended.');
  return outcome;
}
