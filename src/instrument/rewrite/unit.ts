import type { CodeRef, Frame } from '../../../checkpoints/format.js';
import type { Source } from '../../tcl/source.js';
import type { Command, Span } from '../../tcl/tree.js';
import type { Effects } from './effects.js';

/** A compilation unit: a span of a source as it is handed to the host. It is a body, or one run through a file. */
export interface Unit extends Span {
  /** The number that marks use for it. */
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

/** Two commands of the agent to call around a piece of code. */
export type Probe = [before: string, after: string];

/** The calls that observers want added. A continuation gets them too, so they also run for rebuilt frames. */
export interface Probes {
  /** Every command gets a mark, so that a variable's trace can tell which one fired it. */
  marksAll: boolean;
  /**
   * Around procs, methods and lambdas. Both commands get the unit's id. `after` runs however the body ends, and also
   * gets the result and the options.
   */
  bodies: Probe[];
  /**
   * Around a statement. Both commands get `key`. `after` runs only when the statement ends normally, and must return
   * the result that it is given.
   */
  statement?(unit: Unit, statement: Command): { key: string; probes: Probe[] } | undefined;
}

/** What the rewriter must know of the run. */
export interface Policy {
  /** Core names that the script has given a meaning of its own: each in full, and without its namespace. */
  shadowed: ReadonlySet<string>;
  /** Whether the host has coroutines, which Tcl 8.5 does not. */
  hasCoroutines: boolean;
  /** What the script's commands may do. */
  effects: Effects;
  /** Whether `while` and `for` count their iterations, for `show`. */
  countsIterations(unit: Unit): boolean;
  /** The command to call before a statement, if any. `isFirst` is set for the first statement of a body. */
  hookBefore(unit: Unit, statement: Command, isFirst: boolean): string | undefined;
  /** Absent unless the run is observed. */
  probes?: Probes;
}

export function codeRef({ source, start, end }: Unit): CodeRef {
  return { source: source.id, start, end };
}

/** Whether the unit runs in a call frame of its own. A file or a block runs in that of its caller. */
export function hasLocals(unit: Unit): boolean {
  return unit.kind !== 'file' && unit.kind !== 'block';
}
