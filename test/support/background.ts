import { setTimeout as sleep } from 'node:timers/promises';
import type { ResultPromise } from 'execa';
import type { Result } from './scratch.js';

/** Polls until `condition` gives something true, and returns it. For a file: `waitUntil(() => box.exists(name))`. */
export async function waitUntil<T>(condition: () => T | Promise<T>, what = String(condition), timeout = 30_000) {
  const deadline = Date.now() + timeout;
  for (;;) {
    const value = await condition();
    if (value) return value;
    if (Date.now() > deadline) throw new Error(`Timed out waiting for ${what}`);
    await sleep(10);
  }
}

const running = new Set<Background>();
process.on('exit', () => {
  for (const program of running) program.killGroup('SIGKILL');
});

/** A running program that leads its own process group. */
export class Background {
  stdout = '';
  stderr = '';
  readonly pid: number;
  /** Settles when the program has ended and its output is closed. */
  readonly ended: Promise<Result>;
  readonly #child: ResultPromise;
  readonly #seen = { stdout: 0, stderr: 0 };

  constructor(child: ResultPromise) {
    if (child.pid === undefined) throw new Error(`Cannot start ${child.spawnfile}`);
    this.#child = child;
    this.pid = child.pid;
    for (const stream of ['stdout', 'stderr'] as const) {
      const decoder = new TextDecoder();
      child[stream]!.on('data', (bytes) => (this[stream] += decoder.decode(bytes, { stream: true })));
    }
    running.add(this);
    this.ended = child.then(({ exitCode, signal, timedOut }) => {
      running.delete(this);
      if (timedOut) throw new Error(`Timed out. Output:\n${this.stdout}${this.stderr}`);
      return { exitCode, signal, stdout: this.stdout, stderr: this.stderr };
    });
  }

  /** Waits for output after the previous match, and returns the text from there to the end of this one. */
  async waitFor(pattern: string | RegExp, stream: 'stdout' | 'stderr' = 'stdout') {
    const unseen = () => this[stream].slice(this.#seen[stream]);
    const find = () => (typeof pattern === 'string' ? findText(unseen(), pattern) : pattern.exec(unseen()));
    await waitUntil(() => find() || !running.has(this)).catch(() => {});
    const match = find();
    if (!match) throw new Error(`Never saw ${pattern} on ${stream}. Output:\n${this.stdout}${this.stderr}`);
    const text = unseen().slice(0, match.index + match[0].length);
    this.#seen[stream] += text.length;
    return text;
  }

  /** Writes to standard input. At a terminal these are keys: `\r` is Enter, `\x03` Ctrl-C, `\x04` Ctrl-D. */
  send(text: string) {
    this.#child.stdin!.write(text);
  }

  closeInput() {
    this.#child.stdin!.end();
  }

  kill(signal: NodeJS.Signals = 'SIGTERM') {
    this.#child.kill(signal);
  }

  killGroup(signal: NodeJS.Signals = 'SIGTERM') {
    try {
      process.kill(-this.pid, signal);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
    }
  }
}

function findText(text: string, wanted: string) {
  const index = text.indexOf(wanted);
  return index < 0 ? null : { index, 0: wanted };
}
