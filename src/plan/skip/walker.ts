/** What the handlers of commands are given. They recurse through `Walker`, and so need not import effect-walker.ts. */
import type { Operand } from '../../tcl/expression.js';
import type { Command, Word } from '../../tcl/tree.js';
import type { EffectRecorder, Frame } from './effect-recorder.js';

/** What is known of a word without running anything. */
export interface Argument {
  /** Absent when it is not known. */
  value?: string;
  /** The variable that it names, if it is used as a name. `a($k)` stands for all of `a`. */
  name?: string;
  /** The word as it is written. */
  written: string;
  expand: boolean;
}

/** Stands for any number of arguments that are not known. */
export const UNKNOWN: Argument = { written: '', expand: true };

export const knownArgument = (value: string): Argument => ({ value, name: value, written: value, expand: false });

/** Each method records the effects of one kind of code. */
export interface Walker extends EffectRecorder {
  script(frame: Frame, text: string, commands?: Command[]): void;
  /** A command whose words have been walked already. */
  call(frame: Frame, words: Argument[]): void;
  argument(frame: Frame, text: string, word: Word): Argument;
  expression(frame: Frame, words: Argument[]): void;
  operands(frame: Frame, text: string, operands: Operand[]): void;
}

/** Records the effects of one core command. `walkConstruct` walks it as a construct, and tells whether it is one. */
export type Handler = (walk: Walker, frame: Frame, args: Argument[], walkConstruct: () => boolean) => void;
