import { Parser } from '../../tcl/parse.js';
import { countUpTo } from '../../tcl/source.js';
import type { Command, Span } from '../../tcl/tree.js';
import { commandName, literal } from '../../tcl/words.js';
import { commandMeaning, onlyDefines } from './meaning.js';
import type { Dialect } from './parts.js';

/** A definition or a comment marker. These may come, go and move without changing what ran. */
export interface Aside extends Span {
  label: string;
}

/** The commands of one body. The steps, which are all but the asides, are kept as numbers: there may be millions. */
export class Script {
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  readonly asides: Aside[] = [];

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
      if (marker) this.asides.push({ start, end, label: `#${marker.name}` });
      else if (onlyDefines(text, command, dialect) && !holdsSite(command))
        this.asides.push({ start, end, label: labelOf(text, command) });
      else {
        this.starts.push(start);
        this.ends.push(end);
      }
    }
  }

  get length(): number {
    return this.starts.length;
  }

  commandAt(offset: number): Command {
    return new Parser(this.text, offset, this.span.end).next()!;
  }

  step(index: number): Command {
    return this.commandAt(this.starts[index]!);
  }

  written(index: number): string {
    return this.text.slice(this.starts[index], this.ends[index]);
  }

  meaning(index: number): string {
    return commandMeaning(this.text, this.step(index), this.dialect);
  }

  name(index: number): string | undefined {
    return commandName(this.text, this.step(index));
  }

  /** Where a step starts; past the last, the end of the script. */
  startOf(index: number): number {
    return this.starts[index] ?? this.span.end;
  }

  /** Covers the steps from `first` to before `last`. With none it is empty, and stands at the next step. */
  cover(first: number, last: number): Span {
    const start = this.startOf(first);
    return { start, end: last > first ? this.ends[last - 1]! : start };
  }

  /** The step that holds an offset, or -1. */
  stepAt(offset: number): number {
    const index = countUpTo(this.starts, offset) - 1;
    return index >= 0 && offset < this.ends[index]! ? index : -1;
  }
}

/** The definition as far as its name. */
export function labelOf(text: string, command: Command): string {
  const length = commandName(text, command) === 'namespace' ? 3 : Math.max(command.words.length - 2, 1);
  return command.words
    .slice(0, length)
    .map((word) => literal(text, word) ?? text.slice(word.start, word.end))
    .join(' ');
}
