// Everything that tclrun and the agent say to each other. The types hold the TypeScript to these tables, and the lint
// holds the Tcl to them.
import type { TclValue } from '../tcl/list.js';
import * as core from './core.js';
import * as debug from './debug.js';
import * as hosts from './hosts.js';
import * as inputs from './inputs.js';
import * as keepAlive from './keep-alive.js';
import * as live from './live.js';
import * as observe from './observe.js';
import * as outside from './outside.js';
import * as secrets from './secrets.js';
import * as skip from './skip.js';

interface Signature {
  /** The names of the words. One that ends in `?` is optional, and one that starts with `...` takes the rest. */
  words: readonly string[];
}

interface InModule {
  /** The namespace under ::tclrun. It is empty for ::tclrun itself. */
  module: string;
}

/** What the agent sends with `Ask`, which waits for an answer, or with `Tell`, which does not. */
export const MESSAGES = {
  ...core.MESSAGES,
  ...hosts.MESSAGES,
  ...outside.MESSAGES,
  ...inputs.MESSAGES,
  ...secrets.MESSAGES,
  ...debug.MESSAGES,
  ...observe.MESSAGES,
  ...live.MESSAGES,
} satisfies Record<string, Signature>;

/** The procs that tclrun calls while the agent waits. Those marked `quietly` are run through `Quietly`. */
export const CALLS = {
  ...core.CALLS,
  ...hosts.CALLS,
  ...outside.CALLS,
  ...secrets.CALLS,
  ...debug.CALLS,
  ...observe.CALLS,
  ...keepAlive.CALLS,
  ...live.CALLS,
  ...skip.CALLS,
} satisfies Record<string, Signature & InModule & { quietly?: true }>;

/** The variables of the agent that tclrun sets. */
export const SETTINGS = { ...core.SETTINGS, ...debug.SETTINGS, ...observe.SETTINGS } satisfies Record<string, InModule>;

export type Message = keyof typeof MESSAGES;
export type Call = keyof typeof CALLS;
export type Setting = keyof typeof SETTINGS;

/** A tuple with one `Value` for each of the names. */
type Words<Names, Value> = Names extends readonly [infer First, ...infer Rest]
  ? First extends `...${string}`
    ? Value[]
    : First extends `${string}?`
      ? [Value?, ...Words<Rest, Value>]
      : [Value, ...Words<Rest, Value>]
  : [];

type NamesOf<Name extends Call> = (typeof CALLS)[Name]['words'];
type NamesAfterLevel<Name extends Call> = NamesOf<Name> extends readonly ['level', ...infer Rest] ? Rest : never;

export type MessageWords<Verb extends Message> = Words<(typeof MESSAGES)[Verb]['words'], string>;
export type CallWords<Name extends Call> = Words<NamesOf<Name>, TclValue>;

/** The calls whose first word is a level, which `InFrame` can supply. */
export type FrameCall = { [Name in Call]: NamesOf<Name>[0] extends 'level' ? Name : never }[Call];
export type FrameCallWords<Name extends FrameCall> = Words<NamesAfterLevel<Name>, TclValue>;

function qualified({ module }: InModule, name: string): string {
  return module ? `${module}::${name}` : name;
}

/** The full name of a proc in the host. */
export function procName(name: Call): string {
  return `::tclrun::${qualified(CALLS[name], name)}`;
}

/** The name of a setting's variable, relative to ::tclrun. */
export function settingName(name: Setting): string {
  return qualified(SETTINGS[name], name);
}
