import { createHash } from 'node:crypto';
import {
  closeSync,
  existsSync,
  fsyncSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { type GenericSchema, is } from 'valibot';
import { Refusal } from '../src/refusal.js';

export const PRIVATE_FOLDER = 0o700;
export const PRIVATE_FILE = 0o600;
/** The ending of a file that is still being written. */
export const DRAFT = '.draft';

const SEALED = /^\{"sha256":"(\w{64})","data":(.*)\}\n$/s;

const FULL = 'the disk is full. Free some space, or choose another folder with --store; earlier checkpoints are safe';
const FORBIDDEN = 'it may not be used. Check its permissions, or choose another folder with --store';
const CAUSES: Record<string, string> = {
  ENOSPC: FULL,
  EDQUOT: FULL,
  EFBIG: FULL,
  EACCES: FORBIDDEN,
  EPERM: FORBIDDEN,
  EROFS: FORBIDDEN,
};

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

function nearestExisting(path: string): string {
  return existsSync(path) ? path : nearestExisting(dirname(path));
}

/** Turns the file system's errors into refusals. */
export function guarded<T>(store: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code, syscall, message } = error as NodeJS.ErrnoException;
    if (!syscall || !code) throw error;
    if (CAUSES[code] === FORBIDDEN && syscall === 'mkdir' && !existsSync(store)) {
      const state = code === 'EROFS' ? 'on a read-only file system' : 'not writable';
      const problem = `Cannot make the store ${store}: the folder ${nearestExisting(store)} is ${state}.`;
      const remedy = 'Name a place for the checkpoints with --store DIR, or in TCLRUN_STORE.';
      throw new Refusal(`${problem} ${remedy}`, { cause: error });
    }
    const explanation = CAUSES[code] ?? `${message}. Choose another folder with --store`;
    throw new Refusal(`Cannot use the store ${store}: ${explanation}.`, { cause: error });
  }
}

export function unlessMissing<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

export function namesIn(folder: string): string[] {
  return unlessMissing(() => readdirSync(folder)) ?? [];
}

export function randomName(length: number): string {
  return Math.floor(Math.random() * 36 ** length)
    .toString(36)
    .padStart(length, '0');
}

export function sha256(content: string | Buffer): string {
  return createHash('sha256').update(content).digest('hex');
}

/** Flushes a file or a folder. */
export function sync(path: string): void {
  const descriptor = openSync(path, 'r');
  try {
    fsyncSync(descriptor);
  } catch (error) {
    // Some network file systems cannot sync a folder.
    if (errorCode(error) !== 'EINVAL') throw error;
  } finally {
    closeSync(descriptor);
  }
}

/** Readers see the old content or the new, never a part. The caller syncs the folder. */
export function writeWhole(path: string, content: string | Buffer, synced: boolean): void {
  const draft = `${path}.${randomName(8)}${DRAFT}`;
  try {
    writeFileSync(draft, content, { mode: PRIVATE_FILE });
    if (synced) sync(draft);
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}

/** JSON that carries its own checksum. */
export function seal(data: unknown): string {
  const json = JSON.stringify(data);
  return `{"sha256":"${sha256(json)}","data":${json}}\n`;
}

/** The data in a JSON text, with any fields that the schema does not know. Undefined unless it fits the schema. */
export function parseValid<T>(text: string, schema: GenericSchema<T>): T | undefined {
  try {
    const data: unknown = JSON.parse(text);
    return is(schema, data) ? data : undefined;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** Undefined when the file is missing or damaged: it fails its checksum, or does not fit the schema. */
export function readSealed<T>(path: string, schema: GenericSchema<T>): T | undefined {
  const text = unlessMissing(() => readFileSync(path, 'utf8')) ?? '';
  const [, checksum, json] = SEALED.exec(text) ?? [];
  return json !== undefined && sha256(json) === checksum ? parseValid(json, schema) : undefined;
}

/** Gives nothing where the system refuses, for whatever reason. */
export function orNothing<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall) return undefined;
    throw error;
  }
}
