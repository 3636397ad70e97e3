import { hasLocals, type Unit } from './rewrite/unit.js';
import { commandsWhere, traitsOf } from '../tcl/commands.js';
import {
  bodiesOf,
  type Construct,
  expressionsOf,
  isConditionalLoop,
  isLoop,
  readConstruct,
} from '../tcl/constructs.js';
import { commandsIn, parseExpression } from '../tcl/expression.js';
import { parseScript } from '../tcl/parse.js';
import type { Source } from '../tcl/source.js';
import type { Command } from '../tcl/tree.js';
import { commandName, inside } from '../tcl/words.js';

/** How long commands may take: core commands that only compute, the file's own procs, or anything else. */
const [QUICK, CALLING, SLOW] = [0, 1, 2];

const NOW = '[::tcl::clock::milliseconds]';

/** By pace. Reading the clock costs as much as a quick iteration, and reading a namespace variable more. */
const POLLS = [
  "::if {[::incr tclrun'quick] > 4095} {::set tclrun'quick 0; ::tclrun::debug::Attend}; ",
  "::if {[::incr tclrun'calls] > 7} {::set tclrun'calls [::tclrun::debug::AttendAndCount]}; ",
  `::if {${NOW} > [::incr tclrun'due 0] && ${NOW} > [::set tclrun'due $::tclrun::debug::attendTime]} ::tclrun::debug::Attend; `,
];
const POLL_WITHOUT_LOCALS = `::if {${NOW} > $::tclrun::debug::attendTime} ::tclrun::debug::Attend; `;

const ASSIGNING_COMMANDS = commandsWhere(({ writes }) => writes === 'value');
const ASSIGNMENT = new RegExp(String.raw`\b(?:${ASSIGNING_COMMANDS.join('|')})[ \t]+(\w+)`, 'g');
const HUGE_NUMBER = /\d{9}|\de\d/;

interface Survey {
  /** The pace of each loop that may last, by the offset of its first statement. */
  loops: Map<number, number>;
  /** Whether all of it only computes, in loops that look finite. */
  isBrief: boolean;
}

const surveys = new WeakMap<Unit, Survey>();
const procNames = new WeakMap<Source, Set<string>>();

function paceOf(source: Source, name: string): number {
  const { quiet, waits } = traitsOf(name);
  if (quiet) return waits ? SLOW : QUICK;
  if (!procNames.has(source))
    procNames.set(
      source,
      new Set(Array.from(source.text.matchAll(/\b(?:proc|method)[ \t]+(?:\S*::)?(\w+)/g), (match) => match[1]!)).add(
        'my',
      ),
    );
  return procNames.get(source)!.has(name.split('::').at(-1)!) ? CALLING : SLOW;
}

/** A loop looks finite when it changes a variable of its condition. */
function looksFinite(text: string, loop: Construct): boolean {
  if (!isConditionalLoop(loop)) return true;
  const condition = text.slice(loop.condition.start, loop.condition.end);
  const changed = Array.from(text.slice(loop.condition.end, loop.body.end).matchAll(ASSIGNMENT), (match) => match[1]);
  return (
    !HUGE_NUMBER.test(condition) &&
    Array.from(condition.matchAll(/\$(\w+)/g)).some((match) => changed.includes(match[1]))
  );
}

/** Returns the slowest pace among the commands. */
function survey(source: Source, commands: Command[], found: Survey): number {
  const { text } = source;
  return commands.reduce((slowest, command) => {
    const construct = readConstruct(text, command);
    const bodies = construct ? bodiesOf(construct).flatMap((body) => parseScript(text, inside(body))) : [];
    const operands = construct
      ? expressionsOf(construct).flatMap((word) => (word.form === 'braced' ? parseExpression(text, inside(word)) : []))
      : [];
    const pace = survey(
      source,
      [...bodies, ...commandsIn([...operands, ...command.words.flatMap((word) => word.substitutions)])],
      found,
    );
    const loops = construct && isLoop(construct);
    const first = loops ? parseScript(text, inside(construct.body)).find(({ marker }) => !marker) : undefined;
    const mayLast = loops && (pace !== QUICK || !looksFinite(text, construct));
    if (first && mayLast) found.loops.set(first.start, pace);
    const own = paceOf(source, commandName(text, command) ?? '');
    if (own !== QUICK || mayLast) found.isBrief = false;
    return Math.max(slowest, pace, own);
  }, QUICK);
}

function surveyOf(source: Source, commands: Command[]): Survey {
  const found = { loops: new Map(), isBrief: true };
  survey(source, commands, found);
  return found;
}

/** Whether a command only computes, in loops that look finite. */
export function isBrief(source: Source, command: Command): boolean {
  return surveyOf(source, [command]).isBrief;
}

/**
 * What goes before a statement so that a debugger can break into its loop. A file's loops have safe points. A brief
 * loop gets nothing, as even the cheapest poll would add half to its time.
 */
export function pollBefore(unit: Unit, statement: Command): string {
  if (unit.kind === 'file') return '';
  if (!surveys.has(unit)) surveys.set(unit, surveyOf(unit.source, parseScript(unit.source.text, unit)));
  const pace = surveys.get(unit)!.loops.get(statement.start);
  return pace === undefined ? '' : hasLocals(unit) ? POLLS[pace]! : POLL_WITHOUT_LOCALS;
}
