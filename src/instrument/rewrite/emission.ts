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

/** The site at which a continuation goes on. */
export interface Target extends Site {
  /** The run stopped before the statement's hook, so a breakpoint on that statement is still to come. */
  beforeHook?: boolean;
  /** The command at the site has failed, and is passed over. Unlike a pending call, it may be a construct. */
  isSkipped?: boolean;
}

/** The slot of an iteration count that is only shown to the user. A resume can do without it, as the agent knows. */
export const SHOWN_COUNT = 'shown';

/** A span of the original text, and what is emitted in its place. */
export type Edit = [Span, string];

/** What the code around a script means for how it is emitted. */
export interface ScriptContext {
  /** Whether anything sees the script's result. If not, added commands may follow its last one. */
  resultUsed: boolean;
  /**
   * Every command of a `body` is a statement, which gets hooks and probes. In `brackets`, and in the `header` of a
   * `for` (its first and third word), stepping would be noise, so only a command that starts its line gets a hook.
   */
  place: 'body' | 'header' | 'brackets';
  /** Whether Tcl would run it uncompiled. See `Unit.direct`. */
  direct: boolean;
  /** What has just happened when the script begins: a safe point was passed, or it was decided that the run fails. */
  follows?: 'safePoint' | 'decision';
}

/** What a frame must save to go on from its site. */
export interface Needs {
  /**
   * The temporaries that are live at the site. Each key is a nesting depth followed by a slot. Checkpoints store the
   * keys, which hold no offset, so that they still fit after the script was edited.
   */
  records: Map<string, string>;
  /** The loops around the site, outermost first: the temporaries of their counters and lists. */
  loops: { counter: string; lists: { list: string; width: number }[] }[];
  /** Set when something is pending that cannot be saved. It names that thing for the user. */
  obstacle?: string;
  /** What the site calls: a name as written, or the temporary that holds a computed one. */
  callee?: { literal: string } | { temporary: string };
}

export interface SpillOptions {
  /** Whether the word had been evaluated when the run stopped, so that a resume must not evaluate it again. */
  isEvaluated: boolean;
  /** Whether the value is too small to be worth releasing after the statement. */
  isSmall: boolean;
  /** Makes the command that stands for the word while rebuilding. By default it reads the temporary. */
  reload?: (temporary: string) => string;
}

/** A word whose value is the script. */
export function braced(script: string): string {
  return fitsInBraces(joinContinuations(script)) ? `{${script}}` : escapeWord(script);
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

/** The substitution that reads a temporary. */
export function valueOf(temporary: string): string {
  return `\${${temporary}}`;
}

/**
 * The state of one rewrite, and the pieces of Tcl that it is put together from. Every line keeps its number.
 *
 * Tcl cannot tell what a half-evaluated command has computed so far, so the emitted code spills such values to
 * temporaries, which a checkpoint saves. A temporary is named after its owner, the command that it serves, and its
 * slot, a short tag that tells it from the owner's others. Checkpoints store slots, so they must not be renamed.
 *
 * With a target, the result is a continuation: the same code with branches that, while REBUILDING, skip what has run
 * and lead straight to the target.
 */
export abstract class Emission {
  readonly text: string;
  readonly analysis: Analysis;
  readonly needs: Needs = { records: new Map(), loops: [] };
  /** How many commands around the target have been entered. */
  protected depth = 0;
  /** The temporaries to unset after the statement that is being emitted. */
  protected toRelease: string[] = [];

  constructor(
    readonly unit: Unit,
    readonly policy: Policy,
    /** Where the rewritten text starts in the source. Temporaries are numbered from here. */
    private readonly base: number,
    readonly target?: Target,
  ) {
    this.text = unit.source.text;
    this.analysis = new Analysis(unit, policy, target?.offset);
  }

  /** Emits a nested script. The emitters of single commands recurse through this, and so need not import emitter.ts. */
  abstract script(span: Span, commands: Command[], context: ScriptContext): string;

  mark(command: Span, role: Role): string {
    return commandMark({ unit: this.unit.id, offset: command.start - this.unit.start, role });
  }

  /** An added command that may fail or be on the stack. Its mark leads back to its owner. */
  helper(owner: Span, name: string, ...words: string[]): string {
    return [name + this.mark(owner, 'helper'), ...words].join(' ');
  }

  /** A variable that the script cannot see: a local where there are locals, as those cost least. */
  temporary(owner: Command, slot: string): string {
    const name = `${owner.start - this.base}${slot}`;
    return hasLocals(this.unit) ? `tclrun'${name}` : `::tclrun::'${this.unit.id}_${name}`;
  }

  /** A temporary that is unset after its statement. Tcl would copy a large value on each change while it is shared. */
  scopedTemporary(owner: Command, slot: string): string {
    const name = this.temporary(owner, slot);
    this.toRelease.push(name);
    return name;
  }

  /** Notes that the continuation reads a temporary, so that a checkpoint must save it. */
  markLive(slot: string, temporary: string): void {
    this.needs.records.set(`${this.depth}${slot}`, temporary);
  }

  /** A substitution that gives the result of a script. */
  bracketed(owner: Span, script: string): string {
    return `[${fitsInBrackets(script) ? script : this.helper(owner, '::if', '1', braced(script))}]`;
  }

  /** A substitution that gives the value of a word and leaves it in a temporary. */
  storeWord(owner: Command, temporary: string, word: string): string {
    return this.bracketed(owner, this.helper(owner, '::set', temporary, word));
  }

  /** A command that leaves the result of a script in a temporary. */
  storeResult(owner: Command, temporary: string, script: string): string {
    return this.helper(owner, '::set', temporary, `[${this.helper(owner, '::if', '1', braced(script))}]`);
  }

  /** A command that runs one script on the way to the target, and the other ever after. */
  ifRebuilding(owner: Span, script: string, otherwise: string): string {
    return this.helper(owner, '::if', `{${REBUILDING}}`, braced(script), 'else', braced(otherwise));
  }

  /** A command that skips a script on the way to the target. */
  unlessRebuilding(owner: Span, script: string): string {
    return this.ifRebuilding(owner, '', script);
  }

  /** A substitution that gives the value of a word and keeps it, so that a resume can take it from there. */
  spill(owner: Command, slot: string, word: string, { isEvaluated, isSmall, reload }: SpillOptions): string {
    const temporary = isSmall ? this.temporary(owner, slot) : this.scopedTemporary(owner, slot);
    if (!isEvaluated) return this.storeWord(owner, temporary, word);
    this.markLive(slot, temporary);
    const reloading = reload ? reload(temporary) : `::set ${temporary}`;
    return `[${this.ifRebuilding(owner, reloading, this.helper(owner, '::set', temporary, word))}]`;
  }

  /** The call that rebuilds the next frame, or ends the resume. */
  reentry(owner: Span, role: Role): string {
    return `{*}[::tclrun::driver::Next]${this.mark(owner, role)}`;
  }

  /** The original text of a span. */
  slice({ start, end }: Span): string {
    return this.text.slice(start, end);
  }

  /** The text of a span with edits applied, which lie in it and do not overlap. */
  splice(span: Span, edits: Edit[]): string {
    if (edits.length === 0) return this.slice(span);
    let result = '';
    let at = span.start;
    for (const [{ start, end }, replacement] of edits.toSorted(([a], [b]) => a.start - b.start || a.end - b.end)) {
      result += this.text.slice(at, start) + replacement;
      at = end;
    }
    return result + this.text.slice(at, span.end);
  }
}
