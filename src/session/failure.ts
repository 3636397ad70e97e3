import type { Failure } from '../../checkpoints/format.js';
import type { FileCommand } from '../instrument/code-service.js';
import type { Code } from '../instrument/code.js';
import { commandsQuotedAs } from '../instrument/rewrite/lookup.js';
import { findUnitMark } from '../instrument/rewrite/marks.js';
import type { Unit } from '../instrument/rewrite/unit.js';
import { parseDict, parseList } from '../tcl/list.js';
import type { Source } from '../tcl/source.js';

const LONGEST_VALUE = 2000;

type Locals = Failure['stack'][number]['locals'];

/** One frame that an error has left. */
interface Step {
  /** The code that it ran, unless that was not rewritten. */
  unit?: Unit;
  /** Where the failing command starts in the unit's source. */
  offset?: number;
  /** Its Tcl level. A file or a block shares that of its caller. */
  level?: string;
  /** The words that it was called with. */
  call?: string;
  /** A Tcl dict of its variables, each as its kind and its value. */
  locals?: string;
}

function cut(value: string): string {
  return value.length > LONGEST_VALUE ? `${value.slice(0, LONGEST_VALUE)}... (${value.length} characters)` : value;
}

function readLocals(dict: string): Locals {
  return Object.fromEntries(
    [...parseDict(dict)].map(([name, described]) => {
      const [kind, value = ''] = parseList(described);
      return [
        name,
        kind === 'array'
          ? Object.fromEntries([...parseDict(value)].map(([key, each]) => [key, cut(each)]))
          : cut(value),
      ];
    }),
  );
}

function startOf({ unit, index }: FileCommand): number {
  return unit.source.outline.starts[index] ?? unit.end;
}

function findByText(unit: Unit | undefined, start: number | undefined, command: string): Step | undefined {
  const found = unit && commandsQuotedAs(unit, { start: start ?? unit.start, end: unit.end }, command).at(-1);
  return found && { unit, offset: found.command.start };
}

/** One step for each frame, innermost first. A command without a mark is found by its text. */
function readSteps(code: Code, noted: string, failedIn: FileCommand[]): Step[] {
  const steps: Step[] = [];
  for (const [level, command = '', mark = '', call, locals] of parseList(noted).map(parseList)) {
    const body = code.unit(findUnitMark(mark));
    const file = failedIn.find(({ unit }) => steps.every((step) => step.unit !== unit));
    const place =
      code.siteOf(command) ??
      findByText(body, undefined, command) ??
      findByText(file?.unit, file && startOf(file), command);
    const inner = steps.at(-1);
    // An error passes through several commands of one frame, and the innermost of them names the place.
    if (inner && inner.level === level && (!place || inner.unit === place.unit)) continue;
    const isOwnFrame = !place || (place.unit?.kind !== 'file' && place.unit?.kind !== 'block');
    if (place || level !== '0')
      steps.push({ unit: body, offset: body?.start, ...place, level, ...(isOwnFrame ? { call, locals } : {}) });
  }
  const unnoted = failedIn.filter(({ unit }) => steps.every((step) => step.unit !== unit));
  return [...steps, ...unnoted.map((file) => ({ unit: file.unit, offset: startOf(file) }))];
}

/** `noted` is what `FailureFrames` in failure.tcl gave. `failedIn` lists the files that the error left, innermost first. */
export function describeFailure(
  code: Code,
  message: string,
  trace: string,
  noted: string,
  failedIn: FileCommand[],
): Failure {
  const main = failedIn.at(-1)!;
  const stack = readSteps(code, noted, failedIn).map(({ unit, offset = 0, call, locals = '' }) => ({
    call: cut(call || (unit?.kind === 'file' ? `source ${unit.name}` : 'eval')),
    file: unit?.source.path ?? null,
    line: unit?.source.lineAt(offset) ?? 0,
    locals: readLocals(locals),
  }));
  const { file, line } = stack.find((frame) => frame.file !== null)!;
  return {
    message: cut(message),
    trace,
    stack: stack.reverse(),
    position: { command: main.unit.source.numberOf(main.index), file: file!, line },
  };
}

/** The text that failed, which is not the file's when a running call has kept its old body. */
export function failedSource(code: Code, noted: string, failedIn: FileCommand[]): Source | undefined {
  return readSteps(code, noted, failedIn).find(({ unit }) => unit?.source.path !== undefined)?.unit?.source;
}

/** The step in which an error that is still on its way has reached the script's code. */
export function raisingStep(code: Code, noted: string): Step | undefined {
  return readSteps(code, noted, []).findLast(({ unit }) => unit !== undefined);
}
