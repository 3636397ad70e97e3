import { offer } from '../cli/offers.js';
import { shortPath } from '../cli/shell-words.js';
import { Refusal } from '../refusal.js';
import { countUpTo, type Source } from './source.js';

export type ResolvedPosition = { command: number } | { label: string };

/** How many commands start on or before a line. */
function commandsThrough(source: Source, line: number): number {
  let offset = 0;
  for (let passed = 0; passed < line; passed++) offset = source.text.indexOf('\n', offset) + 1 || source.text.length;
  return source.numberOf(countUpTo(source.outline.starts, offset - 1)) - 1;
}

function resolveLine(source: Source, text: string, side: 'from' | 'to'): number {
  const line = /^line:\d+$/.test(text) ? Number(text.slice('line:'.length)) : 0;
  const lines = source.lineAt(Math.max(source.text.length - 1, 0));
  if (line < 1 || line > lines + Number(side === 'from')) {
    throw new Refusal(`--${side} ${text} is out of range. Give a line from line:1 to line:${lines}.`);
  }
  return side === 'to' ? commandsThrough(source, line) : commandsThrough(source, line - 1) + 1;
}

/**
 * Reads the POS of `--from` or `--to`. A command belongs to the line where it starts, so `--to line:N`
 * may give 0 (no command) and `--from line:N` one past the last. A label is not looked for: see `findLabel`.
 */
export function resolvePosition(source: Source, text: string, side: 'from' | 'to'): ResolvedPosition {
  if (text.startsWith('line:')) return { command: resolveLine(source, text, side) };
  if (!/^(?:[-+]?\d+(?:\.\d+)?)?$/.test(text)) return { label: text };
  const command = Number(text);
  const count = source.commandCount;
  if (Number.isInteger(command) && command >= 1 && command <= count) return { command };
  const listing = source.path ? ` See their numbers with: ${offer(['list', shortPath(source.path)])}` : '';
  const range = count === 0 ? 'The script has no commands.' : `Give a command from 1 to ${count}.${listing}`;
  throw new Refusal(`--${side} ${text || "''"} is out of range. ${range}`);
}
