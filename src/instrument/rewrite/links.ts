import { traitsOf } from '../../tcl/commands.js';
import { quote } from '../../tcl/list.js';
import type { Command, Word } from '../../tcl/tree.js';
import { commandName, literal } from '../../tcl/words.js';
import { type Emission, valueOf } from './emission.js';
import { hasLocals } from './unit.js';

/** Whether the command's body is rewritten when its turn comes, so that an `upvar` in it is noted then. */
function isRewrittenLater(name: string): boolean {
  const { words, rewrittenLater = false } = traitsOf(name);
  return rewrittenLater || words === 'definition' || /^oo::\w+$/.test(name);
}

/** Whether a word holds an `upvar` that may run as it stands: under `subst` or `after`, or by a computed name. */
function hidesUpvar(emission: Emission, word: Word): boolean {
  const ownText = emission.splice(
    word,
    word.substitutions.map((substitution) => [substitution, ' ']),
  );
  return /\bupvar\b/.test(ownText);
}

/**
 * Tcl does not say where a link points, and a write through a link to an element fires no trace on the array.
 * So the names are noted, before the `upvar`, which may fail halfway. Returns the commands to put first.
 */
export function noteLinks(emission: Emission, command: Command, words: string[]): string {
  if (!emission.slice(command).includes('upvar')) return '';
  const name = emission.analysis.coreName(command);
  const inNamespace = name === 'namespace' && emission.analysis.argument(command, 1) === 'upvar';
  if (name !== 'upvar' && !inNamespace) {
    const isHidden =
      !isRewrittenLater(commandName(emission.text, command) ?? '') &&
      command.words.some((word) => hidesUpvar(emission, word));
    return isHidden ? '::tclrun::DistrustArrays; ' : '';
  }
  if (command.words.some((word) => word.expand)) return '::tclrun::Linked (); ';
  let notes = '';
  for (let index = inNamespace ? 3 : 2 - (words.length % 2); index + 1 < words.length; index += 2) {
    const other = literal(emission.text, command.words[index]);
    const local = literal(emission.text, command.words[index + 1]);
    // A link in a namespace outlives the frame, and one in a loop overwrites the note.
    const isUnusual = local === undefined || local.includes('::') || !hasLocals(emission.unit);
    if (other !== undefined) {
      if (isUnusual || other.endsWith(')')) notes += `::tclrun::Linked ${quote(other)}; `;
      continue;
    }
    const hint = emission.temporary(command, `u${index}`);
    const note = `::tclrun::Linked ${valueOf(hint)}`;
    const noting = isUnusual ? note : `::if {[::string match *) ${valueOf(hint)}]} {${note}}`;
    words[index] = emission.bracketed(
      command,
      `${emission.helper(command, '::set', hint, words[index]!)}; ${noting}; ::set ${hint}`,
    );
  }
  return notes;
}
