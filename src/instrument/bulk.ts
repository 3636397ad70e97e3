import { isCoreName } from '../tcl/commands.js';
import type { Unit } from './rewrite/unit.js';

/** In a file with more commands than this, one-line calls are not rewritten: it is data, such as constraints. */
export const BULK_COMMANDS = 20_000;

/** A command that has been seen this often is taken to be as quick as it has been. */
const FAMILIAR = 500;
const RUN_LENGTH = 250;
const NEEDS_A_LOOK = /\b(?:pause|checkpoint|bp|proc|source|upvar)\b|\n\s*[^\s#]/;
const NAME = /[\w:]+(?=\s)/y;

/** Finds the commands of one bulk file that can go to the host as they are, singly or in runs. */
export class Bulk {
  /** The indexes at which a run of commands goes to the host as one script, with no safe points inside. */
  readonly runs = new Set<number>();
  private readonly seen = new Map<string, number>();

  constructor(private readonly unit: Unit) {}

  /** The text from an index on that needs no rewriting, and the index after it. */
  take(from: number, until: number, mayJoin: boolean): { text: string; next: number } | undefined {
    const { text, outline } = this.unit.source;
    const slice = (first: number, next: number): string => text.slice(outline.starts[first], outline.starts[next]);
    const sightings = this.sight(from);
    if (sightings === 0) return undefined;
    let next = from + 1;
    if (mayJoin && sightings > FAMILIAR) {
      const limit = Math.min(until, from + RUN_LENGTH);
      while (next < limit && text[outline.starts[next]! - 1] === '\n' && this.sight(next) > FAMILIAR) next++;
    }
    if (next > from + 1) this.runs.add(from);
    return { text: slice(from, next), next };
  }

  /** The index of the command on a line of the script that was sent for an index. */
  indexAtLine(index: number, line: number): number {
    const { source } = this.unit;
    const lineOf = (each: number): number => source.lineAt(source.outline.starts[each] ?? Infinity);
    const wanted = lineOf(index) + line - 1;
    let found = index;
    while (this.runs.has(index) && found + 1 < source.outline.starts.length && lineOf(found + 1) <= wanted) found++;
    return found;
  }

  /** Counts a command by its name. One that must be rewritten has no count. */
  private sight(index: number): number {
    const { text, outline } = this.unit.source;
    NAME.lastIndex = outline.starts[index]!;
    const name = NAME.exec(text)?.[0];
    if (
      name === undefined ||
      (name !== 'set' && isCoreName(name)) ||
      NEEDS_A_LOOK.test(text.slice(outline.starts[index], outline.starts[index + 1]))
    )
      return 0;
    const count = (this.seen.get(name) ?? 0) + 1;
    this.seen.set(name, count);
    return count;
  }
}
