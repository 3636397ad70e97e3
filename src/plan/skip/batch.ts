import type { Span } from '../../tcl/tree.js';
import type { Effects } from './effects.js';
import { splitElement } from './names.js';

/** Adjacent commands that run in one call. When that fails, they can be undone and tried in smaller parts. */
export class Batch {
  readonly span: Span;
  size = 0;
  private readonly reads = new Set<string>();
  private readonly writes = new Set<string>();
  private readonly undoes: (() => void)[] = [];

  constructor(start: number) {
    this.span = { start, end: start };
  }

  add(end: number, effects: Effects, undo: () => void): void {
    this.span.end = end;
    this.size++;
    for (const name of effects.reads) this.reads.add(name);
    for (const name of effects.writes) this.writes.add(name);
    this.undoes.push(undo);
  }

  /** The variables that a second run would find changed. */
  get overwritten(): string[] {
    const readArrays = new Set([...this.reads].map((name) => splitElement(name)[0]));
    return [...this.writes].filter(
      (name) => this.reads.has(name) || this.reads.has(splitElement(name)[0]) || readArrays.has(name),
    );
  }

  undo(): void {
    for (const undo of this.undoes.toReversed()) undo();
  }
}
