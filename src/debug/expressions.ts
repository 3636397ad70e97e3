// What a person or an editor means by a piece of text: a variable, an expression or a command.
import { formatValue } from '../tcl/list.js';
import { parseScript } from '../tcl/parse.js';
import { unescape } from '../tcl/words.js';

/** The pieces of a variable's name. A nested list is another variable, whose value stands in an array's index. */
export type Reference = (string | Reference)[];

const NAME = /(?:::)?\w+(?:::\w+)*/y;
const BRACED_NAME = /\$\{([^}]*)\}/y;
const INDEX_TEXT = /(?:\\.|[^$\\)]|\$(?![\w{]|::))+/sy;
const PLAIN_VARIABLE = /^\$?((?:::)?[A-Za-z_]\w*(?:::\w+)*(?:\([^()$[]*\))?)$/;

class ReferenceReader {
  private at = 0;

  constructor(private readonly text: string) {}

  whole(): Reference | undefined {
    const reference = this.text.startsWith('$') ? this.substitution() : this.variable();
    return this.at === this.text.length ? reference : undefined;
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found?.at(-1);
  }

  private substitution(): Reference | undefined {
    const braced = this.take(BRACED_NAME);
    if (braced !== undefined) return [braced];
    return this.take(/\$/y) ? this.variable() : undefined;
  }

  private variable(): Reference | undefined {
    const name = this.take(NAME);
    if (name === undefined) return undefined;
    if (!this.take(/\(/y)) return [name];
    const pieces: Reference = [name, '('];
    while (!this.take(/\)/y)) {
      const text = this.take(INDEX_TEXT);
      const piece = text === undefined ? this.substitution() : unescape(text);
      if (piece === undefined) return undefined;
      pieces.push(piece);
    }
    return [...pieces, ')'];
  }
}

/** Reads `name`, `$name`, `${name}` and `$name(index)`. Brackets in an index are text, as in the bus name `data[0]`. */
export function parseReference(text: string): Reference | undefined {
  return /^\s*\d/.test(text) ? undefined : new ReferenceReader(text.trim()).whole();
}

/** A word that gives a variable's value and runs nothing, whatever its name holds. */
export function wordReading(name: string): string {
  if (/^(?:::)?\w+(?:::\w+)*(?:\([\w.,/-]*\))?$/.test(name)) return `$${name}`;
  return /[{}\\\0-\x1f]/.test(name) ? `[${formatValue(['::set', name])}]` : `\${${name}}`;
}

/** Editors ask for expressions, and people type commands. What starts like an operand is an expression. */
export function asScript(text: string): string {
  // `expr` would give a lone value back in its own form, such as 1.5 for 1.50.
  const name = text.trim().startsWith('$') ? PLAIN_VARIABLE.exec(text.trim())?.[1] : undefined;
  if (name !== undefined) return formatValue(['::set', name]);
  const bracketed = /^\s*\[(.*)\]\s*$/s.exec(text)?.[1];
  if (bracketed !== undefined && parseScript(bracketed).every(({ error }) => !error)) return bracketed;
  const isCall = /^\s*\$[\w:]+\s+(?!(?:eq|ne|in|ni)\s)[A-Za-z_]/.test(text);
  return /^\s*[$[(!\d"-]/.test(text) && !isCall ? formatValue(['::expr', text]) : text;
}

/** Turns a log point's `text {expression}` into what `subst` takes. */
export function asSubstitution(message: string): string {
  return message.replace(/\{((?:[^{}]|\{[^{}]*\})+)\}|[\\$[]/g, (whole, inner: string | undefined) => {
    if (inner === undefined) return `\\${whole}`;
    const name = PLAIN_VARIABLE.exec(inner.trim())?.[1];
    return `[${name === undefined ? asScript(inner) : formatValue(['::set', name])}]`;
  });
}
