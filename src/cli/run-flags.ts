import { Flags, type Interfaces } from '@oclif/core';
import { observeFlags } from '../observe/flags.js';
import { Refusal } from '../refusal.js';
import type { Request } from '../plan/index.js';
import type { Extension } from '../session/extension.js';
import { StopRequests } from '../session/stop-requests.js';
import { parseDuration, TimeLimit } from '../session/time-limit.js';
import { quietFlag, storeFlag } from './flags.js';

/** The flags of every command that runs a script, anew or from a checkpoint. */
export const runFlags = {
  to: Flags.string({ summary: 'The last command to run: a number, line:N or a label.', helpValue: 'POS' }),
  break: Flags.string({
    summary:
      'Save and stop before a line or at the start of a proc. A line alone is in the main script. It is kept with the run.',
    helpValue: "'[FILE:]LINE [if EXPR]' | PROC",
    multiple: true,
  }),
  set: Flags.string({ summary: 'Set a global variable first.', helpValue: 'NAME=VALUE', multiple: true }),
  value: Flags.string({ summary: 'What the pending pause, or the skipped statement, returns.', helpValue: 'TEXT' }),
  init: Flags.string({ summary: 'Source this first, in every process of the run.', helpValue: 'FILE' }),
  host: Flags.string({
    summary:
      "The Tcl program to run in, or a profile file, perhaps with arguments. Default: the one in the script's header, else tclsh.",
    helpValue: 'HOST',
  }),
  autosave: Flags.string({ summary: 'Least time between automatic checkpoints. Default: 1', helpValue: 'SECONDS|off' }),
  'time-limit': Flags.string({
    summary: 'Stop at the first safe point after this long in this process, such as 90s, 45m or 8h.',
    helpValue: 'DURATION',
  }),
  'keep-alive': Flags.boolean({ summary: 'At a stop, also leave the process waiting. A resume attaches to it.' }),
  force: Flags.boolean({
    summary:
      'Go on although code that already ran or a design input has changed, or saved paths lead to an old folder.',
  }),
  relocate: Flags.boolean({
    summary: 'In a copied or moved folder, turn saved paths under the old folder into paths under the new one.',
  }),
  ...observeFlags,
  ...storeFlag,
  ...quietFlag,
};

export type RunFlags = Omit<Interfaces.InferredFlags<typeof runFlags>, 'json'>;

function parseSetting(text: string): [string, string] {
  const [, name, value] = /^([^=(]+(?:\(.*?\))?)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new Refusal(`--set ${text} is not understood. Write it as NAME=VALUE.`);
  return [name, value!];
}

function parseAutosave(text: string | undefined): number | null | undefined {
  if (text === undefined || text === 'off') return text && null;
  if (!/^(?:\d+\.?\d*|\.\d+)$/.test(text))
    throw new Refusal(`--autosave ${text} is not understood. Give a number of seconds, or off.`);
  return Number(text);
}

export function requestOf({ store, to, value, init, host, force, ...flags }: RunFlags): Request {
  // A wrong limit is refused now, before a run is made.
  if (flags['time-limit'] !== undefined) parseDuration(flags['time-limit']);
  return {
    store,
    to,
    value,
    init,
    host,
    force,
    relocates: flags.relocate,
    breaks: flags.break,
    settings: flags.set?.map(parseSetting),
    autosave: parseAutosave(flags.autosave),
  };
}

/** What stops a run from outside, other than a signal. The time limit counts from `start`, by `performance.now()`. */
export function outsideStops({ 'time-limit': limit }: Partial<RunFlags>, start: number): Extension[] {
  return [new StopRequests(), ...(limit === undefined ? [] : [new TimeLimit(start + parseDuration(limit))])];
}
