// A tool's own `source` reads a file by lines, and not by commands. This maps the one to the other.
import type { TclValue } from '../tcl/list.js';
import type { Source } from '../tcl/source.js';

/** Where the line ends that a command ends on. The index after the last command stands for the end of the text. */
function lineEnd(source: Source, index: number): number {
  if (index < 0) return 0;
  const { text } = source;
  const end = text.indexOf('\n', source.entry(index)?.end ?? text.length);
  return end < 0 ? text.length : end;
}

export function lastLine(source: Source, index: number): number {
  return source.lineAt(lineEnd(source, index));
}

/** The lines that are new at a command, comments included, and whether no other command follows on the last one. */
export function commandLines(source: Source, index: number): TclValue {
  const end = lineEnd(source, index);
  const lines = source.text.slice(lineEnd(source, index - 1), end).split('\n');
  return [lines.filter((line) => line !== ''), (source.outline.starts[index + 1] ?? Infinity) > end];
}
