import { createHash } from 'node:crypto';
import {
  chmodSync,
  closeSync,
  constants,
  copyFileSync,
  existsSync,
  lstatSync,
  openSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { join } from 'node:path';
import { encodeTclUtf8 } from '../src/tcl/utf8.js';
import { DRAFT, namesIn, PRIVATE_FILE, sha256, sync, unlessMissing, writeWhole } from './disk.js';
import type { BlobId, Checkpoint } from './format.js';

let chunk: Buffer | undefined;

/** A tool's database may be larger than memory. */
function hashFile(path: string): string {
  chunk ??= Buffer.allocUnsafe(256 * 1024);
  const hash = createHash('sha256');
  const descriptor = openSync(path, 'r');
  try {
    for (let size; (size = readSync(descriptor, chunk)) > 0;) hash.update(chunk.subarray(0, size));
  } finally {
    closeSync(descriptor);
  }
  return hash.digest('hex');
}

function copyWhole(from: string, to: string): void {
  copyFileSync(from, `${to}${DRAFT}`, constants.COPYFILE_FICLONE);
  renameSync(`${to}${DRAFT}`, to);
}

export function blobsOf({ sections, attachments, sources, inputs }: Checkpoint): Set<BlobId> {
  const texts = sources.map((source) => source.blob);
  return new Set([...Object.values(sections), ...Object.values(attachments), ...texts, ...(inputs ? [inputs] : [])]);
}

/** Files named by their checksum. They are synced when a checkpoint first needs them. */
export class Blobs {
  /** Added by this process and in no checkpoint yet. */
  private readonly pending = new Set<BlobId>();
  private readonly verified = new Set<BlobId>();

  constructor(readonly folder: string) {}

  path(id: BlobId): string {
    return join(this.folder, id);
  }

  isWhole(id: BlobId): boolean {
    return unlessMissing(() => hashFile(this.path(id))) === id;
  }

  read(id: BlobId): Buffer | undefined {
    const bytes = unlessMissing(() => readFileSync(this.path(id)));
    return bytes && sha256(bytes) === id ? bytes : undefined;
  }

  put(content: string | Buffer): BlobId {
    const bytes = typeof content === 'string' ? encodeTclUtf8(content) : content;
    return this.add(sha256(bytes), (path) => writeWhole(path, bytes, false));
  }

  adopt(file: string): BlobId {
    const id = this.add(hashFile(file), (path) => {
      // A hook may have linked one of the user's files here, which must not change, nor change the blob.
      const stats = lstatSync(file);
      if (stats.isFile() && stats.nlink === 1) renameSync(file, path);
      else copyWhole(file, path);
      chmodSync(path, PRIVATE_FILE);
    });
    rmSync(file, { force: true });
    return id;
  }

  copyFrom(other: Blobs, id: BlobId): void {
    this.add(id, (path) => copyWhole(other.path(id), path));
  }

  /** Makes sure that these are on the disk, before a checkpoint names them. */
  secure(ids: Set<BlobId>): void {
    const fresh = [...ids].filter((id) => this.pending.has(id));
    for (const id of ids)
      if (!existsSync(this.path(id))) throw new Error(`A checkpoint needs ${this.path(id)}, which is gone.`);
    for (const id of fresh) sync(this.path(id));
    if (fresh.length > 0) sync(this.folder);
    for (const id of fresh) this.pending.delete(id);
  }

  all(): BlobId[] {
    return namesIn(this.folder);
  }

  /** Spares one that waits for the next checkpoint. */
  discard(id: BlobId): void {
    if (this.pending.has(id)) return;
    this.verified.delete(id);
    rmSync(this.path(id), { force: true });
  }

  private add(id: BlobId, place: (path: string) => void): BlobId {
    if (!this.verified.has(id) && !this.isWhole(id)) place(this.path(id));
    this.verified.add(id);
    this.pending.add(id);
    return id;
  }
}
