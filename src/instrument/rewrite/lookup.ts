import { bodiesOf, expressionsOf, readConstruct } from '../../tcl/constructs.js';
import { commandsIn, parseExpression } from '../../tcl/expression.js';
import { parseScript } from '../../tcl/parse.js';
import type { Command, Span } from '../../tcl/tree.js';
import { contains, inside, joinContinuations } from '../../tcl/words.js';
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

function childrenOf(text: string, parent: Placed): Placed[] {
  const construct = readConstruct(text, parent.command);
  const substituted = commandsIn(parent.command.words.flatMap((word) => word.substitutions));
  const inBraces = [
    ...(construct ? expressionsOf(construct) : []).flatMap((word) =>
      word.form === 'braced' ? commandsIn(parseExpression(text, inside(word))) : [],
    ),
    ...(construct ? bodiesOf(construct) : (callbackBodies(text, parent.command) ?? [])).flatMap((body) =>
      parseScript(text, inside(body)),
    ),
  ];
  return [
    ...substituted.map((command) => ({ command, parent, inBody: parent.inBody })),
    ...inBraces.map((command) => ({ command, parent, inBody: true })),
  ];
}

/** A block with many procs in it is looked into once for each. */
let lastParsed: { unit: Unit; index: number; commands: Placed[] } | undefined;

function outermost(unit: Unit, offset: number): Placed[] {
  const { source } = unit;
  const index = unit.kind === 'file' ? source.indexAt(offset) : -1;
  if (lastParsed?.unit !== unit || lastParsed.index !== index) {
    const commands = index < 0 ? parseScript(source.text, unit) : [source.entry(index)];
    lastParsed = { unit, index, commands: commands.flatMap((command) => (command ? { command, inBody: false } : [])) };
  }
  return lastParsed.commands;
}

/** The command that starts at an offset of the unit's source. */
export function commandAt(unit: Unit, offset: number): Placed | undefined {
  for (let candidates = outermost(unit, offset); ;) {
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

/** The commands with this text: in a file, those inside the top-level command at `within`. */
export function commandsQuotedAs(unit: Unit, within: Span, text: string): Placed[] {
  const found: Placed[] = [];
  const pending = [...outermost(unit, within.start)];
  for (let placed = pending.pop(); placed; placed = pending.pop()) {
    const quoted = quotedText(unit, placed).trim();
    if (quoted === text.trim() || (text.length > 140 && text.endsWith('...') && quoted.startsWith(text.slice(0, -3))))
      found.push(placed);
    else pending.push(...childrenOf(unit.source.text, placed));
  }
  return found;
}
