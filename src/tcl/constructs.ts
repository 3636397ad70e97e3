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

/**
 * A core command that runs scripts or expressions in its caller's frame. Every body is verbatim, so it
 * can be parsed in place with `inside`. A condition may be computed (`if $ready ...`).
 */
export type Construct =
  | { kind: 'if'; arms: { condition?: Word; body: Word }[] }
  | { kind: 'while'; condition: Word; body: Word }
  | { kind: 'for'; init: Word; condition: Word; next: Word; body: Word }
  | { kind: 'foreach' | 'lmap' | 'dict for' | 'dict map'; lists: { variables: Word; list: Word }[]; body: Word }
  | { kind: 'dict with' | 'dict update'; variable: Word; rest: Word[]; body: Word }
  | { kind: 'switch'; options: Word[]; subject: Word; bodies: Word[] }
  | { kind: 'catch'; body: Word; optionsVariable?: Word }
  | { kind: 'try'; body: Word; handlers: TryHandler[]; finally?: Word }
  | { kind: 'expr'; expression: Word };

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
  return rest.length === 1 ? { kind: 'if', arms: [...arms, { body: rest[0]! }] } : undefined;
};

function readEach(kind: 'foreach' | 'lmap' | 'dict for' | 'dict map', args: Word[]): Construct | undefined {
  if (args.length < 3 || args.length % 2 === 0) return undefined;
  const lists = [];
  for (let index = 0; index < args.length - 1; index += 2)
    lists.push({ variables: args[index]!, list: args[index + 1]! });
  return { kind, lists, body: args.at(-1)! };
}

const readDict: Reader = (text, [subcommand, ...args]) => {
  const name = literal(text, subcommand);
  if (name === 'for' || name === 'map') return args.length === 3 ? readEach(`dict ${name}`, args) : undefined;
  if ((name !== 'with' && name !== 'update') || args.length < 2) return undefined;
  return { kind: `dict ${name}`, variable: args[0]!, rest: args.slice(1, -1), body: args.at(-1)! };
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
  if (rest.length === 1 && rest[0]!.form !== 'braced')
    return rest[0]!.substitutions.length > 0 ? { kind: 'switch', options: [], subject, bodies: rest } : undefined;
  const arms = rest.length === 1 ? listElements(text, inside(rest[0]!)) : rest;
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

const READERS = new Map<string, Reader>([
  ['if', readIf],
  ['while', (_, args) => (args.length === 2 ? { kind: 'while', condition: args[0]!, body: args[1]! } : undefined)],
  [
    'for',
    (_, args) =>
      args.length === 4
        ? { kind: 'for', init: args[0]!, condition: args[1]!, next: args[2]!, body: args[3]! }
        : undefined,
  ],
  ['foreach', (_, args) => readEach('foreach', args)],
  ['lmap', (_, args) => readEach('lmap', args)],
  ['dict', readDict],
  ['switch', readSwitch],
  [
    'catch',
    (_, args) => (args[0] && args.length <= 3 ? { kind: 'catch', body: args[0], optionsVariable: args[2] } : undefined),
  ],
  ['try', readTry],
  [
    'expr',
    (_, args) => (args.length === 1 && args[0]!.form === 'braced' ? { kind: 'expr', expression: args[0]! } : undefined),
  ],
]);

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
  if (construct.kind === 'if') return construct.arms.flatMap((arm) => arm.condition ?? []);
  if (construct.kind === 'while' || construct.kind === 'for') return [construct.condition];
  return construct.kind === 'expr' ? [construct.expression] : [];
}

/** Recognises a construct. With `asWritten` off, a body may be computed too. */
export function readConstruct(text: string, command: Command, asWritten = true): Construct | undefined {
  const reader = READERS.get(commandName(text, command) ?? '');
  if (!reader || command.words.some((word) => word.expand)) return undefined;
  try {
    const construct = reader(text, command.words.slice(1));
    return construct && (!asWritten || bodiesOf(construct).every((body) => isVerbatim(text, body)))
      ? construct
      : undefined;
  } catch (error) {
    if (error instanceof TclSyntaxError) return undefined;
    throw error;
  }
}

/** The body of a lambda that is written in braces. */
export function lambdaBody(text: string, lambda: Word | undefined): Word | undefined {
  const elements = lambda?.expand ? [] : elementsOf(text, lambda);
  return elements.length <= 3 && elements[1]?.form === 'braced' ? elements[1] : undefined;
}
