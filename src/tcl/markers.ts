import { bodiesOf, readConstruct } from './constructs.js';
import { commandsIn } from './expression.js';
import { MAX_NESTING, NestingTooDeep, Parser } from './parse.js';
import type { Source } from './source.js';
import type { Command, CommentMarker, Span } from './tree.js';
import { commandName, inside, literal } from './words.js';

export interface Marker extends CommentMarker {
  offset: number;
  /** Whether it is itself a top-level command or comment. */
  topLevel: boolean;
}

const MARKER_COMMAND = /^(?:tclrun::)?(pause|checkpoint|bp)$|^yield$/;
const MENTION = /\b(?:pause|checkpoint|bp|yield)\b/;

/** The marker that a command or comment is. A label that is computed reads as empty. */
export function markerOf(text: string, command: Command): CommentMarker | undefined {
  if (command.marker || command.words.length > 2) return command.marker;
  const match = MARKER_COMMAND.exec(commandName(text, command) ?? '');
  if (!match) return undefined;
  return { name: (match[1] ?? 'pause') as CommentMarker['name'], label: literal(text, command.words[1]) ?? '' };
}

function* commandsOf(text: string, { start, end }: Span): Generator<Command> {
  const parser = new Parser(text, start, end);
  for (let command = parser.next(); command; command = parser.next()) yield command;
}

/** Any braced word may be a script: the body of a proc, a method or a home-made control structure. */
function collect(text: string, commands: Iterable<Command>, depth: number, found: Marker[]): Marker[] {
  if (depth > MAX_NESTING) throw new NestingTooDeep();
  for (const command of commands) {
    if (!MENTION.test(text.slice(command.start, command.end))) continue;
    const marker = markerOf(text, command);
    if (marker) found.push({ ...marker, offset: command.start, topLevel: depth === 0 });
    const construct = readConstruct(text, command);
    const bodies =
      construct?.kind === 'switch' ? bodiesOf(construct) : command.words.filter((word) => word.form === 'braced');
    collect(text, commandsIn(command.words.flatMap((word) => word.substitutions)), depth + 1, found);
    for (const body of bodies) collect(text, commandsOf(text, inside(body)), depth + 1, found);
  }
  return found;
}

/** The markers written in a source, at any depth, in the order of the text. */
export function findMarkers({ text }: Source): Marker[] {
  if (!MENTION.test(text)) return [];
  return collect(text, commandsOf(text, { start: 0, end: text.length }), 0, []).sort((a, b) => a.offset - b.offset);
}

/** The first marker with that label. One in a sourced file, or whose label is computed, cannot be found. */
export function findLabel(source: Source, label: string): Marker | undefined {
  return findMarkers(source).find((marker) => marker.label === label);
}

export function unknownLabel(source: Source, label: string): string {
  const labels = [...new Set(findMarkers(source).map((marker) => marker.label))].filter(Boolean);
  const known =
    labels.length > 0 ? `Its labels: ${labels.slice(0, 12).join(', ')}.` : 'Give a command number or line:N.';
  return `The script has no marker labelled ${label}. ${known}`;
}
