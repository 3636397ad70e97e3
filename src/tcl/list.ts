import { BRACING, CLOSE_BRACE, OPEN_BRACE, Parser, TclSyntaxError } from './parse.js';
import type { Span, Word } from './tree.js';
import { inside, unescape } from './words.js';

const ESCAPED: Record<string, string> = { '\n': 'n', '\t': 't', '\r': 'r', '\f': 'f', '\v': 'v', '\x1a': '032' };

function isListSpace(code: number): boolean {
  return code === 32 || (code >= 9 && code <= 13);
}

/** A backslash-newline takes the blanks after it too. */
function afterEscape(text: string, at: number): number {
  let next = at + 2;
  if (text[at + 1] === '\n') while (text[next] === ' ' || text[next] === '\t') next++;
  return next;
}

/**
 * The elements of a Tcl list, with their positions. Throws TclSyntaxError when it is no list.
 * In a braced word of a script a backslash-newline separates; in a value it does not.
 */
export function listElements(text: string, { start, end }: Span, inScript = true): Word[] {
  const elements: Word[] = [];
  const parser = new Parser(text, start, end);
  const atSeparator = (at: number): boolean =>
    isListSpace(text.charCodeAt(at)) || (inScript && text.startsWith('\\\n', at));
  for (let at = start; at < end;) {
    if (atSeparator(at)) {
      at++;
      continue;
    }
    const first = at;
    const form = text[at] === '{' ? 'braced' : text[at] === '"' ? 'quoted' : 'bare';
    if (form === 'braced') {
      parser.at = at;
      parser.braced();
      at = parser.at;
    } else if (form === 'quoted') {
      for (at++; at < end && text[at] !== '"';) at += text[at] === '\\' ? 2 : 1;
      if (at++ >= end) throw new TclSyntaxError('unmatched open quote in list', true);
    } else {
      while (at < end && !atSeparator(at)) at = text[at] === '\\' ? afterEscape(text, at) : at + 1;
    }
    if (at < end && !atSeparator(at)) throw new TclSyntaxError('list element is not followed by a space', false);
    elements.push({ start: first, end: Math.min(at, end), form, expand: false, substitutions: [] });
  }
  return elements;
}

/** Those of a braced word. None for any other, or if it is no list. */
export function elementsOf(text: string, word: Word | undefined): Word[] {
  try {
    return word?.form === 'braced' ? listElements(text, inside(word)) : [];
  } catch (error) {
    if (error instanceof TclSyntaxError) return [];
    throw error;
  }
}

export function parseList(text: string): string[] {
  return listElements(text, { start: 0, end: text.length }, false).map((element) => {
    const { start, end } = inside(element);
    return element.form === 'braced' ? text.slice(start, end) : unescape(text.slice(start, end));
  });
}

export function parseDict(text: string): Map<string, string> {
  const items = parseList(text);
  const pairs = new Map<string, string>();
  for (let index = 0; index + 1 < items.length; index += 2) pairs.set(items[index] ?? '', items[index + 1] ?? '');
  return pairs;
}

/** Whether `{text}` is one word whose value is exactly `text`. Only a script joins continued lines there. */
export function fitsInBraces(text: string, isScript = true): boolean {
  let level = 0;
  // A search for the next character that matters is many times faster than a loop over all, until V8 has optimised that.
  for (BRACING.lastIndex = 0; BRACING.test(text);) {
    const code = text.charCodeAt(BRACING.lastIndex - 1);
    if (code === OPEN_BRACE) level++;
    else if (code === CLOSE_BRACE) {
      if (--level < 0) return false;
    } else if (BRACING.lastIndex === text.length || (text[BRACING.lastIndex++] === '\n' && isScript)) return false;
  }
  return level === 0;
}

/** One word, on one line, whose value is exactly `value`. It is safe inside braces too. */
export function escapeWord(value: string): string {
  if (value === '') return '{}';
  return value.replace(/[\t-\r\x1a "#$;[\\\]{}]/g, (character) => `\\${ESCAPED[character] ?? character}`);
}

/** One word of a script or element of a list whose value is exactly `value`. */
export function quote(value: string): string {
  if (/^[\w./:=+,@%-]+$/.test(value)) return value;
  // `source` turns a CR into a newline, and ends at a ^Z.
  return fitsInBraces(value) && !value.includes('\r') && !value.includes('\x1a') ? `{${value}}` : escapeWord(value);
}

export type TclValue = string | number | boolean | readonly TclValue[];

/** Arrays become lists, at any depth. */
export function formatValue(value: TclValue): string {
  if (typeof value === 'object') return value.map((item) => quote(formatValue(item))).join(' ');
  return String(typeof value === 'boolean' ? Number(value) : value);
}

/** As `formatValue`, for text that is only ever read as a list. That spares most bodies of procs from being escaped. */
export function formatList(value: TclValue): string {
  if (typeof value !== 'object') return formatValue(value);
  const element = (text: string): string =>
    /^[\w.:-]+$/.test(text) ? text : fitsInBraces(text, false) ? `{${text}}` : escapeWord(text);
  return value.map((item) => element(formatList(item))).join(' ');
}
