import type { Span } from '../../tcl/tree.js';
import { inside } from '../../tcl/words.js';
import { align, type Alignment } from './align.js';
import { normalizePart } from './normal-form.js';
import { type Dialect, encloses, type Part, scriptsIn } from './parts.js';
import { Script } from './script.js';
import type { Pair } from './types.js';

/** Finds code that has no name, such as a lambda or a block, by the command and the word that hold it. */
export class AnonymousCodeFinder {
  private readonly aligned = new Map<string, Pair<Script> & Alignment>();

  constructor(private readonly text: Pair<string>) {}

  /** Where some code of an old script stands in the new version of that script. */
  find(code: Span, within: Pair, dialect: Dialect = 'code'): Span | undefined {
    if (code.start === within.old.start && code.end === within.old.end) return within.now;
    const { old, now, counterparts } = this.alignment(within, dialect);
    const index = old.stepAt(code.start);
    const other = counterparts[index] ?? -1;
    if (other < 0) return undefined;
    if (old.written(index) === now.written(other)) return shift(code, now.startOf(other) - old.startOf(index));
    const newParts = now.parts(other);
    for (const [position, part] of old.parts(index).entries()) {
      const partner = newParts[position];
      if (!partner) return undefined;
      if (encloses(part.word, code)) return this.findInPart(code, { old: part, now: partner }, dialect);
      // With other words before it, the command may be another one.
      if (
        part.role !== 'script' &&
        normalizePart(old.text, part, dialect) !== normalizePart(now.text, partner, dialect)
      )
        return undefined;
    }
    return undefined;
  }

  private findInPart(code: Span, parts: Pair<Part>, dialect: Dialect): Span | undefined {
    const { text } = this;
    const [oldWord, newWord] = [inside(parts.old.word), inside(parts.now.word)];
    if (text.old.slice(oldWord.start, oldWord.end) === text.now.slice(newWord.start, newWord.end))
      return shift(code, newWord.start - oldWord.start);
    const scripts = scriptsIn(text.old, parts.old);
    const index = scripts.findIndex((script) => encloses(script, code));
    const [old, now] = [scripts[index], scriptsIn(text.now, parts.now)[index]];
    return old && now && this.find(code, { old, now }, parts.old.dialect ?? dialect);
  }

  /** The start of the old step that became the one at a new offset, or else of the step after it. */
  origin(offset: number, within: Pair): number {
    const { old, now, counterparts } = this.alignment(within, 'code');
    const index = counterparts.findIndex((other) => other >= 0 && now.endOf(other) > offset);
    return old.startOf(index < 0 ? old.length : index);
  }

  private alignment(within: Pair, dialect: Dialect): Pair<Script> & Alignment {
    const key = `${within.old.start} ${within.old.end}`;
    const known = this.aligned.get(key);
    if (known) return known;
    const old = new Script(this.text.old, within.old, dialect);
    const now = new Script(this.text.now, within.now, dialect);
    const alignment = { old, now, ...align(old, now) };
    this.aligned.set(key, alignment);
    return alignment;
  }
}

function shift({ start, end }: Span, distance: number): Span {
  return { start: start + distance, end: end + distance };
}
