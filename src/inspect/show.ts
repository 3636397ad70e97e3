import type { Checkpoint } from '../../checkpoints/format.js';
import { readJournal } from '../../checkpoints/journal.js';
import { readKept, waitingProcess, withoutAdvice } from '../../checkpoints/kept.js';
import { ProgressFile } from '../../checkpoints/progress-file.js';
import type { Paint } from '../cli/colour.js';
import { commandLine, shortPath } from '../cli/shell-words.js';
import { Refusal } from '../refusal.js';
import { readSource } from '../tcl/decode.js';
import { abridge, visible } from '../visible.js';
import { excerpt } from './excerpt.js';
import { logLines } from './log.js';
import { ago, describeCheckpoint, describePosition, paintStatus, place } from './runs.js';
import type { ShownFrame } from './saved-state.js';
import { table } from './table.js';
import { slowestLines } from './timing.js';
import { variableLines } from './values.js';
import type { RunView } from './view.js';

const MOST_CHECKPOINTS = 20;
const MOST_MESSAGES = 10;

const indent = (line: string): string => `  ${line}`;

/** The text that ran. A file first sourced after the checkpoint is only on the disk. */
function textAt({ run, state, position }: RunView): string {
  const saved = state?.checkpoint.sources.findLast(({ path }) => path === position.file);
  if (state && saved) return state.source(saved.id).text;
  try {
    return readSource(position.file, { encoding: run.record.encoding }).source.text;
  } catch (error) {
    if (error instanceof Refusal) return '';
    throw error;
  }
}

/** A live run has gone on since the checkpoint that the rest of the page comes from. */
function liveLine({ run, state }: RunView): string {
  const now = `It is running ${describePosition(new ProgressFile(run).position())}`;
  if (!state) return `${now}, and has no checkpoint yet.`;
  return `${now}. What follows is as of ${describeCheckpoint(state.checkpoint)}, saved ${ago(state.checkpoint.time)}.`;
}

function heading(view: RunView, paint: Paint): string[] {
  const { run, state, position, ended, failure } = view;
  const { record } = run;
  const invocation = abridge(commandLine([shortPath(record.script), ...record.args]));
  const exit = record.exitCode && record.status === 'failed' ? ` with exit code ${record.exitCode}` : '';
  const lines = [
    `Run ${record.id} of ${invocation}: ${paintStatus(record.status, paint)}${exit}, ${ago(record.updated)}`,
  ];
  if (record.parent) lines.push(`Started from checkpoint ${record.parent.checkpoint} of run ${record.parent.run}`);
  if (record.status === 'running') lines.push(liveLine(view));
  if (!ended)
    lines.push(
      `At ${describePosition(position)}${state && !failure ? `, ${describeCheckpoint(state.checkpoint)}` : ''}`,
    );
  return lines;
}

/** Each frame with its place, loop progress and locals. */
function stackLines(stack: ShownFrame[], paint: Paint): string[] {
  return stack.flatMap((frame, depth) => {
    const loops = (frame.loops ?? []).map(
      ({ iteration, total }) => `, iteration ${iteration}${total === null ? '' : ` of ${total}`}`,
    );
    const coroutine = frame.coroutine ? `, in coroutine ${visible(frame.coroutine)}` : '';
    const title = `#${depth} ${paint('cyan', abridge(frame.call) || (depth === 0 ? 'top level' : 'block'))} at ${place(frame)}${loops.join('')}${coroutine}`;
    return [title, ...variableLines(frame.locals).map((line) => `    ${line}`)];
  });
}

function checkpointLines(checkpoints: Checkpoint[], shown?: number): string[] {
  const rows = checkpoints.slice(-MOST_CHECKPOINTS).map(({ id, label, reason, position, time }) => {
    return [
      `${id === shown ? '*' : ' '} ${id}`,
      label ? `${reason} ${abridge(label)}` : reason,
      describePosition(position),
      ago(time),
    ];
  });
  const hidden = checkpoints.length - rows.length;
  return [...(hidden > 0 ? [`  ${hidden} earlier ones are in --json`] : []), ...table(rows)];
}

/** What `tclrun show` prints. */
export function viewLines(view: RunView, paint: Paint): string[] {
  const { run, state, failure, ended, position, stack } = view;
  const section = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? ['', paint('bold', title), ...lines.map(indent)] : [];
  const asOf =
    state && (failure || ended)
      ? `, as of ${describeCheckpoint(state.checkpoint)} at ${describePosition(state.checkpoint.position)}`
      : '';
  const transients = (state?.transients() ?? []).map((name) => `${abridge(name)} is transient, and not saved`);
  const variables = [...variableLines(state?.variables() ?? {}), ...transients];
  const waiting = state?.checkpoint.id === readKept(run)?.checkpoint ? waitingProcess(run) : undefined;
  const deep = stack.length > 1 || Boolean(stack[0]?.loops?.length);
  return [
    ...heading(view, paint),
    ...(ended ? [] : ['', ...excerpt(textAt(view), position.line).map(indent)]),
    ...section('Error', (failure?.trace || failure?.message)?.split('\n').map((line) => abridge(line, 400)) ?? []),
    ...section('Stack, outermost first', deep ? stackLines(stack, paint) : []),
    ...section(
      `Variables${asOf}`,
      variables.length > 0 ? variables : [state ? 'none' : 'none saved: the run has no checkpoint'],
    ),
    ...section(
      waiting ? `Kept while process ${waiting.pid} lives, and lost without it` : 'Lost',
      (state?.checkpoint.lost ?? []).map((what) => visible(waiting ? withoutAdvice(what) : what)),
    ),
    ...section('Recent log', readJournal(run).log.slice(-MOST_MESSAGES).flatMap(logLines)),
    ...section('Slowest commands', slowestLines(run)),
    ...section('Checkpoints', checkpointLines(run.checkpoints(), state?.checkpoint.id)),
  ];
}
