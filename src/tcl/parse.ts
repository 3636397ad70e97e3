import { Refusal } from '../refusal.js';
import type { Command, CommentMarker, Span, Substitution, Word } from './tree.js';
import { inside } from './words.js';

export const MAX_NESTING = 1000;

const NEWLINE = 10;
const QUOTE = 34;
const HASH = 35;
const DOLLAR = 36;
const OPEN_PAREN = 40;
const CLOSE_PAREN = 41;
const COLON = 58;
const SEMICOLON = 59;
const OPEN_BRACKET = 91;
const BACKSLASH = 92;
const CLOSE_BRACKET = 93;
export const OPEN_BRACE = 123;
export const CLOSE_BRACE = 125;

/** The characters that matter between braces. Each user sets `lastIndex` first. */
export const BRACING = /[{}\\]/g;
const PLAIN_CHARACTERS = /[^\t-\r ;$[\\\]]*/y;
const REST_OF_COMMENT = /(?:[^\\\n]+|\\[^]?)*/y;
const COMMENT_MARKER = /^#[ \t]*tclrun:[ \t]*(pause|checkpoint|bp|yield)(?:[ \t]+(.*?))?\s*$/;
const NO_SUBSTITUTIONS: Substitution[] = [];

export class NestingTooDeep extends Refusal {
  constructor() {
    super(`The script nests more than ${MAX_NESTING} deep, which is tclrun's limit. Move the inner part to a proc.`);
  }
}

export class TclSyntaxError extends Error {
  constructor(
    message: string,
    readonly incomplete: boolean,
  ) {
    super(message);
  }
}

function isSpace(code: number): boolean {
  return code === 32 || (code >= 9 && code <= 13 && code !== NEWLINE);
}

function isNameCharacter(code: number): boolean {
  return (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || (code >= 48 && code <= 57) || code === 95;
}

function commentMarker(comment: string): CommentMarker | undefined {
  const match = COMMENT_MARKER.exec(comment);
  if (!match) return undefined;
  return { name: match[1] === 'yield' ? 'pause' : (match[1] as CommentMarker['name']), label: match[2] ?? '' };
}

/** Reads Tcl in one pass, by the rules of Tcl_ParseCommand. */
export class Parser {
  at: number;
  private depth = 0;

  constructor(
    private readonly text: string,
    start = 0,
    private readonly end = text.length,
  ) {
    this.at = start;
  }

  /** The next command or comment marker. One that does not parse is the last. */
  next(): Command | undefined {
    const marker = this.skipToCommand();
    if (marker) return marker;
    if (this.at >= this.end) return undefined;
    const start = this.at;
    try {
      return this.command(false);
    } catch (error) {
      if (!(error instanceof TclSyntaxError)) throw error;
      this.at = this.end;
      this.depth = 0;
      const { message, incomplete } = error;
      return { start, end: this.end, terminator: this.end, words: [], error: { message, incomplete } };
    }
  }

  /** Reads the `$...` or `[...]` that starts here. A lone dollar sign is none. */
  substitution(): Substitution | undefined {
    if (++this.depth > MAX_NESTING) throw new NestingTooDeep();
    const found = this.peek() === DOLLAR ? this.variable() : this.bracket();
    this.depth--;
    return found;
  }

  quoted(): Substitution[] {
    this.at++;
    const substitutions = this.until(QUOTE, 'missing "');
    this.at++;
    return substitutions;
  }

  braced(): void {
    const { text, end } = this;
    let level = 0;
    for (BRACING.lastIndex = this.at; BRACING.test(text) && BRACING.lastIndex <= end;) {
      const code = text.charCodeAt(BRACING.lastIndex - 1);
      if (code === BACKSLASH) BRACING.lastIndex++;
      else if (code === OPEN_BRACE) level++;
      else if (--level === 0) {
        this.at = BRACING.lastIndex;
        return;
      }
    }
    throw new TclSyntaxError('missing close-brace', true);
  }

  private peek(ahead = 0): number {
    return this.at + ahead < this.end ? this.text.charCodeAt(this.at + ahead) : -1;
  }

  private skipSpace(): void {
    for (;;) {
      const code = this.peek();
      if (isSpace(code)) this.at++;
      else if (code === BACKSLASH && this.peek(1) === NEWLINE) this.at += 2;
      else return;
    }
  }

  private skipEscape(): void {
    this.at = Math.min(this.at + 2, this.end);
  }

  /** Passes separators and comments, and stops early at a comment that is a marker. */
  private skipToCommand(): Command | undefined {
    for (;;) {
      this.skipSpace();
      const code = this.peek();
      if (code === NEWLINE || code === SEMICOLON) this.at++;
      else if (code !== HASH) return undefined;
      else {
        const start = this.at;
        REST_OF_COMMENT.lastIndex = start;
        REST_OF_COMMENT.test(this.text);
        this.at = Math.min(REST_OF_COMMENT.lastIndex, this.end);
        const marker = commentMarker(this.text.slice(start, this.at));
        if (marker) return { start, end: this.at, terminator: this.at, words: [], marker };
      }
    }
  }

  private atTerminator(nested: boolean): boolean {
    const code = this.peek();
    return code === -1 || code === NEWLINE || code === SEMICOLON || (nested && code === CLOSE_BRACKET);
  }

  private atWordEnd(nested: boolean): boolean {
    const code = this.peek();
    if (code === BACKSLASH) return this.peek(1) === NEWLINE;
    return code === -1 || code === NEWLINE || code === SEMICOLON || (nested && code === CLOSE_BRACKET) || isSpace(code);
  }

  private command(nested: boolean): Command {
    const start = this.at;
    const words: Word[] = [];
    let end = start;
    while (!this.atTerminator(nested)) {
      words.push(this.word(nested));
      end = this.at;
      this.skipSpace();
    }
    return { start, end, terminator: this.at, words };
  }

  private word(nested: boolean): Word {
    let expand = false;
    if (this.peek() === OPEN_BRACE && this.peek(2) === CLOSE_BRACE && this.text[this.at + 1] === '*') {
      this.at += 3;
      expand = !this.atWordEnd(nested);
      if (!expand) this.at -= 3;
    }
    const start = this.at;
    const first = this.peek();
    const form = first === OPEN_BRACE ? 'braced' : first === QUOTE ? 'quoted' : 'bare';
    let substitutions = NO_SUBSTITUTIONS;
    if (form === 'braced') this.braced();
    else substitutions = form === 'quoted' ? this.quoted() : this.bare(nested);
    if (!this.atWordEnd(nested)) {
      throw new TclSyntaxError(`extra characters after close-${form === 'braced' ? 'brace' : 'quote'}`, false);
    }
    return { start, end: this.at, form, expand, substitutions, value: undefined, script: undefined };
  }

  private bare(nested: boolean): Substitution[] {
    let substitutions = NO_SUBSTITUTIONS;
    for (;;) {
      PLAIN_CHARACTERS.lastIndex = this.at;
      PLAIN_CHARACTERS.test(this.text);
      this.at = Math.min(PLAIN_CHARACTERS.lastIndex, this.end);
      if (this.atWordEnd(nested)) return substitutions;
      substitutions = this.step(substitutions);
    }
  }

  private until(closer: number, missing: string): Substitution[] {
    let substitutions = NO_SUBSTITUTIONS;
    while (this.peek() !== closer) {
      if (this.at >= this.end) throw new TclSyntaxError(missing, true);
      substitutions = this.step(substitutions);
    }
    return substitutions;
  }

  /** Passes one character, escape or substitution. Most words have none, and share one empty list. */
  private step(substitutions: Substitution[]): Substitution[] {
    const code = this.peek();
    if (code === BACKSLASH) this.skipEscape();
    else if (code !== DOLLAR && code !== OPEN_BRACKET) this.at++;
    else {
      const found = this.substitution();
      if (found && substitutions === NO_SUBSTITUTIONS) return [found];
      if (found) substitutions.push(found);
    }
    return substitutions;
  }

  private variable(): Substitution | undefined {
    const start = this.at++;
    if (this.peek() === OPEN_BRACE) {
      while (this.peek() !== CLOSE_BRACE) {
        if (this.at++ >= this.end) throw new TclSyntaxError('missing close-brace for variable name', true);
      }
      return { kind: 'variable', start, end: ++this.at, index: NO_SUBSTITUTIONS };
    }
    for (;;) {
      if (isNameCharacter(this.peek())) this.at++;
      else if (this.peek() !== COLON || this.peek(1) !== COLON) break;
      else while (this.peek() === COLON) this.at++;
    }
    if (this.peek() !== OPEN_PAREN) {
      return this.at === start + 1 ? undefined : { kind: 'variable', start, end: this.at, index: NO_SUBSTITUTIONS };
    }
    this.at++;
    const index = this.until(CLOSE_PAREN, 'missing )');
    return { kind: 'variable', start, end: ++this.at, index };
  }

  private bracket(): Substitution {
    const start = this.at++;
    const commands: Command[] = [];
    for (;;) {
      const marker = this.skipToCommand();
      if (marker) commands.push(marker);
      else if (this.at >= this.end) throw new TclSyntaxError('missing close-bracket', true);
      else if (this.peek() === CLOSE_BRACKET) return { kind: 'command', start, end: ++this.at, commands };
      else commands.push(this.command(true));
    }
  }
}

/** The commands and comment markers of a script, or of a span of it. */
export function parseScript(text: string, span: Span = { start: 0, end: text.length }): Command[] {
  const parser = new Parser(text, span.start, span.end);
  const commands: Command[] = [];
  for (let command = parser.next(); command; command = parser.next()) commands.push(command);
  return commands;
}

/** The commands inside a word's braces or quotes. Several passes ask for them, so the word keeps them. */
export function scriptIn(text: string, word: Word): Command[] {
  return (word.script ??= parseScript(text, inside(word)));
}
