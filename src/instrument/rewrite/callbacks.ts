import { elementsOf } from '../../tcl/list.js';
import type { Command, Word } from '../../tcl/tree.js';
import { commandName, literal } from '../../tcl/words.js';

const PATTERN_FLAG = /^-(?:re|ex|gl|-$)/;
const FLAG_WITH_VALUE = /^-(?:i|timeout)$/;

/** Where the body stands among the words. */
const BODY_INDEX = new Map([
  ['foreach_in_collection', 3],
  ['fileutil::foreachLine', 3],
  ['control::do', 1],
]);

function expectWords(text: string, words: Word[]): Word[] {
  const last = words.at(-1);
  const isWhole = last?.form === 'braced' && words.length === 1 && /^\{[ \t]*\n/.test(text.slice(last.start, last.end));
  return isWhole ? elementsOf(text, last) : words;
}

function expectActions(text: string, words: Word[]): Word[] {
  const actions: Word[] = [];
  for (let at = 0; at < words.length; at++) {
    const flag = words[at]!.form === 'bare' ? (literal(text, words[at]) ?? '') : '';
    if (FLAG_WITH_VALUE.test(flag)) at++;
    else if (PATTERN_FLAG.test(flag)) actions.push(words[(at += 2)]!);
    else if (!flag.startsWith('-')) actions.push(words[++at]!);
  }
  return actions;
}

/**
 * The bodies of well-known commands of tools and packages that run them at once and do not keep them. No stop in one can
 * be saved, but a breakpoint there should still be noticed. Undefined for any other command.
 */
export function callbackBodies(text: string, command: Command): Word[] | undefined {
  const name = commandName(text, command) ?? '';
  const isExpect = /^expect(?:_user|_tty)?$/.test(name);
  if ((!isExpect && !BODY_INDEX.has(name)) || command.words.some((word) => word.expand)) return undefined;
  const bodies = isExpect
    ? expectActions(text, expectWords(text, command.words.slice(1)))
    : [command.words[BODY_INDEX.get(name)!]];
  return bodies.filter((body): body is Word => body?.form === 'braced');
}
