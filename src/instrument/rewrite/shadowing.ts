/** Finds the core commands that a script defines anew, as the rewriter may not rely on what those do. */
import { isCoreName, isStructural } from '../../tcl/commands.js';
import { parseScript } from '../../tcl/parse.js';
import type { Span } from '../../tcl/tree.js';
import { commandTail, inside, literal } from '../../tcl/words.js';

const DEFINITION = /\b(?:proc|rename[ \t]+\S+|interp[ \t]+alias[ \t]+(?:\{\}|""))[ \t]+(?:[\w:]*::)?([a-z]+)[ \t\n]/g;

export function qualify(namespace: string, name: string): string {
  return name.startsWith('::') ? name : `${namespace.replace(/:+$/, '')}::${name}`;
}

/** The full names of the commands that a script defines at its top level and in its namespaces. */
function definedIn(text: string, span: Span, namespace: string): string[] {
  return parseScript(text, span).flatMap(({ words }) => {
    const [name, first, second = ''] = words.slice(0, 3).map((word) => literal(text, word));
    const body = words[3];
    if (name === 'namespace' && first === 'eval' && body?.form === 'braced')
      return definedIn(text, inside(body), qualify(namespace, second));
    if (name === 'proc' && first) return qualify(namespace, first);
    if (name === 'rename' && second) return qualify(namespace, second);
    return [];
  });
}

/** The core names that a text may define anew, as `Policy.shadowed` holds them. */
export function shadowedIn(text: string): string[] {
  const tails = Array.from(text.matchAll(DEFINITION), ([, tail = '']) => tail).filter(isCoreName);
  // Only for a structural command does the namespace matter enough to parse the whole text.
  if (!tails.some(isStructural)) return tails;
  const fullNames = definedIn(text, { start: 0, end: text.length }, '');
  return [...tails, ...fullNames.filter((name) => isCoreName(commandTail(name)))];
}
