import { Refusal } from '../refusal.js';
import { findLabel, findMarkers, unknownLabel } from '../tcl/markers.js';
import { resolvePosition } from '../tcl/position.js';
import type { Source } from '../tcl/source.js';
import type { Span } from '../tcl/tree.js';
import { commandName } from '../tcl/words.js';
import { Parser } from '../tcl/parse.js';

function commandAt(source: Source, text: string, side: 'from' | 'to'): number {
  const position = resolvePosition(source, text, side);
  if ('command' in position) return position.command;
  const marker = findLabel(source, position.label);
  if (!marker) throw new Refusal(unknownLabel(source, position.label));
  const index = source.indexAt(marker.offset);
  const number = source.numberOf(index);
  if (!marker.topLevel)
    throw new Refusal(
      `The marker ${text} is inside command ${number}, and a slice holds whole commands. Give a number.`,
    );
  if (side === 'to') return number - 1;
  return source.entry(index)?.marker ? number : number + 1;
}

/** A console has no marker commands, so the slice defines ones that do nothing, unless the tool has them. */
function idleMarkers(source: Source, { start, end }: Span): string[] {
  const inside = findMarkers(source).filter(({ offset }) => offset >= start && offset < end);
  const commands = inside.flatMap(({ offset }) => new Parser(source.text, offset).next() ?? []);
  const names = new Set(commands.flatMap((command) => commandName(source.text, command) ?? []));
  names.delete('yield');
  return [...names].map(
    (name) => `if {[namespace which ::${name}] eq ""} {interp alias {} ::${name} {} ::apply {args {}}}\n`,
  );
}

/** The text of the commands between two positions, both included. */
export function slice(source: Source, from?: string, to?: string): string {
  const first = from === undefined ? 1 : commandAt(source, from, 'from');
  const last = to === undefined ? source.commandCount : commandAt(source, to, 'to');
  if (first > last + 1 || (first > last && from === String(first) && to === String(last))) {
    throw new Refusal(`--from ${from} comes after --to ${to}. Swap them.`);
  }
  const [firstCommand, lastCommand] = [first, last].map((number) => source.entry(source.indexOf(number)));
  if (first > last || !firstCommand || !lastCommand) return '';
  const span = { start: firstCommand.start, end: lastCommand.end };
  return `${idleMarkers(source, span).join('')}${source.text.slice(span.start, span.end)}\n`;
}
