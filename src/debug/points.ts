import { existsSync, statSync } from 'node:fs';
import { shortPath } from '../cli/shell-words.js';
import { Refusal } from '../refusal.js';
import { bindLine, type Breakpoint, breakableLines } from '../instrument/breakpoints.js';
import { readSourceFile } from '../instrument/sources.js';
import type { Source } from '../tcl/source.js';

interface Counted {
  id: number;
  hits: number;
  /** Which hits stop. */
  stopsAtHit?: (hits: number) => boolean;
}

export interface Point extends Breakpoint, Counted {
  isEnabled: boolean;
  /** Is substituted as by `subst` and logged, in place of a stop. */
  message?: string;
  /** An editor keeps it, and moves it when the file changes. */
  isEditors?: boolean;
}

export interface Watch extends Counted {
  name: string;
  /** Is tested in the frame that changes the variable. */
  condition?: string;
  /** Absent for a local, which no other process has. */
  fullName?: string;
}

const HIT_TESTS: Record<string, (hits: number, count: number) => boolean> = {
  '==': (hits, count) => hits === count,
  '>=': (hits, count) => hits >= count,
  '>': (hits, count) => hits > count,
  '<=': (hits, count) => hits <= count,
  '<': (hits, count) => hits < count,
  '%': (hits, count) => hits % count === 0,
};

export function parseHitCount(text: string): Point['stopsAtHit'] {
  const [, operator = '==', count] = /^\s*(==?|[<>]=?|%)?\s*(\d+)\s*$/.exec(text) ?? [];
  const test = HIT_TESTS[operator === '=' ? '==' : operator];
  if (count === undefined || !test)
    throw new Refusal(`The hit count '${text}' is not understood. Give a number, perhaps after one of == >= > <= < %.`);
  return (hits) => test(hits, Number(count));
}

/** Counts a hit, and returns whether it is one that stops. */
export function countHit(point: Counted): boolean {
  point.hits++;
  return point.stopsAtHit?.(point.hits) ?? true;
}

function readIfThere(path: string | undefined): Source | undefined {
  return path?.startsWith('/') && existsSync(path) && statSync(path).isFile()
    ? readSourceFile(path, undefined).source
    : undefined;
}

/** The lines of a file where a breakpoint can stand. */
export function possibleLines(path: string): number[] {
  return breakableLines(readSourceFile(path, undefined).source).map(([line]) => line);
}

/** The breakpoints and watches of a debugger, which share their numbers. They outlast a host process. */
export class Points {
  breakpoints: Point[] = [];
  watches: Watch[] = [];
  /** Set by each change of `breakpoints`, until the host has it. */
  hasChanged = false;
  /** For a run without debugging. */
  areOff = false;
  private lastId = 0;

  nextId(): number {
    return ++this.lastId;
  }

  /** A line without a command moves to the next that has one, in the text that runs or else the file's. */
  add(breakpoint: Omit<Point, 'id' | 'isEnabled' | 'hits'>, running?: Source): Point {
    const source = running ?? readIfThere(breakpoint.file);
    const line = source ? bindLine(source, breakpoint.line ?? 1)?.[0] : breakpoint.line;
    if (source && line === undefined)
      throw new Refusal(
        `There is no command at or after ${shortPath(source.path ?? '')}:${breakpoint.line}. Give an earlier line.`,
      );
    return this.adopt({ ...breakpoint, line });
  }

  /** Takes the object itself, by which the session's hooks know it. */
  adopt(breakpoint: Breakpoint): Point {
    const point = Object.assign(breakpoint, { id: this.nextId(), isEnabled: true, hits: 0 });
    this.breakpoints.push(point);
    this.hasChanged = true;
    return point;
  }

  remove(isMeant: (point: Point) => boolean): void {
    this.breakpoints = this.breakpoints.filter((point) => !isMeant(point));
    this.hasChanged = true;
  }

  find(id: number): Point {
    const point = this.breakpoints.find((each) => each.id === id);
    if (!point) throw new Refusal(`There is no breakpoint ${id}.`);
    return point;
  }

  enable(id: number, isEnabled: boolean): void {
    this.find(id).isEnabled = isEnabled;
    this.hasChanged = true;
  }

  enabled(): Point[] {
    return this.breakpoints.filter(({ isEnabled, isEditors }) => isEnabled && !(this.areOff && isEditors));
  }

  /** Those that stay with the run. */
  lasting(): Point[] {
    return this.enabled().filter(({ isEditors }) => !isEditors);
  }
}
