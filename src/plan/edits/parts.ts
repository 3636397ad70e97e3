/** Tells the words of a command that are data from those that are code, in which comments and spacing do not count. */
import { traitsOf } from '../../tcl/commands.js';
import { bodiesOf, expressionsOf, isLoop, readConstruct } from '../../tcl/constructs.js';
import { type Operand, parseExpression } from '../../tcl/expression.js';
import { elementsOf } from '../../tcl/list.js';
import type { Command, Span, Word } from '../../tcl/tree.js';
import { commandName, inside, isVerbatim, literal } from '../../tcl/words.js';

/** What a script can define: `code` defines procs, a `class` methods, and `foreign` nothing that a resume replaces. */
export type Dialect = 'code' | 'class' | 'foreign';

/** A word of a command, or an element of a word that is a list of scripts. */
export interface Part {
  word: Word;
  role: 'data' | 'expression' | 'script';
  /** The dialect of a script, when it is not that of the command. */
  dialect?: Dialect;
  /** Set on a branch: a script that has not run when a later one of the same command is running. */
  alternative?: boolean;
  /** Set on a loop's body. */
  repeats?: boolean;
}

/** Commands whose scripts run in another interpreter or object system. */
const DEFINES_ELSEWHERE = /^(?:(?:snit|itcl|itk|thread|tpool|comm)::|interp$|send$)/;

const data = (word: Word): Part => ({ word, role: 'data' });
const script = (word: Word, dialect?: Dialect): Part => ({ word, role: 'script', dialect });

function constructParts(text: string, command: Command): Part[] | undefined {
  const construct = readConstruct(text, command);
  if (!construct) return undefined;
  const bodies = bodiesOf(construct);
  const starts = new Set(bodies.map((body) => body.start));
  const expressions = new Set(expressionsOf(construct));
  let { words } = command;
  if (construct.kind === 'switch' && words.at(-2) === construct.subject)
    words = [...words.slice(0, -1), ...elementsOf(text, words.at(-1))];
  return words.map((word) => {
    if (expressions.has(word) && word.form === 'braced') return { word, role: 'expression' };
    if (!starts.has(word.start)) return data(word);
    const isHandler = construct.kind === 'try' && word !== construct.body && word !== construct.finally;
    const repeats = isLoop(construct) && word === construct.body;
    return {
      word,
      role: 'script',
      alternative: isHandler || construct.kind === 'if' || construct.kind === 'switch',
      repeats,
    };
  });
}

/** The body of a `namespace eval`, if it stands in the text as one word. */
export function namespaceBody(text: string, command: Command): Word | undefined {
  const [, subcommand, , body, extra] = command.words;
  const isEval = body && !extra && commandName(text, command) === 'namespace' && literal(text, subcommand) === 'eval';
  return isEval && isVerbatim(text, body) ? body : undefined;
}

function holdsClassBody(text: string, { words }: Command, name: string, dialect: Dialect): boolean {
  if (name === 'oo::define' || name === 'oo::objdefine') return words.length === 3;
  if (dialect === 'class') return words.length === 2 && (name === 'self' || name === 'private');
  return (
    words.length === 4 &&
    /^oo::(?:class|abstract|singleton|configurable)$/.test(name) &&
    literal(text, words[1]) === 'create'
  );
}

/** The parts of a command whose last word is its one script. */
function partsEndingInScript(text: string, command: Command, dialect: Dialect): Part[] | undefined {
  const { words } = command;
  const last = words.at(-1);
  if (!last || words.length === 1) return undefined;
  const parts = (inner?: Dialect): Part[] => [...words.slice(0, -1).map(data), script(last, inner)];
  if (namespaceBody(text, command)) return parts();
  if (last.form !== 'braced' || last.expand) return undefined;
  const name = commandName(text, command) ?? '';
  if (dialect !== 'foreign' && holdsClassBody(text, command, name, dialect)) return parts('class');
  if (name === 'proc') return parts('foreign');
  return traitsOf(name).words === 'script' ? parts() : undefined;
}

function applyParts(text: string, command: Command): Part[] | undefined {
  const { words } = command;
  const lambda = commandName(text, command) === 'apply' ? elementsOf(text, words[1]) : [];
  const body = lambda[1];
  if (body?.form !== 'braced') return undefined;
  return words.toSpliced(1, 1, ...lambda).map((word) => (word === body ? script(word, 'foreign') : data(word)));
}

/** The layout of the list that `array set` takes does not count. */
function arraySetParts(text: string, command: Command): Part[] | undefined {
  const [, subcommand, , list, extra] = command.words;
  if (!list || extra || commandName(text, command) !== 'array' || literal(text, subcommand) !== 'set') return undefined;
  const elements = elementsOf(text, list);
  if (elements.length === 0 || text.slice(list.start, list.end).includes('\\')) return undefined;
  return [...command.words.slice(0, 3), ...elements].map(data);
}

/** For an unknown command, a braced word of several lines is taken for a script. */
function guessedParts(text: string, command: Command, dialect: Dialect): Part[] {
  const name = commandName(text, command) ?? '';
  if (traitsOf(name).words === 'data') return command.words.map(data);
  return command.words.map((word) => {
    if (word.form !== 'braced' || word.expand || !text.slice(word.start, word.end).includes('\n')) return data(word);
    return script(word, dialect === 'class' || DEFINES_ELSEWHERE.test(name) ? 'foreign' : undefined);
  });
}

export function partsOf(text: string, command: Command, dialect: Dialect): Part[] {
  return (
    constructParts(text, command) ??
    partsEndingInScript(text, command, dialect) ??
    applyParts(text, command) ??
    arraySetParts(text, command) ??
    guessedParts(text, command, dialect)
  );
}

function bracketsIn(operands: Operand[]): Span[] {
  return operands.flatMap((operand) => {
    if (operand.kind === 'command') return { start: operand.start + 1, end: operand.end - 1 };
    return bracketsIn(operand.kind === 'variable' ? operand.index : operand.operands);
  });
}

/** The scripts directly in a part: its body, or the insides of its brackets. */
export function scriptsIn(text: string, { word, role }: Part): Span[] {
  if (role === 'script') return [inside(word)];
  return bracketsIn(role === 'expression' ? parseExpression(text, inside(word)) : word.substitutions);
}

export function encloses(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}
