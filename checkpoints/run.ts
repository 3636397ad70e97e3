import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { LowSync } from 'lowdb';
import { offer } from '../src/cli/offers.js';
import { Refusal } from '../src/refusal.js';
import type { Store, StoredRun } from './api.js';
import { Blobs, blobsOf } from './blobs.js';
import { DRAFT, guarded, namesIn, PRIVATE_FOLDER, randomName, sync, writeWhole } from './disk.js';
import type { BlobId, Checkpoint, RecordFile, RunRecord } from './format.js';
import { History } from './history.js';
import { type Claim, Lock } from './lock.js';
import { openRecord } from './record.js';
import { newestWhole, selectCheckpoint } from './select.js';

export function inUse(id: string, { owner }: Claim): Refusal {
  return new Refusal(
    `Run ${id} is in use${owner ? ` by process ${owner.pid} on ${owner.host}` : ''}. Wait for it, or stop that process.`,
    { code: 'RUN_IN_USE' },
  );
}

export class RunFolder implements StoredRun {
  readonly claim: Lock;
  private readonly db: LowSync<RecordFile>;
  private readonly blobs: Blobs;
  private history: History;
  private lastId?: number;

  constructor(
    readonly store: Store,
    readonly folder: string,
    data: RecordFile,
  ) {
    this.db = openRecord(folder, data);
    this.claim = new Lock(folder);
    this.blobs = new Blobs(join(folder, 'blobs'));
    this.history = new History(join(folder, 'checkpoints'), this.blobs);
    if (data.run.status === 'running' && data.run.started && !this.claim.rival()) this.reload();
  }

  get record(): Readonly<RunRecord> {
    return this.db.data.run;
  }

  /** Lays out a new run's folder. It is locked first, so that nobody takes it for a dead one. */
  begin(): this {
    this.claim.attempt();
    for (const part of [this.blobs, this.history]) mkdirSync(part.folder, PRIVATE_FOLDER);
    this.update({ started: new Date().toISOString() });
    return this;
  }

  isLive(): boolean {
    return this.claim.held || this.claim.rival() !== undefined;
  }

  update(changes: Partial<RunRecord>): void {
    this.writing(() => {
      this.save(changes);
      if (this.db.data.newest > 0) sync(this.folder);
    });
  }

  async lock(): Promise<() => void> {
    if (!this.claim.held) {
      const rival = await this.claim.acquire().catch((error: unknown) =>
        this.writing(() => {
          throw error;
        }),
      );
      if (rival) throw inUse(this.record.id, rival);
      this.writing(() => this.takeOver());
    }
    return () => {
      if (this.claim.held && !this.claim.lost) rmSync(join(this.folder, 'incoming'), { recursive: true, force: true });
      this.claim.release();
    };
  }

  incoming(): string {
    const folder = join(this.folder, 'incoming', randomName(8));
    this.writing(() => mkdirSync(folder, { recursive: true, mode: PRIVATE_FOLDER }));
    return folder;
  }

  adopt(path: string): BlobId {
    return guarded(this.store.folder, () => this.blobs.adopt(path));
  }

  put(content: string | Buffer): BlobId {
    return guarded(this.store.folder, () => this.blobs.put(content));
  }

  blobPath(id: BlobId): string {
    return this.blobs.path(id);
  }

  read(id: BlobId): Buffer {
    const bytes = guarded(this.store.folder, () => this.blobs.read(id));
    if (bytes) return bytes;
    throw new Refusal(
      `Run ${this.record.id} is damaged: ${this.blobPath(id)} fails its checksum. Choose an earlier checkpoint with --at.`,
      { code: 'STORE_DAMAGED' },
    );
  }

  commit(content: Omit<Checkpoint, 'id' | 'time'>): Checkpoint {
    return this.writing(() => {
      this.lastId ??= Math.max(this.db.data.newest, this.history.entries().at(-1)?.id ?? 0);
      const checkpoint = { ...content, id: ++this.lastId, time: new Date().toISOString() };
      const first = this.db.data.newest === 0;
      this.history.add(checkpoint);
      this.db.data.newest = checkpoint.id;
      this.save({ position: checkpoint.position });
      // The folders above were made without a sync, to start quickly.
      if (first) for (const folder of [this.folder, dirname(this.folder), this.store.folder]) sync(folder);
      this.history.prune(checkpoint);
      return checkpoint;
    });
  }

  rewrite(checkpoints: Checkpoint[]): void {
    this.writing(() => this.history.rewrite(checkpoints));
  }

  dropFrom(id: number): void {
    this.writing(() => {
      this.db.data.newest = this.history.entries().findLast((entry) => entry.id < id)?.id ?? 0;
      this.save({});
      this.history.dropFrom(id);
    });
  }

  checkpoints(ids?: number[]): Checkpoint[] {
    return guarded(this.store.folder, () => {
      const entries = ids?.length === 0 ? [] : this.history.entries().filter(({ id }) => ids?.includes(id) ?? true);
      return entries.flatMap((entry) => this.history.read(entry) ?? []);
    });
  }

  lastCheckpoint(): Checkpoint | undefined {
    return guarded(this.store.folder, () => {
      const entry = this.history.entries().findLast((each) => this.history.read(each));
      return entry && this.history.read(entry);
    });
  }

  open(at?: string): Checkpoint | undefined {
    return guarded(this.store.folder, () => selectCheckpoint(this.store, this.db.data, this.history, this.blobs, at));
  }

  newestWhole(): Checkpoint | undefined {
    return guarded(this.store.folder, () => newestWhole(this.history, this.blobs));
  }

  branch(checkpoint: Checkpoint): StoredRun {
    const parent = { run: this.record.id, checkpoint: checkpoint.id };
    const record = {
      ...structuredClone(this.record),
      failure: undefined,
      exitCode: undefined,
      position: checkpoint.position,
      settingsSince: undefined,
      secretSince: checkpoint.id >= (this.record.secretSince ?? Infinity) ? 1 : undefined,
      parent,
    };
    const branch = this.store.create({ ...record, status: 'paused' }) as RunFolder;
    try {
      for (const id of blobsOf(checkpoint)) branch.writing(() => branch.blobs.copyFrom(this.blobs, id));
      // The ids of this run's checkpoints mean nothing in the branch.
      branch.commit({ ...structuredClone(checkpoint), earlier: undefined, failedAt: undefined });
      return branch;
    } catch (error) {
      this.store.remove(branch);
      throw error;
    }
  }

  keepCut(path: string, bytes: Buffer): string {
    return this.writing(() => {
      const folder = join(this.folder, 'cut');
      mkdirSync(folder, { recursive: true, mode: PRIVATE_FOLDER });
      const kept = join(folder, `${namesIn(folder).length + 1}-${basename(path).slice(-50)}`);
      writeWhole(kept, bytes, true);
      for (const each of [folder, this.folder]) sync(each);
      return kept;
    });
  }

  rewriteCuts(change: (bytes: Buffer) => Buffer): void {
    this.writing(() => {
      const folder = join(this.folder, 'cut');
      for (const path of namesIn(folder).map((name) => join(folder, name))) {
        const bytes = readFileSync(path);
        const changed = change(bytes);
        if (changed !== bytes) writeWhole(path, changed, true);
      }
    });
  }

  /** For when no other process has the run: if the record still says that it runs, its process died. */
  private reload(): void {
    this.db.read();
    if (this.record.status === 'running') this.db.data.run.status = 'interrupted';
  }

  private takeOver(): void {
    this.reload();
    this.history = new History(this.history.folder, this.blobs);
    this.lastId = undefined;
    rmSync(join(this.folder, 'incoming'), { recursive: true, force: true });
    for (const folder of [this.folder, this.history.folder]) {
      for (const name of namesIn(folder))
        if (name.endsWith(DRAFT) && !name.startsWith('lock.')) rmSync(join(folder, name), { force: true });
    }
  }

  private save(changes: Partial<RunRecord>): void {
    this.db.update((data) => {
      data.run = { ...data.run, ...changes, updated: new Date().toISOString() };
    });
  }

  private writing<T>(action: () => T): T {
    if (this.claim.lost)
      throw new Refusal(
        `Run ${this.record.id} was removed or taken over by another process, so this one saves no more. See: ${offer(['status'], this.store)}`,
      );
    return guarded(this.store.folder, action);
  }
}
