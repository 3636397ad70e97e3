import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openStore } from '../checkpoints/index.js';
import type { Execution, ResumeOptions, RunOptions, ScriptCommand } from './debug/api.js';
import { LibraryExecution, requestOf } from './debug/execution.js';
import { apartFromKept } from './debug/planning.js';
import { possibleLines } from './debug/points.js';
import { planResume, planRun } from './plan/index.js';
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

/** Starts a script. Breakpoints and listeners that are added before the next `await` miss nothing. */
export function runFile(file: string, options: RunOptions = {}): Execution {
  return new LibraryExecution(
    planRun({ ...requestOf(options), script: file, args: options.args ?? [] }),
    options,
    file,
  );
}

/** As `runFile`. The text is kept in the store as `script.tcl`, so that a later process can go on with it. */
export function runString(text: string, options: RunOptions = {}): Execution {
  const request = requestOf(options);
  const folder = join(openStore({ named: request.store, create: true }).folder, 'strings', new Source(text).id);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const script = join(folder, 'script.tcl');
  writeFileSync(script, text);
  return new LibraryExecution(
    planRun({ ...request, script, args: options.args ?? [], encoding: 'utf-8' }),
    options,
    script,
  );
}

/** Goes on with a run, named by its id or script. Default: the newest unfinished one. */
export function resume(run?: string, options: ResumeOptions = {}): Execution {
  return new LibraryExecution(
    planResume({ ...requestOf(options), target: run, value: options.value }).then(apartFromKept),
    options,
  );
}
