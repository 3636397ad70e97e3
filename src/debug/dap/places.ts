// Where a value lives: in a variable, or at some depth inside a variable's lists and dicts.
import { escapeWord } from '../../tcl/list.js';
import { wordReading } from '../expressions.js';

export type Place = { variable: string } | { parent: Place; isDict: boolean; key: string };

/** A word that gives the value. Names and keys are data, and are quoted so that none can run as code. */
export function wordOf(place: Place): string {
  if ('variable' in place) return wordReading(place.variable);
  return `[${place.isDict ? '::dict get' : '::lindex'} ${wordOf(place.parent)} ${escapeWord(place.key)}]`;
}

/** A command that puts the value of a word there, and leaves the rest of the variable as it is. */
export function commandSetting(place: Place, word: string): string {
  if ('variable' in place) return `::set ${escapeWord(place.variable)} ${word}`;
  const { parent, isDict, key } = place;
  const change = isDict
    ? `::dict replace ${wordOf(parent)} ${escapeWord(key)}`
    : `::lreplace ${wordOf(parent)} ${key} ${key}`;
  return commandSetting(parent, `[${change} ${word}]`);
}
