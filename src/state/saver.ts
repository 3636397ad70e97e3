import { mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { BlobId, Checkpoint, Frame, HostIdentity, OpenFile, Stack } from '../../checkpoints/format.js';
import type { StoredRun } from '../../checkpoints/index.js';
import type { Sources } from '../instrument/sources.js';
import { positionOf } from '../plan/position.js';
import { type Agent, AgentError } from '../protocol/connection.js';
import { Refusal } from '../refusal.js';
import { parseDict, parseList } from '../tcl/list.js';

/** What came of an attempt to save. At most one field is set. */
export interface Saved {
  checkpoint?: Checkpoint;
  /** The running command that keeps the stack from being rebuilt in a new process. */
  obstacle?: string;
  /** Why the state could not be written, such as a full disk. */
  problem?: string;
}

interface SaverParts {
  agent: Agent;
  run: StoredRun;
  sources: Sources;
  progress: { readonly identity?: HostIdentity; readonly resumption?: { checkpoint: Checkpoint } };
  onCheckpoint(checkpoint: Checkpoint): Promise<void>;
}

function readStacks(list: string): { stacks: Stack[]; sourceCount: number } {
  let sourceCount = 0;
  const stacks = parseList(list).map((text) => {
    const stack = parseDict(text);
    const places = JSON.parse(stack.get('places')!) as { frames: Frame[]; sourceCount: number };
    sourceCount = places.sourceCount;
    return {
      coroutine: stack.get('coroutine') || undefined,
      frames: places.frames,
      tip: stack.get('tip') as Stack['tip'],
      next: stack.get('next') || undefined,
    };
  });
  return { stacks, sourceCount };
}

function readFiles(list: string): OpenFile[] {
  return parseList(list).map((text) => {
    const [handle, path, mode, offset, size, isUpdated] = parseList(text) as [
      string,
      string,
      OpenFile['mode'],
      string,
      string,
      string,
    ];
    return {
      handle,
      path,
      mode,
      offset: Number(offset),
      size: Number(size),
      isUpdated: isUpdated === '1' || undefined,
    };
  });
}

/** Turns what the agent writes into checkpoints. */
export class Saver {
  private latest?: Checkpoint;
  private readonly written = new Set<string>();

  constructor(private readonly parts: SaverParts) {}

  /** The checkpoint that a resume would start from. */
  get newest(): Checkpoint | undefined {
    return this.latest;
  }

  /** The files that some checkpoint has open for writing. */
  get writtenFiles(): ReadonlySet<string> {
    return this.written;
  }

  /** Takes the checkpoint that this process starts from for the newest. */
  resumeFrom(checkpoint: Checkpoint): void {
    for (const path of Object.keys(this.parts.run.record.leftFiles ?? {})) this.written.add(path);
    this.setNewest(checkpoint);
  }

  /** `isLast` allows what disturbs the host, which is about to end. */
  save(reason: Checkpoint['reason'], label: string | null = null, isLast = false): Promise<Saved> {
    return this.write(reason, label, (folder) => this.parts.agent.call('Save', folder, isLast));
  }

  /** The kinds of the snapshots that the agent has in memory, oldest first. */
  async snapshotKinds(): Promise<string[]> {
    return parseList(await this.parts.agent.call('RememberedKinds'));
  }

  /** Makes checkpoints of those snapshots, and returns what came of the last. Only a signal needs a loop's. */
  async saveSnapshots(reason: 'auto' | 'error' | 'signal'): Promise<Saved> {
    const { agent } = this.parts;
    let saved: Saved = {};
    for (const kind of await this.snapshotKinds()) {
      if (kind !== 'iteration' || reason === 'signal')
        saved = await this.write(reason, null, (folder) => agent.call('SaveRemembered', kind, folder));
    }
    return saved;
  }

  private setNewest(checkpoint: Checkpoint): void {
    this.latest = checkpoint;
    for (const { path, mode } of checkpoint.files) if (mode === 'write') this.written.add(path);
  }

  /** `capture` has the agent write into a folder, and returns its account of that. */
  private async write(
    reason: Checkpoint['reason'],
    label: string | null,
    capture: (folder: string) => Promise<string>,
  ): Promise<Saved> {
    const { agent, run, sources } = this.parts;
    let checkpoint: Checkpoint;
    let folder: string | undefined;
    try {
      folder = run.incoming();
      mkdirSync(join(folder, 'attachments'));
      const written = parseDict(await capture(folder));
      const obstacle = written.get('obstacle');
      if (obstacle !== undefined) return { obstacle };
      checkpoint = run.commit({ reason, label, ...this.contentOf(written, folder) });
      this.setNewest(checkpoint);
    } catch (error) {
      if (!(error instanceof Refusal || error instanceof AgentError || (error as NodeJS.ErrnoException).syscall))
        throw error;
      sources.forgetBlobs();
      await agent.call('Committed', false);
      return { problem: error instanceof AgentError ? error.detail : (error as Error).message };
    } finally {
      if (folder) rmSync(folder, { recursive: true, force: true });
    }
    await agent.call('Committed', true);
    // What --set gave is now part of the saved state.
    if (run.record.settings) run.update({ settings: undefined });
    await this.parts.onCheckpoint(checkpoint);
    return { checkpoint };
  }

  private contentOf(
    written: Map<string, string>,
    folder: string,
  ): Omit<Checkpoint, 'id' | 'time' | 'reason' | 'label'> {
    const { run, sources, progress } = this.parts;
    const { identity, resumption } = progress;
    const { stacks, sourceCount } = readStacks(written.get('stacks')!);
    const sections: Record<string, BlobId> = {};
    // The agent does not write a section again that is as it was in the newest checkpoint.
    for (const [name, file] of parseDict(written.get('sections')!))
      sections[name] = file === '' ? this.newest!.sections[name]! : run.adopt(join(folder, file));
    const attachments: Record<string, BlobId> = {};
    for (const name of readdirSync(join(folder, 'attachments'), { recursive: true, encoding: 'utf8' })) {
      const path = join(folder, 'attachments', name);
      if (statSync(path).isFile()) attachments[name] = run.adopt(path);
    }
    return {
      position: positionOf(stacks, (id) => sources.get(id)),
      host: identity!,
      stacks,
      sources: sources.records(run, sourceCount, stacks),
      sections,
      attachments,
      files: readFiles(written.get('files')!),
      lost: [...new Set([...(resumption?.checkpoint.lost ?? []), ...parseList(written.get('lost')!)])],
    };
  }
}
