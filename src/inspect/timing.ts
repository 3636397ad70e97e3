import type { StoredRun } from '../../checkpoints/api.js';
import { readJournal } from '../../checkpoints/journal.js';
import { visible } from '../visible.js';
import { table } from './table.js';

const SHOWN = 5;

export interface Slow {
  command: number;
  line: number;
  text: string;
  seconds: number;
}

export function duration(milliseconds: number): string {
  if (milliseconds < 1000) return `${milliseconds.toFixed(1)} ms`;
  return milliseconds < 600_000 ? `${(milliseconds / 1000).toFixed(2)} s` : `${(milliseconds / 60_000).toFixed(1)} min`;
}

/** The top-level commands that took longest, over all the run's processes. */
export function slowestCommands(run: StoredRun): Slow[] {
  const totals = new Map<number, Slow>();
  for (const { command, line, text, duration: taken } of readJournal(run).spans) {
    totals.set(command, { command, line, text, seconds: (totals.get(command)?.seconds ?? 0) + taken / 1000 });
  }
  return [...totals.values()].sort((a, b) => b.seconds - a.seconds).slice(0, SHOWN);
}

export function slowestLines(run: StoredRun): string[] {
  return table(
    slowestCommands(run).map(({ command, line, text, seconds }) => [
      duration(seconds * 1000),
      `command ${command}, line ${line}`,
      visible(text),
    ]),
  );
}
