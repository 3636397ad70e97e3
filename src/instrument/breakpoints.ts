import { existsSync, realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { diffArrays } from 'diff';
import { shortPath } from '../cli/shell-words.js';
import { Refusal } from '../refusal.js';
import { statementsByLine } from './rewrite/statements.js';
import type { Source } from '../tcl/source.js';

export interface Breakpoint {
  /** Absolute when the file was found; else the end of the path of a file that may be sourced later. */
  file?: string;
  line?: number;
  proc?: string;
  condition?: string;
}

/**
 * Reads `[FILE:]LINE [if EXPR]` or `PROC [if EXPR]`. A line alone is the script's. A relative file is looked for in
 * the folder and beside the script.
 */
export function parseBreakpoint(text: string, script: string, folder = '.'): Breakpoint {
  const [, place = '', written] = /^\s*(.*?)(?:\s+if(?:\s+(.*?))?)?\s*$/s.exec(text) ?? [];
  // Braces are how a Tcl programmer writes a condition, but to `expr` they would make it a string.
  const condition = written?.replace(/^\{([^{}]*(?:\{[^{}]*\}[^{}]*)*)\}$/, '$1').trim();
  const [, name, line] = /^(.*[^:]):(\d+)$/s.exec(place.replace(/^(?=\d+$)/, () => `${script}:`)) ?? [];
  const isProc = /^[^\s/]+$/.test(place) && !/(?<!:):(?!:)|\.tcl$|^\d+$/.test(place);
  if ((name === undefined && !isProc) || Number(line) === 0 || (!condition && /\sif(?:\s|$)/.test(text))) {
    throw new Refusal(
      `The breakpoint '${text}' is not understood. Give LINE, FILE:LINE or PROC, and perhaps \`if EXPR\`.`,
    );
  }
  if (name === undefined) return { proc: place, condition };
  const found = [resolve(folder, name), resolve(dirname(script), name)].find((path) => existsSync(path));
  return { file: found ? realpathSync.native(found) : name.replace(/^(?:\.\/)+/, ''), line: Number(line), condition };
}

export function formatBreakpoint({ file, line, proc, condition }: Breakpoint): string {
  return `${proc ?? `${file}:${line}`}${condition ? ` if ${condition}` : ''}`;
}

/** For messages. */
export function describeBreakpoint(breakpoint: Breakpoint): string {
  return formatBreakpoint({
    ...breakpoint,
    file: breakpoint.file?.startsWith('/') ? shortPath(breakpoint.file) : breakpoint.file,
  });
}

/** The names, without namespaces, of the procs that have breakpoints. */
export function procTails(breakpoints: readonly Breakpoint[]): string[] {
  return breakpoints.flatMap(({ proc }) => proc?.split('::').at(-1) ?? []);
}

/** The two texts of an edited file. */
interface Change {
  before: Source;
  after: Source;
}

const DIFF_MILLISECONDS = 2000;

function lineAfter({ before, after }: Change, line: number): number {
  const [old = [], now = []] = [before, after].map(({ text }) => text.split('\n').map((each) => each.trim()));
  let [from, to] = [1, 1];
  for (const { added, removed, count } of diffArrays(old, now, { timeout: DIFF_MILLISECONDS }) ?? []) {
    if (!added && line < from + count) return removed ? to : to + line - from;
    if (!added) from += count;
    if (!removed) to += count;
  }
  return line;
}

/** Moves the breakpoints that a run has kept along with their lines. */
export function followEdits(texts: string[], changes: Change[]): string[] {
  return texts.map((text) => {
    for (const change of changes) {
      const { path = '' } = change.before;
      const breakpoint = parseBreakpoint(text, path);
      if (breakpoint.line !== undefined && namesFile(breakpoint, path))
        return formatBreakpoint({ ...breakpoint, line: lineAfter(change, breakpoint.line) });
    }
    return text;
  });
}

/** Whether a package's file must be rewritten for the breakpoint. All of it is, so that the procs on the way can be rebuilt. */
export function reachesInto(breakpoint: Breakpoint, { path = '', text }: Source): boolean {
  const tail = breakpoint.proc?.split('::').at(-1);
  if (tail === undefined) return namesFile(breakpoint, path);
  return (
    text.includes(tail) &&
    [...text.matchAll(/^\s*(?:proc|method)\s+(\S+)/gm)].some(([, name = '']) => name.split('::').at(-1) === tail)
  );
}

export function namesFile({ file }: Breakpoint, path: string): boolean {
  if (file === undefined) return false;
  return file.startsWith('/')
    ? file === path || (existsSync(path) && file === realpathSync.native(path))
    : path.endsWith(`/${file}`);
}

/** A name without leading colons matches in any namespace. Methods go by their plain name. */
export function namesProc({ proc }: Breakpoint, name: string): boolean {
  return proc !== undefined && (name === proc || (!proc.startsWith('::') && name.endsWith(`::${proc}`)));
}

const knownStatements = new WeakMap<Source, [number, number][]>();

/** The lines of a source where a breakpoint can stand, in order, each with its statement's offset. */
export function breakableLines(source: Source): [line: number, offset: number][] {
  const lines = knownStatements.get(source) ?? [...statementsByLine(source)].sort(([a], [b]) => a - b);
  knownStatements.set(source, lines);
  return lines;
}

/** A line with no command moves to the next that has one. */
export function bindLine(source: Source, line: number): [line: number, offset: number] | undefined {
  return breakableLines(source).find(([each]) => each >= line);
}
