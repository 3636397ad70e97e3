import { traitsOf } from '../../tcl/commands.js';
import { bodiesOf, expressionsOf, lambdaBody, readConstruct } from '../../tcl/constructs.js';
import { commandsIn, parseExpression } from '../../tcl/expression.js';
import { parseScript } from '../../tcl/parse.js';
import type { Source } from '../../tcl/source.js';
import type { Command, Span, Word } from '../../tcl/tree.js';
import { commandName, inside, literal, startsLine } from '../../tcl/words.js';
import { callbackBodies } from './callbacks.js';

/** The words of a command that are, or may turn out to be, scripts. */
function scriptWords(text: string, command: Command): Word[] {
  const construct = readConstruct(text, command);
  const known = construct ? bodiesOf(construct) : callbackBodies(text, command);
  if (known) return known;
  const name = commandName(text, command) ?? '';
  const apply = command.words.findIndex((word) => literal(text, word) === 'apply');
  const holdsLambda =
    name === 'set' && /^\{\s*(?:\{[^{}]*\}|\w+)\s+\{\s*\n/.test(text.slice(command.words[2]?.start, command.end));
  if (apply >= 0 || holdsLambda) return [lambdaBody(text, command.words[holdsLambda ? 2 : apply + 1]) ?? []].flat();
  if (traitsOf(name).quiet && !(name === 'namespace' && literal(text, command.words[1]) === 'eval')) return [];
  return command.words.slice(traitsOf(name).words === 'definition' ? -1 : 1).filter((word) => word.form === 'braced');
}

function collect(
  source: Source,
  commands: Command[],
  isStatement: boolean | undefined,
  found: Map<number, number>,
): void {
  const { text } = source;
  for (const command of commands) {
    const name = commandName(text, command) ?? '';
    const note = (): void => {
      const line = source.lineAt(command.start);
      if ((isStatement ?? startsLine(text, command.start)) && !command.marker && !found.has(line))
        found.set(line, command.start);
    };
    // On a line that holds a whole proc, a person means its body.
    if (traitsOf(name).words !== 'definition') note();
    const definesMethods = /^oo::(?:class|define|objdefine)$/.test(name) && command.words.length <= 4;
    const construct = readConstruct(text, command);
    const operands = (construct ? expressionsOf(construct) : []).flatMap((word) =>
      word.form === 'braced' ? parseExpression(text, inside(word)) : [],
    );
    collect(
      source,
      commandsIn([...command.words.flatMap((word) => word.substitutions), ...operands]),
      undefined,
      found,
    );
    for (const word of scriptWords(text, command)) {
      const isHeader = construct?.kind === 'for' && word !== construct.body;
      collect(source, parseScript(text, inside(word)), isHeader ? undefined : !definesMethods, found);
    }
    note();
  }
}

/** For each line where a breakpoint can stand, the offset of the statement that it stops before. */
export function statementsByLine(source: Source, span?: Span): Map<number, number> {
  const found = new Map<number, number>();
  collect(source, parseScript(source.text, span), true, found);
  return found;
}
