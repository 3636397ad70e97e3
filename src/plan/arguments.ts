// A run's record holds the script's arguments, unless one of them turns out to hold a secret.
import { isDeepStrictEqual } from 'node:util';
import type { RunRecord } from '../../checkpoints/format.js';
import { slowHash } from './environment.js';
import type { Setting } from './settings.js';

export function hashArguments(args: string[]): string {
  return slowHash(JSON.stringify(args));
}

export function hasArguments({ args: stored, hiddenArgs }: RunRecord, args: string[]): boolean {
  if (!hiddenArgs) return isDeepStrictEqual(stored, args);
  return stored.length === args.length && hiddenArgs.hash === hashArguments(args);
}

export function haveSameArguments(one: RunRecord, other: RunRecord): boolean {
  if (!other.hiddenArgs) return hasArguments(one, other.args);
  return one.hiddenArgs ? one.hiddenArgs.hash === other.hiddenArgs.hash : hasArguments(other, one.args);
}

/** A command line that has the run's arguments gives the transient values in them again. */
export function settingsInArguments(record: RunRecord, args: string[] | undefined): Setting[] {
  if (!record.hiddenArgs || !args || !hasArguments(record, args)) return [];
  return record.hiddenArgs.values.map(({ name, index, before, after }) => {
    const word = args[index] ?? '';
    return [name, word.slice(before, word.length - after)];
  });
}
