// Checks the agent's Tcl with tclrun's own parser, and its names. An argument names another folder than src.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bodiesOf, expressionsOf, readConstruct } from '../src/tcl/constructs.js';
import { parseExpression, type Operand } from '../src/tcl/expression.js';
import { parseScript } from '../src/tcl/parse.js';
import { Source } from '../src/tcl/source.js';
import type { Command, Word } from '../src/tcl/tree.js';
import { commandName, inside, literal } from '../src/tcl/words.js';
import { type File, lintNames, type Use } from './lint-names.js';

const WRITERS = new Set(['set', 'append', 'lappend', 'incr', 'variable', 'proc']);

/** Where a script runs: at the global level, in the agent's namespace, or in a proc. */
type Scope = 'global' | 'namespace' | 'proc';

const called: Use[] = [];

function lint({ path, text }: File): string[] {
  const source = new Source(text);
  const problems: string[] = [];

  function checkBody(body: Word | undefined, scope: Scope): void {
    if (body?.form === 'braced') for (const command of parseScript(text, inside(body))) check(command, scope);
  }

  function checkOperands(operands: Operand[], scope: Scope): void {
    for (const operand of operands) {
      if (operand.kind === 'command') for (const command of operand.commands) check(command, scope);
      else checkOperands(operand.kind === 'variable' ? operand.index : operand.operands, scope);
    }
  }

  function check(command: Command, scope: Scope): void {
    const report = (problem: string): number => problems.push(`${path}:${source.lineAt(command.start)}: ${problem}`);
    const name = commandName(text, command) ?? '';
    const { words } = command;
    const construct = readConstruct(text, command, false);
    const expressions = construct ? expressionsOf(construct) : [];
    const made =
      name === 'array' && literal(text, words[1]) === 'set' ? words[2] : WRITERS.has(name) ? words[1] : undefined;
    const leaks =
      (made && !/^(::)?tclrun::/.test(text.slice(made.start, made.end))) || (construct && 'lists' in construct);

    if (/^[A-Z][a-z]\w*$/.test(name)) called.push({ name, place: `${path}:${source.lineAt(command.start)}` });
    if (command.error) report(command.error.message);
    if (
      (name === 'expr' && !construct) ||
      expressions.some((word) => word.form !== 'braced' && word.substitutions.length > 0)
    )
      report('brace the expression');
    if (name === 'global') report('no globals: use a variable of ::tclrun');
    if (scope === 'global' && leaks) report(`this ${name} makes a global name: keep it in ::tclrun`);

    for (const word of words) checkOperands(word.substitutions, scope);
    for (const word of expressions)
      if (word.form === 'braced') checkOperands(parseExpression(text, inside(word)), scope);
    for (const body of construct ? bodiesOf(construct) : []) checkBody(body, scope);
    if (name === 'proc') checkBody(words[3], 'proc');
    if (name === 'namespace' && literal(text, words[1]) === 'eval')
      checkBody(words[3], literal(text, words[2]) === '::' ? 'global' : 'namespace');
  }

  for (const command of parseScript(text)) check(command, 'global');
  return problems;
}

const folder = process.argv[2] ?? 'src';
const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' })
  .filter((name) => /\.(?:tcl|ts|host|in)$/.test(name))
  .map((name) => join(folder, name));
const files = paths.sort().map((path) => ({ path, text: readFileSync(path, 'utf8') }));
const problems = [...files.filter(({ path }) => path.endsWith('.tcl')).flatMap(lint), ...lintNames(files, called)];
for (const problem of problems) console.error(problem);
process.exitCode = Number(problems.length > 0);
