/** Emits the substitutions in words and expressions, so that none of them is evaluated twice across a stop. */
import type { Operand } from '../../tcl/expression.js';
import type { Command, Word } from '../../tcl/tree.js';
import { braced, type Edit, type Emission } from './emission.js';

interface OperandContext {
  /** The command that the operands belong to. */
  owner: Command;
  /** What their slots start with. */
  slot: string;
  direct: boolean;
  /** Whether their values can only be numbers, which need no release. */
  areNumbers?: boolean;
}

/** A word of a command, and the text that is emitted for it. */
export interface EmittedWord {
  word: Word;
  text: string;
}

function emitOperand(emission: Emission, operand: Operand, { owner, slot, direct }: OperandContext): string {
  if (operand.kind !== 'command') {
    const inner = operand.kind === 'variable' ? operand.index : operand.operands;
    return emission.splice(operand, emitOperands(emission, inner, { owner, slot: `${slot}_`, direct }));
  }
  const span = { start: operand.start + 1, end: operand.end - 1 };
  return `[${emission.script(span, operand.commands, { resultUsed: true, place: 'brackets', direct })}]`;
}

/** Emits operands that Tcl evaluates in order, and spills each one that comes before a possible stop. */
export function emitOperands(emission: Emission, operands: Operand[], context: OperandContext): Edit[] {
  const { analysis, target } = emission;
  const { owner, areNumbers = false } = context;
  const lastStop = operands.findLastIndex((operand) => analysis.operandMayStop(operand));
  // When the owner itself is the target, the continuation skips it with all its words.
  const targetIndex = target?.offset === owner.start ? -1 : operands.findIndex((each) => analysis.holdsTarget(each));
  return operands.map((operand, index) => {
    const slot = `${context.slot}${index}`;
    const text = emitOperand(emission, operand, { ...context, slot });
    if (index >= lastStop) return [operand, text];
    const word = operand.kind === 'function' ? `[${emission.helper(owner, '::expr', braced(text))}]` : text;
    return [operand, emission.spill(owner, slot, word, { isEvaluated: index < targetIndex, isSmall: areNumbers })];
  });
}

/** Emits the words of a command. The substitutions of all of them are one sequence. */
export function emitWords(emission: Emission, command: Command, direct: boolean): EmittedWord[] {
  // Most commands have nothing in brackets.
  const isPlain = (word: Word): boolean =>
    word.substitutions.every((each) => each.kind === 'variable' && each.index.length === 0);
  if (command.words.every(isPlain)) return command.words.map((word) => ({ word, text: emission.slice(word) }));
  const substitutions = command.words.flatMap((word) => word.substitutions);
  const edits = emitOperands(emission, substitutions, { owner: command, slot: 'o', direct });
  let taken = 0;
  return command.words.map((word) => {
    const own = edits.slice(taken, taken + word.substitutions.length);
    taken += own.length;
    return { word, text: emission.splice(word, own) };
  });
}
