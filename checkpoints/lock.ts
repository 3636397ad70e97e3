import { closeSync, existsSync, fstatSync, openSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { namesIn, parseValid, randomName, unlessMissing, writeWhole } from './disk.js';
import { type Owner, OwnerSchema } from './format.js';
import { isAlive, ownsOriginal, thisProcess } from './owner.js';

const HEARTBEAT_MS = 1000;
const SILENCE_MS = 15_000;
const POLL_MS = 100;
const RACE_RETRIES = 3;
const CLAIM = /^lock\.\w+$/;

/** A `lock.*` file, by which a process says that it has the run or wants it. */
export interface Claim {
  path: string;
  /** Absent when the file is damaged. */
  owner?: Owner;
  /** When the file was last written, which its process does every second. */
  beat: number;
  /** Whether its process is known to live, and not only taken to from its heartbeat. */
  certain: boolean;
}

function parseOwner(text: string): Owner | undefined {
  const owner = parseValid(text, OwnerSchema);
  return owner && owner.pid > 0 ? owner : undefined;
}

/** Opening the file makes NFS look at it afresh, which `stat` does not. */
function readClaim(path: string): { owner?: Owner; beat: number } {
  const descriptor = openSync(path, 'r');
  try {
    return { owner: parseOwner(readFileSync(descriptor, 'utf8')), beat: fstatSync(descriptor).mtimeMs };
  } finally {
    closeSync(descriptor);
  }
}

/**
 * A contender writes a claim of its own and then looks for others, and withdraws when it sees a live
 * one. So two never both win, and taking over from a dead one needs no step that could race.
 */
export class Lock {
  private readonly path: string;
  private heartbeat?: NodeJS.Timeout;

  constructor(private readonly folder: string) {
    this.path = join(folder, `lock.${randomName(10)}`);
  }

  get held(): boolean {
    return this.heartbeat !== undefined;
  }

  /** Whether another node took the run while this process was frozen. */
  get lost(): boolean {
    return this.held && !existsSync(this.path);
  }

  /** Another live claim. Changes nothing. */
  rival(now = Date.now(), onDead?: (path: string) => void): Claim | undefined {
    for (const name of namesIn(this.folder)) {
      const path = join(this.folder, name);
      const claim = CLAIM.test(name) && path !== this.path ? unlessMissing(() => readClaim(path)) : undefined;
      if (!claim) continue;
      const alive = claim.owner && !ownsOriginal(claim.owner, this.folder) && isAlive(claim.owner);
      if (alive ?? Math.abs(now - claim.beat) < SILENCE_MS) return { ...claim, path, certain: alive === true };
      onDead?.(path);
    }
    return undefined;
  }

  /** Takes the lock, or returns the claim in the way. */
  attempt(): Claim | undefined {
    if (this.held) return undefined;
    const text = JSON.stringify({ ...thisProcess(), run: this.folder });
    writeWhole(this.path, text, false);
    // Both times come from the file server's clock, so the nodes' clocks need not agree.
    const rival = this.rival(statSync(this.path).mtimeMs, (dead) => rmSync(dead, { force: true }));
    if (rival) rmSync(this.path);
    else this.heartbeat = setInterval(() => this.beat(text), HEARTBEAT_MS).unref();
    return rival;
  }

  /** As `attempt`, but watches a claim from another node until it beats or has been silent for long enough. */
  async acquire(): Promise<Claim | undefined> {
    let watched: Claim | undefined;
    for (let retries = 0; ;) {
      const rival = this.attempt();
      if (!rival) return undefined;
      // A live process here may only be another contender, which withdraws too. So a few more tries are worth it.
      const hasBeaten = rival.path === watched?.path && rival.beat !== watched.beat;
      const holdsLock = rival.certain ? retries++ === RACE_RETRIES : hasBeaten;
      if (holdsLock) return rival;
      watched = rival;
      await new Promise((resolve) => setTimeout(resolve, rival.certain ? Math.random() * 30 : POLL_MS));
    }
  }

  release(): void {
    clearInterval(this.heartbeat);
    this.heartbeat = undefined;
    rmSync(this.path, { force: true });
  }

  private beat(text: string): void {
    try {
      writeFileSync(this.path, text, { flag: 'r+' });
    } catch {
      // The next write to the run reports a lock that is gone.
    }
  }
}
