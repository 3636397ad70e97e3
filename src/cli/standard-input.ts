import { fstatSync } from 'node:fs';
import { openStore } from '../../checkpoints/index.js';
import { dropInputScript, keepInputScript } from '../../checkpoints/input-scripts.js';
import type { RunRequest } from '../plan/index.js';
import { Refusal } from '../refusal.js';
import { MAX_SCRIPT_BYTES } from '../tcl/decode.js';

/** In milliseconds. */
const PATIENCE_WITH_SOCKET = 1000;

let script: Promise<Buffer> | undefined;

async function readAll(): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    if ((size += chunk.length) > MAX_SCRIPT_BYTES)
      throw new Refusal("Standard input holds more than 256 MB, which is tclrun's limit for a script.");
  }
  return Buffer.concat(chunks);
}

/** All of standard input. It is read once, however often this is called. */
function readInputScript(): Promise<Buffer> {
  return (script ??= readAll());
}

/** Whether a script was redirected or piped to a tclrun that was given no words. */
export async function hasInputScript(): Promise<boolean> {
  const input = fstatSync(0);
  if (input.isFile()) return true;
  if (!input.isFIFO() && !input.isSocket()) return false;
  // A program that starts tclrun for its help often leaves it a socket, and never writes to that or closes it.
  if (input.isSocket()) {
    const hasNews = await new Promise((resolve) => {
      process.stdin.once('readable', () => resolve(true));
      setTimeout(resolve, PATIENCE_WITH_SOCKET, false).unref();
    });
    if (!hasNews) process.stdin.destroy();
    if (!hasNews) return false;
  }
  return (await readInputScript()).length > 0;
}

/** Has `use` plan a run of the script on standard input, from its copy in the store. A copy that no run takes is dropped. */
export async function withInputScript<T>(request: RunRequest, use: (request: RunRequest) => Promise<T>): Promise<T> {
  const text = await readInputScript();
  const store = openStore({ named: request.store, create: true });
  const copy = keepInputScript(store, text, Boolean(request.resumes) || request.from !== undefined);
  try {
    return await use({ ...request, script: copy, scriptArgument: '-' });
  } catch (error) {
    dropInputScript(store, copy);
    throw error;
  }
}
