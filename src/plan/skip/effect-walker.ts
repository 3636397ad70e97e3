import { PURE_FUNCTIONS } from '../../tcl/commands.js';
import { bodiesOf, type Construct, expressionsOf, isListLoop, readConstruct } from '../../tcl/constructs.js';
import { type Operand, parseExpression } from '../../tcl/expression.js';
import { parseScript } from '../../tcl/parse.js';
import type { Command, VariableSubstitution, Word } from '../../tcl/tree.js';
import { inside, isVerbatim, literal } from '../../tcl/words.js';
import { EffectRecorder, type Frame } from './effect-recorder.js';
import { dispatch } from './dispatch.js';
import { asList } from './procs.js';
import type { Argument, Walker } from './walker.js';

const MAX_DEPTH = 200;
const LONE_VARIABLE = /^"?\$[\w:{}]+(?:\(.*\))?"?$/;
const ARRAY_NAME = /^([\w:]+)\(/;

/** The variable that a substitution reads. With a computed index, that is the whole array. */
function variableName(text: string, { start, end, index }: VariableSubstitution): string {
  const name = text.slice(start + 1, end);
  if (name.startsWith('{')) return name.slice(1, -1);
  return index.length > 0 ? name.slice(0, name.indexOf('(')) : name;
}

/** Finds the effects of code without running it. */
export class EffectWalker extends EffectRecorder implements Walker {
  private depth = 0;

  script(frame: Frame, text: string, commands = parseScript(text)): void {
    if (this.depth >= MAX_DEPTH) return this.anything();
    this.depth++;
    for (const command of commands) this.command(frame, text, command);
    this.depth--;
  }

  /** A script that is given as an argument. */
  private body(frame: Frame, script: Argument | undefined): void {
    if (script?.value === undefined) this.anything();
    else this.script(frame, script.value);
  }

  command(frame: Frame, text: string, command: Command): void {
    if (command.error) this.effects.pure = false;
    if (command.words.length === 0) return;
    const words = command.words.map((word) => this.argument(frame, text, word));
    // The arms of a `switch` are no words of the command, so they have not been walked yet.
    const argumentOf = (word: Word): Argument => words[command.words.indexOf(word)] ?? this.argument(frame, text, word);
    dispatch(this, frame, words, () => {
      const construct = readConstruct(text, command, false);
      if (construct) this.construct(frame, text, construct, argumentOf);
      return construct !== undefined;
    });
  }

  call(frame: Frame, words: Argument[]): void {
    dispatch(this, frame, words, () => false);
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
    const [first, second] = words;
    if (first && !second && first.value === undefined && LONE_VARIABLE.test(first.written))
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
        if (!PURE_FUNCTIONS.has(operand.name) || this.state.procs.named.has(name))
          this.call(frame, [{ value: name, written: name, expand: false }]);
      } else {
        this.operands(frame, text, operand.index);
        this.read(frame, variableName(text, operand));
      }
    }
  }

  private construct(frame: Frame, text: string, construct: Construct, argumentOf: (word: Word) => Argument): void {
    const run = (word: Word): void =>
      isVerbatim(text, word)
        ? this.script(frame, text, parseScript(text, inside(word)))
        : this.body(frame, argumentOf(word));
    const assignAll = (list: Word): void => {
      for (const name of asList(argumentOf(list).value) ?? [undefined]) this.assign(frame, name);
    };
    if (construct.kind === 'for') run(construct.init);
    for (const word of expressionsOf(construct)) this.expression(frame, [argumentOf(word)]);
    if (construct.kind === 'switch') {
      // The word after -matchvar or -indexvar names a variable.
      for (const [index, option] of construct.options.entries()) {
        const variable = construct.options[index + 1];
        if (variable && /^-[mi]/.test(argumentOf(option).value ?? '')) this.write(frame, argumentOf(variable).name);
      }
    }
    if (construct.kind === 'dict with' || construct.kind === 'dict update') {
      this.update(frame, argumentOf(construct.variable).name);
      // Keys become variables. In a proc they can only reach further through its links.
      if (construct.kind === 'dict with')
        for (const name of frame.links?.keys() ?? [undefined]) this.update(frame, name);
      else
        for (const [index, word] of construct.rest.entries())
          if (index % 2 === 1) this.write(frame, argumentOf(word).name);
    }
    if (isListLoop(construct)) for (const { list } of construct.lists) this.data([argumentOf(list)]);
    for (const body of bodiesOf(construct)) {
      if (construct.kind === 'for' && body === construct.init) continue;
      this.maybe(() => {
        if (isListLoop(construct)) for (const { variables } of construct.lists) assignAll(variables);
        if (construct.kind === 'try')
          for (const handler of construct.handlers) if (handler.body === body) assignAll(handler.variables);
        run(body);
      });
    }
  }
}
