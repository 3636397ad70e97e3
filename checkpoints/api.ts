import type { BlobId, Checkpoint, RunRecord } from './format.js';

/** One run's folder in a store. Methods throw a Refusal when what they read is damaged. */
export interface StoredRun {
  readonly store: Store;
  readonly folder: string;
  readonly record: Readonly<RunRecord>;
  /** Whether a process has its lock. */
  isLive(): boolean;
  /** Merges, sets `updated`, writes and syncs. */
  update(changes: Partial<RunRecord>): void;
  /**
   * Takes the run for this process and reads the record afresh, or refuses when a live process has it. Returns the
   * function that releases it.
   */
  lock(): Promise<() => void>;
  /** An empty private folder on the store's file system, for the agent to write into. Needs the lock. */
  incoming(): string;
  /** Moves a file from `incoming` among the blobs. `commit` syncs it, and it lasts while a checkpoint names it. */
  adopt(path: string): BlobId;
  put(content: string | Buffer): BlobId;
  blobPath(id: BlobId): string;
  /** Checks the checksum. */
  read(id: BlobId): Buffer;
  /** Writes a checkpoint whole, moves the record's position to it, and prunes old automatic ones. */
  commit(checkpoint: Omit<Checkpoint, 'id' | 'time'>): Checkpoint;
  /** Writes checkpoints again under their ids, and removes the blobs that none needs any more. */
  rewrite(checkpoints: Checkpoint[]): void;
  /** Removes the checkpoint with this id and all later ones, with their blobs. */
  dropFrom(id: number): void;
  /** Oldest first, without those whose own record is damaged. A run may have thousands, and `ids` spares reading all. */
  checkpoints(ids?: number[]): Checkpoint[];
  /** The last of those. */
  lastCheckpoint(): Checkpoint | undefined;
  /**
   * The checkpoint with that id or label, else the newest; undefined when the run has none. Checks
   * every blob. A refusal for damage offers the newest whole checkpoint before it.
   */
  open(at?: string): Checkpoint | undefined;
  /** The newest checkpoint that is not damaged, if there is one. */
  newestWhole(): Checkpoint | undefined;
  /** A new run that starts from one of this run's checkpoints and shares nothing that can change. */
  branch(checkpoint: Checkpoint): StoredRun;
  /** Keeps bytes cut from a user's file, and returns where. */
  keepCut(path: string, bytes: Buffer): string;
  /** Changes what `keepCut` has kept. */
  rewriteCuts(change: (bytes: Buffer) => Buffer): void;
}

/** A run whose own record fails its checksum or does not fit its schema. */
export interface DamagedRun {
  id: string;
  folder: string;
  modified: number;
}

export interface Store {
  readonly folder: string;
  /** The one that changed last comes first. A run whose process has died reads as interrupted. */
  runs(): StoredRun[];
  run(id: string): StoredRun | undefined;
  damaged(): DamagedRun[];
  /** The new run is already locked, as a branch is. Its `lock` returns the function that releases it. */
  create(record: Omit<RunRecord, 'id' | 'started' | 'updated'>): StoredRun;
  /** Refuses when another process has it. */
  remove(run: StoredRun | DamagedRun): void;
}
