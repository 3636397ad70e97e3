import type { CodeRef } from '../../checkpoints/format.js';
import { shadowedIn } from './rewrite/shadowing.js';
import { Effects } from './rewrite/effects.js';
import { asValue, emitBody } from './rewrite/emitter.js';
import { originalTrace } from './rewrite/error-trace.js';
import { commandAt, type Placed } from './rewrite/lookup.js';
import { readMark, type Role, unitMark } from './rewrite/marks.js';
import { bracedOccurrences } from './rewrite/origin.js';
import type { Policy, Unit } from './rewrite/unit.js';
import { isCoreName } from '../tcl/commands.js';
import { Source } from '../tcl/source.js';
import type { Span } from '../tcl/tree.js';
import { commandName, commandTail, inside, literal } from '../tcl/words.js';
import { Reach } from './reach.js';
import { type SourceFile, Sources } from './sources.js';

/** Longer files are not searched for the text of code that was made at run time. */
const SEARCHED_LENGTH = 2_000_000;

/** Where a body stands in a text. */
export interface Origin extends Span {
  source: Source;
  /** Whether Tcl too would know the place, so that `info frame` names it. */
  isLiteral: boolean;
}

/** The command that a mark in rewritten code stands for. */
export interface MarkedSite {
  unit: Unit;
  offset: number;
  role: Role;
}

export function formatCodeRef({ source, start, end }: Unit): string {
  return source.path === undefined ? '' : `${source.id} ${start} ${end}`;
}

export function parseCodeRef(text: string): CodeRef | undefined {
  const [source, start, end] = text.split(' ');
  return source && end ? { source, start: Number(start), end: Number(end) } : undefined;
}

/** All the code that the host has been given, by the numbers in its marks. */
export class Code {
  readonly sources = new Sources();
  readonly reach = new Reach();
  readonly policy: Policy;
  private correctTrace = (trace: string): string => trace;
  private readonly units: Unit[] = [];
  /** The core commands that the script defines anew, which must be rewritten as ordinary calls. */
  private readonly shadowed = new Set<string>();
  /** The units whose origin `isLiteral`. */
  private readonly literals = new Set<Unit>();
  /** The texts that have been searched for such definitions. */
  private readonly scanned = new Set<Source>();

  constructor(hookBefore: Policy['hookBefore'], countsIterations: Policy['countsIterations']) {
    this.policy = {
      shadowed: this.shadowed,
      effects: new Effects(),
      hasCoroutines: true,
      countsIterations,
      hookBefore,
    };
  }

  /** Tcl 8.5 has none. To be called before any code is rewritten. */
  setHasCoroutines(hasCoroutines: boolean): void {
    this.policy.hasCoroutines = hasCoroutines;
  }

  /** Has an observer's calls put into all code that is rewritten from now on. */
  setProbes(probes: Policy['probes']): void {
    this.policy.probes = probes;
  }

  /** A debugger corrects the lines that its steps have put wrong in the traces of errors. */
  correctTracesWith(correct: (trace: string) => string): void {
    this.correctTrace = correct;
  }

  unit(id: number | string | undefined): Unit | undefined {
    return this.units[Number(id ?? -1)];
  }

  addFile(file: SourceFile): Source {
    const source = this.sources.add(file);
    if (this.scanned.has(source)) return source;
    for (const name of shadowedIn(source.text)) this.shadowed.add(name);
    this.policy.effects.addSource(source);
    this.scanned.add(source);
    return source;
  }

  addUnit(kind: Unit['kind'], name: string, { source, start, end, isLiteral }: Origin, direct = false): Unit {
    const namespace = kind === 'proc' ? name.replace(/:*[^:]*$/, '') : undefined;
    const unit = { id: this.units.length, kind, name, namespace, source, start, end, direct };
    this.units.push(unit);
    if (isLiteral) this.literals.add(unit);
    if (kind === 'proc' || kind === 'method') this.sources.holdsBody(source);
    const tail = commandTail(name);
    if (kind === 'proc' && isCoreName(tail)) this.shadowed.add(tail).add(name);
    return unit;
  }

  addFileUnit(source: Source, name: string, isMain = false): Unit {
    return this.addUnit('file', name, { source, start: 0, end: source.text.length, isLiteral: true }, isMain);
  }

  isLiteral(unit: Unit): boolean {
    return this.literals.has(unit);
  }

  anonymous(text: string): Origin {
    return { source: this.sources.keep(new Source(text)), start: 0, end: text.length, isLiteral: false };
  }

  siteOf(command: string): MarkedSite | undefined {
    const mark = readMark(command);
    const unit = this.unit(mark?.unit);
    return unit && { unit, offset: unit.start + mark!.offset, role: mark!.role };
  }

  placed({ unit, offset }: MarkedSite): Placed | undefined {
    return commandAt(unit, offset);
  }

  originalTrace(trace: string): string {
    return this.correctTrace(originalTrace(trace, (id) => this.unit(id)));
  }

  originalText(unit: Unit): string {
    return asValue(unit, unit.source.text.slice(unit.start, unit.end));
  }

  /** The text for the host. A block or lambda that needs nothing stays as it is, without a mark. */
  rewrite(unit: Unit): string {
    const text = emitBody(unit, this.policy);
    if (unit.kind === 'proc' || unit.kind === 'method') this.reach.add(unit.name, this.originalText(unit), text);
    return unit.kind !== 'proc' && unit.kind !== 'method' && text === this.originalText(unit)
      ? text
      : unitMark(unit.id) + text;
  }

  /** Where a body was written: in one of the running commands, innermost first, or once in some file. */
  findOrigin(kind: Unit['kind'], name: string, text: string, runningCommands: string[]): Origin {
    for (const [depth, command] of runningCommands.entries()) {
      const site = this.siteOf(command);
      const placed = site?.unit.source.path === undefined ? undefined : this.placed(site);
      if (!site || !placed) continue;
      const { source } = site.unit;
      const word = placed.command.words.findLast(
        (each) => each.form === 'braced' && literal(source.text, each) === text,
      );
      if (word)
        return {
          source,
          ...inside(word),
          isLiteral: depth === 0 ? commandName(source.text, placed.command) !== 'uplevel' : kind !== 'proc',
        };
      const found = bracedOccurrences(source, placed.command, text);
      const named = found.find(({ start }) =>
        source.text
          .slice(Math.max(source.text.lastIndexOf('\n', start), 0), start)
          .split(/\s+/)
          .includes(name),
      );
      if (found.length > 0) return { source, ...(named ?? found[0]!), isLiteral: kind !== 'proc' };
    }
    return this.findInFiles(text, this.sources.files()) ?? this.anonymous(text);
  }

  findInFiles(text: string, files: Source[]): Origin | undefined {
    const found = files
      .filter((source) => source.text.length < SEARCHED_LENGTH && text.trim() !== '')
      .flatMap((source) =>
        bracedOccurrences(source, { start: 0, end: source.text.length }, text).map((span) => ({
          source,
          ...span,
          isLiteral: false,
        })),
      );
    return found.length === 1 ? found[0] : undefined;
  }
}
