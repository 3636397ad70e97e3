import type { CallWords } from '../../protocol/index.js';
import type { CALLS } from '../../protocol/skip.js';
import type { Source } from '../../tcl/source.js';
import type { Span } from '../../tcl/tree.js';

export interface Outcome {
  ok: boolean;
  /** The value, or the error's message. */
  result: string;
}

export type SkipCall = keyof typeof CALLS;

/** What skipping needs of the session. */
export interface SkipHost {
  /** Evaluates a span at global level, or in a namespace other than `::`, with `info script` set to the source. */
  run(source: Source, span: Span, namespace: string): Promise<Outcome>;
  /** Calls a proc of skip.tcl. */
  call<Name extends SkipCall>(name: Name, ...words: CallWords<Name>): Promise<Outcome>;
  /** Reads a sourced file by its absolute path. May throw. */
  read(path: string): Source;
}

export interface Skipped {
  /** These two count top-level commands of the script. One that was taken only in part counts as skipped. */
  taken: number;
  skipped: number;
  /** Variables left unset, without a leading `::`. */
  unset: string[];
  notes: string[];
}
