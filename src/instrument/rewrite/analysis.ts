import { isAddedSubcommand, isControlStructure, isStructural, PURE_FUNCTIONS, traitsOf } from '../../tcl/commands.js';
import { bodiesOf, type Construct, expressionsOf, lambdaBody, readConstruct } from '../../tcl/constructs.js';
import { type Operand, parseExpression } from '../../tcl/expression.js';
import { parseScript } from '../../tcl/parse.js';
import type { Command, Span, Word } from '../../tcl/tree.js';
import { commandName, contains, inside, literal, startsLine } from '../../tcl/words.js';
import type { Policy, Unit } from './unit.js';

function remembered<Key, Value>(known: Map<Key, Value>, key: Key, compute: () => Value): Value {
  if (!known.has(key)) known.set(key, compute());
  return known.get(key) as Value;
}

/** A pure function can be called again, so only its operands matter. */
function significant(operands: Operand[]): Operand[] {
  return operands.flatMap((operand) => {
    if (operand.kind !== 'function') return operand;
    const inner = significant(operand.operands);
    return PURE_FUNCTIONS.has(operand.name) ? inner : { ...operand, operands: inner };
  });
}

/** Decides which code of a unit may reach a stop. The rest passes through the rewriter untouched. */
export class Analysis {
  readonly text: string;
  private readonly constructs = new Map<Command, Construct | undefined>();
  private readonly bodies = new Map<Word, Command[]>();
  private readonly expressions = new Map<Word, Operand[]>();
  private readonly stopping = new Map<Command, boolean>();

  constructor(
    private readonly unit: Unit,
    private readonly policy: Policy,
    /** Where a stop is known to lie. */
    private readonly target = -1,
  ) {
    this.text = unit.source.text;
  }

  /** The command's name, unless the script may have given that name another meaning. */
  coreName(command: Command): string | undefined {
    const name = commandName(this.text, command);
    const { shadowed } = this.policy;
    if (name === undefined || shadowed.has(`::${name}`)) return undefined;
    if (this.text[command.start] === ':') return name;
    // To take a quiet command for a call only costs time. To take a construct for one would forbid stops in it.
    return shadowed.has(isStructural(name) ? `${this.unit.namespace ?? ''}::${name}` : name) ? undefined : name;
  }

  argument(command: Command, index: number): string | undefined {
    return literal(this.text, command.words[index]);
  }

  construct(command: Command): Construct | undefined {
    return remembered(this.constructs, command, () => {
      const construct = readConstruct(this.text, command);
      if (!construct || this.coreName(command)) return construct;
      return [...bodiesOf(construct), ...expressionsOf(construct)].some((word) => contains(word, this.target))
        ? construct
        : undefined;
    });
  }

  body(word: Word): Command[] {
    return remembered(this.bodies, word, () => parseScript(this.text, inside(word)));
  }

  /** The operands of a braced expression. Any other is computed before its command runs. */
  expression(word: Word): Operand[] {
    return remembered(this.expressions, word, () =>
      word.form === 'braced' ? significant(parseExpression(this.text, inside(word))) : [],
    );
  }

  /** Whether the command runs a script that is only known at run time. */
  runsBlock(command: Command, isTail = false): boolean {
    const name = this.coreName(command);
    if (name === undefined || name === 'expr') return false;
    if (command.words.some((word) => word.expand) && isControlStructure(traitsOf(name))) return true;
    if (name === 'time') return command.words.length === 2 && !command.words[1]!.expand;
    if (name === 'namespace') return this.argument(command, 1) === 'eval';
    if (name === 'eval' || name === 'uplevel') return !this.runsQuietList(command);
    return (isTail || !this.construct(command)) && readConstruct(this.text, command, false) !== undefined;
  }

  /** Whether the command goes to one of the agent's drivers, in blocks.tcl. */
  isDriven(command: Command): boolean {
    return this.runsBlock(command) || this.callsNext(command);
  }

  /** Whether the command's own call, apart from its words and bodies, may be on the stack. */
  calls(command: Command): boolean {
    if (command.marker) return true;
    if (command.error || this.construct(command)) return false;
    const name = this.coreName(command);
    if (name === undefined || this.runsBlock(command)) return true;
    if (name === 'eval' || name === 'uplevel') return false;
    if (name === 'info' && this.argument(command, 1) === 'frame') return true;
    if (isAddedSubcommand(name, this.argument(command, 1))) return true;
    if (name === 'lsort') return command.words.some((word) => literal(this.text, word) === '-command');
    return !traitsOf(name).quiet;
  }

  stops(command: Command): boolean {
    return remembered(this.stopping, command, () => {
      if (contains(command, this.target) || this.calls(command)) return true;
      const construct = this.construct(command);
      return (
        command.words.some((word) => this.wordStops(word)) ||
        (construct !== undefined && this.constructStops(construct))
      );
    });
  }

  constructStops(construct: Construct): boolean {
    return (
      bodiesOf(construct).some((body) => this.bodyStops(body)) ||
      expressionsOf(construct).some((word) => this.expression(word).some((operand) => this.operandStops(operand)))
    );
  }

  bodyStops(body: Word): boolean {
    return this.holdsTarget(body) || this.body(body).some((command) => this.isHooked(command) || this.stops(command));
  }

  wordStops(word: Word): boolean {
    return word.substitutions.some((operand) => this.operandStops(operand));
  }

  operandStops(operand: Operand): boolean {
    if (operand.kind === 'command')
      return operand.commands.some(
        (command) => this.stops(command) || (startsLine(this.text, command.start) && this.isHooked(command)),
      );
    return (operand.kind === 'variable' ? operand.index : operand.operands).some((inner) => this.operandStops(inner));
  }

  callsNext(command: Command): boolean {
    return (
      (this.unit.kind === 'method' || this.unit.kind === 'block') && /^next(?:to)?$/.test(this.coreName(command) ?? '')
    );
  }

  appliesQuietLambda(command: Command): boolean {
    const body = this.coreName(command) === 'apply' ? lambdaBody(this.text, command.words[1]) : undefined;
    return (
      body !== undefined && !this.bodyStops(body) && !/\b(?:upvar|level)\b/.test(this.text.slice(body.start, body.end))
    );
  }

  holdsTarget(span: Span): boolean {
    return contains(span, this.target);
  }

  private isHooked(statement: Command): boolean {
    return this.policy.hookBefore(this.unit, statement, false) !== undefined;
  }

  /** Recognises `uplevel 1 [list set name $value]` and the like, which are common and need nothing. */
  private runsQuietList(command: Command): boolean {
    const script = command.words.at(-1)!;
    const [only] = script.substitutions;
    if (command.words.length > 3 || (command.words.length === 3 && !/^#?\d+$/.test(this.argument(command, 1) ?? '')))
      return false;
    if (script.expand || only?.kind !== 'command' || only.start !== script.start || only.end !== script.end)
      return false;
    const [list, ...others] = only.commands;
    if (!list || others.length > 0 || this.coreName(list) !== 'list') return false;
    const name = this.argument(list, 1) ?? '';
    return traitsOf(name).writes !== undefined && !this.policy.shadowed.has(name);
  }
}
