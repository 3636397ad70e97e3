import { mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openStore } from '../checkpoints/index.js';
import type { Execution, ResumeOptions, RunOptions, ScriptCommand } from './debug/api.js';
import { LibraryExecution } from './debug/execution.js';
import { checkFolder, pathFrom, positionOf, requestOf, targetFrom } from './debug/options.js';
import { apartFromKept } from './debug/planning.js';
import { possibleLines } from './debug/points.js';
import { planResume, planRun } from './plan/index.js';
import type { Plan } from './plan/plan.js';
import { parseScript } from './tcl/parse.js';
import { Source } from './tcl/source.js';

export type * from './debug/api.js';

/** The top-level commands of a script, as Tcl's parser sees them. Runs nothing. */
export function splitScript(text: string): ScriptCommand[] {
  const source = new Source(text);
  const commands = parseScript(text).filter(({ marker }) => !marker);
  return commands.map(({ start, end }, index) => ({
    number: index + 1,
    line: source.lineAt(start),
    endLine: source.lineAt(end - 1),
    text: text.slice(start, end),
  }));
}

/** The lines of a file where a breakpoint can stand. */
export function breakpointLines(file: string): number[] {
  return possibleLines(file);
}

/** Throws at once for an option of the wrong type. What depends on the disk is refused by the promise. */
function planner(options: RunOptions): (script: string, encoding?: string) => Promise<Plan> {
  const { cwd, args = [] } = options;
  const request = { ...requestOf(options), args, from: positionOf('from', options.from) };
  return async (script, encoding) => {
    checkFolder(cwd);
    const folder = realpathSync.native(cwd || '.');
    return planRun({ ...request, script: pathFrom(cwd, script), scriptArgument: script, folder, encoding });
  };
}

/** Starts a script. Breakpoints and listeners that are added before the next `await` miss nothing. */
export function runFile(file: string, options: RunOptions = {}): Execution {
  return new LibraryExecution(planner(options)(file), options, pathFrom(options.cwd, file));
}

/** As `runFile`. The text is kept in the store as `script.tcl`, so that a later process can go on with it. */
export function runString(text: string, options: RunOptions = {}): Execution {
  const plan = planner(options);
  let script: string;
  try {
    checkFolder(options.cwd);
    script = keepScript(text, requestOf(options).store);
  } catch (error) {
    return new LibraryExecution(Promise.reject(error), options);
  }
  return new LibraryExecution(plan(script, 'utf-8'), options, script);
}

function keepScript(text: string, store: string | undefined): string {
  const folder = join(openStore({ named: store, create: true }).folder, 'strings', new Source(text).id);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const script = join(folder, 'script.tcl');
  writeFileSync(script, text);
  return script;
}

/** Goes on with a run, named by its id or script. Default: the newest unfinished one. */
export function resume(run?: string, options: ResumeOptions = {}): Execution {
  const request = { ...requestOf(options), target: targetFrom(options.cwd, run), value: options.value };
  const plan = async (): Promise<Plan> => {
    checkFolder(options.cwd);
    return apartFromKept(await planResume(request));
  };
  return new LibraryExecution(plan(), options);
}
