/**
 * The normal form of code is a string that is equal for two versions that differ only in comments, spacing and
 * definitions. It is only ever compared. A letter tells each kind of part, and a length keeps neighbours apart.
 */
import { MAX_NESTING, parseScript } from '../../tcl/parse.js';
import type { Command, Span } from '../../tcl/tree.js';
import { inside, joinContinuations, literal } from '../../tcl/words.js';
import { readHeader } from './header.js';
import { type Dialect, namespaceBody, type Part, partsOf, scriptsIn } from './parts.js';

/** Strings, braces and array indexes keep their spaces. Other spaces matter only between two words. */
const EXPRESSION_TOKEN = /"(?:\\[^]|[^"\\])*"?|\{[^]*\}|\$[\w:]+\([^)]*\)?|(?:\s|\\\n)+/g;

function withoutSpacing(expression: string): string {
  let result = '';
  let at = 0;
  EXPRESSION_TOKEN.lastIndex = 0;
  for (let match; (match = EXPRESSION_TOKEN.exec(expression));) {
    let token = match[0];
    if (token[0] === '{') token = token.slice(0, closingBrace(token) + 1);
    const end = match.index + token.length;
    EXPRESSION_TOKEN.lastIndex = end;
    const isSpace = /^[\s\\]/.test(token);
    const separatesWords = /\w/.test(expression.charAt(match.index - 1)) && /\w/.test(expression.charAt(end));
    if (isSpace) token = separatesWords ? ' ' : '';
    result += expression.slice(at, match.index) + token;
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

const withLength = (text: string): string => `${text.length}:${text}`;

/** Whether the command only defines things. Those are matched by name, wherever they stand. */
export function onlyDefines(text: string, command: Command, dialect: Dialect, depth = 0): boolean {
  if (readHeader(text, command, dialect)) return true;
  const body = dialect === 'code' && depth <= MAX_NESTING ? namespaceBody(text, command) : undefined;
  if (!body || literal(text, command.words[2]) === undefined) return false;
  return parseScript(text, inside(body)).every((inner) => inner.marker || onlyDefines(text, inner, dialect, depth + 1));
}

function normalizeScript(text: string, span: Span, dialect: Dialect, depth: number): string {
  if (depth > MAX_NESTING) return text.slice(span.start, span.end);
  let form = '';
  for (const command of parseScript(text, span)) {
    if (!command.marker && !onlyDefines(text, command, dialect))
      form += withLength(normalizeCommand(text, command, dialect, depth + 1));
  }
  return form;
}

/** With `until`, only what stands before that script of the part counts. */
export function normalizePart(text: string, part: Part, dialect: Dialect, depth = 0, until?: Span): string {
  const { word, role } = part;
  if (role === 'script') return until ? '' : `s${normalizeScript(text, inside(word), part.dialect ?? dialect, depth)}`;
  const value = role === 'data' ? literal(text, word) : undefined;
  if (value !== undefined) return `v${value}`;
  // The text around the word's brackets and the scripts in them are normalized apart.
  let at = inside(word).start;
  const end = until?.start ?? inside(word).end;
  let outline = '';
  let scripts = '';
  for (const script of scriptsIn(text, part)) {
    if (script.start >= end) break;
    outline += text.slice(at, script.start);
    scripts += withLength(normalizeScript(text, script, dialect, depth));
    at = script.end;
  }
  outline = joinContinuations(outline + text.slice(at, end));
  const tag = word.expand ? `*${word.form}` : 'w';
  return tag + withLength(role === 'expression' ? withoutSpacing(outline) : outline) + scripts;
}

export function normalizeCommand(text: string, command: Command, dialect: Dialect, depth = 0): string {
  if (command.error) return `!${text.slice(command.start, command.end).trim()}`;
  let form = '';
  for (const part of partsOf(text, command, dialect)) form += withLength(normalizePart(text, part, dialect, depth));
  return form;
}
