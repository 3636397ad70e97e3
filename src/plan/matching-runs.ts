// Finds the run that `--resume`, or a `resume` without an id, means.
import { dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { findRun, findRuns, requireRun, type StoredRun } from '../../checkpoints/index.js';
import { moveOf, placeOf } from '../../checkpoints/moves.js';
import { Refusal } from '../refusal.js';
import { hasArguments, haveSameArguments } from './arguments.js';
import { differingVariables, haveSameEnvironment, isTask, listNames, wasMadeFor } from './environment.js';
import { resumeCommand } from './messages.js';
import type { Request, ResumeRequest, RunRequest } from './request.js';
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
  return isDeepStrictEqual(placeOf(one), placeOf(other)) && haveSameArguments(one.record, other.record);
}

/** The run that has done the same work to its end since this one stopped. To go on would overwrite its results. */
function successorOf(run: StoredRun, runs: StoredRun[]): StoredRun | undefined {
  if (run.record.status === 'running') return undefined;
  return runs.find(
    (other) =>
      isFinished(other) &&
      other.record.updated > run.record.updated &&
      haveSameCommand(run, other) &&
      haveSameEnvironment(run.record, other.record),
  );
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
    (run) => fitsArguments(run, args) && (Boolean(named) || !belongsToFolderAbove(run)),
  );
  const local = all.filter((run) => placeOf(run).folder === folder);
  const runs = local.length > 0 ? local : all;
  // That a run outside any job array has finished says nothing of a task's work.
  const matching = runs
    .filter((run) => fitsEnvironment(run, request))
    .filter((run) => !isFinished(run) || run.record.taskVariables || !isTask(environment));
  const finished = matching.slice(0, 1).find(isFinished);
  const open = matching.filter((each) => !isFinished(each) && !successorOf(each, runs));
  const run = open.find(({ record }) => wasMadeFor(record, environment)) ?? open[0];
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
  const { id, scriptArgument } = (successorOf(newest, runs) ?? newest).record;
  throw new Refusal(
    `There is nothing to resume: run ${id} of ${scriptArgument} has finished since run ${newest.record.id} stopped. To go on with the older one all the same: ${resumeCommand(newest)}`,
    { code: 'NO_RUN' },
  );
}
