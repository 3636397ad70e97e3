/** Finds out which command a name means, and walks a call of it. */
import { callAny, callOpaque, callProc } from './calls.js';
import { CORE_HANDLERS } from './core-commands.js';
import type { Frame } from './effect-recorder.js';
import type { CommandDescription } from './procs.js';
import { type Argument, knownArgument, UNKNOWN, type Walker } from './walker.js';

const isAgents = (origin: string): boolean => origin.startsWith('::tclrun::');

/** A proc that the walked command itself defines may be the one that is called, and it does not exist yet. */
function callJustDefined(walk: Walker, frame: Frame, name: string, args: Argument[]): void {
  for (const [defined, proc] of walk.effects.procs) {
    if (defined !== name && !defined.endsWith(`::${name}`)) continue;
    walk.effects.pure = false;
    if (proc) callProc(walk, frame, proc, args);
  }
}

/** A command of the script's own may have any of the definitions that were taken or skipped. */
function callOwn(walk: Walker, frame: Frame, fullName: string, args: Argument[]): void {
  const { defined, lost } = walk.state.procs;
  if (lost.has(fullName)) walk.effects.pure = false;
  for (const proc of [defined.get(fullName) ?? [], lost.get(fullName) ?? []].flat()) callProc(walk, frame, proc, args);
}

/** A command that only the interpreter knows: an ensemble, an alias, or a command of a package or the host. */
function callDescribed(walk: Walker, frame: Frame, name: string, command: CommandDescription, args: Argument[]): void {
  const { origin, proc, subcommands, target } = command;
  const subcommand = subcommands?.get(args[0]?.value ?? '');
  if (subcommand !== undefined && subcommand !== origin)
    return walk.call(frame, [knownArgument(subcommand), ...args.slice(1)]);
  if (proc && walk.state.procs.named.has(origin)) return callProc(walk, frame, proc, args);
  if (target !== undefined && target !== name) walk.call(frame, [knownArgument(target), UNKNOWN]);
  // Only one level of a library is read, as deeper calls are unlikely to touch the script's variables.
  if (proc && !frame.library && !isAgents(origin)) callProc(walk, frame, proc, args, true);
  callOpaque(walk, frame, args, name.includes('::') || subcommands !== undefined);
}

export function dispatch(walk: Walker, frame: Frame, [first, ...args]: Argument[], walkConstruct: () => boolean): void {
  const { procs } = walk.state;
  const name = first?.value;
  if (name === undefined) {
    if (first?.expand) return walk.anything();
    // A computed name is taken for an object if a method's name follows it, and otherwise for any proc.
    if (!frame.library && !procs.methods.has(args[0]?.value ?? '')) callAny(walk, frame);
    return callOpaque(walk, frame, args, true);
  }
  callJustDefined(walk, frame, name, args);
  const ownName = procs.ownName(frame.namespace, name);
  if (ownName !== undefined) return callOwn(walk, frame, ownName, args);

  const key = `${frame.namespace} ${name}`;
  const description = procs.descriptions.get(key);
  if (!description) walk.questions.set(key, [frame.namespace, name]);
  const plainName = name.replace(/^::/, '');
  const handler = CORE_HANDLERS.get(plainName);
  const origin = description?.origin ?? '';
  const isTcls = origin === '' || origin === `::${plainName}` || isAgents(origin);
  if (handler && isTcls && !procs.named.has(`::${plainName}`)) handler(walk, frame, args, walkConstruct);
  else if (description) callDescribed(walk, frame, name, description, args);
}
