import { asValue } from '../instrument/rewrite/emitter.js';
import { commandsQuotedAs, type Placed } from '../instrument/rewrite/lookup.js';
import type { Unit } from '../instrument/rewrite/unit.js';
import { commandsWhere } from '../tcl/commands.js';
import { commandName } from '../tcl/words.js';
import type { DebugFrame } from './frames.js';

const QUOTED = String.raw`"((?:(?!\n {4}(?:\(|invoked from within\n))[^])*)"`;
const TRACED_APART = commandsWhere(({ tracedApart }) => tracedApart).join('|');
/** The step that such a construct adds to the trace when it runs from text. */
const CONSTRUCT_STEP = String.raw`\n {4}\((?:"(?:${TRACED_APART})[^"\n]*" \w+ line \d+|body of "dict \w+")\)(?:\n {4}invoked from within\n${QUOTED})?`;
const BODY_NOTE = String.raw`\n {4}\((?:procedure|(?:class|object) "[^"\n]*" method) "([^"\n]*)" line `;
const FAILED_IN_BODY = new RegExp(
  String.raw`(\n {4}(?:while executing|invoked from within)\n${QUOTED})((?:${CONSTRUCT_STEP})*)(${BODY_NOTE})(\d+)\)`,
  'g',
);

function linesBetween(unit: Unit, from: number, to: number): number {
  return asValue(unit, unit.source.text.slice(from, to)).split('\n').length;
}

function isCountedFromCommand(unit: Unit, placed: Placed, line: number): boolean {
  for (let outer: Placed | undefined = placed; outer; outer = outer.parent) {
    if (linesBetween(unit, outer.command.start, placed.command.start) === line) return true;
  }
  return false;
}

/** A handler of `try` adds its step without a quote. */
function standsIn(unit: Unit, { parent }: Placed, construct: string | undefined): boolean {
  if (!parent) return false;
  const isQuoted =
    construct === undefined
      ? commandName(unit.source.text, parent.command) === 'try'
      : commandsQuotedAs(unit, unit, construct).some(({ command }) => command.start === parent.command.start);
  return isQuoted || standsIn(unit, parent, construct);
}

/**
 * Arming a hook makes Tcl evaluate the rest of a running body command by command, from text. An error's line is
 * then counted from such a command, not from the body. This puts it right in traces.
 */
export class StaleLines {
  private readonly bodies = new Map<string, { unit: Unit; words: string[] }>();

  /** Notes the bodies that are running at a halt. */
  note(frames: DebugFrame[]): void {
    for (const { call, source, running } of frames) {
      if (!source || (running?.code.kind !== 'proc' && running?.code.kind !== 'method')) continue;
      const { kind, start, end } = running.code;
      const words = call.split(/\s/, kind === 'proc' ? 1 : 2);
      this.bodies.set(`${source.id} ${start} ${words}`, {
        unit: { id: -1, kind, source, start, end, name: '', direct: false },
        words,
      });
    }
  }

  mend(trace: string): string {
    if (this.bodies.size === 0) return trace;
    return trace.replace(
      FAILED_IN_BODY,
      (
        whole: string,
        quote: string,
        command: string,
        steps: string,
        construct: string | undefined,
        note: string,
        name: string,
        line: string,
      ) => {
        const bodies = [...this.bodies.values()].filter(({ words }) => words.includes(name));
        const found = bodies.flatMap(({ unit }) =>
          commandsQuotedAs(unit, unit, command).map((placed) => ({
            unit,
            placed,
            line: linesBetween(unit, unit.start, placed.command.start),
          })),
        );
        if (!steps && found.some((each) => each.line === Number(line))) return whole;
        const fitting = found.filter(({ unit, placed }) =>
          steps ? standsIn(unit, placed, construct) : isCountedFromCommand(unit, placed, Number(line)),
        );
        const lines = new Set(fitting.map((each) => each.line));
        return lines.size === 1 ? `${quote}${note}${[...lines][0]})` : whole;
      },
    );
  }
}
