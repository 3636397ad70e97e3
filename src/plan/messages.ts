// The sentences that say where a run stands and how to resume it.
import type { Checkpoint, Failure, Position } from '../../checkpoints/format.js';
import type { StoredRun } from '../../checkpoints/index.js';
import { offer, scriptWord } from '../cli/offers.js';
import { shortPath } from '../cli/shell-words.js';
import { excerpt } from '../inspect/excerpt.js';
import type { Source } from '../tcl/source.js';
import { nextEntry, positionAt } from './position.js';

export function place({ file, line }: Pick<Position, 'file' | 'line'>): string {
  return `${shortPath(file)}:${line}`;
}

export function resumeCommand({ record, store }: StoredRun): string {
  return offer(['resume', record.id], store);
}

/** The arguments also tell the run from others of its script that stand at the same position. */
export function startCommand({ record: { script, args, encoding }, store }: StoredRun, flags: string[] = []): string {
  return offer([scriptWord(script), ...flags, ...(encoding ? ['--encoding', encoding] : [])], store, args);
}

const STOP_OPENINGS: Partial<Record<Checkpoint['reason'], string>> = {
  signal: 'Stopped by a signal at',
  break: 'Stopped at the breakpoint at',
  pause: 'Paused at',
};

export function stopMessage(
  run: StoredRun,
  { reason, label, position, stacks }: Checkpoint,
  main: Source,
  cause?: string,
): string {
  const { command } = position;
  const total = main.commandCount;
  const next = nextEntry(stacks, main);
  if (reason === 'to' && label === null && next !== undefined) {
    const done =
      command === 1
        ? `before command 1 of ${total}`
        : `after command ${command - 1} of ${total} (${place(positionAt(main, main.indexOf(command - 1)))})`;
    return `Stopped ${done}. Go on with: ${startCommand(run, ['--from', String(command)])}`;
  }
  const what = cause ? `Stopped ${cause} at` : (STOP_OPENINGS[reason] ?? 'Stopped at');
  const progress =
    command > total
      ? 'after the last command'
      : `${next === undefined ? 'in' : 'before'} command ${command} of ${total}`;
  const where = label ? `${label} (${place(position)})` : place(position);
  return `${what} ${where}, ${progress}. Go on with: ${resumeCommand(run)}`;
}

/** A loss of every checkpoint from a tool's console. It is no news at the console itself, so only a restore names it. */
export const CONSOLE_PAST = 'whatever the tool was given in its console before its first tclrun';

export function lostMessage(lost: string[]): string {
  const names = (start: string): boolean => lost.some((what) => what.startsWith(start));
  const keepable = names('spawned process') ? 'a spawned process' : names('the Tk widgets') ? 'widgets' : undefined;
  const advice = keepable ? ` To keep ${keepable} over a stop, run with --keep-alive.` : '';
  return `Not carried over: ${lost.join('; ')}.${advice}`;
}

/** Offers --skip, if the checkpoint of a failure allows it. */
export function skipMessage({ record, store }: StoredRun, checkpoint: Checkpoint | undefined): string[] {
  const canSkip = checkpoint?.failure?.skip !== undefined || checkpoint?.failedAt !== undefined;
  return canSkip ? [`To pass over that statement: ${offer(['resume', record.id, '--skip'], store)}`] : [];
}

export interface Restart {
  checkpoint?: Checkpoint;
  main: Source;
  /** Where a run without a checkpoint starts. */
  firstCommand?: number;
  /** The command that the run had got to. */
  reached?: number;
}

/** Where a resume starts, and which commands it repeats. */
export function restartMessage(
  { checkpoint, main, firstCommand = 1, reached }: Restart,
  tense: 'future' | 'present',
): string {
  const from = checkpoint?.position.command ?? firstCommand;
  const isInside = checkpoint !== undefined && nextEntry(checkpoint.stacks, main) === undefined;
  let where = `at command ${from} (${place(positionAt(main, main.indexOf(from)))})`;
  if (isInside) where = `at ${place(checkpoint.position)}, inside command ${from}, from checkpoint ${checkpoint.id}`;
  else if (from > main.commandCount) where = 'after the last command';
  else if (!checkpoint) where += ', as there is no checkpoint';
  const opening = `${tense === 'future' ? 'A resume goes on' : 'Going on'} ${where}`;
  if (isInside && checkpoint.failure?.isExact) return `${opening}. Only the statement that failed will run again.`;
  if (reached === undefined || reached < from) return `${opening}.`;
  if (reached > from)
    return `${opening}. Commands ${from} ${reached === from + 1 ? 'and' : 'to'} ${reached} will run again${isInside ? ' from there' : ''}.`;
  return `${opening}. ${isInside ? 'What came after that' : `Command ${from}`} will run again.`;
}

export function failureMessage(
  { position, message }: Failure,
  main: Source,
  source: Source | undefined,
  lost: string[],
): string {
  // An error that names a channel or a variable may come from its loss at an earlier stop.
  const words = new Set(message.match(/\b(?:file|sock|rc|exp)[\da-f]+\b|(?<=can't read ")[^"]+/g));
  const causes = lost.filter((what) => what.split(/[ ,]/).some((word) => words.has(word)));
  return [
    `Command ${position.command} of ${main.commandCount} failed at ${place(position)}:`,
    ...(source ? excerpt(source.text, position.line) : []),
    ...causes.map((what) => `This was lost at an earlier stop: ${what}.`),
  ].join('\n');
}
