/** Finds the command of the original text that a mark or a quote in an error trace refers to. */
import { bodiesOf, commandsInExpressions, readConstruct } from '../../tcl/constructs.js';
import { commandsIn } from '../../tcl/expression.js';
import { scriptIn } from '../../tcl/parse.js';
import type { Command, Span } from '../../tcl/tree.js';
import { contains, joinContinuations } from '../../tcl/words.js';
import { callbackBodies } from './callbacks.js';
import { asValue } from './emitter.js';
import type { Unit } from './unit.js';

/** A command of a unit, and the commands that it stands in. */
export interface Placed {
  command: Command;
  parent?: Placed;
  /** Whether braces lie around it, rather than brackets alone. */
  inBody: boolean;
}

const knownChildren = new WeakMap<Placed, Placed[]>();

function childrenOf(text: string, parent: Placed): Placed[] {
  const children = knownChildren.get(parent) ?? readChildren(text, parent);
  knownChildren.set(parent, children);
  return children;
}

function readChildren(text: string, parent: Placed): Placed[] {
  const construct = readConstruct(text, parent.command);
  const substituted = commandsIn(parent.command.words.flatMap((word) => word.substitutions));
  const bodies = construct ? bodiesOf(construct) : (callbackBodies(text, parent.command) ?? []);
  const inBraces = [
    ...(construct ? commandsInExpressions(text, construct) : []),
    ...bodies.flatMap((body) => scriptIn(text, body)),
  ];
  return [
    ...substituted.map((command) => ({ command, parent, inBody: parent.inBody })),
    ...inBraces.map((command) => ({ command, parent, inBody: true })),
  ];
}

/**
 * The latest answers of `outermost`, oldest first. A block that defines many procs is asked about once for each of them,
 * and each snapshot asks about much the same frames as the one before.
 */
const parsed = new Map<Unit, { index: number; commands: Placed[] }>();
const MOST_PARSED = 32;

/** The commands of a body, or the one top-level command of a file that holds an offset. */
function outermost(unit: Unit, offset: number): Placed[] {
  const { source } = unit;
  const index = unit.kind === 'file' ? source.indexAt(offset) : -1;
  let known = parsed.get(unit);
  if (known?.index !== index) {
    const commands = index < 0 ? source.body(unit) : [source.entry(index)];
    known = { index, commands: commands.flatMap((command) => (command ? { command, inBody: false } : [])) };
  }
  parsed.delete(unit);
  parsed.set(unit, known);
  const [oldest = unit] = parsed.keys();
  if (parsed.size > MOST_PARSED) parsed.delete(oldest);
  return known.commands;
}

/** The command that starts at an offset of the unit's source. */
export function commandAt(unit: Unit, offset: number): Placed | undefined {
  let candidates = outermost(unit, offset);
  for (;;) {
    const holder = candidates.find(({ command }) => contains(command, offset));
    if (!holder || holder.command.start === offset) return holder;
    candidates = childrenOf(unit.source.text, holder);
  }
}

/** The command as Tcl would quote it, had it run untouched. */
export function quotedText(unit: Unit, { command, inBody }: Placed): string {
  const text = unit.source.text.slice(command.start, command.terminator);
  if (inBody) return joinContinuations(text);
  return unit.kind === 'file' ? text : asValue(unit, text);
}

/** Tcl cuts a quote at 150 bytes, which may be fewer characters, and ends it with three dots. */
function matchesQuote(command: string, quote: string): boolean {
  const isCut = quote.length > 140 && quote.endsWith('...');
  return command === quote.trim() || (isCut && command.startsWith(quote.slice(0, -3)));
}

/** The commands with this text: in a file, those inside the top-level command at `within`. */
export function commandsQuotedAs(unit: Unit, within: Span, text: string): Placed[] {
  const found: Placed[] = [];
  const pending = [...outermost(unit, within.start)];
  for (let placed = pending.pop(); placed; placed = pending.pop()) {
    if (matchesQuote(quotedText(unit, placed).trim(), text)) found.push(placed);
    else pending.push(...childrenOf(unit.source.text, placed));
  }
  return found;
}
