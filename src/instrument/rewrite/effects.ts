/**
 * Tells from their text what commands may do, following calls into the script's own procs. The rewriter uses that to
 * place safe points, and a resume uses it to decide whether a failed statement can be evaluated again.
 */
import { isListed, type Subcommands, traitsOf } from '../../tcl/commands.js';
import { bodiesOf, commandsInExpressions, isLoop, readConstruct } from '../../tcl/constructs.js';
import { commandsIn } from '../../tcl/expression.js';
import { callsImpureFunction } from '../../tcl/math-functions.js';
import { Parser, scriptIn, TclSyntaxError } from '../../tcl/parse.js';
import type { Source } from '../../tcl/source.js';
import type { Command, Span } from '../../tcl/tree.js';
import { commandName, commandTail, literal } from '../../tcl/words.js';

const DEFINITION = /\b(?:proc|method)[ \t]+(?:[\w:]*::)?([\w.-]+)[ \t]/g;
const COMMAND_AND_NAME = /\w+[ \t]+\S+(?:[ \t]|\\\n)+/y;
const REST_OF_WORD = /\S*(?:[ \t]|\\\n)+/y;
/** Design tools name the commands that only look objects up in this way. */
const TOOL_QUERY = /^(?:get|all)_/;
const LINKING_COMMANDS = new Set(['global', 'variable', 'upvar']);

/** A proc or method as it is written in a file. */
interface Definition {
  source: Source;
  text: string;
  /** Where its `proc` or `method` command starts. */
  start: number;
  /** The statements of its body, and all commands at any depth in it. They are read when first needed. */
  body?: { statements: Command[]; all?: Command[] };
}

/** The commands in a command's words and conditions, in the order of the text. */
export function operandsOf(text: string, command: Command): Command[] {
  const found: Command[] = [];
  for (const word of command.words) commandsIn(word.substitutions, found);
  const construct = readConstruct(text, command);
  if (construct) found.push(...commandsInExpressions(text, construct));
  return found;
}

export function withDescendants(text: string, command: Command, found: Command[] = []): Command[] {
  found.push(command);
  for (const operand of operandsOf(text, command)) withDescendants(text, operand, found);
  const construct = readConstruct(text, command);
  for (const body of construct ? bodiesOf(construct) : [])
    for (const statement of scriptIn(text, body)) withDescendants(text, statement, found);
  return found;
}

/** The definition may be followed by the brace of a class's body, so it cannot be parsed as a command. */
function bodySpanOf({ text, start }: Definition): Span | undefined {
  const parser = new Parser(text, start);
  const skip = (pattern: RegExp): void => {
    pattern.lastIndex = parser.at;
    parser.at += pattern.exec(text)?.[0].length ?? 0;
  };
  try {
    skip(COMMAND_AND_NAME);
    if (text[parser.at] === '{') parser.braced();
    skip(REST_OF_WORD);
    const open = parser.at;
    if (text[open] !== '{') return undefined;
    parser.braced();
    return { start: open + 1, end: parser.at - 1 };
  } catch (error) {
    if (error instanceof TclSyntaxError) return undefined;
    throw error;
  }
}

function statementsOf(definition: Definition): Command[] {
  if (definition.body) return definition.body.statements;
  const span = bodySpanOf(definition);
  definition.body = { statements: span ? definition.source.body(span) : [] };
  return definition.body.statements;
}

function commandsOf(definition: Definition): Command[] {
  const statements = statementsOf(definition);
  if (definition.body?.all) return definition.body.all;
  const all: Command[] = [];
  for (const statement of statements) withDescendants(definition.text, statement, all);
  definition.body = { statements, all };
  return all;
}

function covers(subcommands: Subcommands | undefined, text: string, command: Command): boolean {
  return subcommands === true || (subcommands?.includes(literal(text, command.words[1]) ?? '') ?? false);
}

/** Whether the command is an `error`, an `exit 1` or the like, which ends in a failure whenever it runs. */
export function isRaise(text: string, command: Command): boolean {
  const name = commandName(text, command);
  const [first, second] = [literal(text, command.words[1]), literal(text, command.words[2])];
  if (name === 'return') return first === '-code' && (second === 'error' || second === '1');
  if (name === 'exit') return first !== undefined && Number(first) !== 0;
  return name === 'error' || name === 'throw';
}

/** Whether Tcl tells the agent of such a command's error only after its frame is gone. */
export function raisesUnseen(text: string, command: Command): boolean {
  const name = commandName(text, command);
  return isRaise(text, command) && (name === 'return' || (name === 'error' && command.words.length > 2));
}

/**
 * Procs are known by their plain names, in whatever namespace or class. A wrong guess about one that acts only costs
 * time, or delays a safe point until the next.
 */
export class Effects {
  private readonly definitions = new Map<string, Definition[]>();
  private readonly acting = new Map<string, boolean>();

  addSource(source: Source): void {
    const { text } = source;
    for (const { 1: name = '', index: start } of text.matchAll(DEFINITION)) {
      const known = this.definitions.get(name);
      if (known) known.push({ source, text, start });
      else this.definitions.set(name, [{ source, text, start }]);
    }
    this.acting.clear();
  }

  /** The text of each body that is written for a name. */
  bodiesOf(name: string): string[] {
    return (this.definitions.get(name) ?? []).map((definition) => {
      const span = bodySpanOf(definition);
      return span ? definition.text.slice(span.start, span.end) : '';
    });
  }

  /** The name of the script's own proc or method that a command calls, if it calls one. */
  calleeOf(text: string, command: Command): string | undefined {
    const name = commandName(text, command);
    const called = name === undefined || name === 'my' ? literal(text, command.words[1]) : commandTail(name);
    return called !== undefined && this.definitions.has(called) && !isListed(name) ? called : undefined;
  }

  /** Whether the command's own call is one that may last long outside Tcl: a program, or a command that is not known. */
  mayWork(text: string, command: Command): boolean {
    if (command.words.length === 0 || this.calleeOf(text, command) !== undefined) return false;
    const name = commandName(text, command);
    return !isListed(name) || traitsOf(name).waits === 'always';
  }

  /** Whether the command's own call may act on the outside, itself or in the procs that it calls. */
  mayAct(text: string, command: Command): boolean {
    const callee = this.calleeOf(text, command);
    return callee === undefined ? this.actsItself(text, command) : this.procMayAct(callee);
  }

  /** Whether a proc calls itself without ever acting. One that may act has safe points for that reason. */
  isRecursive(name: string): boolean {
    return !this.procMayAct(name) && this.someReachable(name, (text, command) => this.calleeOf(text, command) === name);
  }

  /**
   * Whether `next` in a method of this name leads only to methods that compute for a moment: they have no loop, and call
   * nothing but the core. One of them must end the chain, for otherwise it goes on in code that is not known.
   */
  hasBriefChain(name: string): boolean {
    const methods = this.definitions.get(name) ?? [];
    const callsNext = ({ text }: Definition, command: Command): boolean => commandName(text, command) === 'next';
    const isBrief = (method: Definition, command: Command): boolean => {
      const { quiet, acts } = traitsOf(commandName(method.text, command));
      const construct = readConstruct(method.text, command);
      const runsUnknownCode = !construct && readConstruct(method.text, command, false) !== undefined;
      return callsNext(method, command) || (!!quiet && !acts && !runsUnknownCode && !(construct && isLoop(construct)));
    };
    return (
      methods.every(
        (method) => bodySpanOf(method) && commandsOf(method).every((command) => isBrief(method, command)),
      ) && methods.some((method) => !commandsOf(method).some((command) => callsNext(method, command)))
    );
  }

  /** As `isRaise`, and also for the call of a proc that ends in one, such as `die`. */
  alwaysRaises(text: string, command: Command | undefined, depth = 3): boolean {
    if (!command || isRaise(text, command)) return command !== undefined;
    const definitions = this.definitions.get(this.calleeOf(text, command) ?? '') ?? [];
    return depth > 0 && definitions.some((each) => this.alwaysRaises(each.text, statementsOf(each).at(-1), depth - 1));
  }

  /** Whether evaluating the command and its words once more leaves the interpreter as evaluating them once does. */
  isRepeatable(text: string, command: Command): boolean {
    return withDescendants(text, command).every((each) => this.isCallRepeatable(text, each));
  }

  /** As `isRepeatable`, for the call alone. A program that is one of a statement's words has not finished with it. */
  isCallRepeatable(text: string, command: Command): boolean {
    const callee = this.calleeOf(text, command);
    if (callee === undefined) return commandName(text, command) === 'exec' || onlyComputes(text, command);
    for (const definition of this.reachableFrom(callee)) if (!this.changesOnlyLocals(definition)) return false;
    return true;
  }

  private actsItself(text: string, command: Command): boolean {
    return this.mayWork(text, command) || covers(traitsOf(commandName(text, command)).acts, text, command);
  }

  private procMayAct(name: string): boolean {
    const acts =
      this.acting.get(name) ??
      this.someReachable(
        name,
        (text, command) =>
          this.actsItself(text, command) || this.acting.get(this.calleeOf(text, command) ?? '') === true,
      );
    this.acting.set(name, acts);
    return acts;
  }

  private someReachable(name: string, test: (text: string, command: Command) => boolean): boolean {
    for (const definition of this.reachableFrom(name))
      if (commandsOf(definition).some((command) => test(definition.text, command))) return true;
    return false;
  }

  /** Nearest first. A body is parsed only when its turn comes, so a search that ends early reads little. */
  private *reachableFrom(name: string): Generator<Definition> {
    const names = new Set([name]);
    for (const each of names) {
      for (const definition of this.definitions.get(each) ?? []) {
        yield definition;
        for (const command of commandsOf(definition)) names.add(this.calleeOf(definition.text, command) ?? name);
      }
    }
  }

  private changesOnlyLocals(definition: Definition): boolean {
    const { text, start } = definition;
    const all = commandsOf(definition);
    const isLinking = (command: Command): boolean => LINKING_COMMANDS.has(commandName(text, command) ?? '');
    const linked = all.filter(isLinking).flatMap(({ words }) => words.map((word) => literal(text, word)));
    // The variables of a method's object look like its locals.
    const hasLocals = text.startsWith('proc', start);
    const isLocal = (name: string | undefined): boolean =>
      hasLocals && name !== undefined && !name.includes('::') && !linked.includes(name.replace(/\(.*/s, ''));
    return all.every((command) => {
      const { writes, jumps, construct } = traitsOf(commandName(text, command));
      if (writes === 'value' && command.words.length > 2) return isLocal(literal(text, command.words[1]));
      if (commandName(text, command) === 'incr') return isLocal(literal(text, command.words[1]));
      const isFlow = (jumps && commandName(text, command) !== 'tailcall') || (construct && construct !== 'dict');
      const declares = isLinking(command) && (commandName(text, command) !== 'variable' || command.words.length === 2);
      return isFlow || declares || this.calleeOf(text, command) !== undefined || onlyComputes(text, command);
    });
  }
}

/** Whether a call of a core command, or of a tool's query, changes nothing. */
function onlyComputes(text: string, command: Command): boolean {
  const name = commandName(text, command) ?? '';
  const { effect, repeatable } = traitsOf(name);
  const written = text.slice(command.start, command.end);
  if (name === 'set') return command.words.length === 2;
  if (name === 'expr') return readConstruct(text, command) !== undefined && !callsImpureFunction(written);
  if (name === 'catch' || name === 'if') return readConstruct(text, command) !== undefined;
  if (name === 'lsort') return !written.includes('-command');
  // These set variables, which comes to the same again unless they also read one of them.
  if (name === 'regexp' || name === 'regsub' || name === 'scan')
    return command.words.every((word) => !written.includes(`$${literal(text, word) || '\0'}`));
  return effect === 'none' || covers(repeatable, text, command) || TOOL_QUERY.test(name);
}
