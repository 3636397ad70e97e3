// Lets a run go on in a copied or moved folder. The store there is rewritten once, and is then like any other.
import { existsSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { blobsOf } from '../../../checkpoints/blobs.js';
import type { Checkpoint, RunRecord } from '../../../checkpoints/format.js';
import type { StoredRun } from '../../../checkpoints/index.js';
import { dropKept, forgetKept, readKept } from '../../../checkpoints/kept.js';
import {
  isSameFile,
  isUnder,
  type Move,
  movedPath,
  moveOf,
  plainStorePath,
  widened,
} from '../../../checkpoints/moves.js';
import { shortPath } from '../../cli/shell-words.js';
import { Refusal } from '../../refusal.js';
import { inputsAt } from '../changed-inputs.js';
import { isSecretName, listNames, namedVariables, rehashed, tellsRunsApart } from '../environment.js';
import { statsOfFile } from '../file-versions.js';
import { lostMessage, resumeCommand } from '../messages.js';
import type { Request } from '../request.js';
import type { Setting } from '../settings.js';
import { CheckpointMapper, withNewPaths } from './checkpoint-mapper.js';
import { type OldPathsInFolder, oldPathsInFolder, relocateInFolder } from './folder-contents.js';
import { PathMapper } from './path-mapper.js';

/** A run in the folder where it is to go on, and what to tell the user about that. */
export interface Arrival {
  run: StoredRun;
  /** Set when the run is a new branch, because the original keeps its own. */
  isBranch?: boolean;
  notes: string[];
  warnings: string[];
  /** What makes variables of the environment lead to the new folder. */
  settings?: Setting[];
}

export function mapperFor({ record: { folder, folderAlias } }: StoredRun, move: Move): PathMapper {
  const to = movedPath(folder, move);
  return new PathMapper([move, ...(folderAlias && !isSameFile(folderAlias, to) ? [{ from: folderAlias, to }] : [])]);
}

/** A checkpoint as it would be after the run's move, if there is one. It is only fit to be looked at. */
export function seenFromHere(run: StoredRun, checkpoint: Checkpoint): Checkpoint {
  const move = moveOf(run);
  return move ? withNewPaths(run, checkpoint, mapperFor(run, move)) : checkpoint;
}

/** Where the store has stayed behind, the sign of a move is that the current folder has its own copy of the script. */
function moveToHere({ record: { folder, script }, store }: StoredRun): Move | undefined {
  const here = process.cwd();
  if (here === folder || !isUnder(script, folder) || isUnder(script, store.folder)) return undefined;
  const copy = join(here, relative(folder, script));
  return existsSync(copy) && !isSameFile(copy, script) ? widened({ from: folder, to: here }) : undefined;
}

/** The lines of the run's scripts, as they are at the new place, that spell out an old path. */
function scriptLines(
  run: StoredRun,
  checkpoint: Checkpoint | undefined,
  paths: PathMapper,
  generated: string[],
): string[] {
  const sources = checkpoint?.sources ?? [];
  const files = new Set(
    [run.record.script, ...sources.flatMap(({ path }) => path ?? [])].map((path) => paths.text(path)),
  );
  const isNaming = (line: string): boolean => !/^\s*#/.test(line) && paths.text(line) !== line;
  const inFiles = [...files].flatMap((path) => {
    const text = statsOfFile(path) && !generated.includes(path) ? readFileSync(path, 'utf8') : '';
    const index = paths.mayHold(text) ? text.split('\n').findIndex(isNaming) : -1;
    return index < 0 ? [] : `${shortPath(path)}:${index + 1}`;
  });
  const isGenerated = sources.some(({ path, blob }) => !path && paths.mayHold(run.read(blob).toString()));
  return isGenerated ? [...inFiles, 'generated code that is running'] : inFiles;
}

function valueHolders(run: StoredRun, checkpoint: Checkpoint | undefined, paths: PathMapper): string[] {
  const { args, settings = [] } = run.record;
  const holds = (text: string): boolean => paths.text(text) !== text;
  const given = settings.flatMap(([name, value]) => (holds(value) ? `--set ${name}` : []));
  if (!checkpoint) return args.some(holds) ? ["the script's arguments", ...given] : given;
  const mapper = new CheckpointMapper(run, checkpoint, paths, false);
  mapper.sections(() => '');
  return [...mapper.holders, ...given];
}

/** For each variable of the environment that the script reads and that has the old path: its value with the new one. */
function movedVariables(
  run: StoredRun,
  checkpoint: Checkpoint | undefined,
  paths: PathMapper,
  { environment = process.env }: Request,
): Setting[] {
  const holders = Object.entries(environment).filter(
    ([name, value = '']) => tellsRunsApart(name) && !isSecretName(name) && paths.text(value) !== value,
  );
  if (holders.length === 0) return [];
  const { readVariables, namedVariables: named } = run.record;
  const inSources = checkpoint?.sources.flatMap(({ blob }) => namedVariables(run.read(blob).toString())) ?? [];
  const used = new Set([...Object.keys({ ...readVariables, ...named }), ...inSources]);
  return holders.flatMap(([name, value = '']) => (used.has(name) ? [[`env(${name})`, paths.text(value)]] : []));
}

/** A copy need not keep the times of files, and that is no change of the user's. */
function withPresentTimes(leftFiles: RunRecord['leftFiles']): RunRecord['leftFiles'] {
  const stamps = Object.entries(leftFiles ?? {}).map(([path, stamp]) => {
    const stats = statsOfFile(path);
    return [path, stats?.size === stamp.size ? { ...stamp, modified: stats.mtimeMs } : stamp] as const;
  });
  return leftFiles && Object.fromEntries(stamps);
}

/** The record is written last, so a process that dies before that leaves the work to the next. */
function rewrite(run: StoredRun, paths: PathMapper, movesValues: boolean, environment: NodeJS.ProcessEnv): void {
  const { record } = run;
  const folders = { from: record.folder, to: paths.text(record.folder) };
  const mapped = run.checkpoints().flatMap((checkpoint) => {
    // A damaged checkpoint cannot be opened anyway.
    if (![...blobsOf(checkpoint)].every((blob) => existsSync(run.blobPath(blob)))) return [];
    try {
      const inputs = inputsAt(run, checkpoint);
      const variables = rehashed(inputs?.variables, environment, folders);
      const blob = inputs && run.put(JSON.stringify({ ...paths.data(inputs), variables }));
      return { ...new CheckpointMapper(run, checkpoint, paths, movesValues).mapped(), inputs: blob };
    } catch (error) {
      if (error instanceof Refusal && error.code === 'STORE_DAMAGED') return [];
      throw error;
    }
  });
  run.rewrite(mapped);
  const moved = paths.data(record);
  run.update({
    ...moved,
    ...(movesValues ? {} : { args: record.args, settings: record.settings }),
    store: plainStorePath(run.store.folder),
    folderAlias: undefined,
    leftFiles: withPresentTimes(moved.leftFiles),
    readVariables: rehashed(record.readVariables, environment, folders),
  });
}

/** A kept process works in the old folder. After a copy it is still the original's, and after a move it must end. */
function leaveKeptProcess(run: StoredRun, checkpoint: Checkpoint | undefined): string[] {
  if (!existsSync(join(run.folder, 'kept.json'))) return [];
  const kept = readKept(run);
  if (kept) forgetKept(run, kept);
  else dropKept(run);
  const lost = checkpoint?.lost.length ? [lostMessage(checkpoint.lost)] : [];
  return ['The kept process belongs to the old folder, so the run goes on from its checkpoint.', ...lost];
}

function searchFolder(
  run: StoredRun,
  checkpoint: Checkpoint | undefined,
  paths: PathMapper,
  move: Move,
): OldPathsInFolder {
  const open = new Set(checkpoint?.files.map(({ path }) => path));
  const outputs = (checkpoint && inputsAt(run, checkpoint)?.outputs) ?? [];
  const generated = outputs.flatMap((path) => (open.has(path) ? [] : paths.text(path)));
  return oldPathsInFolder(move, run.store.folder, paths, generated);
}

/** Logs name their folder as a matter of course, so other files are no reason to refuse. */
function otherFileWarnings({ otherFiles, isCutShort }: OldPathsInFolder, { from }: Move, lines: string[]): string[] {
  const names = otherFiles
    .map((path) => shortPath(path))
    .filter((name) => !lines.some((line) => line.startsWith(`${name}:`)));
  return [
    ...(names.length > 0
      ? [
          `Files name the old folder ${from}, and are not changed: ${listNames(names)}. Whatever takes a path from them uses that folder.`,
        ]
      : []),
    ...(isCutShort ? [`The folder is large, so only a part of it was searched for the old path ${from}.`] : []),
  ];
}

/** Refuses unless the user has said what becomes of the old paths. Returns what to warn of. */
function settleOldPaths(
  run: StoredRun,
  checkpoint: Checkpoint | undefined,
  { paths, move, resume, inFolder }: { paths: PathMapper; move: Move; resume: string; inFolder: OldPathsInFolder },
  request: Request,
): string[] {
  const { relocates, force } = request;
  const variables = movedVariables(run, checkpoint, paths, request).map(([name]) => name);
  const values = [...valueHolders(run, checkpoint, paths), ...variables];
  const lines = scriptLines(run, checkpoint, paths, inFolder.generatedCode);
  const generated = inFolder.generatedCode.map((path) => `the generated file ${shortPath(path)}`);
  const links = inFolder.links.map((path) => `the link ${shortPath(path)}`);
  const all = [...values, ...lines, ...generated, ...links];
  const warnings = otherFileWarnings(inFolder, move, lines);
  if (all.length === 0) return warnings;
  if (!relocates && force) return [`These still name the old folder ${move.from}: ${all.join(', ')}.`, ...warnings];
  if (!relocates)
    throw new Refusal(
      [
        `Run ${run.record.id} was saved under ${move.from}, and is now under ${move.to}. These hold the old path:`,
        ...all.map((holder) => `  ${holder}`),
        `To make saved paths lead here: ${resume} --relocate`,
        `To leave them, so that the run may use and change the old folder: ${resume} --force`,
      ].join('\n'),
    );
  if (lines.length > 0)
    warnings.push(`Code still names the old folder ${move.from}, and is not changed: ${lines.join(', ')}.`);
  if (generated.length + links.length > 0)
    warnings.push(`These now lead here: ${listNames([...generated, ...links])}.`);
  if (paths.needsQuoting && generated.length > 0)
    warnings.push(`The folder's name may need quotes in ${listNames(generated)}.`);
  if (paths.needsQuoting && values.length > 0)
    warnings.push(
      `Lists must quote the folder's name, so a value of several words was taken for a list. Check: ${values.join(', ')}.`,
    );
  return warnings;
}

/** A file that is open for writing stays one file for both runs if it lies outside the copy, or was only linked. */
function checkSharedFiles(
  run: StoredRun,
  checkpoint: Checkpoint | undefined,
  paths: PathMapper,
  force = false,
): string[] {
  if (!existsSync(run.record.folder)) return [];
  const written = new Set(checkpoint?.files.flatMap(({ path, mode }) => (mode === 'read' ? [] : path)));
  const shared = [...written].filter((path) => isSameFile(path, paths.text(path)));
  const describe = (list: string[]): string =>
    `The run has ${list.join(', ')} open for writing, and shares that with the original.`;
  const linked = shared.filter((path) => paths.text(path) !== path);
  if (linked.length > 0 && !force)
    throw new Refusal(`${describe(linked)} Put a real copy in the place of the link, or go on by --force.`);
  return shared.length > 0 ? [describe(shared)] : [];
}

/** Brings a run to the folder where its store, or else the user, now is. `at` is the checkpoint to go on from. */
export async function arrive(found: StoredRun, request: Request, at: string | undefined): Promise<Arrival> {
  const { id, folder } = found.record;
  const move = moveOf(found) ?? moveToHere(found);
  if (!move) return { run: found, notes: [], warnings: [] };
  const resume = `${resumeCommand(found)}${at === undefined ? '' : ` --at ${at}`}`;
  const checkpoint = found.open(at);
  const isShared = !moveOf(found) && existsSync(folder);
  if (isShared && !request.relocates) {
    if (request.force) return { run: found, notes: [`Run ${id} goes on in its own folder, ${folder}.`], warnings: [] };
    throw new Refusal(
      `Run ${id} belongs to ${folder}, which shares its store with this folder. To go on here in a new run: ${resume} --relocate\nTo go on there, add --force instead.`,
    );
  }
  if (isShared && !checkpoint) throw new Refusal(`Run ${id} has no checkpoint to bring here. Start a new run.`);
  const paths = mapperFor(found, move);
  const inFolder = searchFolder(found, checkpoint, paths, move);
  const warnings = settleOldPaths(found, checkpoint, { paths, move, resume, inFolder }, request);
  warnings.push(...checkSharedFiles(found, checkpoint, paths, request.force));
  const settings = request.relocates ? movedVariables(found, checkpoint, paths, request) : [];
  const run = isShared && checkpoint ? found.branch(checkpoint) : found;
  const release = await run.lock();
  try {
    warnings.push(...leaveKeptProcess(run, checkpoint));
    // Another process may have done this while the lock was awaited.
    if (run.record.folder === folder) {
      if (request.relocates) relocateInFolder(inFolder, paths);
      rewrite(run, paths, Boolean(request.relocates) || !request.force, request.environment ?? process.env);
    }
  } finally {
    release();
  }
  const notes = [`Run ${run.record.id} has come from ${folder}, and goes on in ${run.record.folder}.`];
  return { run, isBranch: isShared, notes, warnings, settings };
}
