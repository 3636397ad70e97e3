import type { Frame, Position, Stack } from '../../checkpoints/format.js';
import { markerOf } from '../tcl/markers.js';
import type { Source } from '../tcl/source.js';

export type SourceLookup = (id: string) => Source | undefined;

/** The frames from the main script to the stop, through the running coroutines. */
export function runningFrames(stacks: Stack[]): Frame[] {
  const frames: Frame[] = [];
  for (
    let stack = stacks[0];
    stack;
    stack = stack.tip === 'resume' ? stacks.find(({ coroutine }) => coroutine === stack!.next) : undefined
  ) {
    frames.push(...stack.frames);
  }
  return frames;
}

/** The index of the main script's entry that runs next, when nothing is half done. */
export function nextEntry(stacks: Stack[], main: Source): number | undefined {
  const [frame, ...inner] = runningFrames(stacks);
  const { offset, phase } = frame!.site;
  const index = main.indexAt(offset);
  const entry = main.entry(index);
  if (inner.length > 0 || (entry && entry.start < offset) || phase === 'iteration') return undefined;
  if (phase === 'before') return index;
  return entry && markerOf(main.text, entry) ? index + 1 : undefined;
}

/** The position of an entry of the main script's outline, or of the script's end. */
export function positionAt(main: Source, index: number): Position {
  const offset = main.outline.starts[index] ?? Math.max(main.text.length - 1, 0);
  return { command: main.numberOf(index), file: main.path!, line: main.lineAt(offset) };
}

/** The main script's running command, with the file and line of the innermost frame that is in a file. */
export function positionOf(stacks: Stack[], sourceOf: SourceLookup): Position {
  const frames = runningFrames(stacks);
  const main = sourceOf(frames[0]!.code.source)!;
  const innermost = frames.findLast(({ code }) => sourceOf(code.source)?.path !== undefined)!;
  const source = sourceOf(innermost.code.source)!;
  return {
    command: main.numberOf(nextEntry(stacks, main) ?? main.indexAt(frames[0]!.site.offset)),
    file: source.path!,
    line: source.lineAt(Math.min(innermost.site.offset, Math.max(source.text.length - 1, 0))),
  };
}

/** If the main script has just ended by a plain `return`, the same stacks before that. The user may take it out. */
export function beforeFinalReturn([stack, ...coroutines]: Stack[], main: Source): Stack[] | undefined {
  const frame = stack?.frames[0];
  const last = frame && main.entry(main.indexAt(frame.site.offset) - 1);
  if (!stack || !frame || !last || main.text.slice(last.start, last.end) !== 'return') return undefined;
  return [{ ...stack, frames: [{ ...frame, site: { offset: last.start, phase: 'before' } }] }, ...coroutines];
}
