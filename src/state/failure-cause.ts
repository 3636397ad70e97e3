/**
 * Finds where a failed run goes on. The last thing to fail is often only a messenger: the `exit 1` of a handler that has
 * reported an error, or an `error` after a test. Running that again would not help, so this looks for the cause.
 */
import type { Frame } from '../../checkpoints/format.js';
import { type Enclosing, nestingAt } from '../instrument/nesting.js';
import { expressionsOf, isLoop } from '../tcl/constructs.js';
import type { Source } from '../tcl/source.js';
import type { Command, Span } from '../tcl/tree.js';
import { commandName, contains } from '../tcl/words.js';
import { hasSameCode, isSameFrame, type Point, type Timeline } from './timeline.js';

export interface Recovery {
  /** The failure that `--skip` passes over. */
  failed?: Point;
  /** Where a resume goes on. Without one, that is the start of the script. */
  resume?: Point;
}

/** A stretch of the code of one frame of a stack. */
interface Scope {
  frames: Frame[];
  depth: number;
  span: Span;
}

/** A command around a point, and the depth of its frame. */
type Around = Enclosing & { depth: number; text: string };

function offsetAt({ frames, failed }: Point, depth: number): number {
  return failed && depth === frames.length - 1 ? failed.offset : (frames[depth]?.site.offset ?? -1);
}

function liesIn(point: Point, { frames, depth, span }: Scope): boolean {
  const hasSameCallers = frames.slice(0, depth).every((frame, index) => isSameFrame(frame, point.frames[index]));
  const isJustBefore =
    !point.failed && point.frames[depth]?.site.phase === 'before' && offsetAt(point, depth) === span.start;
  return (
    hasSameCallers &&
    hasSameCode(frames[depth], point.frames[depth]) &&
    contains(span, offsetAt(point, depth)) &&
    !isJustBefore
  );
}

function catches({ construct, body }: Enclosing): boolean {
  if (construct?.kind === 'try') return body === construct.body && construct.handlers.length > 0;
  return construct?.kind === 'catch' && body !== undefined;
}

/** `inner` is the next command on the way to the error. In case of doubt, a command is taken to catch. */
function passesErrorsOn(enclosing: Around, inner: Around, frames: Frame[]): boolean {
  const { command, construct, body, text } = enclosing;
  const name = commandName(text, command)?.replace(/^::/, '');
  if (construct?.kind === 'try') {
    // A clause that leaves by itself drops the error.
    const clause = construct.finally ? text.slice(construct.finally.start, construct.finally.end) : '';
    return body === construct.body && !catches(enclosing) && !/\b(?:return|break|continue|tailcall)\b/.test(clause);
  }
  if (inner.depth === enclosing.depth && !inner.isStatement && name !== 'catch') return true;
  if (name === undefined) return inner.depth > enclosing.depth && frames[inner.depth]?.kind !== 'block';
  if (name === 'source') return command.words.length === 2;
  return !/^(?:catch|try|vwait|update|tkwait|expect\w*|interact)$/.test(name);
}

function isBranch({ construct, body }: Enclosing): boolean {
  if (construct?.kind === 'try') return construct.handlers.some((handler) => handler.body && handler.body === body);
  return (construct?.kind === 'if' || construct?.kind === 'switch') && body !== undefined;
}

/**
 * Whether the handler of an error gives up all the work that is left, by `break` or `return`. `around` reaches from the
 * error out to a scope in the frame at `depth`. What follows such a handler only winds up, as it does after a success.
 */
function givesUp(around: Around[], depth: number): boolean {
  const catcherIndex = around.findIndex(catches);
  const catcher = around[catcherIndex];
  const statementIndex = around.findIndex((each, index) => index >= catcherIndex && each.isStatement);
  const statement = around[statementIndex];
  if (!catcher?.body || !statement || catcher.depth > depth + 1) return false;
  const handler = statement.text.slice(catcher.body.end, statement.command.end);
  const [, way] = /[{;\n]\s*(break|return)\b/.exec(handler) ?? [];
  const loops = around.slice(statementIndex).filter(({ construct }) => construct && isLoop(construct));
  return way === 'break' ? loops.length === 1 : way === 'return' && loops.every((loop) => loop.depth > depth);
}

/** The statements before a command that may have set a variable which it tests. */
function settersOf({ command, construct, earlier, text }: Around): Command[] {
  const tested = construct?.kind === 'switch' ? [construct.subject] : construct ? expressionsOf(construct) : [command];
  const names = tested.flatMap(({ start, end }) =>
    [...text.slice(start, end).matchAll(/\$\{?(?:::)?(\w+)/g)].map(([, name]) => name),
  );
  return earlier.filter(({ start, end }) =>
    text
      .slice(start, end)
      .split(/[^\w$]+/)
      .some((word) => names.includes(word)),
  );
}

export class CauseFinder {
  constructor(
    private readonly timeline: Timeline,
    private readonly sourceOf: (id: string) => Source | undefined,
  ) {}

  /** `last` is the failure that ended the run, if the agent took a snapshot of it. */
  recoveryFrom(last: Point | undefined): Recovery {
    if (!last?.failed) return { resume: this.timeline.lastSafePoint() };
    const cause =
      (last.failed.ranCallee && this.failureInCallee(last)) || (last.failed.raises && this.caughtError(last));
    if (cause) return this.recoveryFrom(cause);
    const resume = (last.failed.raises && this.beforeDecision(last)) || this.exactPointFor(last);
    return { failed: last, resume };
  }

  /**
   * Whether an error is sure to end the script, and a resume then goes on inside each `try` whose `finally` clause lies on
   * its way out. Such a clause would take away what the resume needs, and runs after the resume in any case.
   */
  resumesBeforeFinally(error: Point): boolean {
    const around = this.around(error);
    const guard = around.find(
      ({ construct, body }) => construct?.kind === 'try' && construct.finally && body !== construct.finally,
    );
    if (
      !guard?.body ||
      !around.every((each, index) => index === 0 || passesErrorsOn(each, around[index - 1] ?? each, error.frames))
    )
      return false;
    const { resume } = this.recoveryFrom(error);
    return resume !== undefined && liesIn(resume, { frames: error.frames, depth: guard.depth, span: guard.body });
  }

  private exactPointFor(point: Point): Point | undefined {
    return point.failed?.isExact ? point : this.timeline.lastSafePoint(point);
  }

  /** Innermost first. */
  private around(point: Point): Around[] {
    const enclosing = point.frames.flatMap(({ code, kind }, depth) => {
      const source = this.sourceOf(code.source);
      const nesting = source ? nestingAt(source, { ...code, kind }, offsetAt(point, depth)) : [];
      return nesting.map((each) => ({ ...each, depth, text: source?.text ?? '' }));
    });
    return enclosing.reverse();
  }

  /** The failures before `later` in a scope that the run has not left since, newest first. */
  private failuresIn(scope: Scope, later: Point, stillInside = scope): Point[] {
    const earlier = this.timeline.before(later);
    const entered = earlier.findLastIndex((point) => !point.failed && !liesIn(point, stillInside));
    const isKnown = ({ failed }: Point): boolean => failed !== undefined && failed.missed === later.failed?.missed;
    return earlier
      .slice(entered + 1)
      .filter((point) => isKnown(point) && liesIn(point, scope))
      .reverse();
  }

  /** For `return -code error`, Tcl blames the call of the proc, whose body has run by then. */
  private failureInCallee(call: Point): Point | undefined {
    const [innermost] = this.around(call);
    if (!innermost) return undefined;
    const failures = this.failuresIn({ frames: call.frames, depth: innermost.depth, span: innermost.command }, call);
    return failures.find((point) => point.frames.length > call.frames.length && this.mayBeReported(point));
  }

  /** A `catch` that keeps neither the code nor the message cannot be followed by a report of the error. */
  private mayBeReported(error: Point): boolean {
    const catcher = this.around(error).find(catches);
    const isIgnored = catcher?.isStatement && catcher.construct?.kind === 'catch' && catcher.command.words.length === 2;
    return error.failed?.kind !== 'decision' && !isIgnored;
  }

  /** The error whose handler has raised this failure. */
  private caughtError(raise: Point): Point | undefined {
    const handlers = this.around(raise).filter((each, index) => index === 0 || isBranch(each));
    for (const handler of handlers) {
      const { command, body, depth } = handler;
      const test = { start: command.start, end: body?.start ?? command.end };
      for (const span of [test, ...settersOf(handler).reverse()]) {
        const scope = { frames: raise.frames, depth, span };
        const untilRaise = { ...scope, span: { start: span.start, end: command.end } };
        const errors = this.failuresIn(scope, raise, untilRaise).filter(
          (each) =>
            !each.failed?.raises ||
            offsetAt(each, depth) !== offsetAt(raise, depth) ||
            each.frames.length > raise.frames.length,
        );
        const cause = this.likeliestAmong(errors, scope, raise);
        if (cause) return cause;
      }
    }
    return undefined;
  }

  /**
   * An error that the scope's own `catch` took has ended all the work in it. After any other, the script may have gone
   * on, and then that work must not be done again.
   */
  private likeliestAmong(errors: Point[], { depth, span }: Scope, raise: Point): Point | undefined {
    const candidates = errors
      .filter((error) => this.mayBeReported(error))
      .map((error) => {
        const around = this.around(error);
        const inScope = around.filter((each) => each.depth === depth && contains(span, each.command.start));
        const outermost = inScope.findLastIndex(catches);
        const isRepeated = inScope.slice(outermost + 1).some(({ construct }) => construct && isLoop(construct));
        const upToScope = around.filter((each) => each.depth > depth || inScope.includes(each));
        const endsScope = (outermost >= 0 && !isRepeated) || givesUp(upToScope, depth);
        return { error, endsScope, isDirect: endsScope && around.find(catches) === inScope[outermost] };
      });
    const likeliest =
      candidates.find(({ isDirect }) => isDirect) ??
      candidates.find(({ endsScope }) => endsScope) ??
      candidates.find(({ error }) => error.failed?.work === raise.failed?.work);
    return likeliest?.error;
  }

  /** The point before the test that led to a raise, if a test did. Only that test can come out otherwise. */
  private beforeDecision(raise: Point): Point | undefined {
    const around = this.around(raise);
    const branch = around.find((each) => isBranch(each) || (each.construct && isLoop(each.construct)));
    if (!branch?.body || !isBranch(branch)) return undefined;
    const scope = { frames: raise.frames, depth: branch.depth, span: branch.body };
    const decision = this.failuresIn(scope, raise).findLast(
      ({ failed, frames }) => failed?.kind === 'decision' && frames.length === branch.depth + 1,
    );
    if (decision) return this.exactPointFor(decision);
    // There was no poll in that branch, so nothing but a literal raise there says that it always fails.
    const isUnconditional =
      raise.failed?.kind !== 'exit' ||
      /^exit\s+\d/.test(around[0]?.text.slice(around[0].command.start, around[0].command.end) ?? '');
    return isUnconditional
      ? this.timeline.before(raise).findLast((point) => !point.failed && !liesIn(point, scope))
      : undefined;
  }
}
