import { parseScript } from '../../tcl/parse.js';
import { literal } from '../../tcl/words.js';
import type { Frame, Target } from './access.js';
import { callCommand, callOpaque, callProc } from './calls.js';
import type { Handler } from './core.js';
import { parentOf, qualify, tailOf } from './names.js';
import { asList, Proc } from './procs.js';
import type { Argument, Walk } from './walk.js';

// The core commands that define things, or reach into other frames and namespaces.

const GLOBAL: Frame = { namespace: '::' };
const CLASS_WORDS = /^(?:superclass|mixin|variable|export|unexport|forward|filter|renamemethod|deletemethod)$/;

function link(walk: Walk, frame: Frame, local: string | undefined, targets: Target[]): void {
  if (local === undefined) return walk.anything();
  if (frame.links) return void frame.links.set(local, [...new Set([...(frame.links.get(local) ?? []), ...targets])]);
  walk.effects.declares = true;
  for (const target of targets) {
    if (target === undefined) walk.anything();
    else if (target !== qualify(frame.namespace, local))
      walk.effects.links.push([qualify(frame.namespace, local), target]);
  }
}

/** The frame that a level means, and the arguments after it. */
function levelOf(frame: Frame, args: Argument[], hasLevel: boolean): [Frame | undefined, Argument[]] {
  const level = hasLevel ? args[0]!.value : '1';
  const rest = args.slice(hasLevel ? 1 : 0);
  if (level === '#0') return [GLOBAL, rest];
  let found: Frame | undefined = /^\d+$/.test(level ?? '') ? frame : undefined;
  for (let count = Number(level); count > 0 && found; count--)
    found = found.caller ?? (found.namespace === '::' ? undefined : GLOBAL);
  return [found, rest];
}

const upvar: Handler = (walk, frame, args) => {
  const [other, pairs] = levelOf(frame, args, args.length % 2 === 1);
  for (let index = 0; index < pairs.length; index += 2) {
    const { name } = pairs[index]!;
    if (name !== undefined) other?.constants?.delete(name);
    link(walk, frame, pairs[index + 1]?.value, other ? walk.targets(other, name) : [undefined]);
  }
};

/** Words that are joined into a script. */
function evaluate(walk: Walk, frame: Frame | undefined, words: Argument[]): void {
  if (!frame) return walk.anything();
  if (words.every(({ value }) => value !== undefined))
    return walk.script(frame, words.map(({ value }) => value).join(' '));
  const listed = words.length === 1 ? /^\[list\s+([^]*)\]$/.exec(words[0]!.written)?.[1] : undefined;
  const text = listed ?? words.map(({ written }) => written.replace(/^"([^]*)"$/, '$1')).join(' ');
  // The command is seen where its name is written out, but values may add words to it.
  if (!/^[\w:]+\s/.test(text)) return walk.anything();
  walk.effects.pure = false;
  walk.maybe(() => walk.script(frame, text));
}

const variable: Handler = (walk, frame, args) => {
  for (let index = 0; index < args.length; index += 2) {
    const name = args[index]!.value;
    if (name === undefined) return walk.anything();
    const full = qualify(frame.namespace, name);
    if (!frame.library) walk.effects.variables.push(full);
    if (frame.links) link(walk, frame, tailOf(name), [full]);
    else walk.world.variables.declared.add(full);
    if (index + 1 < args.length) walk.assign(frame, full);
  }
  walk.data(args);
};

const defineProc: Handler = (walk, frame, [name, formals, body]) => {
  walk.effects.declares = true;
  // The empty name stands for any: it could take the place of a proc that is taken for pure.
  if (name?.value === undefined) return void walk.effects.procs.push(['', undefined]);
  const full = qualify(frame.namespace, name.value);
  walk.effects.procs.push([
    full,
    body?.value === undefined ? undefined : new Proc(parentOf(full), formals?.value ?? '', body.value),
  ]);
};

function defineInClass(walk: Walk, frame: Frame, [first, ...args]: Argument[]): void {
  const keyword = first?.value ?? '';
  if (keyword === 'self' || keyword === 'private') return classBody(walk, frame, args);
  if (!/^(?:method|classmethod|constructor|destructor)$/.test(keyword))
    return void (CLASS_WORDS.test(keyword) || callOpaque(walk, frame, args));
  const formals = keyword === 'destructor' ? '' : (args.at(-2)?.value ?? '');
  walk.effects.methods.push([
    keyword.endsWith('method') ? (args[0]?.value ?? '') : keyword,
    new Proc('::oo::object', formals, args.at(-1)?.value ?? ''),
  ]);
}

function classBody(walk: Walk, frame: Frame, args: Argument[]): void {
  walk.effects.declares = true;
  if (args.length > 1) return defineInClass(walk, frame, args);
  const text = args.length === 0 ? '' : args[0]!.value;
  if (text === undefined) return void (walk.effects.pure = false);
  for (const { words, error } of parseScript(text)) {
    if (
      error ||
      words.some(
        (word) => literal(text, word) === undefined && word.substitutions.some(({ kind }) => kind === 'command'),
      )
    )
      walk.effects.pure = false;
    if (words.length > 0)
      defineInClass(
        walk,
        frame,
        words.map((word) => walk.argument(frame, text, word)),
      );
  }
}

const namespace: Handler = (walk, frame, [first, ...args]) => {
  const subcommand = first?.value ?? '';
  const name = args[0]?.value === undefined ? undefined : qualify(frame.namespace, args[0].value);
  if (subcommand === 'eval' || subcommand === 'inscope' || first?.value === undefined) {
    walk.effects.declares = true;
    if (name !== undefined) walk.effects.namespaces.push(name);
    evaluate(walk, name === undefined ? undefined : { namespace: name, caller: frame }, args.slice(1));
  } else if (subcommand === 'upvar') {
    for (let index = 1; index < args.length; index += 2)
      link(walk, frame, args[index + 1]?.value, [name && args[index]!.name && qualify(name, args[index]!.name!)]);
  } else if (subcommand === 'delete') {
    walk.effects.pure = false;
    for (const own of walk.world.variables.own)
      if (args.some(({ value }) => value === undefined || own.startsWith(`${qualify(frame.namespace, value)}::`)))
        walk.write(frame, own);
  } else if (/^(?:import|export|forget|path|ensemble)$/.test(subcommand)) walk.effects.declares = true;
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
  if (args[1]?.value === '' && walk.world.procs.ownName(frame.namespace, args[0]?.value ?? '') === undefined)
    walk.effects.pure = false;
  for (const { value } of args)
    if (value !== '') walk.effects.procs.push([value === undefined ? '' : qualify(frame.namespace, value), undefined]);
};

const interp: Handler = (walk, _, [subcommand, from, name, to]) => {
  if (subcommand?.value !== 'alias' || from?.value !== '' || to?.value !== '' || name?.value === undefined)
    return void (walk.effects.pure = false);
  walk.effects.declares = true;
  walk.effects.procs.push([qualify('::', name.value), undefined]);
};

export const SCOPES: [string, Handler][] = [
  [
    'global',
    (walk, frame, args) =>
      void (
        frame.links &&
        args.forEach(({ value }) => link(walk, frame, value && tailOf(value), [value && qualify('::', value)]))
      ),
  ],
  ['upvar', upvar],
  ['variable', variable],
  ['eval', (walk, frame, args) => evaluate(walk, frame, args)],
  [
    'uplevel',
    (walk, frame, args) =>
      evaluate(
        walk,
        ...levelOf(
          frame,
          args,
          args.length > 1 && /^(?:#?\d+|\$\w*level\w*)$/i.test(args[0]!.value ?? args[0]!.written),
        ),
      ),
  ],
  ['namespace', namespace],
  ['proc', defineProc],
  ['rename', rename],
  ['interp', interp],
  ['apply', apply],
  ['source', source],
  ['coroutine', (walk, _, args) => ((walk.effects.pure = false), callCommand(walk, GLOBAL, args.slice(1)))],
  [
    'oo::class',
    (walk, frame, args) =>
      args[0]?.value === 'create' && args.length <= 3
        ? classBody(walk, frame, args.slice(2))
        : callOpaque(walk, frame, args),
  ],
  ['oo::define', (walk, frame, args) => classBody(walk, frame, args.slice(1))],
];
