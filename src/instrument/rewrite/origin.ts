/** Maps a body as Tcl holds it back to its place in a file. They differ, as braces join continued lines. */
import { countUpTo, type Source } from '../../tcl/source.js';
import type { Span } from '../../tcl/tree.js';

/** A text with its line continuations joined, as braces join them, and the way back. */
interface Joined {
  text: string;
  /** For each join: where it ends in the joined text, and where in the original. Both lists start with 0. */
  joinedEnds: number[];
  originalEnds: number[];
}

const joinedTexts = new WeakMap<Source, Joined>();

function joined(source: Source): Joined {
  let known = joinedTexts.get(source);
  if (known) return known;
  const joinedEnds = [0];
  const originalEnds = [0];
  let removed = 0;
  const join = (escape: string, at: number): string => {
    if (escape[1] !== '\n') return escape;
    joinedEnds.push(at + 1 - removed);
    removed += escape.length - 1;
    originalEnds.push(at + escape.length);
    return ' ';
  };
  known = { text: source.text.replace(/\\(?:\n[ \t]*|[^])/g, join), joinedEnds, originalEnds };
  joinedTexts.set(source, known);
  return known;
}

/** Moves an offset from one text to the other, by the last join before it. */
function translate(offset: number, from: number[], to: number[]): number {
  const index = countUpTo(from, offset) - 1;
  return offset + (to[index] ?? 0) - (from[index] ?? 0);
}

/** Where `value` stands in braces inside a span of a source. */
export function bracedOccurrences(source: Source, span: Span, value: string): Span[] {
  const { text, joinedEnds, originalEnds } = joined(source);
  const from = translate(span.start, originalEnds, joinedEnds);
  const region = text.slice(from, translate(span.end, originalEnds, joinedEnds));
  const needle = `{${value}}`;
  const found: Span[] = [];
  for (let at = region.indexOf(needle); at >= 0; at = region.indexOf(needle, at + 1)) {
    const start = from + at + 1;
    found.push({
      start: translate(start, joinedEnds, originalEnds),
      end: translate(start + value.length, joinedEnds, originalEnds),
    });
  }
  return found;
}

/** Shorter ends of a body are alike by chance. */
const LEAST_SHARED_END = 8;

/**
 * Where the end of `value` stands in braces inside a span of a source, and what comes before that in the value. Packages
 * such as snit make a proc's body from lines of their own and then the body that the script gave them.
 */
export function bracedEndings(source: Source, span: Span, value: string): (Span & { prologue: string })[] {
  const { text, joinedEnds, originalEnds } = joined(source);
  const from = translate(span.start, originalEnds, joinedEnds);
  const region = text.slice(from, translate(span.end, originalEnds, joinedEnds));
  const needle = `${value.slice(-LEAST_SHARED_END)}}`;
  const found = [];
  for (let at = region.indexOf(needle); at >= 0; at = region.indexOf(needle, at + 1)) {
    const end = at + needle.length - 1;
    let length = 0;
    while (length < value.length && region[end - length - 1] === value[value.length - length - 1]) length++;
    const prologue = value.slice(0, value.length - length);
    if (region[end - length - 1] !== '{' || !/[\n;][ \t]*$/.test(prologue)) continue;
    const [start = 0, stop = 0] = [end - length, end].map((each) => translate(from + each, joinedEnds, originalEnds));
    found.push({ start, end: stop, prologue });
  }
  return found;
}

/** The line in the file of a line of a body's value, which has fewer where continuations were joined. */
export function lineOfValueLine(source: Source, body: Span, valueLine: number): number {
  const { text, joinedEnds, originalEnds } = joined(source);
  let at = translate(body.start, originalEnds, joinedEnds);
  for (let line = 1; line < valueLine && text.includes('\n', at); line++) at = text.indexOf('\n', at) + 1;
  return source.lineAt(translate(at, joinedEnds, originalEnds));
}
