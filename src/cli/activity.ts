import { basename } from 'node:path';
import type { Checkpoint } from '../../checkpoints/format.js';
import { ago } from '../inspect/runs.js';
import { SavedState, type ShownFrame } from '../inspect/saved-state.js';
import { nextEntry, positionAt, runningFrames } from '../plan/position.js';
import type { SessionView } from '../session/extension.js';
import type { Source } from '../tcl/source.js';

/** A place that was seen longer ago than this, in milliseconds, is shown with its age. */
const FRESH_MS = 3000;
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

/** Follows a run from outside, at no cost to it: by its top-level command, and inside that by its newest checkpoint. */
export class ActivityReader {
  private last?: { checkpoint: Checkpoint; activity?: Activity };

  constructor(private readonly session: SessionView) {}

  read(): Activity {
    const { mainSource: main, reached, newestCheckpoint: checkpoint } = this.session;
    const inside = checkpoint?.position.command === reached ? this.insideCommand(checkpoint) : undefined;
    if (inside)
      return {
        ...inside,
        age: Date.now() - Date.parse(checkpoint!.time) > FRESH_MS ? ago(checkpoint!.time) : undefined,
      };
    const index = main.indexOf(reached);
    const { file, line } = positionAt(main, index);
    return {
      place: `${basename(file)}:${line}`,
      text: lineFrom(main, main.outline.starts[index] ?? Infinity),
      loops: [],
    };
  }

  private insideCommand(checkpoint: Checkpoint): Activity | undefined {
    if (this.last?.checkpoint !== checkpoint) this.last = { checkpoint, activity: this.describe(checkpoint) };
    return this.last.activity;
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
