// Finds the commands that lie around a place in a body or a file.
import { bodiesOf, type Construct, expressionsOf, readConstruct } from '../tcl/constructs.js';
import { type Operand, parseExpression } from '../tcl/expression.js';
import { parseScript } from '../tcl/parse.js';
import type { Source } from '../tcl/source.js';
import type { Command, Span, Word } from '../tcl/tree.js';
import { contains, inside } from '../tcl/words.js';

export interface Enclosing {
  command: Command;
  construct?: Construct;
  /** The commands before it in the same script. In a file, only the nearest few. */
  earlier: Command[];
  /** False for a command in brackets, which is part of another one's words. */
  isStatement: boolean;
  /** The body of this construct that holds the place, if one does. */
  body?: Word;
}

const EARLIER_IN_FILE = 10;

function bracketsAround(operands: Operand[], offset: number): Command[] | undefined {
  const operand = operands.find((each) => contains(each, offset));
  if (!operand || operand.kind === 'command') return operand?.commands;
  return bracketsAround(operand.kind === 'variable' ? operand.index : operand.operands, offset);
}

function topLevelUpTo(source: Source, offset: number): Command[] {
  const last = source.indexAt(offset);
  const first = Math.max(last - EARLIER_IN_FILE, 0);
  return Array.from({ length: last - first + 1 }, (_, index) => source.entry(first + index) ?? []).flat();
}

/** Outermost first. The last one starts at the offset, unless no command does. */
export function nestingAt(source: Source, code: Span & { kind: string }, offset: number): Enclosing[] {
  const { text } = source;
  const nesting: Enclosing[] = [];
  let script: Command[] | undefined = code.kind === 'file' ? topLevelUpTo(source, offset) : parseScript(text, code);
  let isStatement = true;
  while (script) {
    const index: number = script.findIndex((each) => contains(each, offset));
    const command: Command | undefined = script[index];
    if (!command) break;
    const construct = readConstruct(text, command);
    const body: Word | undefined = construct && bodiesOf(construct).find((word) => contains(inside(word), offset));
    nesting.push({ command, construct, earlier: script.slice(0, index), isStatement, body });
    if (command.start === offset) break;
    const condition = construct && expressionsOf(construct).find((word) => contains(word, offset));
    const operands: Operand[] =
      condition?.form === 'braced'
        ? parseExpression(text, inside(condition))
        : command.words.flatMap((word) => word.substitutions);
    script = body ? parseScript(text, inside(body)) : bracketsAround(operands, offset);
    isStatement = body !== undefined;
  }
  return nesting;
}
