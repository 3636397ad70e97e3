import type { Frame } from './access.js';
import { CORE } from './core.js';
import { splitElement } from './names.js';
import { asList, type Proc } from './procs.js';
import type { Argument, Walk } from './walk.js';

/** Stands for any number of arguments that are not known. */
export const UNKNOWN: Argument = { written: '', expand: true };

const known = (value: string): Argument => ({ value, name: value, written: value, expand: false });

const REACHES_UP = /\bup(?:var|level)\b/;
/** A proc that is walked with more sets of arguments than this is walked with unknown ones. */
const MOST_VARIANTS = 200;

export function callProc(walk: Walk, caller: Frame, proc: Proc, args: Argument[], library = false): void {
  const reachesUp = REACHES_UP.test(proc.body);
  const seen = walk.seen.get(proc) ?? new Set<string>();
  walk.seen.set(proc, seen);
  walk.data(args);
  if (seen.size > MOST_VARIANTS) args = [UNKNOWN];
  // What a proc does to its caller depends on what the names mean there.
  const above = reachesUp
    ? [caller.namespace, caller.proc?.body.length, args.map(({ name }) => name && caller.links?.get(name))]
    : [];
  const variant = JSON.stringify([args.map(({ value, expand }) => value ?? expand), above]);
  if (seen.has(variant)) return;
  seen.add(variant);
  const constants = new Map<string, string>();
  const formals = (asList(proc.formals) ?? []).map((formal) => asList(formal) ?? []);
  for (const [index, [name = '', fallback]] of formals.entries()) {
    if (args[index]?.expand || (name === 'args' && index === formals.length - 1)) break;
    const value = index < args.length ? args[index]!.value : fallback;
    if (value !== undefined) constants.set(name, value);
  }
  const frame: Frame = { namespace: proc.namespace, links: new Map(), constants, caller, proc, library };
  walk.maybe(() => walk.script(frame, proc.body, proc.commands), library);
}

/** Takes an argument for the name of a variable that may be set, if the script has one of that name. */
function mayName(walk: Walk, frame: Frame, { name }: Argument): void {
  if (name === undefined || !/^[\w:]+(?:\(.*\))?$/.test(name)) return;
  const exists = walk
    .targets(frame, name)
    .some(
      (target) => target && (walk.world.variables.own.has(splitElement(target)[0]) || walk.effects.writes.has(target)),
    );
  if (exists) walk.write(frame, name);
}

/** A command whose code cannot be seen: it may run its blocks, call the procs it is given, and set the variables it is told to. */
export function callOpaque(walk: Walk, frame: Frame, args: Argument[], takesNames = false): void {
  const { procs } = walk.world;
  walk.effects.pure = false;
  const isBlock = ({ value, written }: Argument): boolean =>
    value !== undefined && /^[{"$]/.test(written) && /\S\s+\S|^\s/.test(value);
  const loops =
    args.length > 2 &&
    isBlock(args.at(-1)!) &&
    args.at(-1)!.written.startsWith('{') &&
    /[\n$[;]/.test(args.at(-1)!.written);
  for (const [index, argument] of args.entries()) {
    if (takesNames || (loops && index === 0) || /^-\w*var(?:iable|name)?$/i.test(args[index - 1]?.value ?? ''))
      mayName(walk, frame, argument);
    // It may as well be data, so only what it plainly names counts.
    if (isBlock(argument)) walk.maybe(() => walk.script(frame, argument.value!), true);
    else if (argument.value !== undefined && /^-(?:command|callback|proc)$/.test(args[index - 1]?.value ?? ''))
      callCommand(walk, frame, [argument, UNKNOWN]);
  }
  const method = args[0]?.value ?? '';
  const called = ['new', 'create', 'destroy'].includes(method)
    ? [...procs.methods.values()].flat()
    : (procs.methods.get(method) ?? []);
  for (const proc of called) callProc(walk, frame, proc, procs.methods.has(method) ? args.slice(1) : [UNKNOWN]);
}

/** Any of the script's procs and methods may run. */
export function callAny(walk: Walk, frame: Frame): void {
  for (const proc of walk.world.procs.all())
    if (!REACHES_UP.test(proc.body) || /upvar\s+#0/.test(proc.body)) callProc(walk, frame, proc, [UNKNOWN]);
}

/** `construct` walks the command as a control structure, if it is one. */
export function callCommand(
  walk: Walk,
  frame: Frame,
  [first, ...args]: Argument[],
  construct = (): boolean => false,
): void {
  const { procs } = walk.world;
  const name = first?.value;
  if (name === undefined) {
    if (first?.expand) return walk.anything();
    if (!frame.library && !procs.methods.has(args[0]?.value ?? '')) callAny(walk, frame);
    return callOpaque(walk, frame, args, true);
  }
  for (const [defined, proc] of walk.effects.procs) {
    if (defined !== name && !defined.endsWith(`::${name}`)) continue;
    walk.effects.pure = false;
    if (proc) callProc(walk, frame, proc, args);
  }
  const own = procs.ownName(frame.namespace, name);
  if (own !== undefined) {
    if (procs.lost.has(own)) walk.effects.pure = false;
    for (const proc of [procs.defined.get(own) ?? [], procs.lost.get(own) ?? []].flat())
      callProc(walk, frame, proc, args);
    return;
  }
  const key = `${frame.namespace} ${name}`;
  const found = procs.found.get(key);
  if (!found) walk.questions.set(key, [frame.namespace, name]);
  const plain = name.startsWith('::') ? name.slice(2) : name;
  const core = CORE.get(plain);
  const origin = found?.origin ?? '';
  if (
    core &&
    !procs.named.has(`::${plain}`) &&
    (origin === '' || origin === `::${plain}` || origin.startsWith('::tclrun::'))
  )
    return core(walk, frame, args, construct);
  if (!found) return;
  const subcommand = found.subcommands?.get(args[0]?.value ?? '');
  if (subcommand !== undefined && subcommand !== origin)
    return callCommand(walk, frame, [known(subcommand), ...args.slice(1)]);
  if (found.proc && procs.named.has(origin)) return callProc(walk, frame, found.proc, args);
  if (found.target !== undefined && found.target !== name) callCommand(walk, frame, [known(found.target), UNKNOWN]);
  // Only one level of a library is read, as its depths are its own affair.
  if (found.proc && !frame.library && !origin.startsWith('::tclrun::')) callProc(walk, frame, found.proc, args, true);
  callOpaque(walk, frame, args, name.includes('::') || found.subcommands !== undefined);
}
