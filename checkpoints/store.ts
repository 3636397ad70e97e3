import { mkdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { DamagedRun, Store, StoredRun } from './api.js';
import { errorCode, guarded, namesIn, PRIVATE_FOLDER, randomName } from './disk.js';
import type { RunRecord } from './format.js';
import { layOut } from './layout.js';
import { Lock } from './lock.js';
import { plainStorePath } from './moves.js';
import { readRecord, RECORD_FILE } from './record.js';
import { inUse, RunFolder } from './run.js';

const RUN_ID = /^r[a-z\d]{5}$/;
const REMOVED = '.removed';

function newestFirst({ record: a }: StoredRun, { record: b }: StoredRun): number {
  return Date.parse(b.updated) - Date.parse(a.updated) || Date.parse(b.started) - Date.parse(a.started);
}

export class StoreFolder implements Store {
  private readonly runsFolder: string;

  constructor(readonly folder: string) {
    this.runsFolder = join(folder, 'runs');
  }

  runs(): StoredRun[] {
    return this.ids()
      .flatMap((id) => this.run(id) ?? [])
      .sort(newestFirst);
  }

  run(id: string): StoredRun | undefined {
    if (!RUN_ID.test(id)) return undefined;
    const folder = join(this.runsFolder, id);
    return guarded(this.folder, () => {
      const data = readRecord(folder);
      return data && new RunFolder(this, folder, data);
    });
  }

  damaged(): DamagedRun[] {
    return this.ids().flatMap((id) => {
      const folder = join(this.runsFolder, id);
      // One that is only just being made has no record yet, and no checkpoint either.
      if (namesIn(join(folder, 'checkpoints')).length === 0 || readRecord(folder)) return [];
      const stats =
        statSync(join(folder, RECORD_FILE), { throwIfNoEntry: false }) ?? statSync(folder, { throwIfNoEntry: false });
      return stats ? { id, folder, modified: stats.mtimeMs } : [];
    });
  }

  create(record: Omit<RunRecord, 'id' | 'started' | 'updated'>): StoredRun {
    return guarded(this.folder, () => {
      layOut(this.folder);
      const id = this.reserveId();
      const run = new RunFolder(this, join(this.runsFolder, id), {
        run: { ...record, store: plainStorePath(this.folder), id, started: '', updated: '' },
        newest: 0,
      });
      try {
        return run.begin();
      } catch (error) {
        run.claim.release();
        rmSync(run.folder, { recursive: true, force: true });
        throw error;
      }
    });
  }

  remove(run: StoredRun | DamagedRun): void {
    guarded(this.folder, () => {
      const lock = run instanceof RunFolder ? run.claim : new Lock(run.folder);
      const rival = this.claimForRemoval(lock);
      if (rival) throw inUse('record' in run ? run.record.id : run.id, rival);
      // Renamed first, so that a crash leaves no half of a run.
      renameSync(run.folder, `${run.folder}${REMOVED}`);
      lock.release();
      for (const name of namesIn(this.runsFolder)) {
        if (name.endsWith(REMOVED)) rmSync(join(this.runsFolder, name), { recursive: true, force: true });
      }
    });
  }

  /** A full disk has no room for a claim, and is just when `clean` must work. */
  private claimForRemoval(lock: Lock): ReturnType<Lock['attempt']> {
    try {
      return lock.attempt();
    } catch (error) {
      if (errorCode(error) === 'ENOSPC' || errorCode(error) === 'EDQUOT') return lock.rival();
      throw error;
    }
  }

  private ids(): string[] {
    return guarded(this.folder, () => namesIn(this.runsFolder).filter((name) => RUN_ID.test(name)));
  }

  /** Random, so that a command line printed before a `clean` never names another run. */
  private reserveId(): string {
    for (;;) {
      const id = `r${randomName(5)}`;
      try {
        mkdirSync(join(this.runsFolder, id), PRIVATE_FOLDER);
        return id;
      } catch (error) {
        if (errorCode(error) !== 'EEXIST') throw error;
      }
    }
  }
}
