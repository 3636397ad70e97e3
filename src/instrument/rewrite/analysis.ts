import { isAddedSubcommand, isControlStructure, isStructural, PURE_FUNCTIONS, traitsOf } from '../../tcl/commands.js';
import {
  bodiesOf,
  type Construct,
  expressionsOf,
  isConditionalLoop,
  isListLoop,
  isLoop,
  lambdaBody,
  readConstruct,
} from '../../tcl/constructs.js';
import { expressionIn, type Operand } from '../../tcl/expression.js';
import { scriptIn } from '../../tcl/parse.js';
import type { Command, Span, Word } from '../../tcl/tree.js';
import { commandName, commandTail, contains, literal, startsLine } from '../../tcl/words.js';
import { eventScripts } from './callbacks.js';
import { operandsOf, raisesUnseen, withDescendants } from './effects.js';
import { type LoopPoll, type StatementPoll, TURNS_BETWEEN_POLLS } from './safe-points.js';
import { hasLocals, type Policy, type Unit } from './unit.js';

const MARKERS = /^(?:tclrun::)?(?:pause|checkpoint|bp)$/;
const FEW_TURNS = 4;
const HUGE_NUMBER = /\d{7}|\de\d/;
const CHANGED_VARIABLE = /\b(?:set|incr|append|lappend)[ \t]+(\w+)/g;

/** A loop looks finite when it changes a variable of its condition, and that names no huge bound. */
export function looksFinite(text: string, loop: Construct): boolean {
  if (!isConditionalLoop(loop)) return true;
  const condition = text.slice(loop.condition.start, loop.condition.end);
  const changed = [...text.slice(loop.condition.end, loop.body.end).matchAll(CHANGED_VARIABLE)].map(([, name]) => name);
  return !HUGE_NUMBER.test(condition) && [...condition.matchAll(/\$(\w+)/g)].some(([, name]) => changed.includes(name));
}

function memoized<Key, Value>(known: Map<Key, Value>, key: Key, compute: () => Value): Value {
  if (known.has(key)) return known.get(key) as Value;
  const value = compute();
  known.set(key, value);
  return value;
}

/** A pure function can be called again, so only its operands matter. */
function withoutPureFunctions(operands: Operand[]): Operand[] {
  if (operands.every(({ kind }) => kind !== 'function')) return operands;
  return operands.flatMap((operand) => {
    if (operand.kind !== 'function') return operand;
    const inner = withoutPureFunctions(operand.operands);
    return PURE_FUNCTIONS.has(operand.name) ? inner : { ...operand, operands: inner };
  });
}

/** Decides which code of a unit may reach a stop. The rest passes through the rewriter untouched. */
export class Analysis {
  readonly text: string;
  private readonly expressions = new Map<Word, Operand[]>();
  private readonly stopping = new Map<Command, boolean>();
  private readonly acting = new Map<Command, boolean>();
  private readonly loopPolls = new Map<Command, LoopPoll | undefined>();
  /** The commands that stand in a loop of this unit. */
  private readonly inLoop = new Set<Command>();
  /** The statements that start a loop within one that only counts its turns. */
  private readonly innerLoops = new Set<Command>();

  constructor(
    private readonly unit: Unit,
    private readonly policy: Policy,
    /** The offset at which a continuation goes on. A stop is known to lie there, whatever the code looks like. */
    private readonly target = -1,
  ) {
    this.text = unit.source.text;
  }

  /** The command's name, unless the script may have given that name another meaning. */
  coreName(command: Command): string | undefined {
    const name = commandName(this.text, command);
    const { shadowed } = this.policy;
    if (shadowed.size === 0) return name;
    if (name === undefined || shadowed.has(`::${name}`)) return undefined;
    const isQualified = this.text[command.start] === ':';
    if (isQualified) return name;
    // To take a quiet command for a call only costs time, so a proc of that name in any namespace counts. To take a
    // construct for a call would forbid stops in it, so only a proc in this unit's namespace does.
    const rival = isStructural(name) ? `${this.unit.namespace ?? ''}::${name}` : name;
    return shadowed.has(rival) ? undefined : name;
  }

  /** The value of a word of the command, if it is literal. */
  argument(command: Command, index: number): string | undefined {
    return literal(this.text, command.words[index]);
  }

  construct(command: Command): Construct | undefined {
    const construct = readConstruct(this.text, command);
    if (!construct || this.coreName(command)) return construct;
    // The name has been shadowed since, but the run stopped inside, so here it was the core command.
    const inner = [...bodiesOf(construct), ...expressionsOf(construct)];
    return inner.some((word) => this.holdsTarget(word)) ? construct : undefined;
  }

  body(word: Word): Command[] {
    return scriptIn(this.text, word);
  }

  /** The operands of a braced expression. Any other is computed before its command runs. */
  expression(word: Word): Operand[] {
    return memoized(this.expressions, word, () =>
      word.form === 'braced' ? withoutPureFunctions(expressionIn(this.text, word)) : [],
    );
  }

  /**
   * Whether the command runs a block: a script that can only be rewritten at run time. With `isPassedOn` the command is
   * the arguments of another, such as `tailcall`, so not even its literal bodies can be rewritten in place.
   */
  runsBlock(command: Command, isPassedOn = false): boolean {
    const name = this.coreName(command);
    if (name === undefined || name === 'expr') return false;
    const expands = command.words.some((word) => word.expand);
    if (expands && isControlStructure(traitsOf(name))) return true;
    if (name === 'time') return command.words.length === 2 && !expands;
    // With an empty script, it only makes the namespace.
    const isEmpty = command.words.length === 4 && !expands && this.argument(command, 3) === '';
    if (name === 'namespace') return this.argument(command, 1) === 'eval' && !isEmpty;
    if (name === 'eval' || name === 'uplevel') return !this.runsQuietList(command);
    const isRewrittenInPlace = !isPassedOn && this.construct(command) !== undefined;
    return !isRewrittenInPlace && readConstruct(this.text, command, false) !== undefined;
  }

  /** Whether one of the agent's drivers must run the command. See blocks.tcl. */
  needsDriver(command: Command): boolean {
    if (traitsOf(this.coreName(command)).driven) return true;
    return this.runsBlock(command) || (this.callsNext(command) && !this.callsBriefNext(command));
  }

  /** Whether the command's own call, apart from its words and bodies, may be on the stack. */
  private mayBeOnStack(command: Command): boolean {
    if (command.marker) return true;
    if (command.error || this.construct(command)) return false;
    const name = this.coreName(command);
    if (name === undefined || this.runsBlock(command)) return true;
    if (name === 'eval' || name === 'uplevel' || this.callsBriefNext(command)) return false;
    if (this.stoppingEventScripts(command).length > 0) return true;
    if (name === 'info' && this.argument(command, 1) === 'frame') return true;
    if (isAddedSubcommand(name, this.argument(command, 1))) return true;
    if (name === 'lsort') return command.words.some((word) => literal(this.text, word) === '-command');
    return !traitsOf(name).quiet;
  }

  /** Whether a stop may lie anywhere under the command: in its call, its words or its bodies. */
  mayStop(command: Command): boolean {
    return memoized(this.stopping, command, () => {
      // This comes first, as it tells the commands inside that they are in a loop.
      if (this.loopPoll(command) !== undefined) return true;
      if (contains(command, this.target) || this.mayBeOnStack(command) || this.mayAct(command)) return true;
      if (this.coreName(command) === 'exit' || raisesUnseen(this.text, command)) return true;
      const construct = this.construct(command);
      return (
        command.words.some((word) => this.wordMayStop(word)) ||
        (construct !== undefined && this.constructMayStop(construct))
      );
    });
  }

  constructMayStop(construct: Construct): boolean {
    return (
      bodiesOf(construct).some((body) => this.bodyMayStop(body) || this.decidesToFail(construct, body)) ||
      expressionsOf(construct).some((word) => this.expression(word).some((operand) => this.operandMayStop(operand)))
    );
  }

  bodyMayStop(body: Word): boolean {
    return (
      this.holdsTarget(body) ||
      this.body(body).some((command) => this.isHooked(command) || this.innerLoops.has(command) || this.mayStop(command))
    );
  }

  /** Whether a body is a branch that ends in a failure, so that to enter it is to decide on that. */
  decidesToFail(construct: Construct, body: Word): boolean {
    const isBranch =
      construct.kind === 'if' ||
      construct.kind === 'switch' ||
      (construct.kind === 'try' && construct.handlers.some((handler) => handler.body === body));
    return isBranch && !this.unit.isLibrary && this.policy.effects.alwaysRaises(this.text, this.body(body).at(-1));
  }

  /** The commands directly in a command's words, conditions and bodies. */
  private children(command: Command): Command[] {
    const construct = this.construct(command);
    const found = operandsOf(this.text, command);
    for (const body of construct ? bodiesOf(construct) : []) for (const each of this.body(body)) found.push(each);
    return found;
  }

  private descendants(command: Command, found: Command[] = []): Command[] {
    for (const child of this.children(command)) {
      found.push(child);
      this.descendants(child, found);
    }
    return found;
  }

  /** Whether anything under the command may act on the outside. */
  private mayAct(command: Command): boolean {
    return memoized(
      this.acting,
      command,
      () =>
        this.policy.effects.mayAct(this.text, command) ||
        this.runsBlock(command) ||
        this.children(command).some((child) => this.mayAct(child)),
    );
  }

  private mayWork(command: Command): boolean {
    return (
      this.policy.effects.mayWork(this.text, command) ||
      operandsOf(this.text, command).some((each) => this.mayWork(each))
    );
  }

  /** A safe point follows each statement that may act on the outside, and precedes each that may work there for long. */
  pollBefore(statement: Command, previous: Command | undefined): StatementPoll | undefined {
    if (statement.marker) return undefined;
    if ((previous !== undefined && this.mayAct(previous)) || this.mayWork(statement)) return 'action';
    return this.innerLoops.has(statement) ? 'innerLoop' : undefined;
  }

  /** A recursion can compute for long without any loop. The calls that end it early, as most do, need no poll. */
  firstToRecurse(body: Command[]): Command | undefined {
    const { kind, name } = this.unit;
    const { effects } = this.policy;
    if ((kind !== 'proc' && kind !== 'method') || !effects.isRecursive(commandTail(name))) return undefined;
    const calls = (command: Command): boolean => effects.calleeOf(this.text, command) !== undefined;
    return body.find((statement) => calls(statement) || this.descendants(statement).some(calls));
  }

  /**
   * How a loop polls, if the command is one. An inner loop that only computes and looks finite does not: even the
   * cheapest poll would add a fifth to its time, and the loop around it has one.
   */
  loopPoll(command: Command): LoopPoll | undefined {
    return memoized(this.loopPolls, command, () => {
      const loop = this.construct(command);
      if (!loop || !isLoop(loop) || this.unit.isLibrary) return undefined;
      const inner = this.descendants(command);
      for (const each of inner) this.inLoop.add(each);
      if (this.mayAct(command)) return 'clock';
      const calls = inner.some((each) => this.mayBeOnStack(each));
      const isBrief = hasLocals(this.unit) && this.hasFewTurns(command);
      if (this.inLoop.has(command) && (isBrief || (!calls && looksFinite(this.text, loop)))) return undefined;
      const hasInnerLoop = inner.some((each) => this.isLoop(each));
      // Outside a proc, a counter is a variable of a namespace, which costs as much as the clock.
      if (!hasLocals(this.unit)) return hasInnerLoop ? 'clock' : 'sample';
      if (hasInnerLoop) this.noteInnerLoops(loop);
      return calls ? TURNS_BETWEEN_POLLS.withCalls : TURNS_BETWEEN_POLLS.withoutCalls;
    });
  }

  /** A count says nothing of how long an inner loop takes, so the clock is read before each. */
  private noteInnerLoops(construct: Construct): void {
    const isLong = (command: Command): boolean => this.isLoop(command) && !this.hasFewTurns(command);
    const hasLoop = (command: Command): boolean => isLong(command) || this.children(command).some(hasLoop);
    for (const statement of bodiesOf(construct).flatMap((body) => this.body(body))) {
      const inner = this.construct(statement);
      if (isLong(statement) || operandsOf(this.text, statement).some(hasLoop)) this.innerLoops.add(statement);
      else if (inner) this.noteInnerLoops(inner);
    }
  }

  /** Whether the command loops over a few words that are written out. */
  private hasFewTurns(command: Command): boolean {
    const loop = this.construct(command);
    const lists = loop && isListLoop(loop) ? loop.lists.map(({ list }) => literal(this.text, list)) : [undefined];
    return lists.every((list) => list !== undefined && list.trim().split(/\s+/).length <= FEW_TURNS);
  }

  private isLoop(command: Command): boolean {
    const construct = this.construct(command);
    return construct !== undefined && isLoop(construct);
  }

  private wordMayStop(word: Word): boolean {
    return word.substitutions.some((operand) => this.operandMayStop(operand));
  }

  operandMayStop(operand: Operand): boolean {
    if (operand.kind === 'command')
      return operand.commands.some(
        (command) => this.mayStop(command) || (startsLine(this.text, command.start) && this.isHooked(command)),
      );
    return (operand.kind === 'variable' ? operand.index : operand.operands).some((inner) => this.operandMayStop(inner));
  }

  private callsNext(command: Command): boolean {
    const name = this.coreName(command);
    const mayBeInMethod = this.unit.kind === 'method' || this.unit.kind === 'block';
    return mayBeInMethod && (name === 'next' || name === 'nextto');
  }

  /** The scripts for the event loop among a command's words that have a hook or a marker in them. */
  stoppingEventScripts(command: Command): Word[] {
    if (!this.policy.expectsStops || this.policy.effects.calleeOf(this.text, command) !== undefined) return [];
    const stops = (each: Command): boolean =>
      each.marker !== undefined || MARKERS.test(commandName(this.text, each) ?? '') || this.isHooked(each);
    return eventScripts(this.text, command).filter((script) =>
      this.body(script).some((statement) => withDescendants(this.text, statement).some(stops)),
    );
  }

  /** Following `next` costs several times what the call does, and is of no use where no stop can lie under it. */
  private callsBriefNext(command: Command): boolean {
    const { kind, name } = this.unit;
    if (kind !== 'method' || this.policy.hasHooks || this.policy.probes || this.coreName(command) !== 'next')
      return false;
    return this.policy.effects.hasBriefChain(name);
  }

  /** Whether the command applies a literal lambda that can neither stop nor look at its caller. */
  appliesQuietLambda(command: Command): boolean {
    const body = this.coreName(command) === 'apply' ? lambdaBody(this.text, command.words[1]) : undefined;
    if (!body || this.bodyMayStop(body)) return false;
    return !/\b(?:upvar|level)\b/.test(this.text.slice(body.start, body.end));
  }

  holdsTarget(span: Span): boolean {
    return contains(span, this.target);
  }

  private isHooked(statement: Command): boolean {
    return this.policy.hookBefore(this.unit, statement, false) !== undefined;
  }

  /** Recognises `uplevel 1 [list set name $value]` and the like, which are common and need nothing. */
  private runsQuietList(command: Command): boolean {
    const { words } = command;
    const hasLevel = words.length === 3 && /^#?\d+$/.test(this.argument(command, 1) ?? '');
    const script = words.length === 2 || hasLevel ? words.at(-1) : undefined;
    if (!script || script.expand) return false;
    const [only] = script.substitutions;
    if (only?.kind !== 'command' || only.start !== script.start || only.end !== script.end) return false;
    const [list, ...others] = only.commands;
    if (!list || others.length > 0 || this.coreName(list) !== 'list') return false;
    const name = this.argument(list, 1) ?? '';
    return traitsOf(name).writes !== undefined && !this.policy.shadowed.has(name);
  }
}
