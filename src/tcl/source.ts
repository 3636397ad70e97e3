import { createHash } from 'node:crypto';
import { Parser, parseScript } from './parse.js';
import type { Command, Span } from './tree.js';

const PLAIN_WORD = String.raw`(?:[\w:./*+,=-]+|\$\w+|\{[^{}\\\n]*\})`;
const PLAIN_ARGUMENT = String.raw`(?:${PLAIN_WORD}|\[\w+(?: ${PLAIN_WORD}){0,20}\])`;
/** A line that is surely one whole command. Most of a constraints file is, and needs no tree. */
const PLAIN_LINE = new RegExp(String.raw`\w+(?: ${PLAIN_ARGUMENT}){0,50}\n`, 'y');

/** Hashing a text at once takes three times its size in memory. Checkpoints hold ids, so this must stay as it is. */
const HASHED_PIECE = 65_536;

/** Where the top-level commands and comment markers of a text start. Numbers only, as there may be millions. */
export interface Outline {
  starts: number[];
  /** The indexes in `starts` of comment markers. */
  markers: number[];
}

/** How many of the sorted `values` are at most `limit`. */
export function countUpTo(values: readonly number[], limit: number): number {
  let low = 0;
  for (let high = values.length; low < high;) {
    const middle = (low + high) >>> 1;
    if ((values[middle] ?? Infinity) <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The decoded text of a file, or of code that the script made while it ran. */
export class Source {
  private readonly lineStarts = [0];
  private knownId?: string;
  private knownOutline?: Outline;
  private readonly bodies = new Map<string, Command[]>();

  constructor(
    readonly text: string,
    /** Absolute and normalised. */
    readonly path?: string,
  ) {}

  /** The same for the same text at the same path. */
  get id(): string {
    if (this.knownId) return this.knownId;
    const hash = createHash('sha1').update(`${this.path ?? ''}\0`);
    for (let at = 0; at < this.text.length; at += HASHED_PIECE) hash.update(this.text.slice(at, at + HASHED_PIECE));
    return (this.knownId = hash.digest('hex').slice(0, 16));
  }

  get outline(): Outline {
    if (this.knownOutline) return this.knownOutline;
    const outline: Outline = { starts: [], markers: [] };
    const parser = new Parser(this.text);
    for (;;) {
      for (PLAIN_LINE.lastIndex = parser.at; PLAIN_LINE.test(this.text); parser.at = PLAIN_LINE.lastIndex)
        outline.starts.push(parser.at);
      const command = parser.next();
      if (!command) break;
      if (this.text[parser.at] === '\n') parser.at++;
      if (command.marker) outline.markers.push(outline.starts.length);
      outline.starts.push(command.start);
    }
    return (this.knownOutline = outline);
  }

  get commandCount(): number {
    return this.outline.starts.length - this.outline.markers.length;
  }

  /** The command or comment marker at an index of the outline. */
  entry(index: number): Command | undefined {
    const start = this.outline.starts[index];
    return start === undefined ? undefined : new Parser(this.text, start).next();
  }

  /** The commands of a body in this text. They are kept, as the passes of the rewriter share what they learn of each. */
  body({ start, end }: Span): Command[] {
    const key = `${start} ${end}`;
    let commands = this.bodies.get(key);
    if (!commands) this.bodies.set(key, (commands = parseScript(this.text, { start, end })));
    return commands;
  }

  /** The index of the entry that holds an offset. The end of the text is one past the last. */
  indexAt(offset: number): number {
    const { starts } = this.outline;
    return offset >= this.text.length ? starts.length : Math.max(countUpTo(starts, offset) - 1, 0);
  }

  /** The number of the command at an index; for a comment marker, that of the next command. */
  numberOf(index: number): number {
    return index + 1 - countUpTo(this.outline.markers, index - 1);
  }

  /** The index of the command with a number. */
  indexOf(commandNumber: number): number {
    let index = commandNumber - 1;
    for (const marker of this.outline.markers) if (marker <= index) index++;
    return index;
  }

  lineAt(offset: number): number {
    // Lines are found only as far as they are asked for.
    while ((this.lineStarts.at(-1) ?? 0) <= Math.min(offset, this.text.length))
      this.lineStarts.push(this.text.indexOf('\n', this.lineStarts.at(-1)) + 1 || this.text.length + 1);
    return countUpTo(this.lineStarts, Math.min(offset, this.text.length));
  }
}
