import type { Site } from '../../../checkpoints/format.js';
import { escapeWord, fitsInBraces } from '../../tcl/list.js';
import { Parser, TclSyntaxError } from '../../tcl/parse.js';
import type { Command, Span } from '../../tcl/tree.js';
import { joinContinuations } from '../../tcl/words.js';
import { Analysis } from './analysis.js';
import { commandMark, type Role } from './marks.js';
import { hasLocals, type Policy, type Unit } from './unit.js';

/** True in the host from the start of a resume until the innermost frame is back. */
export const REBUILDING = '$::tclrun::rebuilding';

/** With `beforeHook`, a breakpoint on the statement of a `before` site is still to come. */
export type Target = Site & { beforeHook?: boolean };

/** The role of a record that a resume can do without. rebuild.tcl knows it too. */
export const SHOWN_COUNT = 'shown';

export type Edit = [Span, string];

export interface ScriptUse {
  /** Whether anything sees the script's result. */
  kept: boolean;
  /** Bodies hold statements, which get hooks. In brackets only a command that starts its line is one. */
  statements: boolean;
  /** The first or third word of `for`, where stepping would be noise. */
  isHeader?: boolean;
  direct: boolean;
}

/** What a frame must save to go on from its site. Values are the names of temporaries. */
export interface Needs {
  /** The keys do not depend on offsets, so they outlive edits. */
  records: Map<string, string>;
  loops: { counter: string; lists: { list: string; width: number }[] }[];
  /** Set when something is pending that cannot be saved. */
  obstacle?: string;
  /** What the site calls. */
  callee?: { literal: string } | { temporary: string };
}

export function braced(script: string): string {
  const value = joinContinuations(script);
  return fitsInBraces(value) ? `{${script}}` : escapeWord(script);
}

/** A bare `]` in the script would end plain brackets early. */
function fitsInBrackets(script: string): boolean {
  try {
    return !script.includes(']') || new Parser(`[${script}]`).substitution()?.end === script.length + 2;
  } catch (error) {
    if (error instanceof TclSyntaxError) return false;
    throw error;
  }
}

export function valueOf(temporary: string): string {
  return `\${${temporary}}`;
}

/**
 * The state of one rewrite, and the phrases it is made of. With a target, the text is a continuation: the
 * same code with guards that, while REBUILDING, lead straight to the target. Every line keeps its number.
 */
export abstract class Emission {
  readonly text: string;
  readonly analysis: Analysis;
  readonly needs: Needs = { records: new Map(), loops: [] };
  /** How many commands around the target have been entered. */
  protected depth = 0;
  /** Temporaries that would make Tcl copy a large value, if they held on to it. */
  protected uncleared: string[] = [];

  constructor(
    readonly unit: Unit,
    readonly policy: Policy,
    /** Where the rewritten stretch starts. */
    private readonly base: number,
    readonly target?: Target,
  ) {
    this.text = unit.source.text;
    this.analysis = new Analysis(unit, policy, target?.offset);
  }

  abstract script(span: Span, commands: Command[], use: ScriptUse): string;

  mark(command: Span, role: Role): string {
    return commandMark({ unit: this.unit.id, offset: command.start - this.unit.start, role });
  }

  /** An added command that may fail or be on the stack. */
  helper(owner: Span, name: string, ...words: string[]): string {
    return [name + this.mark(owner, 'helper'), ...words].join(' ');
  }

  /** A variable that the script cannot see: a local where there are locals, as those cost least. */
  temporary(owner: Command, role: string): string {
    const name = `${owner.start - this.base}${role}`;
    return hasLocals(this.unit) ? `tclrun'${name}` : `::tclrun::'${this.unit.id}_${name}`;
  }

  /** A temporary that is unset after its statement. */
  holder(owner: Command, role: string): string {
    const name = this.temporary(owner, role);
    this.uncleared.push(name);
    return name;
  }

  need(role: string, temporary: string): void {
    this.needs.records.set(`${this.depth}${role}`, temporary);
  }

  bracketed(owner: Span, script: string): string {
    return `[${fitsInBrackets(script) ? script : this.helper(owner, '::if', '1', braced(script))}]`;
  }

  /** A substitution that gives the value of `word` and leaves it in a temporary. */
  recording(owner: Command, temporary: string, word: string): string {
    return this.bracketed(owner, this.helper(owner, '::set', temporary, word));
  }

  /** A command that leaves the result of `script` in a temporary. */
  capturing(owner: Command, temporary: string, script: string): string {
    return this.helper(owner, '::set', temporary, `[${this.helper(owner, '::if', '1', braced(script))}]`);
  }

  guard(owner: Span, rebuilding: string, otherwise: string): string {
    return this.helper(owner, '::if', `{${REBUILDING}}`, braced(rebuilding), 'else', braced(otherwise));
  }

  /** Records `word`. When the target lies after it, a resume takes the recorded value instead. */
  kept(
    owner: Command,
    role: string,
    word: string,
    isPast: boolean,
    replay = (name: string): string => `::set ${name}`,
    isSmall = false,
  ): string {
    const name = isSmall ? this.temporary(owner, role) : this.holder(owner, role);
    if (!isPast) return this.recording(owner, name, word);
    this.need(role, name);
    return `[${this.guard(owner, replay(name), this.helper(owner, '::set', name, word))}]`;
  }

  /** The call that rebuilds the next frame, or ends the resume. */
  reentry(owner: Span, role: Role): string {
    return `{*}[::tclrun::Next]${this.mark(owner, role)}`;
  }

  slice({ start, end }: Span): string {
    return this.text.slice(start, end);
  }

  splice(span: Span, edits: Edit[]): string {
    let result = '';
    let at = span.start;
    for (const [{ start, end }, replacement] of edits.toSorted(([a], [b]) => a.start - b.start || a.end - b.end)) {
      result += this.text.slice(at, start) + replacement;
      at = end;
    }
    return result + this.text.slice(at, span.end);
  }
}
