/**
 * Decides where a run can go on after a command has failed. By then some of its statement's words have been evaluated,
 * and a retry evaluates them again. The state at the failure is *exact* for a retry only if that changes nothing.
 */
import { isListed } from '../tcl/commands.js';
import { type Construct, expressionsOf } from '../tcl/constructs.js';
import { callsImpureFunction } from '../tcl/math-functions.js';
import type { Command } from '../tcl/tree.js';
import { commandName, commandTail } from '../tcl/words.js';
import { type Enclosing, nestingAt } from './nesting.js';
import { type Effects, isRaise, operandsOf } from './rewrite/effects.js';
import type { Unit } from './rewrite/unit.js';

/**
 * How the agent came to a failure: a command raised an `error`, the script called `exit`, a signal `killed` a program,
 * or the script is about to `raise` an error, or has made the `decision` to, which are noticed by polls.
 */
export type FailureKind = 'error' | 'exit' | 'killed' | 'raise' | 'decision';

/** What is known of a failure in the innermost frame of a snapshot. That frame stands before the retry. */
export interface FailedCommand {
  kind: FailureKind;
  /** Where the command starts. For a decision, that is the first statement of the branch. */
  offset: number;
  isExact: boolean;
  /** It fails on purpose, as `error` and `exit` do, so that running it again cannot help. */
  raises: boolean;
  /** It is a call of a proc or a file, and the failure came from inside that. */
  ranCallee: boolean;
  /** Where the command starts that `--skip` passes over: this one if possible, or else one around it. */
  skip?: number;
}

export interface Retry {
  /** Where the command starts that a resume evaluates again. */
  offset: number;
  failed: FailedCommand;
}

export interface RetryQuestion {
  unit: Unit;
  offset: number;
  kind: FailureKind;
  /** The start of the error's message. */
  message: string;
  /** It is a tool's command, which may have changed the tool before it failed. */
  hasChangedTool: boolean;
  /** The agent has found that it leads to code which may have changed variables before it failed. */
  mayHaveChangedState: boolean;
  effects: Effects;
  /** Whether the running code has kept what a resume needs in order to go on before or after this command. */
  canEnter(offset: number, how: 'retry' | 'skip'): boolean;
}

/** The constructs that may fail when they are half done. Any other fails in its words, or can simply start again. */
const FAILS_MIDWAY = new Set(['for', 'catch', 'try', 'dict with', 'dict update']);

/** A command that is not known may have run a script that it was given, and failed after that. */
function takesScript(text: string, command: Command): boolean {
  const name = commandName(text, command);
  const isScript = (word: Command['words'][number]): boolean =>
    word.form === 'braced' && text.slice(word.start, word.end).includes('\n');
  return (!isListed(name) || name?.startsWith('expect') === true) && command.words.some(isScript);
}

/**
 * Whether a call failed before its body began. A proc that catches such an error and raises it again has the same
 * message, but that names something which is not in the call.
 */
function failedBeforeBody(text: string, command: Command, message: string): boolean {
  const [, problem, named = ''] =
    /^(wrong # args: should be|invalid command name|can't read) "([^"(]*)/.exec(message) ?? [];
  if (problem === undefined) return false;
  const written = text.slice(command.start, command.end);
  if (problem === "can't read") return written.includes(`$${named}`) || written.includes(`\${${named}`);
  const name = commandName(text, command);
  const [first = ''] = named.split(' ');
  return name === undefined || commandTail(name).startsWith(commandTail(first));
}

/** Whether a call that is not by the written name of a proc has led to code, of the script's or of a package. */
function ranOtherCode({ unit, message, mayHaveChangedState }: RetryQuestion, command: Command): boolean {
  const name = commandName(unit.source.text, command);
  if (name === 'source') return !/^(?:couldn't read file|bad option|unknown encoding)/.test(message);
  return mayHaveChangedState && (name === 'my' || !isListed(name));
}

/** Whether a core command does its work in parts, so that a failure may come after some of them. */
function worksInParts(text: string, command: Command): boolean {
  const name = commandName(text, command);
  return name === 'subst' || (name === 'unset' && command.words.length > 2);
}

function hasImpureExpression(text: string, construct: Construct): boolean {
  return expressionsOf(construct).some(({ start, end }) => callsImpureFunction(text.slice(start, end)));
}

/** The commands of the innermost statement, from the statement itself to the last of `nesting`. */
function innermostStatement(nesting: Enclosing[]): Enclosing[] {
  return nesting.slice(nesting.findLastIndex(({ isStatement }) => isStatement));
}

/** The outermost command of a statement that can be evaluated again, when the innermost has got as far as `reached`. */
function exactRetry(question: RetryQuestion, statement: Enclosing[], reached: number): Command | undefined {
  const { unit, effects, canEnter } = question;
  const { text } = unit.source;
  let outermost: Command | undefined;
  let evaluatedTo = reached;
  for (const { command, construct } of statement.toReversed()) {
    const evaluated = operandsOf(text, command).filter((operand) => operand.end <= evaluatedTo);
    // A `for` whose condition has failed would start from its first turn.
    if (construct?.kind === 'for' || !evaluated.every((operand) => effects.isRepeatable(text, operand))) break;
    if (construct && hasImpureExpression(text, construct)) break;
    if (canEnter(command.start, 'retry')) outermost = command;
    evaluatedTo = command.start;
  }
  return outermost;
}

/** A decision is retried by evaluating the conditions of its `if` or `switch` again. */
function retryOfDecision(question: RetryQuestion, nesting: Enclosing[]): Retry {
  const { offset } = question;
  const branching = nesting.at(-2);
  const hasConditions = branching?.construct?.kind === 'if' || branching?.construct?.kind === 'switch';
  const retried = hasConditions ? exactRetry(question, innermostStatement(nesting.slice(0, -1)), offset) : undefined;
  const failed = { kind: question.kind, offset, isExact: retried !== undefined, raises: false, ranCallee: false };
  return { offset: retried?.start ?? offset, failed };
}

/** Undefined when no command starts at the offset. */
export function findRetry(question: RetryQuestion): Retry | undefined {
  const { unit, offset, kind, message, effects, canEnter } = question;
  const { text } = unit.source;
  const nesting = nestingAt(unit.source, unit, offset);
  const failing = nesting.at(-1);
  if (failing?.command.start !== offset) return undefined;
  if (kind === 'decision') return retryOfDecision(question, nesting);

  const { command, construct } = failing;
  const statement = innermostStatement(nesting);
  const isOwnProc = kind === 'error' && effects.calleeOf(text, command) !== undefined;
  const hasBegun = !failedBeforeBody(text, command, message);
  const ranCallee = hasBegun && (isOwnProc || (kind === 'error' && ranOtherCode(question, command)));
  const isHalfDone = ranCallee
    ? !isOwnProc || !effects.isCallRepeatable(text, command)
    : construct
      ? FAILS_MIDWAY.has(construct.kind) || hasImpureExpression(text, construct)
      : !isOwnProc && (takesScript(text, command) || worksInParts(text, command));
  const retried =
    isHalfDone || question.hasChangedTool
      ? undefined
      : exactRetry(question, statement, kind === 'raise' ? offset : command.end);
  const skipped = statement.findLast((each) => canEnter(each.command.start, 'skip'));
  return {
    offset: retried?.start ?? statement[0]?.command.start ?? offset,
    failed: {
      kind,
      offset,
      isExact: retried !== undefined,
      raises: kind === 'exit' || (isRaise(text, command) && hasBegun),
      ranCallee,
      skip: skipped?.command.start,
    },
  };
}
