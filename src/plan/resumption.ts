import { existsSync, statSync } from 'node:fs';
import type { Checkpoint, SourceRecord } from '../../checkpoints/format.js';
import type { StoredRun } from '../../checkpoints/index.js';
import { shortPath } from '../cli/shell-words.js';
import { type Change, reconcile, type Reconciled } from './edits/index.js';
import { Refusal } from '../refusal.js';
import { Source } from '../tcl/source.js';
import { resumeCommand, startCommand } from './messages.js';
import { readSourceFile, type SourceFile, stampOf } from '../instrument/sources.js';

const SHOWN_CONFLICTS = 3;

/** A checkpoint, carried over to the files as they are now. */
export interface Resumption {
  checkpoint: Checkpoint;
  /** The checkpoint's texts, then the edited ones. */
  files: SourceFile[];
  /** Code that was made at run time. */
  anonymous: Source[];
  /** The main script's text, with its edits. */
  main: Source;
  /** The files that were edited since the checkpoint. */
  changes: Change[];
  /** Where the stacks and bodies stand after those edits, and which edits touch code that already ran. */
  edits: Reconciled;
  /** What to tell the user about the edits. */
  notes: string[];
}

function readSaved(run: StoredRun, { blob, path }: SourceRecord): Source {
  return new Source(run.read(blob).toString(), path);
}

/**
 * A script that came through a pipe is known only from the store. A missing main script counts as readable, so that
 * the attempt tells the user that it is gone.
 */
function canBeReadAgain(path: string, isMain: boolean): boolean {
  return (
    !/^\/(?:proc\/|dev\/(?:stdin$|fd\/))/.test(path) && (statSync(path, { throwIfNoEntry: false })?.isFile() ?? isMain)
  );
}

/** The main script's file, with its edits. */
export function mainFileOf({ files, main }: Resumption): SourceFile {
  return files.find((file) => file.source === main)!;
}

export function withShortPaths(note: string, changes: Change[]): string {
  return changes.reduce((text, { before }) => text.replace(before.path!, () => shortPath(before.path!)), note);
}

/** With `asSaved`, the files on disk are not looked at. */
export function carryOver(run: StoredRun, checkpoint: Checkpoint, asSaved = false): Resumption {
  const { rewritten } = run.record;
  // The files that changed under the last process, with their stamps at its end. The script may have written them.
  const stampsAtEnd = new Map(
    Object.entries(rewritten && rewritten.checkpoint >= checkpoint.id ? rewritten.stamps : {}),
  );
  const newest = new Map(checkpoint.sources.map((each) => [each.path, each]));
  const follow = (ignoredPaths: string[]): Resumption => {
    const sources = checkpoint.sources.map((each) => {
      const { path } = each;
      if (path === undefined || !stampsAtEnd.has(path) || newest.get(path) !== each) return each;
      const isUsersEdit = stampsAtEnd.get(path) !== (stampOf(path) ?? '');
      return { ...each, watched: isUsersEdit || (each.watched && !ignoredPaths.includes(path)) };
    });
    return followFiles(run, { ...checkpoint, sources }, asSaved);
  };
  const resumption = follow([]);
  // A change that the script itself may have made is no reason to refuse, so such a file keeps its saved text.
  const conflicting = resumption.edits.conflicts.map(({ path }) => path).filter((path) => stampsAtEnd.has(path));
  return conflicting.length === 0 ? resumption : follow(conflicting);
}

function followFiles(run: StoredRun, checkpoint: Checkpoint, asSaved: boolean): Resumption {
  const files: SourceFile[] = [];
  const edited: SourceFile[] = [];
  const anonymous: Source[] = [];
  const changes: Change[] = [];
  const notes: string[] = [];
  for (const record of checkpoint.sources) {
    const { path, encoding = 'utf-8', watched, blob, namespaces } = record;
    const before = readSaved(run, record);
    if (path === undefined) {
      anonymous.push(before);
      continue;
    }
    const isRead = watched && !asSaved && canBeReadAgain(path, path === run.record.script);
    const now = isRead ? readSourceFile(path, encoding) : undefined;
    const isSame = now?.source.text === before.text;
    files.push({ source: before, encoding, blob, namespaces, stamp: isSame ? now.stamp : undefined });
    if (now && !isSame) {
      edited.push({ ...now, namespaces });
      changes.push({ before, after: now.source, namespaces });
    }
    const isPathWatched = watched || checkpoint.sources.some((other) => other.path === path && other.watched);
    if (!isPathWatched && !asSaved && existsSync(path)) {
      notes.push(
        `${shortPath(path)} changed while the run was under way. The run keeps what it read, unless the file is saved again while it is stopped.`,
      );
    }
  }
  files.push(...edited);
  const sourceOf = (id: string): Source =>
    [...files.map((file) => file.source), ...anonymous].find((source) => source.id === id)!;
  const edits = reconcile({ stacks: checkpoint.stacks, changes });
  const shortened = edits.notes.map((note) => withShortPaths(note, changes));
  return {
    checkpoint,
    files,
    anonymous,
    changes,
    edits,
    main: sourceOf(edits.stacks[0]!.frames[0]!.code.source),
    notes: [...new Set([...notes, ...shortened])],
  };
}

/** Whether the run's last process surely did nothing after its newest checkpoint. */
export function endedAtStop({ record }: StoredRun, newest: Checkpoint | undefined): boolean {
  return (
    record.status === 'paused' &&
    record.exitCode !== undefined &&
    ['pause', 'to', 'break', 'step'].includes(newest?.reason ?? '')
  );
}

/** Whether the edits leave the place of the stop, and all code that already ran, as they were. */
export function isUsable({ edits }: Resumption): boolean {
  return edits.placed && edits.conflicts.length === 0;
}

/** Whether, beyond that, each running call goes on in its new body. */
export function takesAllEdits(resumption: Resumption): boolean {
  return isUsable(resumption) && resumption.edits.notes.length === 0;
}

/** Where a running call keeps its old body: how to go back to before that call. */
export function rewindAdvice(run: StoredRun, { edits, checkpoint }: Resumption): string[] {
  const earlier =
    edits.notes.length > 0 &&
    run.checkpoints().findLast((each) => each.id < checkpoint.id && takesAllEdits(carryOver(run, each)));
  return earlier
    ? [
        `To run all of the new body, go back to command ${earlier.position.command} with: ${resumeCommand(run)} --at ${earlier.id}`,
      ]
    : [];
}

/** Refuses edits to code that already ran, and names what the user can do instead. */
export function checkEdits(run: StoredRun, resumption: Resumption, force: boolean): void {
  const { edits, checkpoint } = resumption;
  if (isUsable(resumption) || (force && edits.placed)) return;
  const earlier = run.checkpoints().findLast((each) => each.id < checkpoint.id && isUsable(carryOver(run, each)));
  const shown = edits.conflicts
    .slice(0, SHOWN_CONFLICTS)
    .flatMap(({ path, line, diff }) => [`${shortPath(path)}:${line}`, diff.trimEnd()]);
  const more = edits.conflicts.length - SHOWN_CONFLICTS;
  const resume = resumeCommand(run);
  const isNewest = run.record.status !== 'finished' && checkpoint.id === run.lastCheckpoint()?.id;
  throw new Refusal(
    [
      edits.placed
        ? 'Code that already ran has changed.'
        : 'Code that already ran has changed, and the place of the stop is no longer in it.',
      ...shown,
      ...(more > 0 ? [`And ${more} more like these.`] : []),
      'Undo the change, or:',
      ...(earlier
        ? [
            `  go on from the newest checkpoint before it (command ${earlier.position.command}): ${resume} --at ${earlier.id}`,
          ]
        : []),
      ...(edits.placed
        ? [`  go on with the state as it is: ${resume}${isNewest ? '' : ` --at ${checkpoint.id}`} --force`]
        : []),
      `  start a new run: ${startCommand(run)}`,
    ].join('\n'),
    { code: 'SCRIPT_CHANGED' },
  );
}
