import type { Checkpoint } from '../../checkpoints/format.js';
import { findRuns, type StoredRun } from '../../checkpoints/index.js';
import { commandLine } from '../cli/shell-words.js';
import { Refusal } from '../refusal.js';
import { findLabel, unknownLabel } from '../tcl/markers.js';
import type { ResolvedPosition } from '../tcl/position.js';
import type { Source } from '../tcl/source.js';
import { hasArguments } from './arguments.js';
import { fitsEnvironment } from './matching-runs.js';
import { resumeCommand } from './messages.js';
import { nextEntry } from './position.js';
import type { RunRequest } from './request.js';
import { carryOver } from './resumption.js';
import { seenFromHere } from './travel/index.js';

/** How well a checkpoint fits `--from`. A higher number is better. */
const FIT = {
  none: 0,
  /** It lies inside the command. */
  inside: 1,
  /** It stands before the command that had this number until the script was edited. */
  oldNumber: 2,
  /** It has the label, or stands before the command that has this number now. */
  exact: 3,
};

function fit(run: StoredRun, checkpoint: Checkpoint, from: ResolvedPosition, current: Source): number {
  if ('label' in from) return checkpoint.label === from.label ? FIT.exact : FIT.none;
  const isEdited = checkpoint.stacks[0]!.frames[0]!.code.source !== current.id;
  const next = isEdited ? nextEntryAfterEdits(run, checkpoint) : nextEntry(checkpoint.stacks, current);
  if (next !== undefined && current.numberOf(next) === from.command) return FIT.exact;
  if (checkpoint.position.command !== from.command) return FIT.none;
  return isEdited && checkpoint.stacks[0]!.frames.length === 1 ? FIT.oldNumber : FIT.inside;
}

function nextEntryAfterEdits(run: StoredRun, checkpoint: Checkpoint): number | undefined {
  const { edits, main } = carryOver(run, checkpoint);
  return edits.placed ? nextEntry(edits.stacks, main) : undefined;
}

/** Where a run skipped to, its state is not what the earlier commands would have left. */
function isAtSkipTarget({ record }: StoredRun, { position, stacks }: Checkpoint): boolean {
  return (
    position.command === record.firstCommand &&
    stacks[0]!.frames.length === 1 &&
    stacks[0]!.frames[0]!.site.phase === 'before'
  );
}

/** The newest checkpoint at the position of `--from`. One from the same environment comes first. */
export function findStart(
  request: RunRequest,
  script: Source,
  from: ResolvedPosition,
): { run: StoredRun; checkpoint: Checkpoint } | undefined {
  const runs = findRuns({ named: request.store }, request.script);
  const own = new Set(runs.filter((run) => fitsEnvironment(run, request)));
  const candidates = runs
    .flatMap((run) => run.checkpoints().map((checkpoint) => ({ run, checkpoint })))
    .filter(({ run, checkpoint }) => !isAtSkipTarget(run, checkpoint) && checkpoint.failure?.isExact !== false)
    .sort((a, b) => b.checkpoint.time.localeCompare(a.checkpoint.time) || b.checkpoint.id - a.checkpoint.id)
    .sort((a, b) => Number(own.has(b.run)) - Number(own.has(a.run)));
  const hasSameArguments = ({ run }: { run: StoredRun }): boolean =>
    request.args.length === 0 || hasArguments(run.record, request.args);
  let best: { run: StoredRun; checkpoint: Checkpoint; fit: number } | undefined;
  for (const candidate of [
    ...candidates.filter(hasSameArguments),
    ...candidates.filter((each) => !hasSameArguments(each)),
  ]) {
    if (best && (best.fit === FIT.exact || !hasSameArguments(candidate))) break;
    const quality = fit(candidate.run, seenFromHere(candidate.run, candidate.checkpoint), from, script);
    // Inside a command, only a stop is a position that the user knows of.
    const isKnownPosition = quality > FIT.inside || candidate.checkpoint.reason !== 'auto';
    if (isKnownPosition && quality > (best?.fit ?? FIT.none)) best = { ...candidate, fit: quality };
  }
  if (best && !hasSameArguments(best)) {
    throw new Refusal(
      `The checkpoint at that position was made with other arguments (${commandLine(best.run.record.args) || 'none'}). Leave them out to use it, or add --bare.`,
    );
  }
  return best;
}

/** The index in the outline at which a run without a checkpoint starts. */
export function firstIndex(source: Source, from: ResolvedPosition | undefined): number {
  if (!from) return 0;
  if ('command' in from) return from.command === 1 ? 0 : source.indexOf(from.command - 1) + 1;
  const marker = findLabel(source, from.label);
  if (!marker) throw new Refusal(unknownLabel(source, from.label));
  if (!marker.topLevel)
    throw new Refusal(
      `There is no checkpoint at ${from.label}, which lies inside a command. Run up to it first with --to.`,
    );
  return source.indexAt(marker.offset) + 1;
}

/** Who starts just after a command that has failed most likely wants to go on with the state that the run had then. */
export function skipAdvice(request: RunRequest, command: number): string[] {
  const [newest] = findRuns({ named: request.store }, request.script);
  const { status, position, id } = newest?.record ?? {};
  if (!newest || status !== 'failed' || position?.command !== command - 1) return [];
  return [
    `Run ${id} failed in command ${command - 1}. To go on after that with all its state: ${resumeCommand(newest)} --skip`,
  ];
}
