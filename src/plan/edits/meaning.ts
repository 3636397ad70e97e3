import { MAX_NESTING, parseScript } from '../../tcl/parse.js';
import type { Command, Span } from '../../tcl/tree.js';
import { inside, joinContinuations, literal } from '../../tcl/words.js';
import { readHeader } from './header.js';
import { type Dialect, isNamespaceEval, type Part, partsOf, scriptsIn } from './parts.js';

// A meaning is a text that is the same for code that differs only in comments, spacing and definitions.

/** Strings, braces and array indexes keep their spaces. Other spaces matter only between two words. */
const EXPRESSION_TOKEN = /"(?:\\[^]|[^"\\])*"?|\{[^]*\}|\$[\w:]+\([^)]*\)?|(?:\s|\\\n)+/g;

function squeeze(expression: string): string {
  let result = '';
  let at = 0;
  EXPRESSION_TOKEN.lastIndex = 0;
  for (let match; (match = EXPRESSION_TOKEN.exec(expression));) {
    let token = match[0];
    if (token[0] === '{') token = token.slice(0, closingBrace(token) + 1);
    const end = (EXPRESSION_TOKEN.lastIndex = match.index + token.length);
    const separates = /\w/.test(expression[match.index - 1] ?? '') && /\w/.test(expression[end] ?? '');
    result += expression.slice(at, match.index) + (/^[\s\\]/.test(token) ? (separates ? ' ' : '') : token);
    at = end;
  }
  return result + expression.slice(at);
}

function closingBrace(text: string): number {
  for (let at = 0, level = 0; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === '{') level++;
    else if (text[at] === '}' && --level === 0) return at;
  }
  return text.length - 1;
}

const counted = (text: string): string => `${text.length}:${text}`;

/** Whether the command only defines things. Those are matched by name, wherever they stand. */
export function onlyDefines(text: string, command: Command, dialect: Dialect, depth = 0): boolean {
  if (readHeader(text, command, dialect)) return true;
  if (
    dialect !== 'code' ||
    depth > MAX_NESTING ||
    !isNamespaceEval(text, command) ||
    literal(text, command.words[2]) === undefined
  )
    return false;
  return parseScript(text, inside(command.words[3]!)).every(
    (inner) => inner.marker || onlyDefines(text, inner, dialect, depth + 1),
  );
}

function scriptMeaning(text: string, span: Span, dialect: Dialect, depth: number): string {
  if (depth > MAX_NESTING) return text.slice(span.start, span.end);
  let meaning = '';
  for (const command of parseScript(text, span)) {
    if (!command.marker && !onlyDefines(text, command, dialect))
      meaning += counted(commandMeaning(text, command, dialect, depth + 1));
  }
  return meaning;
}

/** With `until`, only what stands before that script of the part counts. */
export function partMeaning(text: string, part: Part, dialect: Dialect, depth = 0, until?: Span): string {
  const { word, role } = part;
  if (role === 'script') return until ? '' : `s${scriptMeaning(text, inside(word), part.dialect ?? dialect, depth)}`;
  const value = role === 'data' ? literal(text, word) : undefined;
  if (value !== undefined) return `v${value}`;
  let { start: at, end } = inside(word);
  if (until) end = until.start;
  let outline = '';
  let scripts = '';
  for (const script of scriptsIn(text, part)) {
    if (script.start >= end) break;
    outline += text.slice(at, script.start);
    scripts += counted(scriptMeaning(text, script, dialect, depth));
    at = script.end;
  }
  outline = joinContinuations(outline + text.slice(at, end));
  return `${word.expand ? `*${word.form}` : 'w'}${counted(role === 'expression' ? squeeze(outline) : outline)}${scripts}`;
}

export function commandMeaning(text: string, command: Command, dialect: Dialect, depth = 0): string {
  if (command.error) return `!${text.slice(command.start, command.end).trim()}`;
  let meaning = '';
  for (const part of partsOf(text, command, dialect)) meaning += counted(partMeaning(text, part, dialect, depth));
  return meaning;
}
