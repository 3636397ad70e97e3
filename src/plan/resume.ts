import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Checkpoint, RunRecord } from '../../checkpoints/format.js';
import type { StoredRun } from '../../checkpoints/index.js';
import { ProgressFile } from '../../checkpoints/progress-file.js';
import { shortPath } from '../cli/shell-words.js';
import { findHost, type Host } from '../hosts/index.js';
import { builtInNames, keepsToolState } from '../hosts/profile.js';
import { followEdits } from '../instrument/breakpoints.js';
import { readSourceFile } from '../instrument/sources.js';
import { Refusal } from '../refusal.js';
import type { Source } from '../tcl/source.js';
import { settingsInArguments } from './arguments.js';
import { changedInputs, inputsAt } from './changed-inputs.js';
import { environmentChanges, environmentOnResume } from './environment.js';
import { lostMessage, restartMessage } from './messages.js';
import type { Plan } from './plan.js';
import { positionOf, runningFrames } from './position.js';
import { planRecovery, recoveryNotes } from './recovery.js';
import { checkedBreaks, checkedInit, type Request, resolveEnd } from './request.js';
import { carryOver, checkEdits, endedAtStop, mainFileOf, type Resumption, rewindAdvice } from './resumption.js';
import { fingerprint, hasOtherSettings, splitSettings, type Setting } from './settings.js';
import { arrive } from './travel/index.js';

/** Which checkpoint a run resumes from, and how. */
export interface ResumeMode {
  /** A checkpoint's id or label. Default: the newest. */
  at?: string;
  /** The command that `--from` named. */
  command?: number;
  /** Resumes in a new run, and leaves this one whole. */
  branches?: boolean;
  /** A scheduler gives the same flags each time, and `--set` must not undo what the script has done since. */
  repeatsFlags?: boolean;
}

/** The changes that a request makes to the record of a run that is resumed. */
function amendments(
  { record }: StoredRun,
  request: Request,
  main: Source,
  resumption: Resumption | undefined,
): Partial<RunRecord> & Pick<RunRecord, 'host'> {
  const follow = (texts: string[]): string[] => (resumption ? followEdits(texts, resumption.changes) : texts);
  return {
    breaks: [
      ...new Set([...follow(request.dropsBreaks ? [] : record.breaks), ...checkedBreaks(request.breaks ?? [], main)]),
    ],
    boundBreaks: record.boundBreaks && follow(record.boundBreaks),
    init: checkedInit(request.init ?? record.init),
    host:
      request.profile?.spec ??
      (request.host === undefined ? record.host : findHost(request.host, request.environment).spec),
    autosave: request.autosave === undefined ? record.autosave : request.autosave,
  };
}

function settingChanges(
  { record }: StoredRun,
  given: Setting[],
  { branches, repeatsFlags }: ResumeMode,
): Partial<RunRecord> {
  const known = record.givenSettings ?? [];
  // Settings that are still in the record were meant for the newest checkpoint, and a branch may start at another.
  const waiting = branches ? [] : (record.settings ?? []);
  const fresh = repeatsFlags ? given.filter((setting) => !known.includes(fingerprint(setting))) : given;
  const settings = [...waiting, ...fresh];
  return {
    settings: settings.length > 0 ? settings : undefined,
    givenSettings: repeatsFlags && given.length > 0 ? given.map(fingerprint) : record.givenSettings,
  };
}

/** The checkpoint with its stacks and position as they are in the edited files. */
function movedCheckpoint({ checkpoint, edits, files, anonymous }: Resumption): Checkpoint {
  const sources = [...files.map((file) => file.source), ...anonymous];
  return {
    ...checkpoint,
    stacks: edits.stacks,
    position: positionOf(edits.stacks, (id) => sources.find((source) => source.id === id)),
  };
}

/** After anything but a stop: where the run goes on, what it repeats, and what it lacks. */
function restartNotes(
  run: StoredRun,
  main: Source,
  checkpoint: Checkpoint | undefined,
  moved: Checkpoint | undefined,
): string[] {
  const { status, failure, firstCommand } = run.record;
  if (endedAtStop(run, checkpoint)) return [];
  const reached = failure?.position.command ?? (status === 'paused' ? undefined : new ProgressFile(run).read());
  // Edits may have added or removed commands before the checkpoint.
  const shift = moved && checkpoint ? moved.position.command - checkpoint.position.command : 0;
  const lost = status !== 'paused' && checkpoint?.lost.length ? [lostMessage(checkpoint.lost)] : [];
  return [
    restartMessage(
      { checkpoint: moved, main, firstCommand, reached: reached && Math.min(reached + shift, main.commandCount) },
      'present',
    ),
    ...lost,
  ];
}

function checkResumable(run: StoredRun, checkpoint: Checkpoint | undefined, { branches }: ResumeMode): void {
  const { id, status, folder } = run.record;
  if (!branches && status === 'finished') throw new Refusal(`Run ${id} has finished in the meantime.`);
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new Refusal(
      `The run's folder ${folder} is gone. Resume in the folder that it was moved to, make it again, or start a new run.`,
    );
  if (!checkpoint && run.record.hiddenArgs)
    throw new Refusal(
      `Run ${id} has no checkpoint, and its arguments held a secret and were not kept. Start a new run.`,
    );
  const written = branches && run.isLive() ? checkpoint?.files.find(({ mode }) => mode === 'write') : undefined;
  if (written)
    throw new Refusal(
      `Run ${id} is in use, and both would write to ${shortPath(written.path)}. Wait for it, or stop it.`,
    );
}

/** Refuses a host that cannot restore the design that another tool has saved. */
function checkToolState(checkpoint: Checkpoint, profile: Host, force: boolean): void {
  const { name } = checkpoint.host;
  if (name === profile.name || !keepsToolState(name) || !builtInNames().includes(profile.name)) return;
  if (!force)
    throw new Refusal(
      `The checkpoint holds the state of ${name}, which ${profile.name} cannot restore. Go on with --host ${name}, or without that state by --force.`,
    );
  checkpoint.lost.push(`the state of ${name}`);
}

function isAtPause({ reason, stacks }: Checkpoint): boolean {
  return (reason === 'pause' || reason === 'to') && runningFrames(stacks).at(-1)!.site.phase === 'call';
}

/** Plans to resume a run from a checkpoint, or from its first command when it has none. */
export async function planResumeOf(found: StoredRun, request: Request, mode: ResumeMode = {}): Promise<Plan> {
  const { run, isBranch, notes, warnings, settings = [] } = await arrive(found, request, mode.at);
  const plan = await planInPlace(run, request, isBranch ? { ...mode, at: undefined, branches: false } : mode);
  if (settings.length > 0) plan.run.update({ settings: [...settings, ...(plan.run.record.settings ?? [])] });
  return { ...plan, notes: [...notes, ...(plan.notes ?? [])], warnings: [...warnings, ...(plan.warnings ?? [])] };
}

async function planInPlace(found: StoredRun, request: Request, mode: ResumeMode): Promise<Plan> {
  const release = mode.branches ? undefined : await found.lock();
  try {
    const { record } = found;
    const opened = found.open(mode.at);
    checkResumable(found, opened, mode);
    // A branch starts exactly where the user has said.
    const isAsSaid = mode.branches && !request.skips;
    const recovery = isAsSaid
      ? opened && { resumption: carryOver(found, opened) }
      : planRecovery(found, opened, request);
    const resumption = recovery?.resumption;
    const checkpoint = resumption?.checkpoint;
    if (resumption) checkEdits(found, resumption, request.force ?? false);
    const script = resumption ? mainFileOf(resumption) : readSourceFile(record.script, record.encoding);
    const moved = resumption && movedCheckpoint(resumption);
    const to = resolveEnd(script.source, request.to, moved?.position.command ?? record.firstCommand ?? 1);
    const { plain, secret } = splitSettings(request.settings ?? [], script.source, checkpoint);
    const { environment = process.env } = request;
    const read = checkpoint && inputsAt(found, checkpoint)?.variables;
    const changes = {
      ...amendments(found, request, script.source, resumption),
      ...settingChanges(found, plain, mode),
      supersededBy: undefined,
      ...environmentOnResume(record, mode.branches || !checkpoint ? read : record.readVariables, environment),
    };
    const profile = request.profile ?? findHost(changes.host, request.environment);
    if (resumption) checkToolState(resumption.checkpoint, profile, request.force ?? false);
    // A console's environment also has what the script itself has set.
    const warnings = request.profile ? [] : environmentChanges(record, read, environment);
    if (checkpoint && mode.repeatsFlags && hasOtherSettings(record, request.settings))
      warnings.push(
        `Run ${record.id} was given other values by --set, and what the script made of those stays. For a run of its own, leave out --resume.`,
      );
    if (checkpoint) warnings.push(...changedInputs(found, checkpoint, environment));
    const notes = [
      ...(resumption ? [...resumption.notes, ...rewindAdvice(found, resumption)] : []),
      ...(recovery && moved ? recoveryNotes(found, recovery, moved) : []),
      ...(mode.branches || request.skips ? [] : restartNotes(found, script.source, checkpoint, moved)),
    ];
    if (mode.command !== undefined && moved && moved.position.command !== mode.command)
      notes.push(
        `After the edits, what was command ${mode.command} is command ${moved.position.command}. The run goes on there.`,
      );
    if (request.value !== undefined && !mode.repeatsFlags && !request.skips && !(checkpoint && isAtPause(checkpoint)))
      notes.push('No pause is waiting here, so --value is not used.');
    if (request.store === undefined && dirname(found.store.folder) !== record.folder)
      notes.push(`The store was moved or copied. The run goes on in its own folder, ${record.folder}.`);
    const run = mode.branches ? found.branch(checkpoint!) : found;
    if (mode.branches)
      notes.push(
        `Run ${run.record.id} starts at command ${moved!.position.command}, from checkpoint ${checkpoint!.id} of run ${record.id}, which stays as it is.`,
      );
    const isChanged = Object.entries(changes).some(
      ([key, value]) => !isDeepStrictEqual(run.record[key as keyof RunRecord], value),
    );
    if (isChanged) run.update(changes);
    const skip =
      !resumption && record.firstCommand
        ? { index: script.source.indexOf(record.firstCommand), isBare: record.isBare ?? false }
        : undefined;
    return {
      run,
      profile,
      script,
      resumption,
      skip,
      to,
      value: request.value,
      force: request.force,
      secretSettings: [...settingsInArguments(record, request.args), ...secret],
      notes,
      warnings,
    };
  } catch (error) {
    release?.();
    throw error;
  }
}
