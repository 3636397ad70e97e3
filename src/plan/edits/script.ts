import { Parser } from '../../tcl/parse.js';
import { countUpTo } from '../../tcl/source.js';
import type { Command, Span } from '../../tcl/tree.js';
import { commandName, literal } from '../../tcl/words.js';
import { normalizeCommand, onlyDefines } from './normal-form.js';
import { type Dialect, type Part, partsOf } from './parts.js';

/** A definition or a comment marker. These may come, go and move without changing what ran. */
export interface Declaration extends Span {
  /** What tells it from others of the same script, in both versions of a file. */
  label: string;
}

/**
 * The commands of one body, split into declarations and steps, which are all the others. Steps are kept as offsets and
 * parsed again when they are needed, as there may be millions.
 */
export class Script {
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  readonly declarations: Declaration[] = [];

  constructor(
    readonly text: string,
    readonly span: Span,
    readonly dialect: Dialect,
    /** A command that holds a site is a step whatever it is. */
    holdsSite: (command: Command) => boolean = () => false,
  ) {
    const parser = new Parser(text, span.start, span.end);
    for (let command = parser.next(); command; command = parser.next()) {
      const { start, end, marker } = command;
      if (marker) this.declarations.push({ start, end, label: `#${marker.name}` });
      else if (onlyDefines(text, command, dialect) && !holdsSite(command))
        this.declarations.push({ start, end, label: labelOf(text, command) });
      else {
        this.starts.push(start);
        this.ends.push(end);
      }
    }
  }

  get length(): number {
    return this.starts.length;
  }

  step(index: number): Command {
    const command = new Parser(this.text, this.startOf(index), this.span.end).next();
    if (!command) throw new Error(`The script has no step ${index}.`);
    return command;
  }

  parts(index: number): Part[] {
    return partsOf(this.text, this.step(index), this.dialect);
  }

  /** A step's text as it is written. */
  written(index: number): string {
    return this.text.slice(this.starts[index], this.ends[index]);
  }

  normalForm(index: number): string {
    return normalizeCommand(this.text, this.step(index), this.dialect);
  }

  name(index: number): string | undefined {
    return commandName(this.text, this.step(index));
  }

  /** Where a step starts; past the last, the end of the script. */
  startOf(index: number): number {
    return this.starts[index] ?? this.span.end;
  }

  /** Where a step ends; before the first, 0. */
  endOf(index: number): number {
    return this.ends[index] ?? 0;
  }

  /** Covers the steps from `first` to before `last`. With none it is empty, and stands at the next step. */
  cover(first: number, last: number): Span {
    const start = this.startOf(first);
    return { start, end: last > first ? this.endOf(last - 1) : start };
  }

  /** The step that holds an offset, or -1. */
  stepAt(offset: number): number {
    const index = countUpTo(this.starts, offset) - 1;
    return index >= 0 && offset < this.endOf(index) ? index : -1;
  }
}

/** The words of a definition up to and including its name. */
export function labelOf(text: string, command: Command): string {
  const length = commandName(text, command) === 'namespace' ? 3 : Math.max(command.words.length - 2, 1);
  return command.words
    .slice(0, length)
    .map((word) => literal(text, word) ?? text.slice(word.start, word.end))
    .join(' ');
}
