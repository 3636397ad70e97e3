import type { StoredRun } from '../../checkpoints/api.js';
import type { Checkpoint } from '../../checkpoints/format.js';
import type { Paint } from '../cli/colour.js';
import { findMarkers } from '../tcl/markers.js';
import { Parser } from '../tcl/parse.js';
import type { Source } from '../tcl/source.js';
import { visible } from '../visible.js';

const LONGEST_TEXT = 72;

export interface ListedCommand {
  number: number;
  line: number;
  endLine: number;
  text: string;
  /** Why it does not parse. It is then the last. */
  error?: string;
}

export interface ListedMarker {
  name: string;
  label: string | null;
  line: number;
  /** The top-level command that it is, that holds it, or (a comment) that follows it. */
  command: number;
}

export interface ListedCheckpoint extends Pick<Checkpoint, 'id' | 'label' | 'position'> {
  run: string;
  /** Whether the script has changed since, so that the number may mean another command. */
  edited: boolean;
}

/** The commands come one at a time, as there may be millions. */
function* listCommands(source: Source): Generator<ListedCommand> {
  const parser = new Parser(source.text);
  let number = 0;
  for (let command = parser.next(); command; command = parser.next()) {
    if (command.marker) continue;
    const { start, end, error } = command;
    yield {
      number: ++number,
      line: source.lineAt(start),
      endLine: source.lineAt(end - 1),
      text: source.text.slice(start, end),
      error: error?.message,
    };
  }
}

function listMarkers(source: Source): ListedMarker[] {
  return findMarkers(source).map(({ name, label, offset }) => {
    return {
      name,
      label: label || null,
      line: source.lineAt(offset),
      command: source.numberOf(source.indexAt(offset)),
    };
  });
}

/** The checkpoints of the newest run that has any. */
export function listCheckpoints(source: Source, runs: StoredRun[]): ListedCheckpoint[] {
  for (const run of runs) {
    const checkpoints = run.checkpoints();
    if (checkpoints.length === 0) continue;
    return checkpoints.map(({ id, label, position, sources }) => ({
      run: run.record.id,
      id,
      label,
      position,
      edited: !sources.some((each) => each.id === source.id),
    }));
  }
  return [];
}

function notesByCommand(markers: ListedMarker[], checkpoints: ListedCheckpoint[]): Map<number, string[]> {
  const notes = new Map<number, string[]>();
  const add = (command: number, note: string): unknown =>
    notes.set(command, [...(notes.get(command) ?? []), visible(note)]);
  for (const { name, label, line, command } of markers)
    add(command, `marker: ${name}${label ? ` ${label}` : ''}, line ${line}`);
  const newest = new Map(checkpoints.map((checkpoint) => [checkpoint.position.command, checkpoint]));
  for (const [command, { id, label, run, edited }] of newest) {
    add(
      command,
      `saved: checkpoint ${id}${label ? ` (${label})` : ''} of run ${run}${edited ? ', before an edit' : ''}`,
    );
  }
  return notes;
}

function firstLine(text: string): string {
  const [shown = ''] = text.slice(0, LONGEST_TEXT).split('\n', 1);
  return visible(shown) + (shown.length < text.length ? ' ...' : '');
}

/** A line for each command, with the markers and checkpoints at it above it. */
export function* listingLines(source: Source, checkpoints: ListedCheckpoint[], paint: Paint): Generator<string> {
  const notes = notesByCommand(listMarkers(source), checkpoints);
  const numberWidth = String(source.commandCount).length;
  const linesWidth = Math.max(2 * String(source.lineAt(source.text.length)).length + 1, 'LINE'.length);
  const row = (number: string, lines: string, text: string): string =>
    `${number.padStart(numberWidth)}  ${lines.padEnd(linesWidth)}  ${text}`;
  const notesAt = (number: number): string[] =>
    (notes.get(number) ?? []).map((note) => row('', '', paint('yellow', `-- ${note}`)));

  yield paint('bold', row('#', 'LINE', 'COMMAND'));
  for (const { number, line, endLine, text, error } of listCommands(source)) {
    yield* notesAt(number);
    yield row(String(number), endLine > line ? `${line}-${endLine}` : String(line), firstLine(text));
    if (error) yield row('', '', paint('red', `-- does not parse: ${error}`));
  }
  yield* notesAt(source.commandCount + 1);
}

/** JSON with a command on each line. */
export function* listingJson(source: Source, checkpoints: ListedCheckpoint[]): Generator<string> {
  const { commandCount } = source;
  const markers = listMarkers(source);
  yield '{"commands": [';
  for (const command of listCommands(source))
    yield `  ${JSON.stringify(command)}${command.number < commandCount ? ',' : ''}`;
  yield `], "markers": ${JSON.stringify(markers)}, "checkpoints": ${JSON.stringify(checkpoints)}}`;
}
