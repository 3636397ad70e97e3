/** The effects of the core commands that define things, or reach into other frames and namespaces. */
import { parseScript } from '../../tcl/parse.js';
import type { Frame, Target } from './effect-recorder.js';
import { callOpaque, callProc } from './calls.js';
import { parentOf, qualify, tailOf } from './names.js';
import { asList, Proc } from './procs.js';
import type { Argument, Handler, Walker } from './walker.js';

const GLOBAL: Frame = { namespace: '::' };
/** The commands of a class's body that run no code. */
const CLASS_WORDS = /^(?:superclass|mixin|variable|export|unexport|forward|filter|renamemethod|deletemethod)$/;

/** Arguments that come in pairs. The second of the last pair may be missing. */
function inPairs(args: Argument[]): [Argument, Argument | undefined][] {
  return args.flatMap((first, index) => (index % 2 === 0 ? [[first, args[index + 1]]] : []));
}

function link(walk: Walker, frame: Frame, local: string | undefined, targets: Target[]): void {
  if (local === undefined) return walk.anything();
  if (frame.links) {
    frame.links.set(local, [...new Set([...(frame.links.get(local) ?? []), ...targets])]);
    return;
  }
  walk.effects.declares = true;
  for (const target of targets) {
    if (target === undefined) walk.anything();
    else if (target !== qualify(frame.namespace, local))
      walk.effects.links.push([qualify(frame.namespace, local), target]);
  }
}

/** The frame that a level means, and the arguments after it. */
function levelOf(frame: Frame, args: Argument[], hasLevel: boolean): [Frame | undefined, Argument[]] {
  const level = hasLevel ? args[0]?.value : '1';
  const rest = args.slice(hasLevel ? 1 : 0);
  if (level === '#0') return [GLOBAL, rest];
  let found: Frame | undefined = /^\d+$/.test(level ?? '') ? frame : undefined;
  for (let count = Number(level); count > 0 && found; count--)
    found = found.caller ?? (found.namespace === '::' ? undefined : GLOBAL);
  return [found, rest];
}

const upvar: Handler = (walk, frame, args) => {
  const [other, pairs] = levelOf(frame, args, args.length % 2 === 1);
  for (const [{ name }, local] of inPairs(pairs)) {
    if (name !== undefined) other?.constants?.delete(name);
    link(walk, frame, local?.value, other ? walk.targets(other, name) : [undefined]);
  }
};

/** Walks words that are joined into a script, as by `eval`. An unknown frame is undefined. */
function evaluate(walk: Walker, frame: Frame | undefined, words: Argument[]): void {
  if (!frame) return walk.anything();
  if (words.every(({ value }) => value !== undefined))
    return walk.script(frame, words.map(({ value }) => value).join(' '));
  const listed = words.length === 1 ? /^\[list\s+([^]*)\]$/.exec(words[0]?.written ?? '')?.[1] : undefined;
  const text = listed ?? words.map(({ written }) => written.replace(/^"([^]*)"$/, '$1')).join(' ');
  // The command is seen where its name is written out, but values may add words to it.
  if (!/^[\w:]+\s/.test(text)) return walk.anything();
  walk.effects.pure = false;
  walk.maybe(() => walk.script(frame, text));
}

const variable: Handler = (walk, frame, args) => {
  for (const [{ value: name }, initial] of inPairs(args)) {
    if (name === undefined) return walk.anything();
    const full = qualify(frame.namespace, name);
    if (!frame.library) walk.effects.variables.push(full);
    if (frame.links) link(walk, frame, tailOf(name), [full]);
    else walk.state.variables.declared.add(full);
    if (initial) walk.assign(frame, full);
  }
  walk.data(args);
};

const defineProc: Handler = (walk, frame, [name, formals, body]) => {
  walk.effects.declares = true;
  // The empty name stands for any: it could take the place of a proc that is taken for pure.
  const full = name?.value === undefined ? '' : qualify(frame.namespace, name.value);
  const proc =
    full && body?.value !== undefined ? new Proc(parentOf(full), formals?.value ?? '', body.value) : undefined;
  walk.effects.procs.push([full, proc]);
};

function defineInClass(walk: Walker, frame: Frame, [first, ...args]: Argument[]): void {
  const keyword = first?.value ?? '';
  if (keyword === 'self' || keyword === 'private') return classBody(walk, frame, args);
  if (CLASS_WORDS.test(keyword)) return;
  if (!/^(?:method|classmethod|constructor|destructor)$/.test(keyword)) return callOpaque(walk, frame, args);
  const formals = keyword === 'destructor' ? '' : (args.at(-2)?.value ?? '');
  walk.effects.methods.push([
    keyword.endsWith('method') ? (args[0]?.value ?? '') : keyword,
    new Proc('::oo::object', formals, args.at(-1)?.value ?? ''),
  ]);
}

function classBody(walk: Walker, frame: Frame, args: Argument[]): void {
  walk.effects.declares = true;
  if (args.length > 1) return defineInClass(walk, frame, args);
  const text = args[0] ? args[0].value : '';
  if (text === undefined) {
    walk.effects.pure = false;
    return;
  }
  for (const { words, error } of parseScript(text)) {
    const runsCommands = words.some((word) => word.substitutions.some(({ kind }) => kind === 'command'));
    if (error || runsCommands) walk.effects.pure = false;
    const definition = words.map((word) => walk.argument(frame, text, word));
    if (definition.length > 0) defineInClass(walk, frame, definition);
  }
}

/** Deleting a namespace unsets the variables in it. */
function deleteNamespaces(walk: Walker, frame: Frame, names: Argument[]): void {
  walk.effects.pure = false;
  for (const own of walk.state.variables.own) {
    const mayHoldIt = ({ value }: Argument): boolean =>
      value === undefined || own.startsWith(`${qualify(frame.namespace, value)}::`);
    if (names.some(mayHoldIt)) walk.write(frame, own);
  }
}

const namespace: Handler = (walk, frame, [first, ...args]) => {
  // A computed subcommand is taken for the one that can do most.
  const subcommand = first?.value ?? 'eval';
  const name = args[0]?.value === undefined ? undefined : qualify(frame.namespace, args[0].value);
  if (subcommand === 'eval' || subcommand === 'inscope') {
    walk.effects.declares = true;
    if (name !== undefined) walk.effects.namespaces.push(name);
    evaluate(walk, name === undefined ? undefined : { namespace: name, caller: frame }, args.slice(1));
  } else if (subcommand === 'upvar') {
    for (const [other, local] of inPairs(args.slice(1)))
      link(walk, frame, local?.value, [name && other.name && qualify(name, other.name)]);
  } else if (subcommand === 'delete') deleteNamespaces(walk, frame, args);
  else if (/^(?:import|export|forget|path|ensemble)$/.test(subcommand)) walk.effects.declares = true;
  else if (!/^(?:current|qualifiers|tail|parent|code|exists|which|origin)$/.test(subcommand)) walk.effects.pure = false;
};

const source: Handler = (walk, frame, args) => {
  walk.effects.pure = false;
  walk.effects.sources = true;
  const path = args.at(-1);
  const isWritten = path !== undefined && (!frame.caller || !/[$[]/.test(path.written));
  const text = isWritten ? walk.fileNamed(path.written) : undefined;
  if (text === undefined) return walk.anything();
  const { returns } = walk.effects;
  walk.maybe(() => walk.script({ ...frame, caller: frame.caller ?? GLOBAL }, text ?? ''));
  walk.effects.returns = returns;
};

const apply: Handler = (walk, frame, [lambda, ...args]) => {
  const [formals, body, home = '::'] = asList(lambda?.value) ?? [];
  if (formals === undefined || body === undefined) return walk.anything();
  callProc(walk, frame, new Proc(qualify('::', home), formals, body), args);
};

const rename: Handler = (walk, frame, args) => {
  walk.effects.declares = true;
  // Deleting a command of the host may do anything.
  if (args[1]?.value === '' && walk.state.procs.ownName(frame.namespace, args[0]?.value ?? '') === undefined)
    walk.effects.pure = false;
  for (const { value } of args)
    if (value !== '') walk.effects.procs.push([value === undefined ? '' : qualify(frame.namespace, value), undefined]);
};

/** Only an alias within this interpreter stays inside it. */
const interp: Handler = (walk, _, [subcommand, from, name, to]) => {
  const isLocalAlias = subcommand?.value === 'alias' && from?.value === '' && to?.value === '';
  if (isLocalAlias && name?.value !== undefined) {
    walk.effects.declares = true;
    walk.effects.procs.push([qualify('::', name.value), undefined]);
  } else walk.effects.pure = false;
};

/** Outside a proc, `global` does nothing. */
const global: Handler = (walk, frame, args) => {
  if (!frame.links) return;
  for (const { value } of args) link(walk, frame, value && tailOf(value), [value && qualify('::', value)]);
};

const uplevel: Handler = (walk, frame, args) => {
  const [first, second] = args;
  const hasLevel = first && second ? /^(?:#?\d+|\$\w*level\w*)$/i.test(first.value ?? first.written) : false;
  evaluate(walk, ...levelOf(frame, args, hasLevel));
};

const coroutine: Handler = (walk, _, args) => {
  walk.effects.pure = false;
  walk.call(GLOBAL, args.slice(1));
};

const ooClass: Handler = (walk, frame, args) => {
  if (args[0]?.value === 'create' && args.length <= 3) classBody(walk, frame, args.slice(2));
  else callOpaque(walk, frame, args);
};

export const SCOPE_HANDLERS: [string, Handler][] = [
  ['global', global],
  ['upvar', upvar],
  ['variable', variable],
  ['eval', (walk, frame, args) => evaluate(walk, frame, args)],
  ['uplevel', uplevel],
  ['namespace', namespace],
  ['proc', defineProc],
  ['rename', rename],
  ['interp', interp],
  ['apply', apply],
  ['source', source],
  ['coroutine', coroutine],
  ['oo::class', ooClass],
  ['oo::define', (walk, frame, args) => classBody(walk, frame, args.slice(1))],
];
