import { formatValue, parseList } from '../../tcl/list.js';
import { commandAt, type Placed, quotedText } from './lookup.js';
import { findUnitMark, readMark, withoutMarks } from './marks.js';
import type { Unit } from './unit.js';

const QUOTED_COMMAND =
  /\n {4}(while executing|invoked from within)\n"([^]*?)"(?=\n {4}(?:\(|while executing\n|invoked from within\n)|$)/g;
const LAMBDA_NOTE = /(\n {4}\(lambda term ")([^]*?)(" line \d+\))/g;
/** See FailTraced in failure.tcl. */
const TRACED_ERROR =
  /\v\f(\d+)\n[^]*?\n {4}\((?:enter|leave) trace on "[^]*?"\)(?=\n {4}|$)(?:(\n {4}\(.* line )1\))?/g;
const COMMAND_LIMIT = 150;
const LAMBDA_LIMIT = 60;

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

/** The stand-in for `apply` ends in a tailcall, which Tcl quotes before the script's own call. */
function withoutStandIn(trace: string): string {
  let dropped: string | undefined;
  return trace.replace(QUOTED_COMMAND, (whole: string, introduction: string, text: string, at: number) => {
    const kept = dropped ? whole.replace(introduction, dropped) : whole;
    const isFollowed = trace.startsWith('\n    invoked from within', at + whole.length);
    dropped = !dropped && isFollowed && text.startsWith('apply ') ? introduction : undefined;
    return dropped ? '' : kept;
  });
}

function withoutTraceCallback(trace: string): string {
  return trace.replace(TRACED_ERROR, (_, line: string, note?: string) => (note ? `${note}${line})` : ''));
}

/** Turns a trace through rewritten code into the one that the original would have given. */
export function originalTrace(trace: string, unitOf: (id: number) => Unit | undefined): string {
  if (!trace.includes('\v')) return trace;
  let previous = { end: -1, unit: -1, inBody: false };
  const restored = withoutStandIn(withoutTraceCallback(trace)).replace(
    QUOTED_COMMAND,
    (whole: string, introduction: string, text: string, at: number) => {
      const mark = readMark(text);
      const unit = mark && unitOf(mark.unit);
      const placed = unit && commandAt(unit, unit.start + mark.offset);
      const lambda = text.startsWith('::tclrun::apply {') ? unitOf(findUnitMark(text) ?? -1)?.lambda : undefined;
      if (lambda !== undefined)
        return quoteCommand(
          introduction,
          `apply {${lambda}}${text.endsWith('...') ? '' : formatValue(parseList(text).slice(2)).replace(/^(?=.)/s, ' ')}`,
        );
      if (!placed) return whole;
      // Added commands and recompiled ones quote again what the same frame has just quoted.
      const repeats = previous.end === at && previous.unit === unit.id;
      const isQuoted = repeats && (mark.role === 'helper' || (unit.direct && !previous.inBody));
      previous = { end: at + whole.length, unit: unit.id, inBody: isQuoted ? previous.inBody : placed.inBody };
      if (isQuoted) return '';
      return quoteCommand(introduction, quotedText(unit, placed)) + enclosingQuotes(unit, placed);
    },
  );
  return withoutMarks(
    restored.replace(LAMBDA_NOTE, (whole: string, opening: string, term: string, closing: string) => {
      const lambda = unitOf(findUnitMark(term) ?? -1)?.lambda;
      return lambda === undefined ? whole : opening + cut(lambda, LAMBDA_LIMIT) + closing;
    }),
  );
}
