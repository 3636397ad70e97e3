// Finds the run that `--resume`, or a `resume` without an id, means.
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { findRun, findRuns, requireRun, type StoredRun } from '../../checkpoints/index.js';
import { isUnder, moveOf, placeOf } from '../../checkpoints/moves.js';
import { Refusal } from '../refusal.js';
import { hasArguments, haveSameArguments } from './arguments.js';
import { differingVariables, haveSameEnvironment, isTask, listNames, wasMadeFor } from './environment.js';
import { resumeCommand } from './messages.js';
import type { Request, ResumeRequest, RunRequest } from './request.js';
import { hasOtherSettings } from './settings.js';
import { mapperFor } from './travel/index.js';

const isFinished = ({ record }: StoredRun): boolean => record.status === 'finished';

/**
 * Jobs often share one script and have a folder each. Such a job must not take the run of the folder above for its
 * own. Someone who has only gone down into the script's folder does mean that run.
 */
function belongsToFolderAbove(run: StoredRun): boolean {
  const [here, home] = [`${process.cwd()}/`, `${dirname(run.store.folder)}/`];
  const { script } = placeOf(run);
  return here !== home && here.startsWith(home) && `${dirname(script)}/` !== home && !script.startsWith(here);
}

/** Jobs that have a folder each may share a store as well as a script. A run in the script's own folder is anyone's. */
function belongsToOtherJob(run: StoredRun, here: string): boolean {
  const { script, folder } = placeOf(run);
  return folder !== here && existsSync(folder) && !isUnder(script, folder) && !isUnder(script, here);
}

/** A script with links of several names may tell from the name what to do. */
function isCalledOtherwise(run: StoredRun, name: string): boolean {
  const { script } = placeOf(run);
  if (basename(run.record.scriptArgument) === basename(name) || !existsSync(script)) return false;
  return /argv0|info script/.test(readFileSync(script, 'latin1'));
}

/** In a copied folder, the arguments may name either the old one or the new. */
function fitsArguments(run: StoredRun, args: string[]): boolean {
  const move = moveOf(run);
  const moved = move ? mapperFor(run, move).data(run.record.args) : run.record.args;
  return hasArguments(run.record, args) || hasArguments({ ...run.record, args: moved }, args);
}

/** The variables by which the request's environment is not that of the run. */
function differences(run: StoredRun, { environment = process.env }: Request): string[] {
  const { record } = run;
  const expected = record.status === 'running' ? record.namedVariables : {};
  const hashed = { ...expected, ...record.taskVariables, ...record.readVariables };
  const [atOld, atNew] = [record, placeOf(run)].map(({ folder }) => differingVariables(hashed, environment, folder));
  return atOld?.filter((name) => atNew?.includes(name)) ?? [];
}

export function fitsEnvironment(run: StoredRun, request: Request): boolean {
  return differences(run, request).length === 0;
}

function haveSameCommand(one: StoredRun, other: StoredRun): boolean {
  return (
    isDeepStrictEqual(placeOf(one), placeOf(other)) &&
    haveSameArguments(one.record, other.record) &&
    !isCalledOtherwise(one, other.record.scriptArgument)
  );
}

/** The id of the run that has done the same work to its end since this one stopped. To go on would overwrite its results. */
export function successorOf(run: StoredRun, runs: StoredRun[]): string | undefined {
  const { status, updated, supersededBy } = run.record;
  if (status === 'running') return undefined;
  const isSuccessor = (other: StoredRun): boolean =>
    isFinished(other) &&
    other.record.updated > updated &&
    haveSameCommand(run, other) &&
    haveSameEnvironment(run.record, other.record);
  return supersededBy ?? runs.find(isSuccessor)?.record.id;
}

export interface Choice {
  /** The run to go on with. */
  run?: StoredRun;
  /** The newest run that matches, if that has finished. */
  finished?: StoredRun;
  /** Without a run to go on with: why an unfinished one was passed over. */
  warnings?: string[];
}

/** For `--resume`: looks among the runs of the request's script and arguments for one with its environment. */
export function chooseRun(request: RunRequest): Choice {
  const { store: named, script, args, folder = process.cwd(), environment = process.env } = request;
  // `findRun` refuses a damaged record, which must not pass for no run at all.
  findRun({ named }, script, { unfinished: true });
  const all = findRuns({ named }, script).filter(
    (run) =>
      fitsArguments(run, args) &&
      !isCalledOtherwise(run, request.scriptArgument ?? script) &&
      (Boolean(named) || !belongsToFolderAbove(run)),
  );
  const local = all.filter((run) => placeOf(run).folder === folder);
  const runs = local.length > 0 ? local : all.filter((run) => !belongsToOtherJob(run, folder));
  // That a run outside any job array has finished says nothing of a task's work.
  const matching = runs
    .filter((run) => fitsEnvironment(run, request))
    .filter((run) => !isFinished(run) || run.record.taskVariables || !isTask(environment));
  const hasSameSettings = ({ record }: StoredRun): boolean => !hasOtherSettings(record, request.settings);
  const finished = matching.filter(hasSameSettings).slice(0, 1).find(isFinished);
  const open = matching.filter((each) => !isFinished(each) && !successorOf(each, runs));
  const best = open.some(hasSameSettings) ? open.filter(hasSameSettings) : open;
  const run = best.find(({ record }) => wasMadeFor(record, environment)) ?? best[0];
  if (run) return { run, finished };
  const other = runs.find((each) => !isFinished(each) && !successorOf(each, runs));
  if (!other) return { finished };
  const names = listNames(differences(other, request));
  const offered = other.record.status === 'running' ? '' : ` To go on with that one: ${resumeCommand(other)}`;
  return {
    finished,
    warnings: [
      `Starting a new run, because the environment differs from that of run ${other.record.id} in ${names}.${offered}`,
    ],
  };
}

/** Of the runs that differ from the first only in their environment, the one that has the request's. Else the first. */
function preferOwn(first: StoredRun, runs: StoredRun[], request: Request): StoredRun {
  return runs.find((run) => haveSameCommand(first, run) && fitsEnvironment(run, request)) ?? first;
}

/** The run that `resume --unless-finished` asks about. */
export function newestRun(request: ResumeRequest): StoredRun | undefined {
  const options = { named: request.store };
  const newest = findRun(options, request.target);
  return newest && preferOwn(newest, findRuns(options, request.target), request);
}

/** The run that `resume` goes on with. One that a finished run has superseded is taken only by its id. */
export function requireUnfinished(request: ResumeRequest): StoredRun {
  const { store: named, target } = request;
  const newest = requireRun({ named }, target, { unfinished: true });
  if (newest.record.id === target) return newest;
  const runs = findRuns({ named }, target).filter(({ store }) => store.folder === newest.store.folder);
  const open = runs.filter((run) => !isFinished(run) && !successorOf(run, runs));
  // Folders may share a store.
  const first = open.find((run) => placeOf(run).folder === process.cwd()) ?? open[0];
  if (first) return preferOwn(first, open, request);
  const id = successorOf(newest, runs) ?? newest.record.id;
  throw new Refusal(
    `There is nothing to resume: run ${id} of ${newest.record.scriptArgument} has finished since run ${newest.record.id} stopped. To go on with the older one all the same: ${resumeCommand(newest)}`,
    { code: 'NO_RUN' },
  );
}
