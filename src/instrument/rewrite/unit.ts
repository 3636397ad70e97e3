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
  /** The commands that a package such as snit has put before the body as it is written. They run as they are. */
  prologue?: string;
  /** It is a library's. A stop can be rebuilt under it, but it gets no hooks, safe points or probes of its own. */
  isLibrary?: boolean;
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
  /** Whether the run has markers, breakpoints or a debugger, so that a stop may be asked for anywhere. */
  expectsStops?: boolean;
  /** Whether it has breakpoints or a debugger. */
  hasHooks?: boolean;
  /** What the script's commands may do. */
  effects: Effects;
  /** Whether `while` and `for` count their iterations, for `show`. */
  countsIterations(unit: Unit): boolean;
  /** The command to call before a statement, if any. `isFirst` is set for the first statement of a body. */
  hookBefore(unit: Unit, statement: Command, isFirst: boolean): string | undefined;
  /** Whether an error that nothing will catch may leave `finally` clauses for the resume to run. */
  defersFinally?: boolean;
  /** Absent unless the run is observed. */
  probes?: Probes;
}

export function codeRef({ source, start, end }: Unit): CodeRef {
  return { source: source.id, start, end };
}

export function prologueLines({ prologue = '' }: Pick<Unit, 'prologue'>): number {
  return prologue.split('\n').length - 1;
}

/** Whether the unit runs in a call frame of its own. A file or a block runs in that of its caller. */
export function hasLocals(unit: Unit): boolean {
  return unit.kind !== 'file' && unit.kind !== 'block';
}
