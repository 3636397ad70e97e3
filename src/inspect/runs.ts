import type { StoredRun } from '../../checkpoints/api.js';
import type { Checkpoint, Position, RunRecord, RunStatus } from '../../checkpoints/format.js';
import { waitingProcess } from '../../checkpoints/kept.js';
import { ProgressFile } from '../../checkpoints/progress-file.js';
import type { Paint, Style } from '../cli/colour.js';
import { shortPath } from '../cli/shell-words.js';
import { visible } from '../visible.js';
import { table } from './table.js';

const STATUS_STYLES: Record<RunStatus, Style> = {
  running: 'cyan',
  paused: 'yellow',
  failed: 'red',
  interrupted: 'red',
  finished: 'green',
};
const UNITS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
  ['second', 1],
] as const;

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function ago(time: string): string {
  const seconds = (Date.now() - Date.parse(time)) / 1000;
  const unit = UNITS.find(([, size]) => seconds >= size);
  return unit ? `${plural(Math.floor(seconds / unit[1]), unit[0])} ago` : 'just now';
}

export function place({ file, line }: { file: string | null; line: number }): string {
  return file ? `${visible(shortPath(file))}:${line}` : `line ${line} of generated code`;
}

export function describePosition(position: Position): string {
  return `command ${position.command} (${place(position)})`;
}

export function paintStatus(status: RunStatus, paint: Paint): string {
  return paint(STATUS_STYLES[status], status);
}

/** What `--json` tells of a run. */
export function summarise(run: StoredRun): object {
  const { id, script, status, args, folder, host, started, updated, exitCode, parent } = run.record;
  const position = new ProgressFile(run).position();
  const waiting = waitingProcess(run);
  return {
    id,
    script,
    status,
    position,
    args,
    folder,
    host,
    started,
    updated,
    exitCode,
    parent,
    keptAlive: waiting ? { pid: waiting.pid } : null,
  };
}

export function runTable(runs: StoredRun[], paint: Paint): string[] {
  const rows = runs
    .map((run) => [run.record, waitingProcess(run), new ProgressFile(run).position()] as const)
    .map(([record, waiting, position]) => [
      record.id,
      paintStatus(record.status, paint) + (waiting ? `, kept alive (process ${waiting.pid})` : ''),
      visible(shortPath(record.script)),
      record.status === 'finished' ? 'the end' : describePosition(position),
      ago(record.updated),
    ]);
  return table([['RUN', 'STATUS', 'SCRIPT', 'AT', 'CHANGED'].map((title) => paint('bold', title)), ...rows]);
}

export function describeRun({ id, script, status }: RunRecord): string {
  return `${id} (${visible(shortPath(script))}, ${status})`;
}

export function describeCheckpoint({ id, label }: Checkpoint): string {
  return `checkpoint ${id}${label ? ` (${visible(label)})` : ''}`;
}
