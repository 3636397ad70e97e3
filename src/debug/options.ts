// Turns the options of the library, and of an editor's launch, into what planning takes.
import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { DEFAULT_STORE } from '../../checkpoints/layout.js';
import { commandLine } from '../cli/shell-words.js';
import { isFile } from '../hosts/programs.js';
import { splitWords } from '../hosts/words.js';
import type { Request } from '../plan/index.js';
import type { Setting } from '../plan/settings.js';
import { Refusal } from '../refusal.js';
import { quote } from '../tcl/list.js';
import type { ExecutionOptions } from './api.js';

export function badOption(message: string): Refusal {
  return new Refusal(message, { code: 'BAD_OPTION' });
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isPlain(value: unknown): boolean {
  return ['string', 'number', 'bigint', 'boolean'].includes(typeof value);
}

function textOf(name: string, value: unknown): string {
  if (Array.isArray(value)) return value.map((each) => quote(textOf(name, each))).join(' ');
  if (isPlain(value)) return String(value);
  throw badOption(`The value of ${name} has no form in Tcl. Give a string, a number, a boolean or a list of those.`);
}

function settingsOf(variables: unknown): Setting[] {
  if (!isRecord(variables)) throw badOption('"variables" must be an object of names and values.');
  const flat = Object.entries(variables).flatMap(([name, value]) =>
    isRecord(value)
      ? Object.entries(value).map(([key, each]) => [`${name}(${key})`, each] as const)
      : [[name, value] as const],
  );
  return flat.map(([name, value]) => [name, textOf(name, value)]);
}

/** This process's environment with the changes. A null or undefined value removes a variable. */
function environmentWith(changes: unknown): NodeJS.ProcessEnv {
  if (!isRecord(changes)) throw badOption('"env" must be an object of names and values.');
  const environment = { ...process.env };
  for (const [name, value] of Object.entries(changes)) {
    if (value === null || value === undefined) delete environment[name];
    else if (isPlain(value) && /^[^=\0]+$/.test(name) && !String(value).includes('\0')) environment[name] = `${value}`;
    else throw badOption(`"env" cannot set ${name}. Give a plain name and a string, or null to remove the variable.`);
  }
  return environment;
}

export function positionOf(option: 'from' | 'to', position: unknown): string | undefined {
  if (position === undefined) return undefined;
  if (typeof position === 'string' || typeof position === 'number') return String(position);
  throw badOption(`"${option}" must be a command's number, "line:N" or a label.`);
}

export function checkFolder(cwd: string | undefined): void {
  if (cwd && !statSync(cwd, { throwIfNoEntry: false })?.isDirectory())
    throw badOption(`There is no folder ${cwd}. Correct "cwd".`);
}

/** A path as it is meant from `cwd`. The program's own folder never changes, as other runs may depend on it. */
export function pathFrom(cwd: string | undefined, path: string): string {
  return cwd ? resolve(cwd, path) : path;
}

/** A run is named by its id, which stays as it is, or by the path of its script. */
export function targetFrom(cwd: string | undefined, target: string | undefined): string | undefined {
  return target !== undefined && existsSync(pathFrom(cwd, target)) ? pathFrom(cwd, target) : target;
}

function hostFrom(cwd: string | undefined, host: string): string {
  if (!cwd) return host;
  const [program = '', ...rest] = isFile(resolve(cwd, host)) ? [host] : splitWords(host);
  const isPath = program.includes('/') || isFile(resolve(cwd, program));
  return isPath ? commandLine([resolve(cwd, program), ...rest]) : host;
}

export function requestOf(options: ExecutionOptions): Request {
  const { variables = {}, cwd, env, init, host, to } = options;
  if (typeof (cwd ?? '') !== 'string') throw badOption('"cwd" must be a string.');
  const environment = environmentWith(env ?? {});
  const store = (options.store ?? environment.TCLRUN_STORE) || (cwd && DEFAULT_STORE);
  return {
    init: init && pathFrom(cwd, init),
    host: host && hostFrom(cwd, host),
    store: store && pathFrom(cwd, store),
    to: positionOf('to', to),
    settings: settingsOf(variables),
    environment,
  };
}
