// A stop is asked for through files in the run's folder, because a signal cannot reach another node.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { StoredRun } from './api.js';
import { guarded, namesIn, unlessMissing, writeWhole } from './disk.js';

const ASKED = 'stop-asked';
const HEARD = 'stop-heard';

export class StopRequestFiles {
  constructor(private readonly run: StoredRun) {}

  /** Listing the folder makes NFS look at it afresh. It would remember for up to a minute that a name was missing. */
  state(): 'none' | 'asked' | 'heard' {
    const names = guarded(this.run.store.folder, () => namesIn(this.run.folder));
    if (!names.includes(ASKED)) return 'none';
    return names.includes(HEARD) ? 'heard' : 'asked';
  }

  ask(): void {
    this.mark(ASKED);
  }

  acknowledge(): void {
    this.mark(HEARD);
  }

  clear(): void {
    for (const name of [ASKED, HEARD])
      guarded(this.run.store.folder, () => rmSync(join(this.run.folder, name), { force: true }));
  }

  /** The run may be removed at any time, which its asker finds out by itself. */
  private mark(name: string): void {
    guarded(this.run.store.folder, () => unlessMissing(() => writeWhole(join(this.run.folder, name), '', false)));
  }
}
