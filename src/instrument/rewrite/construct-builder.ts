import { bodiesOf, type Construct, expressionsOf } from '../../tcl/constructs.js';
import type { Command, Word } from '../../tcl/tree.js';
import { contains, inside, literal } from '../../tcl/words.js';
import { assemble } from './calls.js';
import { braced, type Edit, type Emission, REBUILDING, type ScriptContext, valueOf } from './emission.js';
import { type EmittedWord, emitOperands } from './operands.js';
import type { LoopPoll } from './safe-points.js';

/** Operators and quotes that let the operands of an expression be strings, which may be large. */
const TAKES_STRINGS = /\b(?:eq|ne|in|ni)\b|[?"]|[=!]=/;

/** A construct while it is being emitted: its new words, and the commands to put around it. */
export class ConstructBuilder {
  /** Whether a stop may lie in its bodies or conditions. */
  readonly mayStopInside: boolean;
  /** Whether the target does, so that all its words had been evaluated when the run stopped. */
  readonly resumesInside: boolean;
  /** How it polls, if it is a loop with a safe point. */
  readonly poll?: LoopPoll;
  /** Commands to run before it, each with a semicolon after it. */
  prologue = '';
  /** Commands to run after it, each with a semicolon before it. */
  epilogue = '';
  /** The new text of words, and of the arms inside the last word of a `switch`. */
  private readonly replacements = new Map<Word, string>();

  constructor(
    readonly emission: Emission,
    readonly command: Command,
    private readonly construct: Construct,
    /** Whether Tcl would run it uncompiled. */
    readonly direct: boolean,
  ) {
    const inner = [...bodiesOf(construct), ...expressionsOf(construct).filter((word) => word.form === 'braced')];
    this.resumesInside = this.resumesAtIteration || inner.some((word) => this.holdsTarget(word));
    this.poll = emission.analysis.loopPoll(command);
    this.mayStopInside = this.resumesInside || this.poll !== undefined || emission.analysis.constructMayStop(construct);
  }

  /** Whether the target is the start of an iteration of this very loop. */
  get resumesAtIteration(): boolean {
    const { target } = this.emission;
    return target?.phase === 'iteration' && target.offset === this.command.start;
  }

  holdsTarget(word: Word | undefined): boolean {
    return word !== undefined && this.emission.analysis.holdsTarget(word);
  }

  /** The word's value as later added code can get it, without evaluating anything twice. */
  value(word: Word): string {
    return word.substitutions.length > 0 ? valueOf(this.temporaryOf(word)) : this.emission.slice(word);
  }

  temporaryOf(word: Word): string {
    return this.emission.temporary(this.command, this.slotOf(word));
  }

  /** Keeps a word's value in its temporary. `reload` makes the command that stands for it on a resume inside. */
  spill(word: Word, reload?: (temporary: string) => string): void {
    const targetIsLater = this.command.words.some((later) => later.start > word.start && this.holdsTarget(later));
    const spilled = this.emission.spill(this.command, this.slotOf(word), this.emitSubstitutions(word), {
      isEvaluated: this.resumesInside || targetIsLater,
      isSmall: word.substitutions.length === 0,
      reload: this.resumesInside ? reload : undefined,
    });
    this.replacements.set(word, spilled);
  }

  /** Emits the script in a word. It takes effect when it is given to `setScript`. */
  emitScript(word: Word, { resultUsed = false, isHeader = false } = {}): string {
    const place = isHeader ? 'header' : 'body';
    const { analysis } = this.emission;
    const context: ScriptContext = { resultUsed, place, direct: false };
    if (this.poll === 'clock') context.follows = 'safePoint';
    if (analysis.decidesToFail(this.construct, word)) context.follows = 'decision';
    return this.emission.script(inside(word), analysis.body(word), context);
  }

  setScript(word: Word, script: string): void {
    if (script !== this.emission.slice(inside(word))) this.replacements.set(word, braced(script));
  }

  /** Emits an expression. With an `outcome`, it gives that while rebuilding, and is not evaluated. */
  setExpression(word: Word, outcome?: 0 | 1): void {
    const { emission } = this;
    const forced = (expression: string): string =>
      outcome === undefined ? expression : `${REBUILDING} ? ${outcome} : (${expression})`;
    if (word.form === 'braced') {
      const edits = emitOperands(emission, emission.analysis.expression(word), {
        owner: this.command,
        slot: `${this.slotOf(word)}e`,
        direct: false,
        areNumbers: !TAKES_STRINGS.test(emission.slice(word)),
      });
      return this.setScript(word, forced(emission.splice(inside(word), edits)));
    }
    if (outcome === undefined) return;
    const expression = literal(emission.text, word);
    if (expression === undefined)
      this.spill(word, (temporary) => `::tclrun::driver::Forced ${outcome} ${valueOf(temporary)}`);
    else this.replacements.set(word, braced(forced(expression)));
  }

  /** Entering the construct again assigns these variables, so they get their saved values back at the target. */
  preserve(...variableLists: string[]): void {
    if (this.resumesInside) this.addIfRebuilding(`::tclrun::driver::Hold ${variableLists.join(' ')}`);
  }

  /** Adds a branch to the prologue. */
  addIfRebuilding(script: string, otherwise = ''): void {
    this.prologue += `${this.emission.ifRebuilding(this.command, script, otherwise)}; `;
  }

  /** The emitted words. Computed ones that nothing has replaced are spilled, if a stop may follow them. */
  words(): EmittedWord[] {
    const mayStop = this.emission.analysis.mayStop(this.command);
    return this.command.words.map((word) => {
      if (mayStop && word.substitutions.length > 0 && !this.replacements.has(word)) this.spill(word);
      return { word, text: this.replacements.get(word) ?? this.withArms(word) ?? this.emitSubstitutions(word) };
    });
  }

  /** The command itself, without its prologue and epilogue. */
  assemble(words = this.words()): string {
    return assemble(this.emission, this.command, words, this.direct);
  }

  private slotOf(word: Word): string {
    return `w${this.command.words.indexOf(word)}`;
  }

  private withArms(word: Word): string | undefined {
    if (word.form !== 'braced') return undefined;
    const arms: Edit[] = [...this.replacements].filter(([arm]) => contains(word, arm.start));
    return arms.length > 0 ? this.emission.splice(word, arms) : undefined;
  }

  private emitSubstitutions(word: Word): string {
    const context = { owner: this.command, slot: `${this.slotOf(word)}o`, direct: this.direct };
    return this.emission.splice(word, emitOperands(this.emission, word.substitutions, context));
  }
}
