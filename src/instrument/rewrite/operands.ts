import type { Operand } from '../../tcl/expression.js';
import type { Command, Word } from '../../tcl/tree.js';
import { braced, type Edit, type Emission } from './emission.js';

function emitOperand(emission: Emission, owner: Command, operand: Operand, role: string, direct: boolean): string {
  if (operand.kind !== 'command') {
    const inner = operand.kind === 'variable' ? operand.index : operand.operands;
    return emission.splice(operand, emitOperands(emission, owner, inner, `${role}_`, direct));
  }
  const span = { start: operand.start + 1, end: operand.end - 1 };
  return `[${emission.script(span, operand.commands, { kept: true, statements: false, direct })}]`;
}

/** Rewrites operands that Tcl evaluates in order, and records each one that comes before a possible stop. */
export function emitOperands(
  emission: Emission,
  owner: Command,
  operands: Operand[],
  prefix: string,
  direct: boolean,
  areNumbers = false,
): Edit[] {
  const { analysis } = emission;
  const lastStop = operands.findLastIndex((operand) => analysis.operandStops(operand));
  const targetIndex =
    emission.target?.offset === owner.start ? -1 : operands.findIndex((operand) => analysis.holdsTarget(operand));
  return operands.map((operand, index) => {
    const role = `${prefix}${index}`;
    const text = emitOperand(emission, owner, operand, role, direct);
    if (index >= lastStop) return [operand, text];
    const word = operand.kind === 'function' ? `[${emission.helper(owner, '::expr', braced(text))}]` : text;
    return [operand, emission.kept(owner, role, word, index < targetIndex, undefined, areNumbers)];
  });
}

/** The text of each word of a command, with its substitutions rewritten as one sequence. */
export function emitWords(emission: Emission, command: Command, direct: boolean): string[] {
  const edits = emitOperands(
    emission,
    command,
    command.words.flatMap((word) => word.substitutions),
    'o',
    direct,
  );
  let taken = 0;
  return command.words.map((word: Word) =>
    emission.splice(word, edits.slice(taken, (taken += word.substitutions.length))),
  );
}
