import { chmodSync, existsSync, lstatSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { Refusal } from '../src/refusal.js';
import { DRAFT, namesIn, parseValid, PRIVATE_FOLDER, unlessMissing, writeWhole } from './disk.js';
import { FORMAT_VERSION, StoreMarkerSchema } from './format.js';

export const DEFAULT_STORE = '.tclrun';
const VERSION_FILE = 'tclrun-store.json';

/** Each takes a store from the format at its key to the next. It must be safe to repeat after a crash. */
const MIGRATIONS: Record<number, (folder: string) => void> = {};

/** A named folder that holds the user's own files gets the store in a subfolder, which leaves them as they are. */
export function locateNamed(named: string): string {
  const folder = resolve(named);
  if (basename(folder) === DEFAULT_STORE) return folder;
  const names = namesIn(folder).filter((name) => !name.endsWith(DRAFT));
  return names.length === 0 || existsSync(join(folder, VERSION_FILE)) ? folder : join(folder, DEFAULT_STORE);
}

function isOwn(folder: string): boolean {
  const user = process.geteuid?.();
  const owners = [lstatSync, statSync].map((look) => unlessMissing(() => look(folder).uid) ?? user);
  return user === undefined || owners.every((owner) => owner === user);
}

/**
 * The nearest of the user's own stores in a folder above this one. As in git, the search ends with the file system,
 * where a look at a name could wake an automounter.
 */
export function findStoreAbove(folder: string): string | undefined {
  const parent = dirname(folder);
  if (parent === folder || !existsSync(folder) || statSync(parent).dev !== statSync(folder).dev) return undefined;
  const store = join(parent, DEFAULT_STORE);
  return existsSync(join(store, VERSION_FILE)) && isOwn(store) ? store : findStoreAbove(parent);
}

export function refuseForeign(folder: string): void {
  if (isOwn(folder)) return;
  throw new Refusal(
    `The store ${folder} belongs to another user, and resuming runs its code. If you trust it, name it with --store; or name another.`,
  );
}

function readVersion(folder: string): number | undefined {
  const path = join(folder, VERSION_FILE);
  const text = unlessMissing(() => readFileSync(path, 'utf8'));
  // It is written without a sync, so a power cut can leave it empty.
  if (!text) return undefined;
  const marker = parseValid(text, StoreMarkerSchema);
  if (marker) return marker.formatVersion;
  throw new Refusal(`The store's version file ${path} is damaged. Restore it, or choose another folder with --store.`);
}

function writeVersion(folder: string, formatVersion: number, synced: boolean): void {
  writeWhole(join(folder, VERSION_FILE), `${JSON.stringify({ formatVersion })}\n`, synced);
}

/** Refuses a newer format before anything is written, and brings an older one up to date. */
export function checkFormat(folder: string): void {
  if (unlessMissing(() => statSync(folder))?.isDirectory() === false)
    throw new Refusal(`The store ${folder} is a file. Name a folder with --store.`);
  const found = readVersion(folder) ?? FORMAT_VERSION;
  if (found > FORMAT_VERSION) {
    throw new Refusal(
      `The store ${folder} has format ${found}, from a newer tclrun; this one reads ${FORMAT_VERSION}. Upgrade tclrun, or choose another folder with --store.`,
    );
  }
  for (let version = found; version < FORMAT_VERSION; version++) {
    const migrate = MIGRATIONS[version];
    if (!migrate) throw new Error(`There is no migration from format ${version}.`);
    migrate(folder);
    writeVersion(folder, version + 1, true);
  }
}

/** Several processes may do this at once. The version file comes first, as it marks the folder as a store. */
export function layOut(folder: string): void {
  mkdirSync(dirname(folder), { recursive: true });
  mkdirSync(folder, { recursive: true, mode: PRIVATE_FOLDER });
  const { mode, uid } = statSync(folder);
  if (mode & 0o077 && uid === process.geteuid?.()) chmodSync(folder, mode & 0o7700);
  if (readVersion(folder) === undefined) writeVersion(folder, FORMAT_VERSION, false);
  if (!existsSync(join(folder, '.gitignore'))) writeWhole(join(folder, '.gitignore'), '*\n', false);
  mkdirSync(join(folder, 'runs'), { recursive: true, mode: PRIVATE_FOLDER });
}
