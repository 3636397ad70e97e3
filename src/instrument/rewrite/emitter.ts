/**
 * The rewriter's entry points. It turns Tcl into Tcl that does the same, but can be stopped inside and resumed:
 * analysis.ts decides what must change, this file walks scripts, and calls.ts and constructs.ts emit single commands.
 */
import { NestingTooDeep } from '../../tcl/parse.js';
import type { Command, Span } from '../../tcl/tree.js';
import { joinContinuations, startsLine } from '../../tcl/words.js';
import { emitCall, noteCallee } from './calls.js';
import { emitConstruct } from './constructs.js';
import { raisesUnseen } from './effects.js';
import { Emission, type Needs, REBUILDING, type ScriptContext, type Target } from './emission.js';
import { commandMark, hasMarks, unitMark } from './marks.js';
import { probeBody, probeStatement } from './probes.js';
import { failurePoll, statementPoll } from './safe-points.js';
import { hasLocals, type Policy, type Unit } from './unit.js';

const CAUGHT_TAILCALL = /\bcatch\s+\{[^{}]*\btailcall\b/;

class Emitter extends Emission {
  /** Whether the target was found at a place where a run can go on. */
  reachedTarget = false;
  /** Leaves out the commands that do not lead to the target. The text is then of no use. */
  findsNeedsOnly = false;

  /** Emits the outermost script. */
  root(span: Span, commands: Command[]): string {
    // The agent has a safe point of its own before each command of a file.
    const follows = this.unit.kind === 'file' ? 'safePoint' : undefined;
    const context: ScriptContext = { resultUsed: true, place: 'body', direct: this.unit.direct, follows };
    return probeBody(this, commands, this.script(span, commands, context, this.unit.kind !== 'file'));
  }

  script(span: Span, commands: Command[], context: ScriptContext, isWholeBody = false): string {
    // A comment marker becomes a call, whose result must not replace that of the last real command.
    const last = commands.findLast((command) => !command.marker);
    const endsInMarker = last !== undefined && last !== commands.at(-1);
    const result = context.resultUsed && endsInMarker ? this.scopedTemporary(last, 'r') : undefined;
    const resumeIndex = this.resumeIndexIn(span, commands);
    const recursing = isWholeBody && !this.unit.isLibrary ? this.analysis.firstToRecurse(commands) : undefined;

    let emitted = isWholeBody && commands.length === 0 && resumeIndex === undefined ? this.hookOfEmptyBody(span) : '';
    let at = span.start;
    for (const [index, command] of commands.entries()) {
      if (this.findsNeedsOnly && index !== resumeIndex && !this.analysis.holdsTarget(command)) continue;
      emitted += this.text.slice(at, command.start);
      at = command.end;
      const takesHook = context.place === 'body' || startsLine(this.text, command.start);
      const hook = takesHook ? this.hook(command, isWholeBody && index === 0) : '';
      const holdsTarget = this.analysis.holdsTarget(command);
      const hasPolls =
        !this.unit.isLibrary && (context.place === 'body' || (context.place === 'brackets' && index > 0));
      const polls = hasPolls ? this.polls(command, commands[index - 1], context, command === recursing) : '';
      emitted += polls;

      // All that was emitted so far had run before the stop, so a continuation skips it.
      const hookHasRun = index === resumeIndex && !this.target?.beforeHook;
      if (index === resumeIndex) emitted = `${this.resumeAfter(command, hookHasRun ? emitted + hook : emitted)}; `;
      if (hook && !hookHasRun) emitted += `${hook}; `;
      if (resumeIndex === undefined && holdsTarget && (index > 0 || hook || polls))
        emitted = `${this.unlessRebuilding(command, emitted)}; `;

      if (result && last && command.start > last.start && holdsTarget) this.markLive('r', result);
      const resultUsed = context.resultUsed && (command === last || !last);
      const statement = this.statement(command, { ...context, resultUsed });
      emitted += result && command === last ? this.storeResult(command, result, statement) : statement;
    }
    if (result) emitted += `; ::set ${result}`;
    emitted += this.text.slice(at, span.end);
    return resumeIndex === commands.length ? this.resumeAfter({ start: span.end, end: span.end }, emitted) : emitted;
  }

  /** The safe points before a statement, each with a semicolon after it. */
  private polls(statement: Command, previous: Command | undefined, context: ScriptContext, recurses: boolean): string {
    const follows = previous ? undefined : context.follows;
    const polls: string[] = [];
    const why = follows === 'safePoint' ? undefined : this.analysis.pollBefore(statement, previous);
    if (follows === 'decision') polls.push(failurePoll(this, statement, 'decision'));
    else if (why) polls.push(statementPoll(this, statement, why));
    else if (recurses) polls.push(statementPoll(this, statement, 'recursion'));
    if (raisesUnseen(this.text, statement)) polls.push(failurePoll(this, statement, 'raise'));
    return polls.map((poll) => `${poll}; `).join('');
  }

  private hook(command: Command, isFirst: boolean): string {
    const name = this.policy.hookBefore(this.unit, command, isFirst);
    return name ? name + this.mark(command, 'before') : '';
  }

  /** A breakpoint on a proc holds even when the proc does nothing. */
  private hookOfEmptyBody({ end }: Span): string {
    if (this.unit.kind !== 'proc' && this.unit.kind !== 'method') return '';
    const hook = this.hook({ start: end, end, terminator: end, words: [] }, true);
    return hook ? `${hook}; ` : '';
  }

  /** If the target lies between the commands of this very script, the index of the first that has not run. */
  private resumeIndexIn(span: Span, commands: Command[]): number | undefined {
    if (this.target?.phase !== 'before' || this.reachedTarget) return undefined;
    const { offset } = this.target;
    if (offset < span.start || offset > span.end) return undefined;
    const next = commands.find((command) => command.end > offset);
    if (!next) return commands.length;
    return next.start >= offset ? commands.indexOf(next) : undefined;
  }

  /** Puts the target after code that has run. */
  private resumeAfter(owner: Span, earlierCode: string): string {
    this.reachedTarget = true;
    return this.ifRebuilding(owner, this.reentry(owner, 'before'), earlierCode);
  }

  /** A command with its probes, and the release of its temporaries. */
  private statement(command: Command, context: ScriptContext): string {
    const outer = this.toRelease;
    this.toRelease = [];
    const emit = (isProbed: boolean): string =>
      this.command(command, { ...context, resultUsed: context.resultUsed || isProbed });
    const emitted = context.place === 'brackets' ? emit(false) : probeStatement(this, command, emit);
    const own = this.toRelease.length > 1 ? [...new Set(this.toRelease)] : this.toRelease;
    this.toRelease = outer;
    if (!context.resultUsed && own.length > 0) return `${emitted}; ::unset -nocomplain ${own.join(' ')}`;
    // An `unset` here would replace the result, so the statement around this one releases them.
    outer.push(...own);
    return emitted;
  }

  private command(command: Command, context: ScriptContext): string {
    const construct = this.analysis.construct(command);
    const phase = this.target?.offset === command.start ? this.target.phase : undefined;
    const isSkipped = this.target?.isSkipped ?? false;
    const isPendingCall = phase === 'call' && (!construct || isSkipped);
    const isPendingIteration = phase === 'iteration' && construct !== undefined && 'body' in construct;
    if (isPendingCall || isPendingIteration) this.reachedTarget = true;

    const holdsTarget = this.analysis.holdsTarget(command);
    if (holdsTarget) this.depth++;
    if (isPendingCall && !isSkipped) noteCallee(this, command);
    const emitted = construct
      ? emitConstruct(this, command, construct, context)
      : emitCall(this, command, context.direct);
    if (holdsTarget) this.depth--;
    return isPendingCall ? this.ifRebuilding(command, this.reentry(command, 'call'), emitted) : emitted;
  }
}

/** Code nested too deeply for the rewriter runs as it is. A stop inside it then names what is in the way. */
function emitOrKeep(unit: Unit, policy: Policy, span: Span, parse: () => Command[]): string {
  try {
    return new Emitter(unit, policy, span.start).root(span, parse());
  } catch (error) {
    if (error instanceof RangeError || error instanceof NestingTooDeep)
      return unit.source.text.slice(span.start, span.end);
    throw error;
  }
}

/** A library is mostly `proc` commands with literal words, which need their mark and nothing else. */
function emitDefinition(unit: Unit, policy: Policy, command: Command): string | undefined {
  const { text } = unit.source;
  const [name] = command.words;
  const isLiteral = command.words.every((word) => word.substitutions.length === 0 && !word.expand);
  if (!name || !isLiteral || text.slice(name.start, name.end) !== 'proc') return undefined;
  if (policy.probes || policy.hookBefore(unit, command, false) !== undefined) return undefined;
  const mark = commandMark({ unit: unit.id, offset: command.start - unit.start, role: 'call' });
  return `proc${mark}${text.slice(name.end, command.end)}`;
}

/** One top-level command of a file. */
export function emitTopLevel(unit: Unit, policy: Policy, command: Command): string {
  const trailingBlanks = unit.source.text.slice(command.end, command.terminator);
  const definition = emitDefinition(unit, policy, command);
  if (definition !== undefined) return definition + trailingBlanks;
  return emitOrKeep(unit, policy, command, () => [command]) + trailingBlanks;
}

/**
 * The value that Tcl has for some text of a unit. A body in a file lost its line continuations to its braces, while one
 * that was made at run time keeps them.
 */
export function asValue(unit: Unit, text: string): string {
  return unit.source.path === undefined ? text : joinContinuations(text);
}

/** A whole body, without the unit's mark. */
export function emitBody(unit: Unit, policy: Policy): string {
  const text = emitOrKeep(unit, policy, unit, () => unit.source.body(unit));
  // Tcl 8.6 may crash when the agent reads the frames of a method in a coroutine. See frame-safety.tcl.
  const unsharing =
    unit.kind === 'method' && hasMarks(text) ? '::if {[::info coroutine] ne ""} ::tclrun::code::Unshare; ' : '';
  return unsharing + (unit.prologue ?? '') + asValue(unit, text);
}

export interface Continuation {
  text: string;
  needs: Needs;
}

function emitToTarget(unit: Unit, policy: Policy, site: Target, findsNeedsOnly: boolean): Continuation | undefined {
  const { source } = unit;
  const entry = unit.kind === 'file' ? source.entry(source.indexAt(site.offset)) : undefined;
  if (unit.kind === 'file' && !entry)
    return { text: `{*}[::tclrun::driver::Next]`, needs: { records: new Map(), loops: [] } };
  const span = entry ? { start: Math.min(entry.start, site.offset), end: Math.max(entry.end, site.offset) } : unit;
  const emitter = new Emitter(unit, policy, span.start, site);
  emitter.findsNeedsOnly = findsNeedsOnly;
  const text = emitter.root(span, entry ? [entry] : source.body(unit));
  if (!emitter.reachedTarget) return undefined;
  const { needs } = emitter;
  if (entry) return { text, needs };
  if (CAUGHT_TAILCALL.test(source.text.slice(unit.start, site.offset)))
    needs.obstacle = 'a tailcall that `catch` may have left pending';
  const restoreLocals = hasLocals(unit) ? `::if {${REBUILDING}} ::tclrun::driver::Enter; ` : '';
  return { text: unitMark(unit.id) + restoreLocals + (unit.prologue ?? '') + asValue(unit, text), needs };
}

/** The `needs` of the continuation from a site, without the cost of its text. */
export function needsAtSite(unit: Unit, policy: Policy, site: Target): Needs | undefined {
  return emitToTarget(unit, policy, site, true)?.needs;
}

/**
 * The code that goes on from a site: the whole body, or in a file the top-level command that holds it.
 * Undefined when no command that can be entered again stands there.
 */
export function emitContinuation(unit: Unit, policy: Policy, site: Target): Continuation | undefined {
  return emitToTarget(unit, policy, site, false);
}
