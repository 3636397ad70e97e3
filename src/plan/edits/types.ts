import type { CodeRef, Stack } from '../../../checkpoints/format.js';
import type { Source } from '../../tcl/source.js';

export interface Change {
  before: Source;
  after: Source;
  /** Those that the file was sourced in. Default: the global one. */
  namespaces?: string[];
}

export interface ReconcileInput {
  stacks: Stack[];
  /** The watched files whose text differs now. */
  changes: Change[];
}

/** A change to code that already ran. The line and offset are those of the old text. */
export interface Conflict {
  path: string;
  line: number;
  offset: number;
  diff: string;
}

export interface AddedProc {
  /** Absolute. It may not exist yet. */
  namespace: string;
  /** Without qualifiers. */
  name: string;
  formals: string;
  code: CodeRef;
}

export interface Relocated {
  code: CodeRef;
  /** Set when the proc or method changed. */
  formals?: string;
}

/** A proc or method that was saved without its place in a file, as those of packages are. */
export interface Placeless {
  /** A proc's full name, or a method's own. */
  name: string;
  /** A method's class or object; else empty. */
  owner: string;
  text: string;
}

export interface Reconciled {
  /** A site may stand at the end of a body or bracket, when the commands that were left in it are gone. */
  stacks: Stack[];
  /** False when the position is not in the new text at all, so that not even --force can go on. */
  placed: boolean;
  conflicts: Conflict[];
  /** To be defined in this order, after the saved procs. */
  addedProcs: AddedProc[];
  notes: string[];
  /** Where a saved body now stands. Undefined means that the old one is kept. */
  relocate: (code: CodeRef) => Relocated | undefined;
  /** Its new body, if that changed. */
  changedBody: (saved: Placeless) => Relocated | undefined;
  /** Once all saved bodies have been asked about: a note on each changed definition that none of them took. */
  untaken: () => string[];
}
