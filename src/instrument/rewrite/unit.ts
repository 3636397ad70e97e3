import type { CodeRef, Frame } from '../../../checkpoints/format.js';
import type { Source } from '../../tcl/source.js';
import type { Command, Span } from '../../tcl/tree.js';
import type { Probes } from './probes.js';

/** A stretch of a source as it was handed to the host: a body, or one run through a file. */
export interface Unit extends Span {
  id: number;
  kind: Frame['kind'];
  source: Source;
  /** A proc's full name, a method's name, or a file's name as the script gave it. */
  name: string;
  /** Where its commands are looked up first, when that is known and not the global namespace. */
  namespace?: string;
  /** Tcl would not compile its outermost commands (the main script, a pure list), and its traces show that. */
  direct: boolean;
  /** The whole lambda term, as error traces quote it. */
  lambda?: string;
}

/** What the rewriter must know of the run. */
export interface Policy {
  /** Core names that the script has given a meaning of its own: each in full, and without its namespace. */
  shadowed: ReadonlySet<string>;
  hasCoroutines: boolean;
  /** Whether `while` and `for` count their iterations, for `show`. */
  countsIterations(unit: Unit): boolean;
  /** The command to call before a statement, if any. */
  hookBefore(unit: Unit, statement: Command, isFirst: boolean): string | undefined;
  /** Absent unless the run is observed. */
  probes?: Probes;
}

export function codeRef({ source, start, end }: Unit): CodeRef {
  return { source: source.id, start, end };
}

export function hasLocals(unit: Unit): boolean {
  return unit.kind !== 'file' && unit.kind !== 'block';
}
