import { resolve } from 'node:path';
import { shortPath } from '../cli/shell-words.js';
import type { Host } from '../hosts/index.js';
import { Refusal } from '../refusal.js';
import { findLabel, unknownLabel } from '../tcl/markers.js';
import { type ResolvedPosition, resolvePosition } from '../tcl/position.js';
import type { Source } from '../tcl/source.js';
import { bindLine, formatBreakpoint, namesFile, parseBreakpoint } from '../instrument/breakpoints.js';
import { readSourceFile } from '../instrument/sources.js';

/** What the user asked for. On a resume, what is left out stays as the run has it. */
export interface Request {
  store?: string;
  /** The script's arguments, where the command line has them. */
  args?: string[];
  to?: string;
  breaks?: string[];
  dropsBreaks?: boolean;
  settings?: [string, string][];
  value?: string;
  init?: string;
  host?: string;
  /** The tool whose console the script runs in. It takes the place of `host`. */
  profile?: Host;
  autosave?: number | null;
  force?: boolean;
  /** In a copied or moved folder, saved paths under the old one become paths under the new one. */
  relocates?: boolean;
  /** Pass over the statement that failed. */
  skips?: boolean;
  /** The host's environment, whose PATH also finds it. Default: that of this process. */
  environment?: NodeJS.ProcessEnv;
}

export interface RunRequest extends Request {
  script: string;
  /** The script's `argv0` and `info script`, where that is not `script`. */
  scriptArgument?: string;
  args: string[];
  /** The real path of the folder that the script runs in. Default: the current one. */
  folder?: string;
  from?: string;
  isBare?: boolean;
  encoding?: string;
  /** Resume the script's unfinished run, if there is one. */
  resumes?: boolean;
}

export interface ResumeRequest extends Request {
  /** A script or a run's id. */
  target?: string;
  at?: string;
  /** The same command is given at each start of a job, with nobody watching. */
  isRepeated?: boolean;
}

/** A label in a sourced file, or a computed one, only shows when it is reached. */
const MAY_HIDE_LABELS = /\b(?:source|package\s+require|(?:pause|checkpoint|bp|yield)[ \t]+[^\s;]*[$[])/;

export function resolveEnd(source: Source, text: string | undefined, first: number): ResolvedPosition | undefined {
  const to = text === undefined ? undefined : resolvePosition(source, text, 'to');
  if (to && 'label' in to && !findLabel(source, to.label) && !MAY_HIDE_LABELS.test(source.text))
    throw new Refusal(unknownLabel(source, to.label));
  if (to && 'command' in to && to.command < first && first > 1)
    throw new Refusal(`--to ${text} lies before command ${first}, where the run goes on. Give a later position.`);
  return to;
}

export function checkedBreaks(texts: string[], main: Source): string[] {
  return texts.map((text) => {
    const breakpoint = parseBreakpoint(text, main.path!);
    if (namesFile(breakpoint, main.path!) && !bindLine(main, breakpoint.line!)) {
      throw new Refusal(
        `There is no command at or after ${shortPath(main.path!)}:${breakpoint.line}. Give an earlier line for --break.`,
      );
    }
    return formatBreakpoint(breakpoint);
  });
}

export function checkedInit(init: string | undefined): string | undefined {
  if (init === undefined) return undefined;
  readSourceFile(init, undefined);
  return resolve(init);
}
