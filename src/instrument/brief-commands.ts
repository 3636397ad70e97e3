import { traitsOf } from '../tcl/commands.js';
import { readConstruct } from '../tcl/constructs.js';
import { Parser } from '../tcl/parse.js';
import type { Source } from '../tcl/source.js';
import type { Command, Span } from '../tcl/tree.js';
import { commandName, inside, literal } from '../tcl/words.js';
import { looksFinite } from './rewrite/analysis.js';
import { withDescendants } from './rewrite/effects.js';

const DECLARATIONS = new Set(['namespace export', 'package provide']);

/** Whether a command only computes with core commands, in loops that look finite. */
export function isBrief({ text }: Source, command: Command): boolean {
  return withDescendants(text, command).every((each) => {
    const { quiet, waits } = traitsOf(commandName(text, each));
    const construct = readConstruct(text, each);
    return quiet && !waits && (!construct || looksFinite(text, construct));
  });
}

/** Whether a file defines procs, and does nothing else that could take time, act on the outside or hold a stop. */
export function onlyDefines(text: string, span: Span = { start: 0, end: text.length }): boolean {
  const parser = new Parser(text, span.start, span.end);
  for (let command = parser.next(); command; command = parser.next()) {
    const { words } = command;
    if (words.length === 0 || words.some((word) => word.expand || word.substitutions.length > 0)) return false;
    const [name, first] = [literal(text, words[0]), literal(text, words[1])];
    const [, , , body, extra] = words;
    if (name === 'namespace' && first === 'eval') {
      if (body?.form !== 'braced' || extra || !onlyDefines(text, inside(body))) return false;
    } else if (!DECLARATIONS.has(`${name} ${first}`) && name !== 'variable' && !(name === 'proc' && body && !extra)) {
      return false;
    }
  }
  return true;
}
