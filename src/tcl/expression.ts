import { Parser, TclSyntaxError } from './parse.js';
import type { Command, Span, Substitution, Word } from './tree.js';
import { inside } from './words.js';

/** A call of a math function, from its name to its closing parenthesis. */
export interface FunctionCall extends Span {
  kind: 'function';
  name: string;
  operands: Operand[];
}

export type Operand = Substitution | FunctionCall;

const NAME = /[A-Za-z_][\w:]*/y;
const OPENING = /(?:\s|\\\n)*\(/y;
const WORD_OPERATORS = new Set(['eq', 'ne', 'in', 'ni', 'lt', 'le', 'gt', 'ge']);

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}

function readOperands(text: string, parser: Parser, end: number): Operand[] {
  const operands: Operand[] = [];
  for (let level = 0; parser.at < end;) {
    const start = parser.at;
    const character = text[start];
    const name = matchAt(NAME, text, start);
    if (name) {
      const opening = WORD_OPERATORS.has(name) ? undefined : matchAt(OPENING, text, start + name.length);
      parser.at += name.length + (opening?.length ?? 0);
      if (!opening) continue;
      const inner = readOperands(text, parser, end);
      if (parser.at >= end) throw new TclSyntaxError('unbalanced open paren', false);
      operands.push({ kind: 'function', name, start, end: ++parser.at, operands: inner });
    } else if (character === '$' || character === '[') {
      const found = parser.substitution();
      if (found) operands.push(found);
    } else if (character === '"') operands.push(...parser.quoted());
    else if (character === '{') parser.braced();
    else if (character === ')' && level-- === 0) break;
    else {
      if (character === '(') level++;
      parser.at++;
    }
  }
  return operands;
}

/** What an expression looks up or runs, from left to right. One that does not parse has nothing. */
export function parseExpression(text: string, { start, end }: Span): Operand[] {
  try {
    return readOperands(text, new Parser(text, start, end), end);
  } catch (error) {
    if (error instanceof TclSyntaxError) return [];
    throw error;
  }
}

/** The outermost commands in the brackets of these operands. */
export function commandsIn(operands: Operand[], found: Command[] = []): Command[] {
  for (const operand of operands) {
    if (operand.kind === 'command') found.push(...operand.commands);
    else commandsIn(operand.kind === 'variable' ? operand.index : operand.operands, found);
  }
  return found;
}

const knownExpressions = new WeakMap<Word, Operand[]>();

/** The operands of a braced word. Several passes ask for them, and must get the same commands. */
export function expressionIn(text: string, word: Word): Operand[] {
  let operands = knownExpressions.get(word);
  if (!operands) knownExpressions.set(word, (operands = parseExpression(text, inside(word))));
  return operands;
}
