/**
 * Tells the agent about variable links. It finds changes to an array by tracing it, but a write through a link to one
 * element fires no trace on the array, and Tcl does not say where a link points.
 */
import { traitsOf } from '../../tcl/commands.js';
import { quote } from '../../tcl/list.js';
import type { Command, Word } from '../../tcl/tree.js';
import { commandName, literal } from '../../tcl/words.js';
import { type Edit, type Emission, valueOf } from './emission.js';
import type { EmittedWord } from './operands.js';
import { hasLocals } from './unit.js';

/** Whether the command's body is rewritten when its turn comes, so that an `upvar` in it is noted then. */
function isRewrittenLater(name: string): boolean {
  const { words, rewrittenLater = false } = traitsOf(name);
  return rewrittenLater || words === 'definition' || /^oo::\w+$/.test(name);
}

/** Whether a word holds an `upvar` that may run as it stands: under `subst` or `after`, or by a computed name. */
function hidesUpvar(emission: Emission, word: Word): boolean {
  const blanked = word.substitutions.map((substitution): Edit => [substitution, ' ']);
  return /\bupvar\b/.test(emission.splice(word, blanked));
}

/** Notes one link. A literal name is noted by the command that is returned, and a computed one inside its own word. */
function noteLink(emission: Emission, command: Command, other: EmittedWord, index: number): string {
  const otherName = literal(emission.text, other.word);
  const localName = literal(emission.text, command.words[index + 1]);
  // A link to a whole variable matters only if it may be made in a namespace, where it outlives the frame.
  const mayOutliveFrame = localName === undefined || localName.includes('::') || !hasLocals(emission.unit);
  if (otherName !== undefined)
    return mayOutliveFrame || otherName.endsWith(')') ? `::tclrun::variables::Linked ${quote(otherName)}; ` : '';

  const name = emission.temporary(command, `u${index}`);
  const note = `::tclrun::variables::Linked ${valueOf(name)}`;
  const noteIfNeeded = mayOutliveFrame ? note : `::if {[::string match *) ${valueOf(name)}]} {${note}}`;
  const store = emission.helper(command, '::set', name, other.text);
  other.text = emission.bracketed(command, `${store}; ${noteIfNeeded}; ::set ${name}`);
  return '';
}

/** Returns the commands to put before a command that may make links. They go first, as `upvar` may fail halfway. */
export function noteLinks(emission: Emission, command: Command, words: EmittedWord[]): string {
  if (!emission.slice(command).includes('upvar')) return '';
  const name = emission.analysis.coreName(command);
  const isNamespaceUpvar = name === 'namespace' && emission.analysis.argument(command, 1) === 'upvar';
  if (name !== 'upvar' && !isNamespaceUpvar) {
    if (isRewrittenLater(commandName(emission.text, command) ?? '')) return '';
    return command.words.some((word) => hidesUpvar(emission, word)) ? '::tclrun::variables::DistrustArrays; ' : '';
  }
  if (command.words.some((word) => word.expand)) return '::tclrun::variables::Linked (); ';

  // The names come in pairs, after the namespace or an optional level.
  const hasLevel = words.length % 2 === 0;
  const firstPair = isNamespaceUpvar ? 3 : hasLevel ? 2 : 1;
  let notes = '';
  for (const [index, other] of words.slice(0, -1).entries()) {
    if (index >= firstPair && (index - firstPair) % 2 === 0) notes += noteLink(emission, command, other, index);
  }
  return notes;
}
