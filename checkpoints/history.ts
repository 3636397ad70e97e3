import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Blobs, blobsOf } from './blobs.js';
import { namesIn, readSealed, seal, sync, writeWhole } from './disk.js';
import { type BlobId, type Checkpoint, CheckpointSchema } from './format.js';

/** How many of the newest checkpoints with each reason are kept. Those with other reasons stay until `clean`. */
const KEPT: Partial<Record<Checkpoint['reason'], number>> = { auto: 5, step: 50 };

/** What a checkpoint's file name tells. */
export type Entry = Pick<Checkpoint, 'id' | 'reason'>;

/** A run's checkpoint files. Only the holder of the run's lock adds to them. */
export class History {
  private prunable?: Map<string, Entry[]>;
  /** How many checkpoints need each blob. Counted once, at the first pruning. */
  private users?: Map<BlobId, number>;
  /** Script files, which a runner stores once and may name again at any time. */
  private readonly scripts = new Set<BlobId>();

  constructor(
    readonly folder: string,
    private readonly blobs: Blobs,
  ) {}

  /** Oldest first. */
  entries(): Entry[] {
    const matches = namesIn(this.folder).map((name) => /^(\d+)\.(\w+)\.json$/.exec(name));
    return matches
      .flatMap((match) => (match ? { id: Number(match[1]), reason: match[2] as Entry['reason'] } : []))
      .sort((a, b) => a.id - b.id);
  }

  /** Undefined when its record is damaged. */
  read(entry: Entry): Checkpoint | undefined {
    const checkpoint = readSealed(this.path(entry), CheckpointSchema);
    return checkpoint?.id === entry.id ? checkpoint : undefined;
  }

  add(checkpoint: Checkpoint): void {
    const needed = blobsOf(checkpoint);
    this.blobs.secure(needed);
    const queue = this.queueOf(checkpoint.reason);
    writeWhole(this.path(checkpoint), seal(checkpoint), true);
    queue?.push({ id: checkpoint.id, reason: checkpoint.reason });
    if (this.users) this.count(this.users, needed, 1);
    for (const source of checkpoint.sources) if (source.path) this.scripts.add(source.blob);
    sync(this.folder);
  }

  rewrite(checkpoints: Checkpoint[]): void {
    for (const checkpoint of checkpoints) {
      this.blobs.secure(blobsOf(checkpoint));
      writeWhole(this.path(checkpoint), seal(checkpoint), true);
    }
    sync(this.folder);
    this.users = this.countUsers();
  }

  dropFrom(id: number): void {
    for (const entry of this.entries().reverse()) if (entry.id >= id) rmSync(this.path(entry), { force: true });
    sync(this.folder);
    this.prunable = undefined;
    this.users = this.countUsers();
  }

  /** Removes what a new checkpoint has made surplus, but for those that an edit may send the run back to. */
  prune({ reason, earlier = [] }: Checkpoint): void {
    const queue = this.queueOf(reason) ?? [];
    const old = queue.slice(0, -(KEPT[reason] ?? Infinity)).filter(({ id }) => !earlier.includes(id));
    for (const entry of old) {
      const users = (this.users ??= this.countUsers());
      queue.splice(queue.indexOf(entry), 1);
      const checkpoint = this.read(entry);
      rmSync(this.path(entry), { force: true });
      if (!checkpoint) continue;
      const freed = blobsOf(checkpoint);
      this.count(users, freed, -1);
      this.discardUnused(users, freed);
    }
  }

  private queueOf(reason: Entry['reason']): Entry[] | undefined {
    if (!KEPT[reason]) return undefined;
    this.prunable ??= new Map();
    if (!this.prunable.has(reason))
      this.prunable.set(
        reason,
        this.entries().filter((entry) => entry.reason === reason),
      );
    return this.prunable.get(reason);
  }

  /** Also clears away what a crash left between a blob and its checkpoint. */
  private countUsers(): Map<BlobId, number> {
    const users = new Map<BlobId, number>();
    for (const entry of this.entries()) {
      const checkpoint = this.read(entry);
      if (checkpoint) this.count(users, blobsOf(checkpoint), 1);
    }
    this.discardUnused(users, this.blobs.all());
    return users;
  }

  private count(users: Map<BlobId, number>, ids: Set<BlobId>, change: number): void {
    for (const id of ids) {
      const count = (users.get(id) ?? 0) + change;
      if (count > 0) users.set(id, count);
      else users.delete(id);
    }
  }

  private discardUnused(users: Map<BlobId, number>, ids: Iterable<BlobId>): void {
    for (const id of ids) if (!users.has(id) && !this.scripts.has(id)) this.blobs.discard(id);
  }

  private path({ id, reason }: Entry): string {
    return join(this.folder, `${id}.${reason}.json`);
  }
}
