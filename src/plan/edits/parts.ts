import { traitsOf } from '../../tcl/commands.js';
import { bodiesOf, expressionsOf, isLoop, readConstruct } from '../../tcl/constructs.js';
import { type Operand, parseExpression } from '../../tcl/expression.js';
import { elementsOf } from '../../tcl/list.js';
import type { Command, Span, Word } from '../../tcl/tree.js';
import { commandName, inside, isVerbatim, literal } from '../../tcl/words.js';

/** What a script can define: procs, TclOO methods, or nothing that a resume could replace. */
export type Dialect = 'code' | 'class' | 'foreign';

/** A word of a command, or an element of a word that is a list of scripts. */
export interface Part {
  word: Word;
  role: 'data' | 'expression' | 'script';
  /** Of a script, when it is not that of the command. */
  dialect?: Dialect;
  /** A script that has not run when a later one of the same command is running. */
  alternative?: boolean;
  /** A loop's body. */
  repeats?: boolean;
}

const DEFINES_ELSEWHERE = /^(?:(?:snit|itcl|itk|thread|tpool|comm)::|interp$|send$)/;

const data = (word: Word): Part => ({ word, role: 'data' });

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

export function isNamespaceEval(text: string, command: Command): boolean {
  const { words } = command;
  return (
    words.length === 4 &&
    commandName(text, command) === 'namespace' &&
    literal(text, words[1]) === 'eval' &&
    isVerbatim(text, words[3]!)
  );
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

export function partsOf(text: string, command: Command, dialect: Dialect): Part[] {
  const { words } = command;
  const name = commandName(text, command) ?? '';
  const known = constructParts(text, command);
  if (known) return known;
  const lastIsScript = (inner?: Dialect): Part[] => [
    ...words.slice(0, -1).map(data),
    { word: words.at(-1)!, role: 'script', dialect: inner },
  ];
  if (isNamespaceEval(text, command)) return lastIsScript();
  if (words.length > 1 && words.at(-1)!.form === 'braced' && !words.at(-1)!.expand) {
    if (dialect !== 'foreign' && holdsClassBody(text, command, name, dialect)) return lastIsScript('class');
    if (traitsOf(name).words === 'script' || name === 'proc')
      return lastIsScript(name === 'proc' ? 'foreign' : undefined);
  }
  const lambda = name === 'apply' ? elementsOf(text, words[1]) : [];
  if (lambda[1]?.form === 'braced') {
    return [words[0]!, ...lambda, ...words.slice(2)].map((word) =>
      word === lambda[1] ? { word, role: 'script', dialect: 'foreign' } : data(word),
    );
  }
  const pairs =
    name === 'array' && words.length === 4 && literal(text, words[1]) === 'set' ? elementsOf(text, words[3]) : [];
  if (pairs.length > 0 && !text.slice(words[3]!.start, words[3]!.end).includes('\\'))
    return [...words.slice(0, 3), ...pairs].map(data);
  if (traitsOf(name).words === 'data') return words.map(data);
  return words.map((word) => {
    if (word.form !== 'braced' || word.expand || !text.slice(word.start, word.end).includes('\n')) return data(word);
    return {
      word,
      role: 'script',
      dialect: dialect === 'class' || DEFINES_ELSEWHERE.test(name) ? 'foreign' : undefined,
    };
  });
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
