// The earlier instants of a run that it can go back to.
import type { Checkpoint, Frame } from '../../checkpoints/format.js';
import { FAILURES_KEPT, POINTS_KEPT } from '../checkpoint-policy.js';
import type { FailedCommand } from '../instrument/retry.js';

/** What the agent had counted at a failure. */
export interface FailureCounts {
  /** The number of the newest error in this process. */
  serial: number;
  /** How many errors it has passed over. Two failures with the same count have no unknown one between them. */
  missed: number;
  /** How many programs and commands of a tool have run. */
  work: number;
  /** The same, with the commands that have deleted, moved or made files. */
  changes: number;
}

/** One instant. Its state is in a checkpoint, or in a snapshot in the agent's memory, or for some failures nowhere. */
export interface Point {
  /** From the main script to the innermost frame. */
  frames: Frame[];
  snapshot?: number;
  /** How many inputs the script had taken by then. */
  inputCount?: number;
  checkpoint?: Checkpoint;
  /** Set on one that was taken at a failure, and not at a safe point. */
  failed?: FailedCommand & FailureCounts;
  /** It is from an earlier process, whose text may have differed. Only its first frame is known. */
  isInherited?: boolean;
}

export function hasSameCode(one: Frame | undefined, other: Frame | undefined): boolean {
  return one !== undefined && one.code.source === other?.code.source && one.code.start === other.code.start;
}

export function isSameFrame(one: Frame | undefined, other: Frame | undefined): boolean {
  return hasSameCode(one, other) && one?.site.offset === other?.site.offset && one?.site.phase === other?.site.phase;
}

const BEFORE_COMMAND = 'before the command';

/**
 * An edit can only send a run back to before a statement of a frame that is still running. So of the points that lie in
 * the same such statement, only the last is of use. This gives them the same key.
 */
function keyOf(point: Point, index: number, present: Frame[], commandStart: number): string {
  const [main] = point.frames;
  if (!main || !hasSameCode(main, present[0])) return BEFORE_COMMAND;
  const isAtStart = main.site.offset === commandStart && main.site.phase === 'before';
  if (main.site.offset < commandStart || isAtStart) return BEFORE_COMMAND;
  if (point.isInherited) return `inherited ${index}`;
  let depth = 0;
  const goesDeeper = (): boolean =>
    isSameFrame(point.frames[depth], present[depth]) && hasSameCode(point.frames[depth + 1], present[depth + 1]);
  while (goesDeeper()) depth++;
  return `${depth} ${point.frames[depth]?.site.offset} ${point.frames[depth]?.site.phase}`;
}

export class Timeline {
  private list: Point[] = [];
  private readonly pins = new Map<object, Point | undefined>();

  /** `commandStartOf` gives the offset of the top-level command that a frame of the main script stands in. */
  constructor(private readonly commandStartOf: (main: Frame) => number) {}

  /** Oldest first. */
  get points(): readonly Point[] {
    return this.list;
  }

  /** The newest safe point, or the newest of those before another point. */
  lastSafePoint(before?: Point): Point | undefined {
    return this.before(before).findLast(({ failed }) => !failed);
  }

  /** The points before one, or all of them. */
  before(point?: Point): Point[] {
    return point && this.list.includes(point) ? this.list.slice(0, this.list.indexOf(point)) : [...this.list];
  }

  /** Keeps a point for an owner, however far the run goes on. */
  pin(owner: object, point: Point | undefined): void {
    this.pins.set(owner, point);
  }

  unpin(owner: object): void {
    this.pins.delete(owner);
  }

  /** The pinned points before one, or all of them. */
  pinnedBefore(point?: Point): Point[] {
    const pinned = new Set(this.pins.values());
    return this.before(point).filter((each) => pinned.has(each));
  }

  restart(points: Point[]): void {
    this.list = points;
  }

  /** Adds the present, and drops the points that it makes useless. */
  add(point: Point): void {
    this.list.push(point);
    const useful = new Set([
      ...this.usefulAt(point),
      ...this.list.filter(({ failed }) => failed).slice(-FAILURES_KEPT),
    ]);
    this.keepOnly((each) => useful.has(each));
  }

  /** Pinned points always stay. */
  keepOnly(isKept: (point: Point) => boolean): void {
    const pinned = new Set(this.pins.values());
    this.list = this.list.filter((point) => isKept(point) || pinned.has(point));
  }

  /** The safe points up to a point that an edit could send the run back to from there, oldest first. */
  usefulAt(present: Point): Point[] {
    const commandStart = present.frames[0] ? this.commandStartOf(present.frames[0]) : 0;
    const safePoints = [...this.before(present), present].filter(({ failed }) => !failed);
    const lastByKey = new Map(
      safePoints.map((each, index) => [keyOf(each, index, present.frames, commandStart), each]),
    );
    const lasts = new Set(lastByKey.values());
    const newest = safePoints.filter((each) => lasts.has(each)).slice(-POINTS_KEPT);
    const first = lastByKey.get(BEFORE_COMMAND);
    return first && !newest.includes(first) ? [first, ...newest] : newest;
  }
}
