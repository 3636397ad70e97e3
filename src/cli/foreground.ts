import { isatty } from 'node:tty';
import type { StoredRun } from '../../checkpoints/index.js';
import { readKept } from '../../checkpoints/kept.js';
import type { ConsoleCall } from '../console/index.js';
import type { ClientOptions } from '../keep-alive/client.js';
import { observersFor } from '../observe/index.js';
import type { Plan } from '../plan/plan.js';
import type { Reporter } from '../reporter.js';
import { execute } from '../session/execute.js';
import { Signals } from '../session/signals.js';
import { visible } from '../visible.js';
import { paintFor } from './colour.js';
import { currentConsole } from './current-console.js';
import { say, STDERR } from './output.js';
import { outsideStops, type RunFlags } from './run-flags.js';
import { StatusLine } from './status-line.js';

export function terminalReporter(isQuiet: boolean, speak = say): Reporter {
  const paint = paintFor(STDERR);
  const lines = (text: string): string => text.split('\n').map(visible).join('\n');
  return {
    note: (text) => (isQuiet ? undefined : speak(paint('cyan', lines(text)))),
    error: (text) => speak(paint('yellow', lines(text))),
  };
}

/** For `--unless-finished`: whether the run has finished, which is then all that there is to say. */
export function saysFinished(run: StoredRun | undefined, isQuiet: boolean): boolean {
  if (run?.record.status !== 'finished') return false;
  terminalReporter(isQuiet).note(`Run ${run.record.id} has finished, so there is nothing to do.`);
  return true;
}

/** The tool's own prompt does what `bp` and `--keep-alive` are for. */
async function runInConsole(call: ConsoleCall, plan: Plan, flags: RunFlags): Promise<void> {
  const extensions = [new Signals(), ...outsideStops(flags, 0), ...(await observersFor(plan.run, flags))];
  await call.carryOut(plan, { reporter: terminalReporter(flags.quiet), extensions, isAttended: !flags.quiet }, execute);
}

function clientOptions(flags: RunFlags): ClientOptions {
  const rawReporter = terminalReporter(flags.quiet, (text) => say(`${text.replaceAll('\n', '\r\n')}\r`));
  return { reporter: terminalReporter(flags.quiet), rawReporter, flags, isAttended: isatty(STDERR) && !flags.quiet };
}

/** Gives this terminal to a kept run that has lost its own and cannot stop. If there is such a run, sets the exit code. */
export async function rejoinsKept(run: StoredRun, flags: RunFlags): Promise<boolean> {
  if (run.record.status !== 'running' || !readKept(run)) return false;
  const { rejoinKept } = await import('../keep-alive/index.js');
  process.exitCode = await rejoinKept(run, clientOptions(flags));
  return process.exitCode !== undefined;
}

/** Runs a plan on this process's own streams, and sets the exit code. */
export async function runInForeground(plan: Plan, flags: RunFlags): Promise<void> {
  const call = currentConsole();
  if (call) return runInConsole(call, plan, flags);
  const isAttended = isatty(STDERR) && !flags.quiet;
  const { id, folder } = plan.run.record;
  if (process.cwd() !== folder && !plan.notes?.some((note) => note.includes('its own folder')))
    terminalReporter(flags.quiet).note(`Run ${id} goes on in its own folder, ${folder}.`);
  if (flags['keep-alive'] || readKept(plan.run)) {
    const { runKept } = await import('../keep-alive/index.js');
    process.exitCode = await runKept(plan, flags['keep-alive'], clientOptions(flags));
    if (process.exitCode !== undefined) return;
  }
  const signals = new Signals();
  const atBp = isatty(0) && isatty(STDERR) ? new (await import('../debug/at-bp.js')).PromptAtBp(signals) : undefined;
  const extensions = [
    signals,
    ...outsideStops(flags, 0),
    ...(await observersFor(plan.run, flags)),
    ...(isAttended ? [new StatusLine()] : []),
    ...(atBp ? [atBp] : []),
  ];
  const options = { reporter: terminalReporter(flags.quiet), extensions, isAttended };
  const outcome = execute(plan, options);
  process.exitCode = (await (atBp?.follow(outcome, options) ?? outcome)).exitCode;
  // All is written by now, and taking the heap apart would cost a twentieth of a short run.
  if (!atBp) process.exit();
}
