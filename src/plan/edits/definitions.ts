import { MAX_NESTING, Parser } from '../../tcl/parse.js';
import type { Command, Span, Word } from '../../tcl/tree.js';
import { commandName, commandTail, inside, literal } from '../../tcl/words.js';
import { type Header, readHeader } from './header.js';
import { onlyDefines, normalizePart } from './normal-form.js';
import { type Dialect, namespaceBody, partsOf, scriptsIn } from './parts.js';

export interface Definition extends Span {
  /** A namespace is a `namespace eval` that holds nothing but definitions. */
  kind: 'proc' | 'method' | 'namespace';
  /** The same for the same thing in both versions of a file. */
  key: string;
  /** The conditions and blocks that it stands under, with their words. Empty when it is sure to be made. */
  guard: string;
  /** The full name of the namespace that it is made in. */
  namespace: string;
  /** Its name without the namespace. Absent when it is computed. */
  name?: string;
  /** The same for a method's class or object. */
  className?: string;
  formals?: string;
  body: Span;
  /** The definitions in its body. */
  inner: Definition[];
}

/** What surrounds a script. The fields mean what those of a definition do. */
interface Scope {
  dialect: Dialect;
  namespace: string;
  /** In the body of a class, what tells that class from others. */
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

function normalizeWords(text: string, words: Word[]): string {
  return words.map((word) => normalizePart(text, { word, role: 'data' }, 'code')).join('\0');
}

function readDefinition(text: string, { start, end, words }: Command, header: Header, scope: Scope): Definition {
  const { kind, identity, formals } = header;
  const writtenName = kind === 'proc' && identity.length === 1 ? literal(text, identity[0]) : undefined;
  const fullName = writtenName === undefined ? undefined : resolve(scope.namespace, writtenName);
  const lastSeparator = fullName?.lastIndexOf('::') ?? 0;
  const namespace = fullName === undefined ? scope.namespace : fullName.slice(0, lastSeparator) || '::';
  const name = kind === 'proc' ? fullName?.slice(lastSeparator + 2) : literal(text, identity.at(-1));
  const className = kind === 'method' && scope.dialect !== 'class' ? classNamed(text, words[1]) : scope.className;
  const key = fullName ?? [kind, scope.namespace, scope.owner, normalizeWords(text, identity)].join('\0');
  const body = inside(header.body);
  const inner = collect(text, body, { dialect: 'code', namespace, owner: '', guard: '', depth: scope.depth + 1 }, []);
  return { start, end, kind, key, guard: scope.guard, namespace, name, className, formals, body, inner };
}

/** Looks into the scripts of any other command. Its words up to each script become part of the guard there. */
function visitParts(text: string, command: Command, scope: Scope, found: Definition[]): void {
  const { words } = command;
  const { dialect } = scope;
  let leadingWords = '';
  for (const [index, part] of partsOf(text, command, dialect).entries()) {
    if (part.role !== 'script') leadingWords += `\0${normalizePart(text, part, dialect)}`;
    const guard = `${scope.guard}${leadingWords}\0${index}`;
    const inner = { ...scope, dialect: part.dialect ?? dialect, guard, depth: scope.depth + 1 };
    if (part.dialect === 'class') {
      if (dialect !== 'class') inner.className = classNamed(text, words.at(-2));
      const isObject = commandName(text, command) === 'oo::objdefine';
      inner.owner += `${isObject}${normalizeWords(text, words.slice(-2, -1))}`;
    }
    for (const script of scriptsIn(text, part)) collect(text, script, inner, found);
  }
}

function visit(text: string, command: Command, scope: Scope, found: Definition[]): void {
  const { dialect, guard } = scope;
  const header = readHeader(text, command, dialect);
  if (header) {
    found.push(readDefinition(text, command, header, scope));
    return;
  }
  const bodyWord = namespaceBody(text, command);
  const child = bodyWord && literal(text, command.words[2]);
  if (!bodyWord || child === undefined) return visitParts(text, command, scope, found);
  const { start, end } = command;
  const namespace = resolve(scope.namespace, child);
  const body = inside(bodyWord);
  if (onlyDefines(text, command, dialect))
    found.push({ start, end, kind: 'namespace', key: `namespace ${namespace}`, guard, namespace, body, inner: [] });
  collect(text, body, { ...scope, namespace, depth: scope.depth + 1 }, found);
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
