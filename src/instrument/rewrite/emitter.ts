import { NestingTooDeep, parseScript } from '../../tcl/parse.js';
import type { Command, Span } from '../../tcl/tree.js';
import { joinContinuations, startsLine } from '../../tcl/words.js';
import { emitCall, needCallee } from './calls.js';
import { emitConstruct } from './constructs.js';
import { Emission, type Needs, REBUILDING, type ScriptUse, type Target } from './emission.js';
import { unitMark } from './marks.js';
import { probeBody, probeStatement } from './probes.js';
import { hasLocals, type Policy, type Unit } from './unit.js';

const CAUGHT_TAILCALL = /\bcatch\s+\{[^{}]*\btailcall\b/;

class Emitter extends Emission {
  arrived = false;

  script(span: Span, commands: Command[], use: ScriptUse, isWholeBody = false): string {
    // A comment marker must not become the result of the script that it ends.
    const last = commands.findLast((command) => !command.marker);
    const result = use.kept && last && last !== commands.at(-1) ? this.holder(last, 'r') : undefined;
    const arrival = this.arrivalIn(span, commands);
    let emitted = isWholeBody && commands.length === 0 ? this.hookOfEmptyBody(span, arrival) : '';
    let at = span.start;
    for (const [index, command] of commands.entries()) {
      emitted += this.text.slice(at, command.start);
      at = command.end;
      const hook =
        (use.statements && !use.isHeader) || startsLine(this.text, command.start)
          ? this.hook(command, isWholeBody && index === 0)
          : '';
      const isHookPassed = index === arrival && !this.target?.beforeHook;
      if (index === arrival) emitted = `${this.arrive(command, emitted + (isHookPassed ? hook : ''))}; `;
      if (hook && !isHookPassed) emitted += `${hook}; `;
      if (arrival < 0 && this.analysis.holdsTarget(command) && (index > 0 || hook))
        emitted = `${this.guard(command, '', emitted)}; `;
      if (result && command.start > last!.start && this.analysis.holdsTarget(command)) this.need('r', result);
      const statement = this.statement(command, { ...use, kept: use.kept && (command === last || !last) });
      emitted += result && command === last ? this.capturing(command, result, statement) : statement;
    }
    if (result) emitted += `; ::set ${result}`;
    emitted += this.text.slice(at, span.end);
    return arrival === commands.length ? this.arrive({ start: span.end, end: span.end }, emitted) : emitted;
  }

  private hook(command: Command, isFirst: boolean): string {
    const name = this.policy.hookBefore(this.unit, command, isFirst);
    return name ? name + this.mark(command, 'before') : '';
  }

  /** A breakpoint on a proc holds even when the proc does nothing. */
  private hookOfEmptyBody({ end }: Span, arrival: number): string {
    const hook =
      arrival < 0 &&
      (this.unit.kind === 'proc' || this.unit.kind === 'method') &&
      this.hook({ start: end, end, terminator: end, words: [] }, true);
    return hook ? `${hook}; ` : '';
  }

  /** The index of the command that a `before` target in this very script precedes, else -1. */
  private arrivalIn(span: Span, commands: Command[]): number {
    const { target } = this;
    if (target?.phase !== 'before' || this.arrived || target.offset < span.start || target.offset > span.end) return -1;
    const index = commands.findIndex((command) => command.end > target.offset);
    if (index < 0) return commands.length;
    return commands[index]!.start >= target.offset ? index : -1;
  }

  private arrive(owner: Span, earlier: string): string {
    this.arrived = true;
    return this.guard(owner, this.reentry(owner, 'before'), earlier);
  }

  private statement(command: Command, use: ScriptUse): string {
    const outer = this.uncleared;
    this.uncleared = [];
    const emitted = use.statements
      ? probeStatement(this, command, (isSeen) => this.command(command, { ...use, kept: use.kept || isSeen }))
      : this.command(command, use);
    const own = [...new Set(this.uncleared)];
    this.uncleared = outer;
    if (!use.kept && own.length > 0) return `${emitted}; ::unset -nocomplain ${own.join(' ')}`;
    outer.push(...own);
    return emitted;
  }

  private command(command: Command, use: ScriptUse): string {
    const onPath = this.analysis.holdsTarget(command);
    const isTarget = this.target?.offset === command.start;
    if (onPath) this.depth++;
    const construct = this.analysis.construct(command);
    const isPendingCall = isTarget && this.target?.phase === 'call' && !construct;
    if (isPendingCall) needCallee(this, command);
    if (isPendingCall || (isTarget && this.target?.phase === 'iteration' && construct && 'body' in construct))
      this.arrived = true;
    const emitted = construct ? emitConstruct(this, command, construct, use) : emitCall(this, command, use.direct);
    if (onPath) this.depth--;
    return isPendingCall ? this.guard(command, this.reentry(command, 'call'), emitted) : emitted;
  }
}

function emit(
  unit: Unit,
  policy: Policy,
  span: Span,
  commands: Command[],
  target?: Target,
): { text: string; emitter: Emitter } {
  const emitter = new Emitter(unit, policy, span.start, target);
  const text = emitter.script(
    span,
    commands,
    { kept: true, statements: true, direct: unit.direct },
    unit.kind !== 'file',
  );
  return { text: probeBody(emitter, commands, text), emitter };
}

/** Code nested too deeply for the rewriter runs as it is. A stop inside it then names what is in the way. */
function orUntouched(unit: Unit, span: Span, rewrite: () => string): string {
  try {
    return rewrite();
  } catch (error) {
    if (error instanceof RangeError || error instanceof NestingTooDeep)
      return unit.source.text.slice(span.start, span.end);
    throw error;
  }
}

/** One top-level command of a file. */
export function emitTopLevel(unit: Unit, policy: Policy, command: Command): string {
  return (
    orUntouched(unit, command, () => emit(unit, policy, command, [command]).text) +
    unit.source.text.slice(command.end, command.terminator)
  );
}

/** A body in a file lost its line continuations to its braces; one made at run time keeps them. */
export function asValue(unit: Unit, text: string): string {
  return unit.source.path === undefined ? text : joinContinuations(text);
}

/** A whole body, without the unit's mark. */
export function emitBody(unit: Unit, policy: Policy): string {
  const text = orUntouched(unit, unit, () => emit(unit, policy, unit, parseScript(unit.source.text, unit)).text);
  // See frame-safety.tcl.
  const prologue =
    unit.kind === 'method' && text.includes('\v') ? '::if {[::info coroutine] ne ""} ::tclrun::Unshare; ' : '';
  return prologue + asValue(unit, text);
}

export interface Continuation {
  text: string;
  needs: Needs;
}

/**
 * The code that goes on from a site: the whole body, or in a file the top-level command that holds it.
 * Undefined when no command that can be entered again stands there.
 */
export function emitContinuation(unit: Unit, policy: Policy, site: Target): Continuation | undefined {
  const { source } = unit;
  if (unit.kind === 'file') {
    const command = source.entry(source.indexAt(site.offset));
    if (!command) return { text: `{*}[::tclrun::Next]`, needs: { records: new Map(), loops: [] } };
    const span = { start: Math.min(command.start, site.offset), end: Math.max(command.end, site.offset) };
    const { text, emitter } = emit(unit, policy, span, [command], site);
    return emitter.arrived ? { text, needs: emitter.needs } : undefined;
  }
  const { text, emitter } = emit(unit, policy, unit, parseScript(source.text, unit), site);
  if (CAUGHT_TAILCALL.test(source.text.slice(unit.start, site.offset)))
    emitter.needs.obstacle = 'a tailcall that `catch` may have left pending';
  const entry = hasLocals(unit) ? `::if {${REBUILDING}} ::tclrun::Enter; ` : '';
  return emitter.arrived ? { text: unitMark(unit.id) + entry + asValue(unit, text), needs: emitter.needs } : undefined;
}
