import { traitsOf } from '../tcl/commands.js';
import { readConstruct } from '../tcl/constructs.js';
import { Parser } from '../tcl/parse.js';
import type { Source } from '../tcl/source.js';
import type { Command, Span, Word } from '../tcl/tree.js';
import { commandName, inside, literal } from '../tcl/words.js';
import { looksFinite } from './rewrite/analysis.js';
import { withDescendants } from './rewrite/effects.js';
import { qualify } from './rewrite/shadowing.js';

const DECLARATIONS = new Set(['namespace export', 'package provide']);

/** Whether a command only computes with core commands, in loops that look finite. */
export function isBrief({ text }: Source, command: Command): boolean {
  return withDescendants(text, command).every((each) => {
    const { quiet, waits } = traitsOf(commandName(text, each));
    const construct = readConstruct(text, each);
    return quiet && !waits && (!construct || looksFinite(text, construct));
  });
}

/** A `proc` command, with the full name that it gives. */
export interface ProcDefinition {
  name: string;
  formals: string;
  body: Word;
}

/** The procs of a file that does nothing else which could take time, act on the outside or hold a stop. */
export function onlyDefinitions(
  text: string,
  namespace: string,
  span: Span = { start: 0, end: text.length },
): ProcDefinition[] | undefined {
  const procs: ProcDefinition[] = [];
  const parser = new Parser(text, span.start, span.end);
  for (let command = parser.next(); command; command = parser.next()) {
    const { words } = command;
    if (words.length === 0 || words.some((word) => word.expand || word.substitutions.length > 0)) return undefined;
    const [name, first = '', second = ''] = words.slice(0, 3).map((word) => literal(text, word));
    const [, , , body, extra] = words;
    if (name === 'namespace' && first === 'eval') {
      const inner =
        body?.form === 'braced' && !extra && onlyDefinitions(text, qualify(namespace, second), inside(body));
      if (!inner) return undefined;
      for (const proc of inner) procs.push(proc);
    } else if (name === 'proc' && body && !extra) {
      procs.push({ name: qualify(namespace, first), formals: second, body });
    } else if (!DECLARATIONS.has(`${name} ${first}`) && name !== 'variable') {
      return undefined;
    }
  }
  return procs;
}
