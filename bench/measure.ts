import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const TCLRUN = [fileURLToPath(new URL('../bin/tclrun.js', import.meta.url))];

const MEMORY_INTERVAL = 20;

export interface Sample {
  value: number;
  /** The peaks of all its processes, added up. */
  megabytes?: number;
}

/** One line of the table. The two sides are measured in turn, round by round. */
export interface Row {
  name: string;
  baseline: string;
  unit?: 'ms' | 'kB';
  /** The highest ratio that the project allows. A row without one is a known worst case. */
  limit?: number;
  /** The most memory allowed, given that of the baseline. */
  megabyteLimit?(baseline: number): number;
  rounds?: number;
  files?: () => Record<string, string>;
  measure(folder: Folder): Promise<[ours: Sample, baseline: Sample]>;
}

function readProcess(pid: number, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'latin1');
  } catch {
    return '';
  }
}

function notePeaks(pid: number, peaks: Map<number, number>): void {
  const kilobytes = Number(/VmHWM:\s*(\d+)/.exec(readProcess(pid, 'status'))?.[1] ?? 0);
  if (kilobytes > 0) peaks.set(pid, kilobytes);
  for (const child of readProcess(pid, `task/${pid}/children`).split(' ').filter(Boolean)) {
    // Between fork and exec, a child shows its parent's memory.
    if (readProcess(Number(child), 'cmdline') !== readProcess(pid, 'cmdline')) notePeaks(Number(child), peaks);
  }
}

export class Folder {
  readonly path = mkdtempSync(join(tmpdir(), 'tclrun-bench-'));

  constructor(files: Record<string, string>) {
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(join(this.path, name)), { recursive: true });
      writeFileSync(join(this.path, name), text);
    }
  }

  /** The wall time of a command, which must end with 0 or be paused. */
  async run(...[program, ...args]: string[]): Promise<Sample & { output: string }> {
    // Node reads those certificates at every start, which would flatter each ratio to its start-up.
    const env = {
      ...process.env,
      NODE_EXTRA_CA_CERTS: undefined,
      TCLRUN_STORE: undefined,
      MODULEPATH: join(this.path, 'modules'),
    };
    const start = performance.now();
    const child = spawn(program!, args, { cwd: this.path, env, stdio: ['ignore', 'pipe', 'pipe'] });
    const peaks = new Map<number, number>();
    const timer = setInterval(() => notePeaks(child.pid!, peaks), MEMORY_INTERVAL);
    let [output, errors] = ['', ''];
    child.stdout.on('data', (chunk) => (output += chunk));
    child.stderr.on('data', (chunk) => (errors += chunk));
    const [code] = await once(child, 'close');
    const value = performance.now() - start;
    clearInterval(timer);
    if (code !== 0 && code !== 75) throw new Error(`${args.join(' ')} ended with ${code}:\n${errors}`);
    return { value, output, megabytes: [...peaks.values()].reduce((sum, each) => sum + each, 0) / 1024 };
  }

  /** A figure that the script measured itself, and printed as `NAME NUMBER`. */
  static figure({ output, megabytes }: Sample & { output: string }, name: string): Sample {
    const value = new RegExp(`^${name} (\\S+)$`, 'm').exec(output)?.[1];
    if (value === undefined) throw new Error(`The script printed no ${name}:\n${output}`);
    return { value: Number(value), megabytes };
  }

  /** Starts a new run in an empty store. */
  start(...args: string[]): Promise<Sample & { output: string }> {
    rmSync(join(this.path, '.tclrun'), { recursive: true, force: true });
    return this.run(...TCLRUN, ...args);
  }

  resume(): Promise<Sample & { output: string }> {
    return this.run(...TCLRUN, 'resume');
  }

  remove(): void {
    rmSync(this.path, { recursive: true, force: true });
  }
}

export function less(whole: Sample, part: Sample): Sample {
  return { ...whole, value: whole.value - part.value };
}
