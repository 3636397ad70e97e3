import { openSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Observing, RunRecord } from '../../checkpoints/format.js';
import { shortPath } from '../cli/shell-words.js';
import { Refusal } from '../refusal.js';
import type { ObserveFlags } from './flags.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'its folder does not exist',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EROFS: 'its disk is read-only',
  ENOSPC: 'its disk is full',
};

function parseDepth(text: string): number | undefined {
  if (text === 'off') return undefined;
  if (!/^[1-9]\d*$/.test(text))
    throw new Refusal(`--trace-depth ${text} is not understood. Give a number from 1, or off.`);
  return Number(text);
}

function checkedName(name: string): string {
  if (!/^[^$(][^(]*(?:\(.*\))?$/s.test(name))
    throw new Refusal(
      `--watch ${name} is not understood. Give a variable's name without $, such as total, ns::v or a(key).`,
    );
  return name;
}

/** The kept settings, changed by the flags. */
export function amended(kept: Observing | undefined, flags: ObserveFlags): Observing | undefined {
  const next = { ...kept };
  const {
    trace,
    'trace-file': file,
    'trace-depth': depth,
    'trace-filter': filter,
    profile,
    'log-level': level,
  } = flags;
  const keptWatches = flags['no-watch'] ? [] : (next.watch ?? []);
  next.watch = [...new Set([...keptWatches, ...(flags.watch ?? []).map(checkedName)])];
  if (file !== undefined) next.traceFile = file === '-' ? undefined : resolve(file);
  if (depth !== undefined) next.traceDepth = parseDepth(depth);
  if (filter) next.traceFilter = filter;
  // A flag that shapes a trace also turns it on. A file alone does not if there are watches, which write to it too.
  const impliesTrace = (next.traceFile && file && next.watch.length === 0) || (next.traceDepth && depth) || filter;
  if (trace) next.trace = trace.includes('off') ? undefined : ([...new Set(trace)] as Observing['trace']);
  else if (impliesTrace) next.trace ??= ['commands'];
  if (profile !== undefined) next.profile = profile === 'off' ? undefined : resolve(profile);
  if (level) next.logLevel = level as Observing['logLevel'];
  if (next.profile && next.profile === next.traceFile)
    throw new Refusal('--profile and --trace-file name the same file. Give each its own.');
  const set = Object.entries(next).filter(([, value]) => value !== undefined && String(value) !== '');
  return set.length > 0 ? Object.fromEntries(set) : undefined;
}

/** Opens a file to append to, and leaves what it holds. Refuses one that cannot be written, or that the run reads. */
export function openOutput(flag: string, path: string, { script, init }: Readonly<RunRecord>): number {
  const refusal = (cause: string): Refusal =>
    new Refusal(`Cannot write ${shortPath(path)}: ${cause}. Give ${flag} another file.`);
  try {
    const [output, ...inputs] = [path, script, init ?? script].map((each) => statSync(each, { throwIfNoEntry: false }));
    if (output && inputs.some((input) => input?.ino === output.ino && input.dev === output.dev))
      throw refusal("it is the run's own code");
    return openSync(path, 'a');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw error instanceof Refusal ? error : refusal(CAUSES[code ?? ''] ?? message);
  }
}
