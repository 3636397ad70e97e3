import { MAX_NESTING, Parser } from '../../tcl/parse.js';
import type { Command, Span, Word } from '../../tcl/tree.js';
import { commandName, commandTail, inside, literal } from '../../tcl/words.js';
import { readHeader } from './header.js';
import { onlyDefines, partMeaning } from './meaning.js';
import { type Dialect, isNamespaceEval, partsOf, scriptsIn } from './parts.js';

export interface Definition extends Span {
  /** A namespace is a `namespace eval` that holds nothing but definitions. */
  kind: 'proc' | 'method' | 'namespace';
  /** The same for the same thing in both versions of a file. */
  key: string;
  /** The conditions and blocks that it stands under, with their words. Empty when it is sure to be made. */
  guard: string;
  namespace: string;
  /** Without qualifiers. Absent when it is computed. */
  name?: string;
  /** A method's class or object, likewise. */
  className?: string;
  formals?: string;
  body: Span;
  /** The definitions in its body. */
  inner: Definition[];
}

interface Scope {
  dialect: Dialect;
  namespace: string;
  /** The class, in its body. */
  owner: string;
  className?: string;
  guard: string;
  depth: number;
}

const MAY_DEFINE = /proc|method|structor|namespace/;

/** A name as seen from a namespace, made absolute. The global namespace is `::`. */
function resolve(namespace: string, name: string): string {
  return (name.startsWith('::') ? name : `${namespace}::${name}`).replace(/:{2,}/g, '::').replace(/(?<=.)::$/, '');
}

function classNamed(text: string, word: Word | undefined): string | undefined {
  const name = literal(text, word);
  return name && commandTail(name);
}

function wordsMeaning(text: string, words: Word[]): string {
  return words.map((word) => partMeaning(text, { word, role: 'data' }, 'code')).join('\0');
}

function visit(text: string, command: Command, scope: Scope, found: Definition[]): void {
  const { start, end, words } = command;
  const { dialect, guard } = scope;
  const header = readHeader(text, command, dialect);
  if (header) {
    const { kind, identity, formals } = header;
    const written = kind === 'proc' && identity.length === 1 ? literal(text, identity[0]) : undefined;
    const full = written === undefined ? undefined : resolve(scope.namespace, written);
    const split = full?.lastIndexOf('::') ?? 0;
    const namespace = full === undefined ? scope.namespace : full.slice(0, split) || '::';
    const key = full ?? [kind, scope.namespace, scope.owner, wordsMeaning(text, identity)].join('\0');
    const body = inside(header.body);
    const inner = collect(text, body, { dialect: 'code', namespace, owner: '', guard: '', depth: scope.depth + 1 }, []);
    const name = kind === 'proc' ? full?.slice(split + 2) : literal(text, identity.at(-1));
    const className = kind === 'method' && dialect !== 'class' ? classNamed(text, words[1]) : scope.className;
    found.push({ start, end, kind, key, guard, namespace, name, className, formals, body, inner });
    return;
  }
  const child = isNamespaceEval(text, command) ? literal(text, words[2]) : undefined;
  if (child !== undefined) {
    const namespace = resolve(scope.namespace, child);
    const body = inside(words[3]!);
    if (onlyDefines(text, command, dialect))
      found.push({ start, end, kind: 'namespace', key: `namespace ${namespace}`, guard, namespace, body, inner: [] });
    collect(text, body, { ...scope, namespace, depth: scope.depth + 1 }, found);
    return;
  }
  const parts = partsOf(text, command, dialect);
  let opening = '';
  for (const [index, part] of parts.entries()) {
    if (part.role !== 'script') opening += `\0${partMeaning(text, part, dialect)}`;
    const inner = {
      ...scope,
      dialect: part.dialect ?? dialect,
      guard: `${guard}${opening}\0${index}`,
      depth: scope.depth + 1,
    };
    if (part.dialect === 'class' && dialect !== 'class') inner.className = classNamed(text, words.at(-2));
    if (part.dialect === 'class')
      inner.owner += `${commandName(text, command) === 'oo::objdefine'}${wordsMeaning(text, words.slice(-2, -1))}`;
    for (const script of scriptsIn(text, part)) collect(text, script, inner, found);
  }
}

function collect(text: string, span: Span, scope: Scope, found: Definition[]): Definition[] {
  if (scope.dialect === 'foreign' || scope.depth > MAX_NESTING || !MAY_DEFINE.test(text.slice(span.start, span.end)))
    return found;
  const parser = new Parser(text, span.start, span.end);
  for (let command = parser.next(); command; command = parser.next()) {
    if (scope.depth === 0 && commandName(text, command) === 'return') break;
    if (MAY_DEFINE.test(text.slice(command.start, command.end))) visit(text, command, scope, found);
  }
  return found;
}

/** The procs and methods that a file defines, in the order of the text. */
export function definitionsOf(text: string, namespace: string): Definition[] {
  return collect(
    text,
    { start: 0, end: text.length },
    { dialect: 'code', namespace, owner: '', guard: '', depth: 0 },
    [],
  );
}
