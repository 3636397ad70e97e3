import type { CodeRef, Frame, Stack } from '../../../checkpoints/format.js';
import type { Source } from '../../tcl/source.js';
import type { Span } from '../../tcl/tree.js';

/** The same thing in the old and the new version of a file. */
export interface Pair<Item = Span> {
  old: Item;
  now: Item;
}

/** A frame, with the frames whose code is written inside the command that it is calling. */
export interface FrameTree {
  frame: Frame;
  blocks: FrameTree[];
}

/** A file that was edited while the run was stopped. */
export interface Change {
  before: Source;
  after: Source;
  /** The namespaces that the file was sourced in. The default is the global one. */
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

/** A proc that an edit put into the part that has run, so that the resume must define it. */
export interface AddedProc {
  /** The full name of its namespace, which may not exist yet. */
  namespace: string;
  /** Its name without the namespace. */
  name: string;
  formals: string;
  code: CodeRef;
}

/** The place of a saved body in the new text. */
export interface Relocated {
  code: CodeRef;
  /** The new formal arguments. They are set only when the proc or method changed. */
  formals?: string;
}

/** A proc or method that was saved without its place in a file, as those of packages are. */
export interface UnlocatedBody {
  /** A proc's full name, or a method's own. */
  name: string;
  /** A method's class or object; else empty. */
  owner: string;
  text: string;
}

export interface Reconciled {
  /**
   * The stacks with their sites moved into the new text. A site may stand at the end of a body or bracket, when the
   * commands that were left in it are gone.
   */
  stacks: Stack[];
  /** False when the position is not in the new text at all, so that not even --force can go on. */
  placed: boolean;
  conflicts: Conflict[];
  /** To be defined in this order, after the saved procs. */
  addedProcs: AddedProc[];
  /** What the user should know about running calls whose body was edited. */
  notes: string[];
  /** Where a saved body now stands. Undefined means that the old one is kept. */
  relocate: (code: CodeRef) => Relocated | undefined;
  /** The new body of a proc or method that was saved without its place, if the edit changed it. */
  changedBody: (saved: UnlocatedBody) => Relocated | undefined;
  /** Notes on the changed definitions that no saved body came from. Call it after asking about all saved bodies. */
  untaken: () => string[];
}
