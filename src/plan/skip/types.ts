import type { Source } from '../../tcl/source.js';
import type { Span } from '../../tcl/tree.js';

export interface Outcome {
  ok: boolean;
  /** The value, or the error's message. */
  result: string;
}

export interface SkipHost {
  /** Evaluates a span at global level, or in a namespace other than `::`, with `info script` set to the source. */
  run(source: Source, span: Span, namespace: string): Promise<Outcome>;
  /** Evaluates a script at global level. */
  evaluate(script: string): Promise<Outcome>;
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
