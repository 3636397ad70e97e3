import { type ConstructSyntax, traitsOf } from './commands.js';
import { commandsIn, expressionIn } from './expression.js';
import { elementsOf, listElements } from './list.js';
import { TclSyntaxError } from './parse.js';
import type { Command, Word } from './tree.js';
import { commandName, inside, isVerbatim, literal } from './words.js';

export interface TryHandler {
  kind: 'on' | 'trap';
  pattern: Word;
  variables: Word;
  /** Absent when the handler is `-` and falls through. */
  body?: Word;
}

/** One pair of words of a loop over lists: the loop variables, and the list or dict that they run through. */
export interface LoopList {
  variables: Word;
  list: Word;
}

/** A loop that tests a condition before each iteration. */
export type ConditionalLoop =
  { kind: 'while'; condition: Word; body: Word } | { kind: 'for'; init: Word; condition: Word; next: Word; body: Word };

export interface ListLoop {
  kind: 'foreach' | 'lmap' | 'dict for' | 'dict map';
  lists: [LoopList, ...LoopList[]];
  body: Word;
}

/**
 * A core command that runs scripts or expressions in its caller's frame. Every body is verbatim, so it
 * can be parsed in place with `inside`. A condition may be computed (`if $ready ...`).
 */
export type Construct =
  | { kind: 'if'; arms: { condition?: Word; body: Word }[] }
  | ConditionalLoop
  | ListLoop
  | { kind: 'dict with' | 'dict update'; variable: Word; rest: Word[]; body: Word }
  | { kind: 'switch'; options: Word[]; subject: Word; bodies: Word[] }
  | { kind: 'catch'; body: Word; optionsVariable?: Word }
  | { kind: 'try'; body: Word; handlers: TryHandler[]; finally?: Word }
  | { kind: 'expr'; expression: Word };

export type ConstructOf<Kind> = Extract<Construct, { kind: Kind }>;

/** Reads the words after a command's name. It gives nothing for words that Tcl would refuse. */
type Reader = (text: string, args: Word[]) => Construct | undefined;

const readIf: Reader = (text, args) => {
  const arms: { condition?: Word; body: Word }[] = [];
  const rest = [...args];
  const take = (keyword: string): boolean => literal(text, rest[0]) === keyword && rest.shift() !== undefined;
  do {
    const condition = rest.shift();
    take('then');
    const body = rest.shift();
    if (!body) return undefined;
    arms.push({ condition, body });
  } while (take('elseif'));
  if (rest.length === 0) return { kind: 'if', arms };
  take('else');
  const [body, extra] = rest;
  return body && !extra ? { kind: 'if', arms: [...arms, { body }] } : undefined;
};

function readListLoop(kind: ListLoop['kind'], args: Word[]): ListLoop | undefined {
  const lists: LoopList[] = [];
  const rest = [...args];
  while (rest.length > 2) {
    const [variables, list] = rest.splice(0, 2) as [Word, Word];
    lists.push({ variables, list });
  }
  const [first, ...others] = lists;
  const [body, extra] = rest;
  return first && body && !extra ? { kind, lists: [first, ...others], body } : undefined;
}

const readDict: Reader = (text, [subcommand, ...args]) => {
  const name = literal(text, subcommand);
  if (name === 'for' || name === 'map') return args.length === 3 ? readListLoop(`dict ${name}`, args) : undefined;
  const [variable, ...rest] = args;
  const body = rest.pop();
  if ((name !== 'with' && name !== 'update') || !variable || !body) return undefined;
  return { kind: `dict ${name}`, variable, rest, body };
};

const readSwitch: Reader = (text, args) => {
  let index = 0;
  while (index < args.length - 2) {
    const option = literal(text, args[index]);
    if (!option?.startsWith('-')) break;
    index += /^-[mi]/.test(option) ? 2 : 1;
    if (option === '--') break;
  }
  const [subject, ...rest] = args.slice(index);
  if (!subject) return undefined;
  // The patterns and bodies are either words of their own, or the elements of one list.
  const list = rest.length === 1 ? rest[0] : undefined;
  if (list && list.form !== 'braced')
    return list.substitutions.length > 0 ? { kind: 'switch', options: [], subject, bodies: rest } : undefined;
  const arms = list ? listElements(text, inside(list)) : rest;
  if (arms.length % 2 === 1) return undefined;
  const bodies = arms.filter((arm, position) => position % 2 === 1 && literal(text, arm) !== '-');
  return { kind: 'switch', options: args.slice(0, index), subject, bodies };
};

const readTry: Reader = (text, [body, ...rest]) => {
  if (!body) return undefined;
  const handlers: TryHandler[] = [];
  while (rest.length >= 4) {
    const [keyword, pattern, variables, script] = rest.splice(0, 4) as [Word, Word, Word, Word];
    const kind = literal(text, keyword);
    if (kind !== 'on' && kind !== 'trap') return undefined;
    handlers.push({ kind, pattern, variables, body: literal(text, script) === '-' ? undefined : script });
  }
  if (rest.length === 0) return { kind: 'try', body, handlers };
  return rest.length === 2 && literal(text, rest[0]) === 'finally'
    ? { kind: 'try', body, handlers, finally: rest[1] }
    : undefined;
};

const READERS: Record<ConstructSyntax, Reader> = {
  if: readIf,
  while: (_, [condition, body, extra]) =>
    condition && body && !extra ? { kind: 'while', condition, body } : undefined,
  for: (_, [init, condition, next, body, extra]) =>
    init && condition && next && body && !extra ? { kind: 'for', init, condition, next, body } : undefined,
  foreach: (_, args) => readListLoop('foreach', args),
  lmap: (_, args) => readListLoop('lmap', args),
  dict: readDict,
  switch: readSwitch,
  catch: (_, [body, , optionsVariable, extra]) =>
    body && !extra ? { kind: 'catch', body, optionsVariable } : undefined,
  try: readTry,
  expr: (_, [expression, extra]) =>
    expression?.form === 'braced' && !extra ? { kind: 'expr', expression } : undefined,
};

export function isConditionalLoop(construct: Construct): construct is ConditionalLoop {
  return 'condition' in construct;
}

export function isListLoop(construct: Construct): construct is ListLoop {
  return 'lists' in construct;
}

export function isLoop(construct: Construct): construct is ConditionalLoop | ListLoop {
  return isConditionalLoop(construct) || isListLoop(construct);
}

/** The construct's scripts, in the order of the text. */
export function bodiesOf(construct: Construct): Word[] {
  switch (construct.kind) {
    case 'if':
      return construct.arms.map((arm) => arm.body);
    case 'for':
      return [construct.init, construct.next, construct.body];
    case 'switch':
      return construct.bodies;
    case 'try':
      return [construct.body, ...construct.handlers.map((handler) => handler.body), construct.finally].filter(
        (body) => body !== undefined,
      );
    case 'expr':
      return [];
    default:
      return [construct.body];
  }
}

/** The construct's expressions, braced or not, in the order of the text. */
export function expressionsOf(construct: Construct): Word[] {
  if (construct.kind === 'if') return construct.arms.map((arm) => arm.condition).filter((word) => word !== undefined);
  if (isConditionalLoop(construct)) return [construct.condition];
  return construct.kind === 'expr' ? [construct.expression] : [];
}

/** The commands in brackets in the construct's braced expressions. */
export function commandsInExpressions(text: string, construct: Construct): Command[] {
  const found: Command[] = [];
  for (const word of expressionsOf(construct)) if (word.form === 'braced') commandsIn(expressionIn(text, word), found);
  return found;
}

/** By the words of their commands. `isAsWritten` holds when all bodies can be parsed in place. */
const knownConstructs = new WeakMap<Word[], { construct: Construct | null; isAsWritten: boolean }>();

function readWords(text: string, words: Word[], syntax: ConstructSyntax): Construct | null {
  if (words.some((word) => word.expand)) return null;
  try {
    return READERS[syntax](text, words.slice(1)) ?? null;
  } catch (error) {
    if (error instanceof TclSyntaxError) return null;
    throw error;
  }
}

/** Recognises a construct. With `asWritten` off, a body may be computed too. */
export function readConstruct(text: string, command: Command, asWritten = true): Construct | undefined {
  const syntax = traitsOf(commandName(text, command)).construct;
  if (!syntax) return undefined;
  let known = knownConstructs.get(command.words);
  if (!known) {
    const construct = readWords(text, command.words, syntax);
    known = {
      construct,
      isAsWritten: construct !== null && bodiesOf(construct).every((body) => isVerbatim(text, body)),
    };
    knownConstructs.set(command.words, known);
  }
  return known.isAsWritten || !asWritten ? (known.construct ?? undefined) : undefined;
}

/** The body of a lambda that is written in braces. */
export function lambdaBody(text: string, lambda: Word | undefined): Word | undefined {
  const elements = lambda?.expand ? [] : elementsOf(text, lambda);
  return elements.length <= 3 && elements[1]?.form === 'braced' ? elements[1] : undefined;
}
