import { traitsOf } from '../../tcl/commands.js';
import { elementsOf } from '../../tcl/list.js';
import type { Command, Word } from '../../tcl/tree.js';
import { commandName, literal } from '../../tcl/words.js';

const PATTERN_FLAG = /^-(?:re|ex|gl|-$)/;
const FLAG_WITH_VALUE = /^-(?:i|timeout)$/;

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
  const { words } = command;
  const { callback } = traitsOf(commandName(text, command));
  if (callback === undefined || words.some((word) => word.expand)) return undefined;
  const bodies = callback === 'actions' ? expectActions(text, expectWords(text, words.slice(1))) : [words[callback]];
  return bodies.filter((body): body is Word => body?.form === 'braced');
}
