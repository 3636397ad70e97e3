import { basename } from 'node:path';
import type { Checkpoint } from '../../checkpoints/format.js';
import { ago } from '../inspect/runs.js';
import { SavedState, type ShownFrame } from '../inspect/saved-state.js';
import { nextEntry, positionAt, runningFrames } from '../plan/position.js';
import type { SessionView } from '../session/extension.js';
import type { Source } from '../tcl/source.js';

/** A place that was seen longer ago than this, in milliseconds, is shown with its age. */
const FRESH_MS = 3000;
/** Reading a large checkpoint holds the run up, so it gets at most this share of the time. */
const LARGEST_SHARE = 0.02;
const LONGEST_TEXT = 300;

/** What a run is doing, in the words of the status line. */
export interface Activity {
  /** A file and a line. */
  place: string;
  /** The code on that line. */
  text: string;
  /** The progress of the loops around it, outermost first. */
  loops: string[];
  /** How long ago the run was there, if it may have left since. */
  age?: string;
}

function lineFrom({ text }: Source, offset: number): string {
  return text
    .slice(offset, offset + LONGEST_TEXT)
    .replace(/\n[^]*/, '')
    .replace(/\s+/g, ' ')
    .trim();
}

function loopsOf(stack: ShownFrame[]): string[] {
  return stack
    .flatMap(({ loops = [] }) => loops)
    .map(({ iteration, total }) => `${iteration}${total === null ? '' : ` of ${total}`}`);
}

/** Follows a run without asking its host: by its top-level command, and inside that by its newest checkpoint. */
export class ActivityReader {
  private last?: { checkpoint: Checkpoint; activity?: Activity };
  private nextReading = 0;

  constructor(private readonly session: SessionView) {}

  read(): Activity {
    const { mainSource: main, reached, newestCheckpoint: checkpoint } = this.session;
    if (checkpoint?.position.command === reached) this.follow(checkpoint);
    if (this.last?.activity && this.last.checkpoint.position.command === reached) {
      const { time } = this.last.checkpoint;
      return { ...this.last.activity, age: Date.now() - Date.parse(time) > FRESH_MS ? ago(time) : undefined };
    }
    const index = main.indexOf(reached);
    const { file, line } = positionAt(main, index);
    return {
      place: `${basename(file)}:${line}`,
      text: lineFrom(main, main.outline.starts[index] ?? Infinity),
      loops: [],
    };
  }

  private follow(checkpoint: Checkpoint): void {
    const start = performance.now();
    if (this.last?.checkpoint === checkpoint || start < this.nextReading) return;
    this.last = { checkpoint, activity: this.describe(checkpoint) };
    this.nextReading = start + (performance.now() - start) / LARGEST_SHARE;
  }

  private describe(checkpoint: Checkpoint): Activity | undefined {
    const { run, code, mainSource } = this.session;
    if (nextEntry(checkpoint.stacks, mainSource) !== undefined) return undefined;
    const { file, line } = checkpoint.position;
    const frame = runningFrames(checkpoint.stacks).findLast(
      (each) => code.sources.get(each.code.source)?.path === file,
    );
    if (!frame) return undefined;
    const text = lineFrom(code.sources.get(frame.code.source)!, frame.site.offset);
    try {
      return { place: `${basename(file)}:${line}`, text, loops: loopsOf(new SavedState(run, checkpoint).stack()) };
    } catch {
      // A store that cannot be read just now must not end the run over a hint.
      return undefined;
    }
  }
}
