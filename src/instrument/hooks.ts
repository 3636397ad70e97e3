import type { Unit } from './rewrite/unit.js';
import type { TclValue } from '../tcl/list.js';
import type { Source } from '../tcl/source.js';
import type { Command, Span } from '../tcl/tree.js';
import { contains } from '../tcl/words.js';
import { bindLine, type Breakpoint, namesFile, namesProc } from './breakpoints.js';
import { isBrief } from './brief-commands.js';

/** A proc in the host that is called before one statement, so that the run can stop there. */
export interface Hook {
  /** Its name in ::tclrun::hook. */
  id: number;
  source: Source;
  /** Where the statement starts. */
  offset: number;
  /** The body, block or file that the statement is in. */
  code: Span & Pick<Unit, 'kind'>;
  /** Set on the first statement of a proc or method. */
  entryOf?: string;
}

/** An expression that a hook tests after its breakpoints, if any. */
export type StepCondition = (hook: Hook) => string | undefined;

/** Decides which statements get a hook, and under which conditions each asks for a stop. */
export class Hooks {
  private hooksAll = false;
  private sparesBrief = false;
  /** By index in a file's outline: the span of the command if it is brief. */
  private readonly briefness = new WeakMap<Source, Map<number, Span | undefined>>();
  private list: Breakpoint[] = [];
  private readonly hooks: Hook[] = [];
  private readonly byPlace = new Map<string, Hook>();
  /** The conditions that the host has for each hook, as JSON. */
  private readonly sent = new Map<Hook, string>();
  /** The hooks whose conditions may differ from those. */
  private unsent: Hook[] = [];
  /** For each text, the breakpoints by the offsets of their statements. */
  private bindings = new WeakMap<Source, Map<number, Breakpoint[]>>();
  /** The breakpoints that have had a hook in this process. */
  private readonly bound = new Set<Breakpoint>();
  private stepCondition?: StepCondition;
  /** The lines that breakpoints have in the older texts of files that were reloaded. */
  private readonly earlierLines = new WeakMap<Source, Map<Breakpoint, number>>();

  constructor(private readonly onMoved: (breakpoint: Breakpoint, source: Source, line: number) => void) {}

  /** Whether every statement gets a hook. */
  get everywhere(): boolean {
    return this.hooksAll;
  }

  /** Gives a hook to every statement that is rewritten from now on, so that a person can step. */
  enableStepping(): void {
    this.hooksAll = true;
  }

  /**
   * While nobody steps or watches, a file's brief commands need no hooks inside, and their loops no safe points.
   * Returns whether that is a change.
   */
  spareBriefCommands(spares: boolean): boolean {
    const isChange = spares !== this.sparesBrief;
    this.sparesBrief = spares;
    return isChange;
  }

  get breakpoints(): readonly Breakpoint[] {
    return this.list;
  }

  setBreakpoints(breakpoints: Breakpoint[]): void {
    this.list = breakpoints;
    this.bindings = new WeakMap();
    this.unsent = [...this.hooks];
  }

  setStepCondition(condition: StepCondition | undefined): void {
    if (condition !== this.stepCondition) this.unsent = [...this.hooks];
    this.stepCondition = condition;
  }

  /** A file was edited, and code of both texts runs. The breakpoint keeps its place in the old one. */
  moveBreakpoint(breakpoint: Breakpoint, old: Source, line: number): void {
    const lines = this.earlierLines.get(old) ?? new Map<Breakpoint, number>();
    this.earlierLines.set(old, lines.set(breakpoint, this.lineIn(old, breakpoint)));
    breakpoint.line = line;
  }

  lineIn(source: Source, breakpoint: Breakpoint): number {
    return this.earlierLines.get(source)?.get(breakpoint) ?? breakpoint.line!;
  }

  neverBound(): Breakpoint[] {
    return this.list.filter((breakpoint) => !this.bound.has(breakpoint));
  }

  get(id: number): Hook {
    return this.hooks[id]!;
  }

  mayHook(source: Source): boolean {
    return this.everywhere || this.bindingsIn(source).size > 0;
  }

  breakpointsAt({ source, offset, entryOf }: Omit<Hook, 'id'>): Breakpoint[] {
    const onEntry = entryOf === undefined ? [] : this.list.filter((breakpoint) => namesProc(breakpoint, entryOf));
    return [...(this.bindingsIn(source).get(offset) ?? []), ...onEntry];
  }

  /** The rewriter's `hookBefore`. */
  before(unit: Unit, statement: Command, isFirst: boolean): string | undefined {
    if ((!this.everywhere && this.list.length === 0) || unit.isLibrary) return undefined;
    const { source, kind, name, start, end } = unit;
    const place = {
      source,
      offset: statement.start,
      code: { kind, start, end },
      entryOf: isFirst && (kind === 'proc' || kind === 'method') ? name : undefined,
    };
    const isForSteps = this.everywhere && !statement.marker && !this.isSpared(unit, statement);
    if (this.breakpointsAt(place).length === 0 && !isForSteps) return undefined;
    const key = `${source.id} ${place.offset} ${place.entryOf ?? ''}`;
    let hook = this.byPlace.get(key);
    if (!hook) {
      hook = { id: this.hooks.length, ...place };
      this.hooks.push(hook);
      this.unsent.push(hook);
      this.byPlace.set(key, hook);
    }
    return `::tclrun::hook::${hook.id}`;
  }

  /** What `SetHooks` must be told before the host runs on. */
  takeChanges(): TclValue[] {
    const changes: TclValue[] = [];
    for (const hook of this.unsent.splice(0)) {
      const breakpoints = this.breakpointsAt(hook);
      for (const breakpoint of breakpoints) this.bound.add(breakpoint);
      const conditions = [
        breakpoints.map(({ condition }) => condition ?? '1'),
        this.stepCondition?.(hook) ?? [],
      ].flat();
      if (this.sent.get(hook) !== JSON.stringify(conditions)) changes.push(hook.id, conditions);
      this.sent.set(hook, JSON.stringify(conditions));
    }
    return changes;
  }

  private isSpared({ kind, source }: Unit, { start }: Command): boolean {
    if (!this.sparesBrief || kind !== 'file') return false;
    const index = source.indexAt(start);
    if (source.outline.starts[index] === start) return false;
    const known = this.briefness.get(source) ?? new Map<number, Span | undefined>();
    if (!known.has(index)) {
      const command = source.entry(index)!;
      this.briefness.set(
        source,
        known.set(index, isBrief(source, command) ? { start: command.start, end: command.end } : undefined),
      );
    }
    const span = known.get(index);
    return span !== undefined && ![...this.bindingsIn(source).keys()].some((offset) => contains(span, offset));
  }

  private bindingsIn(source: Source): Map<number, Breakpoint[]> {
    let bindings = this.bindings.get(source);
    if (bindings) return bindings;
    this.bindings.set(source, (bindings = new Map()));
    for (const breakpoint of this.list) {
      if (source.path === undefined || !namesFile(breakpoint, source.path)) continue;
      const statement = bindLine(source, this.lineIn(source, breakpoint));
      if (!statement) continue;
      const [line, offset] = statement;
      if (line !== breakpoint.line && !this.earlierLines.has(source)) {
        this.onMoved(breakpoint, source, line);
        breakpoint.line = line;
      }
      bindings.set(offset, [...(bindings.get(offset) ?? []), breakpoint]);
    }
    return bindings;
  }
}
