import { excerpt } from '../../inspect/excerpt.js';
import { place } from '../../inspect/runs.js';
import { describeBreakpoint } from '../../instrument/breakpoints.js';
import { abridge, visible } from '../../visible.js';
import type { DebugFrame } from '../frames.js';
import type { Halt, VariableChange } from '../halt.js';
import type { Variable } from '../inspector.js';
import type { Point } from '../points.js';

export const LONGEST_VALUE = 200;

const OPENINGS: Record<Halt['reason'], string> = {
  entry: 'Stopped at',
  step: 'At',
  breakpoint: 'Breakpoint',
  watch: 'Stopped at',
  bp: 'bp',
  pause: 'Paused',
  to: 'Reached --to at',
  interrupt: 'Interrupted at',
  error: 'Error at',
  raise: 'Error at',
  back: 'Back at',
  reload: 'Reloaded. At',
};

function placeOf({ source, line }: DebugFrame): string {
  return place({ file: source?.path ?? null, line });
}

export function sourceLines({ source, line }: DebugFrame, around: number): string[] {
  return source ? excerpt(source.text, line, around) : [];
}

export function frameLine(frame: DebugFrame, index: number, isChosen: boolean): string {
  return `${isChosen ? '>' : ' '} #${index} ${abridge(frame.call, 100)} at ${placeOf(frame)}`;
}

export function describeChange({ name, old, now }: VariableChange): string {
  const show = (value: string | undefined): string =>
    value === undefined ? '(unset)' : abridge(value, LONGEST_VALUE) || '{}';
  return `${visible(name)} changed from ${show(old)} to ${show(now)}`;
}

export function haltLines({ reason, frames, label, breakpoints = [], changes = [], failure, unsaved }: Halt): string[] {
  const [frame] = frames;
  if (!frame) return [];
  const names = reason === 'breakpoint' ? [breakpoints.map(({ id }) => id).join(', ')] : label ? [visible(label)] : [];
  const opening = /at$/i.test(OPENINGS[reason]) ? [OPENINGS[reason]] : [OPENINGS[reason], ...names, 'at'];
  return [
    ...changes.map((change) => `Watch ${change.id}: ${describeChange(change)}`),
    `${opening.join(' ')} ${placeOf(frame)}${frames.length > 1 ? `, in ${abridge(frame.call, 80)}` : ''}${failure ? `: ${abridge(failure.message)}` : ''}`,
    ...sourceLines(frame, 0),
    ...(failure ? ['The frames have ended, but their locals can still be seen. Go on with: retry, or skip'] : []),
    ...(unsaved ? [`This stop is not saved: ${visible(unsaved)}.`] : []),
  ];
}

export function valueLine(name: string, { value, size }: Variable, longest: number): string {
  return `${visible(name)} = ${visible(value) || '{}'}${size > longest ? `... (${size} characters)` : ''}`;
}

export function pointLine(point: Point): string {
  return `${point.id}  ${visible(describeBreakpoint(point))}${point.hits > 0 ? `  (hits: ${point.hits})` : ''}`;
}

/** Text that keeps its lines, and is safe at a terminal. */
export function safeLines(text: string): string[] {
  return text.split('\n').map(visible);
}
