import type { Command, Word } from '../../tcl/tree.js';
import { commandName, isVerbatim, literal } from '../../tcl/words.js';
import type { Dialect } from './parts.js';

/** A command that defines a proc or a method, with the body as it is written. */
export interface Header {
  kind: 'proc' | 'method';
  /** The words that tell it from other definitions. */
  identity: Word[];
  /** The formal arguments. Absent when there are none, or when they are computed and so belong to the identity. */
  formals?: string;
  body: Word;
}

/** How many words each of TclOO's defining commands may have, with its own name. */
const METHOD_WORDS = new Map([
  ['method', [4, 5]],
  ['classmethod', [4]],
  ['constructor', [3]],
  ['destructor', [2]],
]);

function definesMethod(text: string, words: Word[], from: number): boolean {
  const keyword = literal(text, words[from]) ?? '';
  if (keyword === 'self' || keyword === 'private') return definesMethod(text, words, from + 1);
  return METHOD_WORDS.get(keyword)?.includes(words.length - from) ?? false;
}

export function readHeader(text: string, command: Command, dialect: Dialect): Header | undefined {
  const { words } = command;
  if (dialect === 'foreign' || words.length < 2) return undefined;
  const name = commandName(text, command);
  const isProc = dialect === 'code' && name === 'proc' && words.length === 4;
  const isDefine = name === 'oo::define' || name === 'oo::objdefine';
  const isMethod = (isDefine || dialect === 'class') && definesMethod(text, words, isDefine ? 2 : 0);
  const body = isProc || isMethod ? words.at(-1) : undefined;
  if (!body || !isVerbatim(text, body) || words.some((word) => word.expand)) return undefined;
  const isDestructor = !isProc && literal(text, words.at(-2)) === 'destructor';
  const formals = isDestructor ? undefined : literal(text, words.at(-2));
  return {
    kind: isProc ? 'proc' : 'method',
    identity: words.slice(isProc ? 1 : 0, formals === undefined ? -1 : -2),
    formals,
    body,
  };
}
