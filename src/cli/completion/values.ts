import { basename } from 'node:path';
import type { Command } from '@oclif/core';
import { findRuns, type StoredRun } from '../../../checkpoints/index.js';
import { listProfiles } from '../../hosts/listing.js';
import { isFile } from '../../hosts/programs.js';
import { readSource } from '../../tcl/decode.js';
import { findMarkers } from '../../tcl/markers.js';
import type { CommandClass } from '../base.js';
import { shortPath } from '../shell-words.js';

export type Choice = [word: string, meaning?: string];

export interface Offer {
  /** What the shell should add by itself. */
  paths?: 'files' | 'folders';
  choices?: Choice[];
}

/** What the command line says so far. */
export interface Context {
  /** A script, or a run's id. */
  target?: string;
  store?: string;
}

/** A damaged store or a half-written script offers nothing. The command itself will say what is wrong. */
function orNone<T>(find: () => T[]): T[] {
  try {
    return find();
  } catch {
    return [];
  }
}

const runsOf = ({ store, target }: Context): StoredRun[] => orNone(() => findRuns({ named: store }, target));

function runIds({ store }: Context): Choice[] {
  return runsOf({ store }).map(({ record }) => [record.id, `${shortPath(record.script)}, ${record.status}`]);
}

/** The labels that are written in the script, and those that its newest run met in other files or computed. */
function labels(context: Context): Choice[] {
  const [run] = runsOf(context);
  const script = context.target !== undefined && isFile(context.target) ? context.target : run?.record.script;
  const written = orNone(() => {
    if (script === undefined || !isFile(script)) return [];
    return findMarkers(readSource(script).source).map(({ name, label }): Choice => [label, name]);
  });
  return [...checkpoints(run).filter(([word]) => !/^\d+$/.test(word)), ...written];
}

function checkpoints(run: StoredRun | undefined): Choice[] {
  return orNone(() => run?.checkpoints() ?? []).flatMap(({ id, label, position }) => {
    const place = `${basename(position.file)}:${position.line}`;
    return [String(id), ...(label ? [label] : [])].map((word): Choice => [word, place]);
  });
}

/** A flag's values follow from the word that help shows for them, so a new flag needs nothing here. */
export function flagValues(flag: Command.Flag.Any | undefined, context: Context): Offer {
  if (flag?.type !== 'option') return {};
  if (flag.options) return { choices: flag.options.map((option) => [option]) };
  const shown = String(flag.helpValue);
  const plainWords = shown.split('|').flatMap((part): Choice[] => (/^[a-z]+$/.test(part) ? [[part]] : []));
  if (shown === 'POS') return { choices: labels(context) };
  if (shown === 'CHECKPOINT') return { choices: checkpoints(runsOf(context)[0]) };
  if (shown === 'DIR') return { paths: 'folders' };
  if (shown === 'HOST') return { paths: 'files', choices: listProfiles().map(({ name, summary }) => [name, summary]) };
  return { paths: /FILE|PATH/.test(shown) ? 'files' : undefined, choices: plainWords };
}

/** An argument takes a run when its help speaks of an id. Further words are the script's, unless the argument is a plural. */
export function argumentValues({ args = {}, strict }: CommandClass, index: number, context: Context): Offer {
  const all = Object.entries(args);
  const [, argument] = all[index] ?? all.find(([name]) => name.endsWith('s')) ?? [];
  if (!argument) return strict ? {} : { paths: 'files' };
  if (argument.options) return { choices: argument.options.map((option) => [option]) };
  return { paths: 'files', choices: /\bids?\b/i.test(argument.description ?? '') ? runIds(context) : [] };
}
