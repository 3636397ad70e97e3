import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { Background } from './background.js';

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = path.join(PROJECT, 'bin', 'tclrun.js');
export const PAUSED = 75;
export const REFUSED = 2;

export type Files = Record<string, string | Uint8Array>;
export type Result = { exitCode: number | undefined; signal: string | undefined; stdout: string; stderr: string };
export type RunOptions = {
  /** Standard input. Without it, input is at its end. */
  input?: string | Uint8Array;
  /** Added to the environment; `undefined` removes a variable. */
  env?: Record<string, string | undefined>;
  /** A folder inside the scratch folder. */
  cwd?: string;
  timeout?: number;
};

const folders = new Set<string>();
process.on('exit', () => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** A temporary folder, removed when the test process ends, and ways to run programs in it. */
export class Scratch {
  readonly folder = realpathSync(mkdtempSync(path.join(tmpdir(), 'tclrun-test-')));

  constructor(files: Files = {}) {
    folders.add(this.folder);
    this.write(files);
  }

  path(...names: string[]) {
    return path.resolve(this.folder, ...names);
  }

  write(files: Files) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(path.dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), content);
    }
    return this;
  }

  /** Copies in the contents of a folder. */
  copy(folder: string) {
    cpSync(folder, this.folder, { recursive: true });
    return this;
  }

  empty() {
    for (const name of readdirSync(this.folder)) rmSync(this.path(name), { recursive: true });
    return this;
  }

  read(name: string, encoding: BufferEncoding = 'utf8') {
    return readFileSync(this.path(name), encoding);
  }

  exists(name: string) {
    return existsSync(this.path(name));
  }

  /** Everything outside the store, with one character for each byte. Folders are null. */
  contents() {
    const found: Record<string, string | null> = {};
    for (const entry of readdirSync(this.folder, { recursive: true, withFileTypes: true })) {
      const name = path.relative(this.folder, path.join(entry.parentPath, entry.name));
      if (!name.split(path.sep).includes('.tclrun')) found[name] = entry.isFile() ? this.read(name, 'latin1') : null;
    }
    return found;
  }

  /** Runs a program to its end. Any exit code is a result; a missing program or a timeout throws. */
  async run(program: string, args: string[] = [], options: RunOptions = {}): Promise<Result> {
    const input = options.input === undefined ? { stdin: 'ignore' as const } : { input: options.input };
    const result = await execa(program, args, { ...this.#settings(options), ...input });
    if (result.timedOut || (result.exitCode === undefined && !result.signal)) throw new Error(result.message);
    return { exitCode: result.exitCode, signal: result.signal, stdout: result.stdout, stderr: result.stderr };
  }

  tclrun(args: string[], options?: RunOptions) {
    return this.run(CLI, args, options);
  }

  tclsh(args: string[], options?: RunOptions) {
    return this.run('tclsh', args, options);
  }

  /** Runs tclrun with `--json`, and throws unless it succeeds. */
  async json(args: string[], options?: RunOptions) {
    const { exitCode, stdout, stderr } = await this.tclrun([...args, '--json'], options);
    if (exitCode !== 0) throw new Error(`tclrun ${args.join(' ')} --json: exit ${exitCode}\n${stderr}`);
    return JSON.parse(stdout);
  }

  /** Starts tclrun in a process group of its own, with standard input open. */
  start(args: string[], options: RunOptions & { program?: string } = {}) {
    return new Background(execa(options.program ?? CLI, args, { ...this.#settings(options), detached: true }));
  }

  /** Starts tclrun on a real pseudo-terminal. All that the terminal shows is `stdout`; lines end in one or two CRs and LF. */
  terminal(args: string[], options: RunOptions & { program?: string; columns?: number } = {}) {
    const driver = fileURLToPath(new URL('terminal.exp', import.meta.url));
    const words = ['-f', driver, '--', String(options.columns ?? 100), options.program ?? CLI, ...args];
    return this.start(words, { ...options, env: { TERM: 'xterm', ...options.env }, program: 'expect' });
  }

  #settings({ env, cwd = '.', timeout = 60_000 }: RunOptions) {
    return {
      cwd: this.path(cwd),
      env: { LC_ALL: 'C.UTF-8', TCLRUN_STORE: undefined, NO_COLOR: undefined, FORCE_COLOR: undefined, ...env },
      timeout,
      killSignal: 'SIGKILL',
      reject: false,
      stripFinalNewline: false,
    } as const;
  }
}

export const scratch = (files?: Files) => new Scratch(files);
