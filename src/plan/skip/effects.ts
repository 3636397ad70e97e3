import type { Proc } from './procs.js';

/** What one command does, or may do. Names are absolute. */
export class Effects {
  /** It has no effect outside the interpreter, and gives the same result each time. */
  pure = true;
  /** Variables whose earlier value, or existence, matters. */
  readonly reads = new Set<string>();
  /** Variables that it may set. */
  readonly writes = new Set<string>();
  /** Those of `writes` that are sure to be set anew. */
  readonly assigned = new Set<string>();
  /** It reads, or sets, a variable whose name is not known. */
  readsAny = false;
  writesAny = false;
  /** It defines more than variables, so it cannot be run twice, and names may mean other commands after it. */
  declares = false;
  /** The variables that it declares, and the namespaces that it makes. */
  readonly variables: string[] = [];
  readonly namespaces: string[] = [];
  /** The commands that it defines, renames or deletes, with the new proc if that is known. An empty name means any. */
  readonly procs: [string, Proc | undefined][] = [];
  readonly methods: [string, Proc][] = [];
  /** The links that it makes outside of procs, each a name and its target. */
  readonly links: [string, string][] = [];
  /** It may end its file, or an iteration of a loop. */
  returns = false;
  breaks = false;
  /** It runs `source`, or `cd`. */
  sources = false;
  changesFolder = false;
  /** It has a value that looks like code. */
  hasCode = false;
  /** It substitutes a value a second time: as an operand of an unbraced expression, or as all of one. */
  evaluatesValue = false;
  evaluatesWhole = false;
}
