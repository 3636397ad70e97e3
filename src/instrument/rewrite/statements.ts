/** Finds the statements on which a breakpoint can stand. */
import { traitsOf } from '../../tcl/commands.js';
import { bodiesOf, commandsInExpressions, lambdaBody, readConstruct } from '../../tcl/constructs.js';
import { commandsIn } from '../../tcl/expression.js';
import { parseScript } from '../../tcl/parse.js';
import type { Source } from '../../tcl/source.js';
import type { Command, Span, Word } from '../../tcl/tree.js';
import { commandName, inside, literal, startsLine } from '../../tcl/words.js';
import { callbackBodies, eventScripts } from './callbacks.js';

/** The start of a value that looks like a lambda with a body of several lines. */
const LAMBDA_START = /^\{\s*(?:\{[^{}]*\}|\w+)\s+\{\s*\n/;

/** Which commands of a script are statements: all, none, or only those that start a line. */
type Statements = 'all' | 'none' | 'line starts';

/** The index of the word that is taken for a lambda: the value that `set` is given, or the word after `apply`. */
function lambdaIndex(text: string, command: Command): number | undefined {
  const { words, end } = command;
  if (commandName(text, command) === 'set' && LAMBDA_START.test(text.slice(words[2]?.start, end))) return 2;
  const apply = words.findIndex((word) => literal(text, word) === 'apply');
  return apply < 0 ? undefined : apply + 1;
}

/** The words of a command that are, or may turn out to be, scripts. */
function scriptWords(text: string, command: Command): Word[] {
  const construct = readConstruct(text, command);
  const known = construct ? bodiesOf(construct) : callbackBodies(text, command);
  if (known) return known;
  const lambda = lambdaIndex(text, command);
  if (lambda !== undefined) return [lambdaBody(text, command.words[lambda]) ?? []].flat();
  const name = commandName(text, command);
  const traits = traitsOf(name);
  const isNamespaceEval = name === 'namespace' && literal(text, command.words[1]) === 'eval';
  if (traits.quiet && !isNamespaceEval) return eventScripts(text, command);
  return command.words.slice(traits.words === 'definition' ? -1 : 1).filter((word) => word.form === 'braced');
}

function collectInside(source: Source, command: Command, found: Map<number, number>): void {
  const { text } = source;
  const construct = readConstruct(text, command);
  collect(source, commandsIn(command.words.flatMap((word) => word.substitutions)), 'line starts', found);
  if (construct) collect(source, commandsInExpressions(text, construct), 'line starts', found);
  const name = commandName(text, command) ?? '';
  const hasClassBody = /^oo::(?:class|define|objdefine)$/.test(name) && command.words.length <= 4;
  const inBody = hasClassBody ? 'none' : 'all';
  for (const word of scriptWords(text, command)) {
    const isHeader = construct?.kind === 'for' && word !== construct.body;
    collect(source, parseScript(text, inside(word)), isHeader ? 'line starts' : inBody, found);
  }
}

function collect(source: Source, commands: Command[], statements: Statements, found: Map<number, number>): void {
  const { text } = source;
  for (const command of commands) {
    const isStatement = statements === 'line starts' ? startsLine(text, command.start) : statements === 'all';
    // The first statement that is found on a line keeps it. On a line that holds a whole proc, a person means its body.
    const isDefinition = traitsOf(commandName(text, command)).words === 'definition';
    if (isDefinition) collectInside(source, command, found);
    const line = source.lineAt(command.start);
    if (isStatement && !command.marker && !found.has(line)) found.set(line, command.start);
    if (!isDefinition) collectInside(source, command, found);
  }
}

/** For each line where a breakpoint can stand, the offset of the statement that it stops before. */
export function statementsByLine(source: Source, span?: Span): Map<number, number> {
  const found = new Map<number, number>();
  collect(source, parseScript(source.text, span), 'all', found);
  return found;
}
