import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { openStore, requireRun, type StoredRun } from '../../checkpoints/index.js';
import { isSameFile, placeOf } from '../../checkpoints/moves.js';
import { DEFAULT_AUTOSAVE_SECONDS } from '../checkpoint-policy.js';
import { findHost, hostOfScript } from '../hosts/index.js';
import { readSourceFile, type SourceFile } from '../instrument/sources.js';
import { Refusal } from '../refusal.js';
import { resolvePosition } from '../tcl/position.js';
import { environmentAtStart } from './environment.js';
import { chooseRun, requireUnfinished } from './matching-runs.js';
import { resumeCommand } from './messages.js';
import type { Plan } from './plan.js';
import { positionAt } from './position.js';
import { checkedBreaks, checkedInit, resolveEnd, type ResumeRequest, type RunRequest } from './request.js';
import { planResumeOf } from './resume.js';
import { fingerprint, splitSettings } from './settings.js';
import { findStart, firstIndex, skipAdvice } from './start-point.js';
import { planUnattended } from './unattended.js';

export type { Request, ResumeRequest, RunRequest } from './request.js';

/** A tool's console plans in a way of its own. */
export interface Planner {
  planRun(request: RunRequest): Promise<Plan>;
  planResume(request: ResumeRequest): Promise<Plan>;
}

export const PLANNER: Planner = { planRun, planResume };

export async function planResume(request: ResumeRequest): Promise<Plan> {
  const { at, target } = request;
  const options = { named: request.store };
  if (at === undefined) {
    const run = requireUnfinished(request);
    // Without a whole checkpoint, the plain attempt says so.
    return (request.isRepeated && (await planUnattended(run, request))) || planResumeOf(run, request);
  }
  // A checkpoint's id refers to the run that `tclrun show` describes. A label may also be in an older run of the same
  // script, since a branch does not take its parent's checkpoints along.
  const newest = requireRun(options, target);
  const runs =
    target === newest.record.id
      ? []
      : newest.store.runs().filter((run) => placeOf(run).script === placeOf(newest).script);
  return planResumeOf(runs.find((run) => run.checkpoints().some(({ label }) => label === at)) ?? newest, request, {
    at,
    branches: true,
  });
}

/** Runs go by their script's path, so they are not found when that has moved without their store. */
function movedRunNote({ store, record }: StoredRun): string[] {
  const moved = store.runs().find((run) => {
    const { script } = placeOf(run);
    return run.record.status !== 'finished' && basename(script) === basename(record.script) && !existsSync(script);
  });
  if (!moved) return [];
  const { id, script, folder } = moved.record;
  const remedy = existsSync(folder)
    ? 'If it was moved, move it back to go on with that run.'
    : `If its folder was moved here, go on with: ${resumeCommand(moved)}`;
  return [`Run ${id} is not used: its script was ${script}, which is gone. ${remedy}`];
}

/** A script that asks the environment for its folder gets this name. */
function aliasOf(folder: string, { PWD = '' }: NodeJS.ProcessEnv): string | undefined {
  return PWD !== folder && PWD.startsWith('/') && isSameFile(PWD, folder) ? PWD : undefined;
}

function planNewRun(request: RunRequest, script: SourceFile, index: number): Plan {
  const { source } = script;
  const to = resolveEnd(source, request.to, source.numberOf(index));
  const profile = request.profile ?? findHost(request.host ?? hostOfScript(source), request.environment);
  const { args, encoding, autosave = DEFAULT_AUTOSAVE_SECONDS, isBare } = request;
  const { plain, secret } = splitSettings(request.settings ?? [], source);
  const record = {
    script: source.path!,
    scriptArgument: request.scriptArgument ?? request.script,
    args,
    folder: request.folder ?? process.cwd(),
    host: profile.spec,
    encoding,
    autosave,
  };
  const checked = { init: checkedInit(request.init), breaks: checkedBreaks(request.breaks ?? [], source) };
  const settings = plain.length > 0 ? { settings: plain, givenSettings: plain.map(fingerprint) } : {};
  const skipped = index > 0 ? { firstCommand: source.numberOf(index), isBare } : {};
  const run = openStore({ named: request.store, create: true }).create({
    ...record,
    ...checked,
    ...settings,
    ...skipped,
    folderAlias: aliasOf(record.folder, profile.environment),
    ...environmentAtStart(source.text, record.folder, profile.environment),
    status: 'running',
    position: positionAt(source, index),
  });
  const notes =
    request.value !== undefined && !request.resumes
      ? ['No pause is waiting in a new run, so --value is not used.']
      : [];
  if (request.resumes || (index > 0 && !isBare)) notes.push(...movedRunNote(run));
  return { run, profile, script, to, skip: { index, isBare: isBare ?? false }, secretSettings: secret, notes };
}

export async function planRun(request: RunRequest): Promise<Plan> {
  if (request.isBare && request.from === undefined)
    throw new Refusal('--bare says what --from takes from the commands that it skips. Add --from, or leave it out.');
  const script = readSourceFile(request.script, request.encoding);
  const { source } = script;
  const { run: unfinished, warnings = [] } = request.resumes ? chooseRun(request) : {};
  const resumed = unfinished && (await planUnattended(unfinished, request));
  if (resumed) return resumed;
  if (unfinished)
    warnings.push(`Starting a new run, because each checkpoint of run ${unfinished.record.id} is damaged.`);
  const from = request.from === undefined ? undefined : resolvePosition(source, request.from, 'from');
  const start =
    from && !request.isBare && !('command' in from && from.command === 1)
      ? findStart(request, source, from)
      : undefined;
  if (!start) {
    const advice = from && 'command' in from ? skipAdvice(request, from.command) : [];
    const plan = planNewRun(request, script, firstIndex(source, from));
    return { ...plan, notes: [...advice, ...(plan.notes ?? [])], warnings };
  }
  const { run, checkpoint } = start;
  // A live run is not branched from: its lock refuses a second runner.
  const branches = !run.isLive() && (run.record.status === 'finished' || checkpoint.id !== run.lastCheckpoint()!.id);
  return planResumeOf(run, request, {
    at: String(checkpoint.id),
    branches,
    command: from && 'command' in from ? from.command : undefined,
  });
}
