// Checks the form of the agent's Tcl with tclrun's own parser, and collects the commands for the other checks.
import { bodiesOf, expressionsOf, readConstruct } from '../../src/tcl/constructs.js';
import { type Operand, parseExpression } from '../../src/tcl/expression.js';
import { parseScript } from '../../src/tcl/parse.js';
import { Source } from '../../src/tcl/source.js';
import type { Command, Word } from '../../src/tcl/tree.js';
import { commandName, inside, literal } from '../../src/tcl/words.js';

export interface File {
  path: string;
  text: string;
}

/** Where a script runs: at the global level, in a namespace of the agent, or in a proc. */
export type Scope = 'global' | 'namespace' | 'proc';

/** One command of the agent, at any depth. */
export interface Statement {
  path: string;
  /** The path and the line, for messages. */
  place: string;
  scope: Scope;
  /** The value of each word, or its text where it has substitutions. */
  words: string[];
  /** Whether a word is expanded with `{*}`, so that their number is not known. */
  expands: boolean;
}

export type Report = (place: string, problem: string) => void;

/** Conveniences of later versions. The agent can always do without them. */
const NOT_IN_TCL_85 = ['try', 'throw', 'lmap', 'dict map', 'dict getdef', 'string cat', 'lsort -stride', 'lpop'];

const MAKES_NAME = new Set(['set', 'append', 'lappend', 'incr', 'variable', 'proc']);

export function readStatements({ path, text }: File, report: Report): Statement[] {
  const source = new Source(text);
  const statements: Statement[] = [];

  function visitBody(body: Word | undefined, scope: Scope): void {
    if (body?.form === 'braced') for (const command of parseScript(text, inside(body))) visit(command, scope);
  }

  function visitOperands(operands: Operand[], scope: Scope): void {
    for (const operand of operands) {
      if (operand.kind === 'command') for (const command of operand.commands) visit(command, scope);
      else visitOperands(operand.kind === 'variable' ? operand.index : operand.operands, scope);
    }
  }

  function visit(command: Command, scope: Scope): void {
    const place = `${path}:${source.lineAt(command.start)}`;
    const name = commandName(text, command) ?? '';
    const words = command.words.map((word) => literal(text, word) ?? text.slice(word.start, word.end));
    statements.push({ path, place, scope, words, expands: command.words.some((word) => word.expand) });

    const construct = readConstruct(text, command, false);
    const expressions = construct ? expressionsOf(construct) : [];
    const isUnbraced = expressions.some((word) => word.form !== 'braced' && word.substitutions.length > 0);
    const made = name === 'array' && words[1] === 'set' ? words[2] : MAKES_NAME.has(name) ? words[1] : undefined;
    const makesGlobal = (made !== undefined && !/^(::)?tclrun::/.test(made)) || (construct && 'lists' in construct);
    if (command.error) report(place, command.error.message);
    if (isUnbraced || (name === 'expr' && !construct)) report(place, 'brace the expression');
    const newer = NOT_IN_TCL_85.find((each) => `${words.slice(0, 2).join(' ')} `.startsWith(`${each} `));
    if (newer) report(place, `Tcl 8.5 has no ${newer}`);
    if (name === 'global') report(place, 'no globals: use a variable of a module');
    if (scope === 'global' && makesGlobal) report(place, `this ${name} makes a global name: keep it in ::tclrun`);

    for (const word of command.words) visitOperands(word.substitutions, scope);
    for (const word of expressions) {
      if (word.form === 'braced') visitOperands(parseExpression(text, inside(word)), scope);
    }
    for (const body of construct ? bodiesOf(construct) : []) visitBody(body, scope);
    if (name === 'proc') visitBody(command.words[3], 'proc');
    if (name === 'namespace' && words[1] === 'eval') {
      visitBody(command.words[3], words[2] === '::' ? 'global' : 'namespace');
    }
  }

  for (const command of parseScript(text)) visit(command, 'global');
  return statements;
}
