import type { Span } from '../../tcl/tree.js';
import { inside } from '../../tcl/words.js';
import { align, type Alignment } from './align.js';
import type { Pair } from './follow.js';
import { partMeaning } from './meaning.js';
import { type Dialect, encloses, partsOf, scriptsIn } from './parts.js';
import { Script } from './script.js';

/** Finds code that has no name, such as a lambda or a block, by the command and the word that hold it. */
export class Locator {
  private readonly aligned = new Map<string, Pair<Script> & Alignment>();

  constructor(private readonly text: Pair<string>) {}

  find(code: Span, within: Pair, dialect: Dialect = 'code'): Span | undefined {
    if (code.start === within.old.start && code.end === within.old.end) return within.now;
    const { old, now, counterparts } = this.alignment(within, dialect);
    const index = old.stepAt(code.start);
    const other = counterparts[index] ?? -1;
    if (other < 0) return undefined;
    if (old.written(index) === now.written(other)) return shift(code, now.startOf(other) - old.startOf(index));
    const parts = partsOf(old.text, old.step(index), dialect);
    const others = partsOf(now.text, now.step(other), dialect);
    for (const [position, part] of parts.entries()) {
      const partner = others[position];
      if (!partner) return undefined;
      if (encloses(part.word, code)) {
        const [word, newWord] = [inside(part.word), inside(partner.word)];
        if (old.text.slice(word.start, word.end) === now.text.slice(newWord.start, newWord.end))
          return shift(code, newWord.start - word.start);
        const scripts = scriptsIn(old.text, part);
        const held = scripts.findIndex((script) => encloses(script, code));
        const script = scriptsIn(now.text, partner)[held];
        return script && this.find(code, { old: scripts[held]!, now: script }, part.dialect ?? dialect);
      }
      if (part.role !== 'script' && partMeaning(old.text, part, dialect) !== partMeaning(now.text, partner, dialect))
        return undefined;
    }
    return undefined;
  }

  /** The start of the old step that became the one at a new offset, or else of the step after it. */
  origin(offset: number, within: Pair): number {
    const { old, now, counterparts } = this.alignment(within, 'code');
    const index = counterparts.findIndex((other) => other >= 0 && now.ends[other]! > offset);
    return old.startOf(index < 0 ? old.length : index);
  }

  private alignment(within: Pair, dialect: Dialect): Pair<Script> & Alignment {
    const key = `${within.old.start} ${within.old.end}`;
    if (!this.aligned.has(key)) {
      const old = new Script(this.text.old, within.old, dialect);
      const now = new Script(this.text.now, within.now, dialect);
      this.aligned.set(key, { old, now, ...align(old, now) });
    }
    return this.aligned.get(key)!;
  }
}

function shift({ start, end }: Span, distance: number): Span {
  return { start: start + distance, end: end + distance };
}
