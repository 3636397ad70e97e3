/**
 * Tells from their text what commands may do, following calls into the script's own procs. The rewriter uses that to
 * place safe points, and a resume uses it to decide whether a failed statement can be evaluated again.
 */
import { isListed, type Subcommands, traitsOf } from '../../tcl/commands.js';
import { bodiesOf, commandsInExpressions, readConstruct } from '../../tcl/constructs.js';
import { commandsIn } from '../../tcl/expression.js';
import { Parser, parseScript } from '../../tcl/parse.js';
import type { Source } from '../../tcl/source.js';
import type { Command } from '../../tcl/tree.js';
import { commandName, commandTail, inside, literal } from '../../tcl/words.js';

const DEFINITION = /\b(?:proc|method)[ \t]+(?:[\w:]*::)?([\w.-]+)[ \t]/g;
/** Design tools name the commands that only look objects up in this way. */
const TOOL_QUERY = /^(?:get|all)_/;
const RANDOM_NUMBER = /\bs?rand\s*\(/;
const LINKING_COMMANDS = new Set(['global', 'variable', 'upvar']);

/** A proc or method as it is written in a file. */
interface Definition {
  text: string;
  /** Where its `proc` or `method` command starts. */
  start: number;
  /** The statements of its body, and all commands at any depth in it. They are read when first needed. */
  body?: { statements: Command[]; all: Command[] };
}

/** The commands in a command's words and conditions, in the order of the text. */
export function operandsOf(text: string, command: Command): Command[] {
  const construct = readConstruct(text, command);
  const inWords = commandsIn(command.words.flatMap((word) => word.substitutions));
  return construct ? [...inWords, ...commandsInExpressions(text, construct)] : inWords;
}

export function withDescendants(text: string, command: Command): Command[] {
  const construct = readConstruct(text, command);
  const statements = construct ? bodiesOf(construct).flatMap((body) => parseScript(text, inside(body))) : [];
  return [command, ...[...operandsOf(text, command), ...statements].flatMap((each) => withDescendants(text, each))];
}

function bodyOf(definition: Definition): NonNullable<Definition['body']> {
  if (definition.body) return definition.body;
  const { text, start } = definition;
  const word = new Parser(text, start).next()?.words[3];
  const statements = word?.form === 'braced' ? parseScript(text, inside(word)) : [];
  return (definition.body = { statements, all: statements.flatMap((each) => withDescendants(text, each)) });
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

  addSource({ text }: Source): void {
    for (const { 1: name = '', index: start } of text.matchAll(DEFINITION)) {
      this.definitions.set(name, [...(this.definitions.get(name) ?? []), { text, start }]);
    }
    this.acting.clear();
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
    if (callee === undefined) return this.actsItself(text, command);
    const acts =
      this.acting.get(callee) ??
      this.reachableFrom(callee).some((each) => bodyOf(each).all.some((inner) => this.actsItself(each.text, inner)));
    this.acting.set(callee, acts);
    return acts;
  }

  isRecursive(name: string): boolean {
    const callsIt = (each: Definition): boolean =>
      bodyOf(each).all.some((command) => this.calleeOf(each.text, command) === name);
    return this.reachableFrom(name).some(callsIt);
  }

  /** As `isRaise`, and also for the call of a proc that ends in one, such as `die`. */
  alwaysRaises(text: string, command: Command | undefined, depth = 3): boolean {
    if (!command || isRaise(text, command)) return command !== undefined;
    const definitions = this.definitions.get(this.calleeOf(text, command) ?? '') ?? [];
    return (
      depth > 0 && definitions.some((each) => this.alwaysRaises(each.text, bodyOf(each).statements.at(-1), depth - 1))
    );
  }

  /** Whether evaluating the command and its words once more leaves the interpreter as evaluating them once does. */
  isRepeatable(text: string, command: Command): boolean {
    return withDescendants(text, command).every((each) => this.isCallRepeatable(text, each));
  }

  /** As `isRepeatable`, for the call alone. A program that is one of a statement's words has not finished with it. */
  isCallRepeatable(text: string, command: Command): boolean {
    const callee = this.calleeOf(text, command);
    if (callee === undefined) return commandName(text, command) === 'exec' || onlyComputes(text, command);
    return this.reachableFrom(callee).every((each) => this.changesOnlyLocals(each));
  }

  private actsItself(text: string, command: Command): boolean {
    return this.mayWork(text, command) || covers(traitsOf(commandName(text, command)).acts, text, command);
  }

  private reachableFrom(name: string): Definition[] {
    const names = new Set([name]);
    const reached: Definition[] = [];
    for (const each of names) {
      for (const definition of this.definitions.get(each) ?? []) {
        reached.push(definition);
        for (const command of bodyOf(definition).all) names.add(this.calleeOf(definition.text, command) ?? name);
      }
    }
    return reached;
  }

  private changesOnlyLocals(definition: Definition): boolean {
    const { text, start } = definition;
    const { all } = bodyOf(definition);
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
  if (name === 'expr') return readConstruct(text, command) !== undefined && !RANDOM_NUMBER.test(written);
  if (name === 'catch' || name === 'if') return readConstruct(text, command) !== undefined;
  if (name === 'lsort') return !written.includes('-command');
  // These set variables, which comes to the same again unless they also read one of them.
  if (name === 'regexp' || name === 'regsub' || name === 'scan')
    return command.words.every((word) => !written.includes(`$${literal(text, word) || '\0'}`));
  return effect === 'none' || covers(repeatable, text, command) || TOOL_QUERY.test(name);
}
