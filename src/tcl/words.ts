import type { Command, Span, Word } from './tree.js';

const ESCAPE = /\\(?:\n[ \t]*|x[\da-fA-F]{1,2}|u[\da-fA-F]{1,4}|U[\da-fA-F]{1,8}|[0-3][0-7]{2}|[0-7]{1,2}|[^])/g;
const NAMED_ESCAPES: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

export function unescape(text: string): string {
  if (!text.includes('\\')) return text;
  return text.replace(ESCAPE, (escape) => {
    const kind = escape.charAt(1);
    if (kind === '\n') return ' ';
    if (kind >= '0' && kind <= '7') return String.fromCharCode(Number.parseInt(escape.slice(1), 8));
    if (escape.length === 2) return NAMED_ESCAPES[kind] ?? kind;
    return String.fromCodePoint(Math.min(Number.parseInt(escape.slice(2), 16), 0x10_ff_ff));
  });
}

/** What braces make of their content: each backslash-newline becomes a space. */
export function joinContinuations(text: string): string {
  if (!text.includes('\\\n')) return text;
  return text.replace(/\\(?:\n[ \t]*|[^])/g, (escape) => (escape[1] === '\n' ? ' ' : escape));
}

/** The word without its braces or quotes. */
export function inside(word: Word): Span {
  return word.form === 'bare' ? { start: word.start, end: word.end } : { start: word.start + 1, end: word.end - 1 };
}

/** The word's value, when it is known without running anything. */
export function literal(text: string, word: Word | undefined): string | undefined {
  if (!word || word.expand || word.substitutions.length > 0) return undefined;
  if (word.value !== undefined) return word.value;
  const { start, end } = inside(word);
  return (word.value = (word.form === 'braced' ? joinContinuations : unescape)(text.slice(start, end)));
}

/** The literal name of a command, without a leading `::`. */
export function commandName(text: string, command: Command): string | undefined {
  const name = literal(text, command.words[0]);
  return name?.startsWith('::') ? name.slice(2) : name;
}

/** Whether the word's value stands in the text as written, so that it can be parsed in place. */
export function isVerbatim(text: string, word: Word): boolean {
  if (word.expand) return false;
  return (
    word.form === 'braced' || (word.substitutions.length === 0 && !text.slice(word.start, word.end).includes('\\'))
  );
}

export function contains(span: Span, offset: number): boolean {
  return span.start <= offset && offset < span.end;
}

/** Whether only indentation stands before an offset on its line. */
export function startsLine(text: string, offset: number): boolean {
  let at = offset - 1;
  while (text[at] === ' ' || text[at] === '\t') at--;
  return at < 0 || text[at] === '\n';
}

/** A command's name without its namespace. */
export function commandTail(name: string): string {
  return name.slice(name.lastIndexOf(':') + 1);
}
