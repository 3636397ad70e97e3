import { bodiesOf, type Construct, expressionsOf } from '../../tcl/constructs.js';
import type { Command, Word } from '../../tcl/tree.js';
import { contains, inside, literal } from '../../tcl/words.js';
import { assemble } from './calls.js';
import { braced, type Edit, type Emission, REBUILDING, valueOf } from './emission.js';
import { emitOperands } from './operands.js';

/** A construct while it is being rewritten: its words, and the commands to put around it. */
export class Draft {
  /** Whether a stop may lie in its bodies or conditions. */
  readonly live: boolean;
  /** Whether the target does, so that all its words have been evaluated. */
  readonly entered: boolean;
  before = '';
  after = '';
  private readonly edits = new Map<Word, string>();

  constructor(
    readonly emission: Emission,
    readonly command: Command,
    construct: Construct,
    readonly direct: boolean,
  ) {
    const inner = [...bodiesOf(construct), ...expressionsOf(construct).filter((word) => word.form === 'braced')];
    this.entered = this.atIteration || inner.some((word) => this.holds(word));
    this.live = this.entered || emission.analysis.constructStops(construct);
  }

  get atIteration(): boolean {
    return this.emission.target?.phase === 'iteration' && this.emission.target.offset === this.command.start;
  }

  holds(word: Word | undefined): boolean {
    return word !== undefined && this.emission.analysis.holdsTarget(word);
  }

  /** The word's value as later added code can get it, without evaluating anything twice. */
  value(word: Word): string {
    return word.substitutions.length > 0 ? valueOf(this.temporaryOf(word)) : this.emission.slice(word);
  }

  temporaryOf(word: Word): string {
    return this.emission.temporary(this.command, this.roleOf(word));
  }

  /** Records a word. `replay` makes the command that stands for it on a resume inside the construct. */
  keep(word: Word, replay?: (temporary: string) => string): void {
    const isPast = this.entered || this.command.words.some((later) => later.start > word.start && this.holds(later));
    this.edits.set(
      word,
      this.emission.kept(
        this.command,
        this.roleOf(word),
        this.substituted(word),
        isPast,
        this.entered ? replay : undefined,
        word.substitutions.length === 0,
      ),
    );
  }

  script(body: Word, kept: boolean, isHeader = false): string {
    return this.emission.script(inside(body), this.emission.analysis.body(body), {
      kept,
      statements: true,
      isHeader,
      direct: false,
    });
  }

  setScript(body: Word, script: string): void {
    if (script !== this.emission.slice(inside(body))) this.edits.set(body, braced(script));
  }

  /** Rewrites an expression. While rebuilding, it gives `outcome` without being evaluated. */
  setExpression(word: Word, outcome?: 0 | 1): void {
    const forced = (expression: string): string =>
      outcome === undefined ? expression : `${REBUILDING} ? ${outcome} : (${expression})`;
    if (word.form === 'braced') {
      const isArithmetic = !/\b(?:eq|ne|in|ni)\b|[?"]|[=!]=/.test(this.emission.slice(word));
      const edits = emitOperands(
        this.emission,
        this.command,
        this.emission.analysis.expression(word),
        `${this.roleOf(word)}e`,
        false,
        isArithmetic,
      );
      this.setScript(word, forced(this.emission.splice(inside(word), edits)));
    } else if (outcome !== undefined && word.substitutions.length === 0)
      this.edits.set(word, braced(forced(literal(this.emission.text, word)!)));
    else if (outcome !== undefined) this.keep(word, (temporary) => `::tclrun::Forced ${outcome} ${valueOf(temporary)}`);
  }

  /** Entering the construct again assigns these variables; they get their saved values back at the target. */
  hold(...variableLists: string[]): void {
    if (this.entered) this.whileRebuilding(`::tclrun::Hold ${variableLists.join(' ')}`);
  }

  whileRebuilding(script: string, otherwise = ''): void {
    this.before += `${this.emission.guard(this.command, script, otherwise)}; `;
  }

  /** The rewritten words. */
  words(): string[] {
    const stops = this.emission.analysis.stops(this.command);
    return this.command.words.map((word) => {
      if (!this.edits.has(word) && stops && word.substitutions.length > 0) this.keep(word);
      const nested: Edit[] =
        word.form === 'braced' ? [...this.edits].filter(([arm]) => arm !== word && contains(word, arm.start)) : [];
      return this.edits.get(word) ?? (nested.length > 0 ? this.emission.splice(word, nested) : this.substituted(word));
    });
  }

  assemble(words = this.words()): string {
    return assemble(this.emission, this.command, words, this.emission.analysis.stops(this.command), this.direct);
  }

  private roleOf(word: Word): string {
    return `w${this.command.words.indexOf(word)}`;
  }

  private substituted(word: Word): string {
    return this.emission.splice(
      word,
      emitOperands(this.emission, this.command, word.substitutions, `${this.roleOf(word)}o`, this.direct),
    );
  }
}
