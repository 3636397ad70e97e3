import { STOPPING } from '../../session/signals.js';
import type { Prompt } from './prompt.js';

/** Ctrl-C comes back to the prompt, and a second one ends a script that does not answer. Other signals are `q`. */
export function takeSignals(prompt: Prompt): void {
  const { core } = prompt;
  let unanswered: number | undefined;
  const onCtrlC = (): void => {
    if (unanswered === prompt.turns) return core.kill();
    unanswered = prompt.turns;
    core.session.reporter.note(
      `${core.halt ? 'A command typed at the prompt cannot be stopped' : 'Stopping at the next statement'}. Press Ctrl-C again to end at once.`,
    );
    core.session.shutdown.noteSignal('SIGINT');
    core.interrupt();
  };
  const onOther = (signal: NodeJS.Signals): void => {
    core.session.shutdown.noteSignal(signal);
    core.leave().catch(() => {});
  };
  for (const signal of STOPPING) process.on(signal, signal === 'SIGINT' ? onCtrlC : onOther);
}
