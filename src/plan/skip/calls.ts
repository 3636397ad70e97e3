/** Walks calls of procs, and of commands whose code cannot be seen. */
import type { Frame } from './effect-recorder.js';
import { splitElement } from './names.js';
import { asList, type Proc } from './procs.js';
import { type Argument, UNKNOWN, type Walker } from './walker.js';

const REACHES_UP = /\bup(?:var|level)\b/;
/** A proc that is walked with more sets of arguments than this is walked with unknown ones. */
const MAX_VARIANTS = 200;
const VARIABLE_OPTION = /^-\w*var(?:iable|name)?$/i;
const CALLBACK_OPTION = /^-(?:command|callback|proc)$/;

/** The parameters whose values are known in a call. */
function bindConstants(proc: Proc, args: Argument[]): Map<string, string> {
  const constants = new Map<string, string>();
  const formals = (asList(proc.formals) ?? []).map((formal) => asList(formal) ?? []);
  for (const [index, [name = '', fallback]] of formals.entries()) {
    const argument = args[index];
    if (argument?.expand || (name === 'args' && index === formals.length - 1)) break;
    const value = argument ? argument.value : fallback;
    if (value !== undefined) constants.set(name, value);
  }
  return constants;
}

/** Walks a proc's body, once for each set of arguments. That also ends recursion. */
export function callProc(walk: Walker, caller: Frame, proc: Proc, args: Argument[], library = false): void {
  const reachesUp = REACHES_UP.test(proc.body);
  const seen = walk.seen.get(proc) ?? new Set<string>();
  walk.seen.set(proc, seen);
  walk.data(args);
  if (seen.size > MAX_VARIANTS) args = [UNKNOWN];
  // What a proc does to its caller depends on what the names mean there.
  const above = reachesUp
    ? [caller.namespace, caller.proc?.body.length, args.map(({ name }) => name && caller.links?.get(name))]
    : [];
  const variant = JSON.stringify([args.map(({ value, expand }) => value ?? expand), above]);
  if (seen.has(variant)) return;
  seen.add(variant);
  const constants = bindConstants(proc, args);
  const frame: Frame = { namespace: proc.namespace, links: new Map(), constants, caller, proc, library };
  walk.maybe(() => walk.script(frame, proc.body, proc.commands), library);
}

/** Takes an argument for the name of a variable that may be set, if the script has one of that name. */
function mayName(walk: Walker, frame: Frame, { name }: Argument): void {
  if (name === undefined || !/^[\w:]+(?:\(.*\))?$/.test(name)) return;
  const exists = walk
    .targets(frame, name)
    .some(
      (target) => target && (walk.state.variables.own.has(splitElement(target)[0]) || walk.effects.writes.has(target)),
    );
  if (exists) walk.write(frame, name);
}

/** The value of an argument that looks like a script. */
function blockOf({ value, written }: Argument): string | undefined {
  return value !== undefined && /^[{"$]/.test(written) && /\S\s+\S|^\s/.test(value) ? value : undefined;
}

/** Whether the arguments look like those of `foreach_in_collection variable items body`. */
function looksLikeLoop(args: Argument[]): boolean {
  const last = args.length > 2 ? args.at(-1) : undefined;
  return (
    last !== undefined && blockOf(last) !== undefined && last.written.startsWith('{') && /[\n$[;]/.test(last.written)
  );
}

/**
 * Walks a command whose code cannot be seen. It may run its blocks, call the procs that it is given, and set the
 * variables that it is told to. With `takesNames`, any argument may name such a variable.
 */
export function callOpaque(walk: Walker, frame: Frame, args: Argument[], takesNames = false): void {
  const { procs } = walk.state;
  walk.effects.pure = false;
  const loops = looksLikeLoop(args);
  for (const [index, argument] of args.entries()) {
    const option = args[index - 1]?.value ?? '';
    if (takesNames || (loops && index === 0) || VARIABLE_OPTION.test(option)) mayName(walk, frame, argument);
    const block = blockOf(argument);
    // It may as well be data, so only what it plainly names counts.
    if (block !== undefined) walk.maybe(() => walk.script(frame, block), true);
    else if (argument.value !== undefined && CALLBACK_OPTION.test(option)) walk.call(frame, [argument, UNKNOWN]);
  }
  // The command may be an object or a class.
  const method = args[0]?.value ?? '';
  const called = ['new', 'create', 'destroy'].includes(method)
    ? [...procs.methods.values()].flat()
    : (procs.methods.get(method) ?? []);
  for (const proc of called) callProc(walk, frame, proc, procs.methods.has(method) ? args.slice(1) : [UNKNOWN]);
}

/** Any of the script's procs and methods may run. */
export function callAny(walk: Walker, frame: Frame): void {
  for (const proc of walk.state.procs.all())
    if (!REACHES_UP.test(proc.body) || /upvar\s+#0/.test(proc.body)) callProc(walk, frame, proc, [UNKNOWN]);
}
