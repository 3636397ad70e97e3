/** Takes the rewriter's work out of `errorInfo`, so that a script sees the trace that plain Tcl would give. */
import { formatValue, parseList } from '../../tcl/list.js';
import { commandAt, type Placed, quotedText } from './lookup.js';
import { findUnitMark, hasMarks, readMark, withoutMarks } from './marks.js';
import type { Unit } from './unit.js';

const QUOTED_COMMAND =
  /\n {4}(while executing|invoked from within)\n"([^]*?)"(?=\n {4}(?:\(|while executing\n|invoked from within\n)|$)/g;
const LAMBDA_NOTE = /(\n {4}\(lambda term ")([^]*?)(" line \d+\))/g;
/** What an error that the agent raises from an execution trace adds. See FailTraced in failure.tcl. */
const TRACED_ERROR =
  /\v\f(\d+)\n[^]*?\n {4}\((?:enter|leave) trace on "[^]*?"\)(?=\n {4}|$)(?:(\n {4}\(.* line )1\))?/g;
/** How many bytes Tcl quotes of a command, and of a lambda. */
const COMMAND_LIMIT = 150;
const LAMBDA_LIMIT = 60;

type UnitLookup = (id: number) => Unit | undefined;

/** Cuts as Tcl does: by bytes, but not inside a character. */
function cut(text: string, limit: number): string {
  const bytes = Buffer.from(text.slice(0, limit + 1));
  return bytes.length <= limit ? text : `${bytes.toString('utf8', 0, limit).replace(/\uFFFD$/, '')}...`;
}

export function quoteCommand(introduction: string, text: string): string {
  return `\n    ${introduction}\n"${cut(text, COMMAND_LIMIT)}"`;
}

/** Where Tcl does not compile, it also quotes each command whose brackets the failing one stands in. */
function enclosingQuotes(unit: Unit, placed: Placed): string {
  let quotes = '';
  if (!unit.direct || placed.inBody) return quotes;
  for (let outer = placed.parent; outer; outer = outer.parent)
    quotes += quoteCommand('invoked from within', quotedText(unit, outer));
  return quotes;
}

/**
 * The agent's wrapper of `apply` ends in a tailcall, which Tcl quotes before the script's own call. That quote is
 * dropped, and the next one takes over its introduction.
 */
function withoutApplyWrapper(trace: string): string {
  let inherited: string | undefined;
  return trace.replace(QUOTED_COMMAND, (whole: string, introduction: string, text: string, at: number) => {
    if (inherited) {
      const quote = whole.replace(introduction, inherited);
      inherited = undefined;
      return quote;
    }
    const isFollowed = trace.startsWith('\n    invoked from within', at + whole.length);
    if (!isFollowed || !text.startsWith('apply ')) return whole;
    inherited = introduction;
    return '';
  });
}

function withoutTraceCallback(trace: string): string {
  return trace.replace(TRACED_ERROR, (_, line: string, note?: string) => (note ? `${note}${line})` : ''));
}

/** The original of the rewritten lambda in a text. */
function lambdaIn(text: string, unitOf: UnitLookup): string | undefined {
  return unitOf(findUnitMark(text) ?? -1)?.lambda;
}

/** The script's call of `apply`, if a quote shows the call that the agent made for it. */
function originalApply(quote: string, unitOf: UnitLookup): string | undefined {
  const lambda = quote.startsWith('::tclrun::apply {') ? lambdaIn(quote, unitOf) : undefined;
  if (lambda === undefined) return undefined;
  const args = quote.endsWith('...') ? '' : formatValue(parseList(quote).slice(2));
  return args ? `apply {${lambda}} ${args}` : `apply {${lambda}}`;
}

function withOriginalCommands(trace: string, unitOf: UnitLookup): string {
  let previous = { end: -1, unit: -1, inBody: false };
  return trace.replace(QUOTED_COMMAND, (whole: string, introduction: string, text: string, at: number) => {
    const apply = originalApply(text, unitOf);
    if (apply !== undefined) return quoteCommand(introduction, apply);
    const mark = readMark(text);
    const unit = mark && unitOf(mark.unit);
    const placed = unit && commandAt(unit, unit.start + mark.offset);
    if (!placed) return whole;
    // Added commands, and those that Tcl would not have compiled, quote again what the same frame has just quoted.
    const followsSameFrame = previous.end === at && previous.unit === unit.id;
    const isRepeat = followsSameFrame && (mark.role === 'helper' || (unit.direct && !previous.inBody));
    previous = { end: at + whole.length, unit: unit.id, inBody: isRepeat ? previous.inBody : placed.inBody };
    return isRepeat ? '' : quoteCommand(introduction, quotedText(unit, placed)) + enclosingQuotes(unit, placed);
  });
}

function withOriginalLambdas(trace: string, unitOf: UnitLookup): string {
  return trace.replace(LAMBDA_NOTE, (whole: string, opening: string, term: string, closing: string) => {
    const lambda = lambdaIn(term, unitOf);
    return lambda === undefined ? whole : opening + cut(lambda, LAMBDA_LIMIT) + closing;
  });
}

/** Turns a trace through rewritten code into the one that the original would have given. */
export function originalTrace(trace: string, unitOf: UnitLookup): string {
  if (!hasMarks(trace)) return trace;
  const withoutAgent = withoutApplyWrapper(withoutTraceCallback(trace));
  return withoutMarks(withOriginalLambdas(withOriginalCommands(withoutAgent, unitOf), unitOf));
}
