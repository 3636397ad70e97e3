import type { CodeRef } from '../../checkpoints/format.js';
import { shadowedIn } from './rewrite/shadowing.js';
import { Effects } from './rewrite/effects.js';
import { asValue, emitBody } from './rewrite/emitter.js';
import { originalTrace } from './rewrite/error-trace.js';
import { commandAt, type Placed } from './rewrite/lookup.js';
import { readMark, type Role, unitMark } from './rewrite/marks.js';
import type { Policy, Unit } from './rewrite/unit.js';
import { isCoreName } from '../tcl/commands.js';
import { Source } from '../tcl/source.js';
import type { Span } from '../tcl/tree.js';
import { commandTail } from '../tcl/words.js';
import { Reach } from './reach.js';
import { type SourceFile, Sources } from './sources.js';

/** The step of a trace that quotes the agent's return to a coroutine after a snapshot. */
const COROUTINE_RESUMED = /\n {4}invoked from within\n"[^\n]* tclrun'resumed"/g;

/** Where a body stands in a text. */
export interface Origin extends Span, Pick<Unit, 'prologue' | 'isLibrary'> {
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

/** How the agent and checkpoints hold the place of a body. See first-calls.tcl. */
export function formatPlace({ source, start, end, prologue, isLibrary }: Omit<Origin, 'isLiteral'>): string {
  if (isLibrary) return '-';
  return source.path === undefined ? '' : `${source.id} ${start} ${end}${prologue ? ` ${prologue.length}` : ''}`;
}

/** The start of a body's text that its place says is not from the file. */
export function prologueOf(text: string, place: string): string {
  return text.slice(0, Number(place.split(' ')[3] ?? 0));
}

export function parseCodeRef(text: string): CodeRef | undefined {
  const [source, start, end] = text.split(' ');
  return source && end ? { source, start: Number(start), end: Number(end) } : undefined;
}

/** All the code that the host has been given, by the numbers in its marks. */
export class Code {
  readonly sources = new Sources();
  readonly reach = new Reach((name) => this.policy.effects.bodiesOf(name));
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

  get unitCount(): number {
    return this.units.length;
  }

  /** A console may still have code with the marks of earlier sessions, which must not pass for this one's. */
  numberUnitsFrom(first: number): void {
    this.units.length = first;
  }

  /** For an id that the agent was given by this process. */
  requireUnit(id: string): Unit {
    const unit = this.unit(id);
    if (!unit) throw new Error(`The unit ${id} is not known.`);
    return unit;
  }

  addFile(file: SourceFile): Source {
    const source = this.sources.add(file);
    if (this.scanned.has(source)) return source;
    for (const name of shadowedIn(source.text)) this.shadowed.add(name);
    this.policy.effects.addSource(source);
    this.scanned.add(source);
    return source;
  }

  addUnit(kind: Unit['kind'], name: string, origin: Origin, direct = false): Unit {
    const { source, start, end, isLiteral, prologue, isLibrary } = origin;
    const namespace = kind === 'proc' ? name.replace(/:*[^:]*$/, '') : undefined;
    const unit = { id: this.units.length, kind, name, namespace, source, start, end, direct, prologue, isLibrary };
    this.units.push(unit);
    if (isLiteral) this.literals.add(unit);
    if (kind === 'proc' || kind === 'method') this.sources.holdsBody(source);
    const tail = commandTail(name);
    if (kind === 'proc' && isCoreName(tail) && !isLibrary) this.shadowed.add(tail).add(name);
    return unit;
  }

  /** A library has defined a proc with the name of a core command. That matters only to the code of its namespace. */
  addRival(name: string): void {
    this.shadowed.add(name);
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
    return this.correctTrace(originalTrace(trace.replace(COROUTINE_RESUMED, ''), (id) => this.unit(id)));
  }

  originalText(unit: Unit): string {
    return (unit.prologue ?? '') + asValue(unit, unit.source.text.slice(unit.start, unit.end));
  }

  /** The text for the host. A block or lambda that needs nothing stays as it is, without a mark. */
  rewrite(unit: Unit): string {
    const text = emitBody(unit, this.policy);
    if (unit.kind === 'proc' || unit.kind === 'method') this.reach.add(unit.name, this.originalText(unit), text);
    return unit.kind !== 'proc' && unit.kind !== 'method' && text === this.originalText(unit)
      ? text
      : unitMark(unit.id) + text;
  }
}
