import type { LogEntry } from '../../checkpoints/format.js';
import { visible } from '../visible.js';
import { place } from './runs.js';

export function clockTime(time: number): string {
  const date = new Date(time);
  return `${date.toTimeString().slice(0, 8)}.${String(date.getMilliseconds()).padStart(3, '0')}`;
}

export function logText({ text, variables }: LogEntry): string {
  return (
    variables?.map(([name, value]) => (value === null ? `${name} is not set` : `${name}=${value}`)).join(' ') ?? text
  );
}

/** A message as it is shown, safe at a terminal. */
export function logLines(entry: LogEntry): string[] {
  const frames = (entry.stack ?? []).flatMap((frame, depth) => [
    `  #${depth} ${frame.call || 'top level'}${frame.line ? ` at ${place(frame)}` : ''}`,
    ...Object.entries(frame.locals).map(([name, value]) => `      ${name} = ${value}`),
  ]);
  return [
    `${clockTime(entry.time)} ${entry.level} ${entry.proc && `${entry.proc} `}(${place(entry)}): ${logText(entry)}`,
    ...frames,
  ].map(visible);
}
