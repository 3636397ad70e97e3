import { bodiesOf, type Construct, expressionsOf, readConstruct } from '../../tcl/constructs.js';
import { type Operand, parseExpression } from '../../tcl/expression.js';
import { parseScript } from '../../tcl/parse.js';
import type { Command, Word } from '../../tcl/tree.js';
import { inside, isVerbatim, literal } from '../../tcl/words.js';
import { Access, type Frame } from './access.js';
import { callCommand } from './calls.js';
import { asList } from './procs.js';

export interface Argument {
  /** Absent when it is not known without running. */
  value?: string;
  /** As a variable's name: `a($k)` stands for all of `a`. */
  name?: string;
  /** The word as it is written. */
  written: string;
  expand: boolean;
}

const MAX_DEPTH = 200;
const MATH = new Set(
  'abs acos asin atan atan2 bool ceil cos cosh double entier exp floor fmod hypot int isqrt log log10 max min pow round sin sinh sqrt tan tanh wide'.split(
    ' ',
  ),
);
const ARRAY_NAME = /^([\w:]+)\(/;

/** Finds the effects of code without running it. */
export class Walk extends Access {
  private depth = 0;

  script(frame: Frame, text: string, commands = parseScript(text)): void {
    if (this.depth >= MAX_DEPTH) return this.anything();
    this.depth++;
    for (const command of commands) this.command(frame, text, command);
    this.depth--;
  }

  /** A script that is given as an argument. */
  body(frame: Frame, script: Argument | undefined): void {
    if (script?.value === undefined) this.anything();
    else this.script(frame, script.value);
  }

  command(frame: Frame, text: string, command: Command): void {
    if (command.error) this.effects.pure = false;
    if (command.words.length === 0) return;
    const words = command.words.map((word) => this.argument(frame, text, word));
    callCommand(this, frame, words, () => {
      const construct = readConstruct(text, command, false);
      if (construct)
        this.construct(
          frame,
          text,
          construct,
          (word) => words[command.words.indexOf(word)] ?? this.argument(frame, text, word),
        );
      return construct !== undefined;
    });
  }

  argument(frame: Frame, text: string, word: Word): Argument {
    this.operands(frame, text, word.substitutions);
    const written = text.slice(word.start, word.end);
    const { start, end } = inside(word);
    const content = text.slice(start, end);
    const value =
      literal(text, word) ?? (word.expand || word.form === 'braced' ? undefined : this.constant(frame, content));
    if (word.substitutions.length > 0 && /\\[[$]|rand\(/.test(content)) this.effects.hasCode = true;
    return {
      value,
      name: value ?? (word.expand ? undefined : ARRAY_NAME.exec(content)?.[1]),
      written,
      expand: word.expand,
    };
  }

  expression(frame: Frame, words: Argument[]): void {
    if (words.some(({ value }) => value === undefined)) this.effects.evaluatesValue = true;
    if (words.length === 1 && words[0]!.value === undefined && /^"?\$[\w:{}]+(?:\(.*\))?"?$/.test(words[0]!.written))
      this.effects.evaluatesWhole = true;
    // The substitutions of a computed word have been seen, but the functions that it names have not.
    const text = words.map(({ value, written }) => value ?? written.replace(/^"|"$/g, '')).join(' ');
    this.maybe(() => this.operands(frame, text, parseExpression(text, { start: 0, end: text.length })));
  }

  operands(frame: Frame, text: string, operands: Operand[]): void {
    for (const operand of operands) {
      if (operand.kind === 'command') this.script(frame, text, operand.commands);
      else if (operand.kind === 'function') {
        this.operands(frame, text, operand.operands);
        const name = `::tcl::mathfunc::${operand.name}`;
        if (!MATH.has(operand.name) || this.world.procs.named.has(name))
          callCommand(this, frame, [{ value: name, written: name, expand: false }]);
      } else {
        this.operands(frame, text, operand.index);
        const name = text.slice(operand.start + 1, operand.end);
        this.read(
          frame,
          name.startsWith('{') ? name.slice(1, -1) : operand.index.length > 0 ? name.slice(0, name.indexOf('(')) : name,
        );
      }
    }
  }

  private construct(frame: Frame, text: string, construct: Construct, of: (word: Word) => Argument): void {
    const run = (word: Word): void =>
      isVerbatim(text, word) ? this.script(frame, text, parseScript(text, inside(word))) : this.body(frame, of(word));
    const assignAll = (list: Word): void => {
      for (const name of asList(of(list).value) ?? [undefined]) this.assign(frame, name);
    };
    if (construct.kind === 'for') run(construct.init);
    for (const word of expressionsOf(construct)) this.expression(frame, [of(word)]);
    if (construct.kind === 'switch') {
      for (const [index, option] of construct.options.entries())
        if (/^-[mi]/.test(of(option).value ?? '')) this.write(frame, of(construct.options[index + 1]!).name);
    }
    if (construct.kind === 'dict with' || construct.kind === 'dict update') {
      this.update(frame, of(construct.variable).name);
      // Keys become variables. In a proc they can only reach further through its links.
      if (construct.kind === 'dict with')
        for (const name of frame.links?.keys() ?? [undefined]) this.update(frame, name);
      else for (const [index, word] of construct.rest.entries()) if (index % 2 === 1) this.write(frame, of(word).name);
    }
    if ('lists' in construct) for (const { list } of construct.lists) this.data([of(list)]);
    for (const body of bodiesOf(construct)) {
      if (construct.kind === 'for' && body === construct.init) continue;
      this.maybe(() => {
        if ('lists' in construct) for (const { variables } of construct.lists) assignAll(variables);
        if (construct.kind === 'try')
          for (const handler of construct.handlers) if (handler.body === body) assignAll(handler.variables);
        run(body);
      });
    }
  }
}
