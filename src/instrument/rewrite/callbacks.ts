import { traitsOf } from '../../tcl/commands.js';
import { elementsOf } from '../../tcl/list.js';
import type { Command, Word } from '../../tcl/tree.js';
import { commandName, literal } from '../../tcl/words.js';

/** Flags of `expect` that say that the next word is a pattern: -re, -ex, -gl and --. */
const PATTERN_FLAG = /^-(?:re|ex|gl|-$)/;
const FLAG_WITH_VALUE = /^-(?:i|timeout)$/;

/** `expect` takes its patterns and actions as words of their own, or as one braced list that starts with a new line. */
function expectWords(text: string, words: Word[]): Word[] {
  const [only, second] = words;
  const isList = only?.form === 'braced' && !second && /^\{[ \t]*\n/.test(text.slice(only.start, only.end));
  return isList ? elementsOf(text, only) : words;
}

/** The action after each pattern. The last pattern may have none. */
function expectActions(text: string, words: Word[]): (Word | undefined)[] {
  const actions = [];
  for (let at = 0; at < words.length; at++) {
    const flag = words[at]?.form === 'bare' ? (literal(text, words[at]) ?? '') : '';
    if (FLAG_WITH_VALUE.test(flag)) at++;
    else if (PATTERN_FLAG.test(flag) || !flag.startsWith('-')) {
      at += PATTERN_FLAG.test(flag) ? 2 : 1;
      actions.push(words[at]);
    }
  }
  return actions;
}

/**
 * The bodies of a well-known command of a tool or package that runs them at once and does not keep them. No stop in
 * one can be saved, but a breakpoint there should still be noticed. Undefined for any other command.
 */
export function callbackBodies(text: string, command: Command): Word[] | undefined {
  const { words } = command;
  const { callback } = traitsOf(commandName(text, command));
  if (callback === undefined || words.some((word) => word.expand)) return undefined;
  const bodies = callback === 'actions' ? expectActions(text, expectWords(text, words.slice(1))) : [words[callback]];
  return bodies.filter((body): body is Word => body?.form === 'braced');
}

/** Tk's commands that make a widget with a `-command`. */
const WIDGET_CLASS = /^(?:::)?(?:(?:ttk|tk)::)?(?:(?:check|radio)?button|scale|scrollbar|spinbox)$/;

/** `bind TAG EVENT SCRIPT`, and the same for the items of a canvas and the tags of a text. */
function isBinding(text: string, command: Command): boolean {
  const { words } = command;
  const isOfWidget = /^[.$]/.test(text[command.start] ?? '') && /^<.*>$/.test(literal(text, words.at(-2)) ?? '');
  return isOfWidget
    ? literal(text, words.at(-4)) === 'bind'
    : commandName(text, command) === 'bind' && words.length === 4;
}

/**
 * The word that has the agent run one of a command's `eventScripts`. Tk would replace the `%` codes in a binding, whose
 * text would then be in no file. So they are escaped, and their values are given beside it.
 */
export function asCallback(text: string, command: Command, script: string): string {
  const codes = isBinding(text, command) ? new Set(script.match(/%[^\\{}\n]/g)) : new Set<string>();
  if (codes.size === 0) return `{::tclrun::RunCallback ${script}}`;
  const values = [...codes].map((code) => `{${code.replaceAll('%', '%%')}} {${code}}`);
  return `{::tclrun::RunBinding ${script.replaceAll('%', '%%')} ${values.join(' ')}}`;
}

/** The braced scripts that a command hands to the event loop: of a timer, a file event, a binding or a widget. */
export function eventScripts(text: string, command: Command): Word[] {
  const { words } = command;
  const name = commandName(text, command);
  const first = literal(text, words[1]);
  const index = name === 'chan' && first === 'event' ? 4 : traitsOf(name).keepsScriptAt;
  const isKept = (index === words.length - 1 && !(name === 'after' && first === 'cancel')) || isBinding(text, command);
  const isWidget =
    WIDGET_CLASS.test(name ?? '') ||
    words.slice(0, 2).some((word) => /^(?:\.|\$\{?\w+\}?\.\w)/.test(text.slice(word.start, word.end)));
  const scripts = words.filter((_, at) =>
    isKept ? at === words.length - 1 : isWidget && literal(text, words[at - 1]) === '-command',
  );
  // A binding that starts with a plus is added to the one that is there.
  return scripts.filter((word) => word.form === 'braced' && !word.expand && text[word.start + 1] !== '+');
}
