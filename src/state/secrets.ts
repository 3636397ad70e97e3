import type { Failure } from '../../checkpoints/format.js';
import { escapeWord, parseList, quote } from '../tcl/list.js';

export const HIDDEN = '<transient>';

/** Shorter values turn up inside other text by chance, so they are only blanked where they stand alone. */
export const SHORTEST_INSIDE = 4;
const MOST_SECRETS = 5000;
const SIEVED_LENGTH = 12;
const LONGEST_SHOWN = 200;

type Change = (text: string) => string;

function blank(text: string, secrets: string[]): string {
  return secrets.reduce((masked, secret) => masked.replaceAll(secret, HIDDEN), text);
}

function mapTexts<Values extends object>(values: Values, ofValue: Change, ofName: Change): Values {
  const pairs = Object.entries(values).map(([name, value]) => [
    ofName(name),
    typeof value === 'string' ? ofValue(value) : mapTexts(value as object, ofValue, ofName),
  ]);
  return Object.fromEntries(pairs) as Values;
}

/** The values that transient variables have had, and those that look like passwords. They live in memory only. */
export class Secrets {
  private readonly values = new Set<string>();
  /** What is blanked inside other text. The longest come first, so that no part of one is left by a shorter one. */
  private longestFirst: string[] = [];
  /** Matches the end of each of those, and so rules most text out in one pass. */
  private sieve?: RegExp;
  private readonly transientForms = new Set<string>();

  get isEmpty(): boolean {
    return this.values.size === 0;
  }

  add(value: string, { isTransient = true } = {}): void {
    // In a list, Tcl may escape it.
    const forms = new Set([value, escapeWord(value), value.replace(/[\]"]/g, '\\$&')]);
    if (isTransient) for (const form of forms) this.transientForms.add(form);
    if (value === '' || this.values.has(value)) return;
    this.values.add(value);
    if (value.length < SHORTEST_INSIDE) return;
    this.sieve = undefined;
    this.longestFirst = [...this.longestFirst.slice(-MOST_SECRETS), ...forms].sort((a, b) => b.length - a.length);
  }

  mask(text: string): string {
    if (this.values.has(text)) return HIDDEN;
    const ends = (): string[] => this.longestFirst.map((form) => form.slice(-SIEVED_LENGTH).replace(/\W/g, '\\$&'));
    this.sieve ??= new RegExp(ends().join('|'));
    return this.sieve.test(text) ? blank(text, this.longestFirst) : text;
  }

  /** Overwrites transient values in a script, so that each of its words stays where it is. */
  overwrite(script: string): string {
    return this.longestFirst
      .filter((form) => this.transientForms.has(form))
      .reduce(
        (text, form) => text.replaceAll(form, (found) => found.replace(/\\[^]|\S/g, (part) => '*'.repeat(part.length))),
        script,
      );
  }

  /** Masks each value, and leaves the names. */
  maskValues<Values extends object>(values: Values): Values {
    return mapTexts(
      values,
      (value) => this.mask(value),
      (name) => name,
    );
  }

  /**
   * An error often quotes a value, and a frame may hold a copy. `whole` are the present values in full, because the
   * agent sends only the start of a long one with `secret`.
   */
  maskFailure(failure: Failure, whole: string[]): Failure {
    const mask = (text: string): string => this.mask(blank(text, whole));
    const stack = failure.stack.map((frame) => ({
      ...frame,
      call: mask(frame.call),
      locals: mapTexts(frame.locals, mask, (name) => blank(name, whole)),
    }));
    return { ...failure, message: mask(failure.message), trace: mask(failure.trace), stack };
  }

  /** What `Preview` in log.tcl gave: masked first, so that the cut cannot leave half a secret. */
  shown(preview: string, limit = LONGEST_SHOWN, present = (text: string): string => text): string {
    const [start = '', size, unit = 'characters'] = parseList(preview);
    const text = this.mask(start);
    if (size === undefined && text.length <= limit) return present(text);
    // The cut must not split a surrogate pair.
    const head = text.slice(0, limit).replace(/[\ud800-\udbff]$/, '');
    return `${text && present(head)}... (${size ?? start.length} ${unit})`;
  }

  /** A value that stands among others. */
  shownWord(preview: string): string {
    return this.shown(preview, LONGEST_SHOWN, (text) =>
      /^[^\s{}]+$/.test(text) ? text : /[{}]/.test(text) ? quote(text) : `{${text}}`,
    );
  }

  shownCall(previews: string): string {
    return parseList(previews)
      .map((word) => this.shownWord(word))
      .join(' ');
  }
}
