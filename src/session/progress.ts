import type { HostIdentity } from '../../checkpoints/format.js';
import type { Unit } from '../instrument/rewrite/unit.js';
import type { SourceFile } from '../instrument/sources.js';
import type { Reconciled } from '../plan/edits/index.js';
import type { Plan } from '../plan/plan.js';
import type { Resumption } from '../plan/resumption.js';
import type { Source } from '../tcl/source.js';

/** How far one process of a run has got. */
export interface ProgressView {
  /** The main script's file. */
  readonly script: SourceFile;
  /** The checkpoint that the script was last resumed from. */
  readonly resumption?: Resumption;
  /** The host and its Tcl, once the agent has started. */
  readonly identity?: HostIdentity;
  /** The main script's code, once the host has been given it. */
  readonly main?: Unit;
  /** The text of the main script that runs, or that is about to. */
  readonly mainSource: Source;
  /** The number of the top-level command that began last. */
  readonly reached: number;
  /** Whether the script has begun, so that the run's record is this process's to write. */
  readonly hasBegun: boolean;
}

/** The one place where that changes. */
export class Progress implements ProgressView {
  #script: SourceFile;
  #resumption?: Resumption;
  #identity?: HostIdentity;
  #main?: Unit;
  #reached: number;
  #hasBegun = false;
  #otherEdits?: Reconciled;

  constructor({ script, resumption }: Plan) {
    this.#script = script;
    this.#resumption = resumption;
    this.#reached = resumption?.checkpoint.position.command ?? 1;
  }

  get script(): SourceFile {
    return this.#script;
  }

  get resumption(): Resumption | undefined {
    return this.#resumption;
  }

  get identity(): HostIdentity | undefined {
    return this.#identity;
  }

  get main(): Unit | undefined {
    return this.#main;
  }

  get mainSource(): Source {
    return (this.#main ?? this.#script).source;
  }

  get reached(): number {
    return this.#reached;
  }

  get hasBegun(): boolean {
    return this.#hasBegun;
  }

  /** Where the bodies of procs and methods stand after the user's edits. */
  get bodyEdits(): Pick<Reconciled, 'relocate' | 'changedBody'> | undefined {
    const [own, other] = [this.#resumption?.edits, this.#otherEdits];
    if (!own || !other) return own ?? other;
    return {
      relocate: (code) => own.relocate(code) ?? other.relocate(code),
      changedBody: (saved) => own.changedBody(saved) ?? other.changedBody(saved),
    };
  }

  /** A console also has bodies from files that are no part of the checkpoint. */
  addEdits(edits: Reconciled): void {
    this.#otherEdits = edits;
  }

  agentStarted(identity: HostIdentity): void {
    this.#identity = identity;
  }

  /** The script was read again: in the host's encoding, or with the edits that a kept process takes up. */
  useScript(script: SourceFile, resumption?: Resumption): void {
    this.#script = script;
    this.#resumption = resumption;
  }

  useMain(main: Unit): void {
    this.#main = main;
  }

  reach(command: number): void {
    this.#reached = command;
  }

  begin(): void {
    this.#hasBegun = true;
  }

  /** A kept process waits without the run's lock, so it must not write the record if its host dies meanwhile. */
  suspend(): void {
    this.#hasBegun = false;
  }
}
