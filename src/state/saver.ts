import { mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { BlobId, Checkpoint, Frame, OpenFile, Stack } from '../../checkpoints/format.js';
import { Refusal } from '../refusal.js';
import { parseDict, parseList } from '../tcl/list.js';
import { AgentError } from '../protocol/connection.js';
import { positionOf } from './position.js';
import type { Session } from '../session/session.js';

/** A checkpoint, or what keeps the stack from being rebuilt, or why it could not be written. */
export interface Saved {
  checkpoint?: Checkpoint;
  obstacle?: string;
  problem?: string;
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
  /** The checkpoint that a resume would start from. */
  newest?: Checkpoint;
  /** Files that some checkpoint has open for writing. */
  readonly writtenFiles = new Set<string>();

  constructor(private readonly session: Session) {}

  /** `isLast` allows what disturbs the host, which is about to end. */
  save(reason: Checkpoint['reason'], label: string | null = null, isLast = false): Promise<Saved> {
    return this.write(reason, label, (folder) => this.session.agent.call('Save', folder, isLast));
  }

  /** Writes the snapshots from before a failure that the agent has in memory. */
  async saveRemembered(reason: 'auto' | 'error' | 'signal'): Promise<Saved> {
    const { agent } = this.session;
    let saved: Saved = {};
    for (const kind of parseList(await agent.call('RememberedKinds'))) {
      if (kind !== 'iteration' || reason === 'signal')
        saved = await this.write(reason, null, (folder) => agent.call('SaveRemembered', kind, folder));
    }
    return saved;
  }

  private async write(
    reason: Checkpoint['reason'],
    label: string | null,
    capture: (folder: string) => Promise<string>,
  ): Promise<Saved> {
    const { agent, run, code, extensions } = this.session;
    let folder: string | undefined;
    try {
      folder = run.incoming();
      mkdirSync(join(folder, 'attachments'));
      const written = parseDict(await capture(folder));
      if (written.has('obstacle')) return { obstacle: written.get('obstacle')! };
      this.newest = run.commit({ reason, label, ...this.contentOf(written, folder) });
    } catch (error) {
      if (!(error instanceof Refusal || error instanceof AgentError || (error as NodeJS.ErrnoException).syscall))
        throw error;
      code.sources.forgetBlobs();
      await agent.call('Committed', false);
      return {
        problem: error instanceof AgentError && process.env.TCLRUN_DEBUG ? error.trace : (error as Error).message,
      };
    } finally {
      if (folder) rmSync(folder, { recursive: true, force: true });
    }
    await agent.call('Committed', true);
    if (run.record.settings) run.update({ settings: undefined });
    for (const { path, mode } of this.newest.files) if (mode === 'write') this.writtenFiles.add(path);
    for (const extension of extensions) await extension.onCheckpoint?.(this.newest);
    return { checkpoint: this.newest };
  }

  private contentOf(
    written: Map<string, string>,
    folder: string,
  ): Omit<Checkpoint, 'id' | 'time' | 'reason' | 'label'> {
    const { run, code, identity, resumption } = this.session;
    const { stacks, sourceCount } = readStacks(written.get('stacks')!);
    const sections: Record<string, BlobId> = {};
    for (const [name, file] of parseDict(written.get('sections')!))
      sections[name] = file === '' ? this.newest!.sections[name]! : run.adopt(join(folder, file));
    const attachments: Record<string, BlobId> = {};
    for (const name of readdirSync(join(folder, 'attachments'), { recursive: true, encoding: 'utf8' })) {
      const path = join(folder, 'attachments', name);
      if (statSync(path).isFile()) attachments[name] = run.adopt(path);
    }
    return {
      position: positionOf(stacks, (id) => code.sources.get(id)),
      host: identity!,
      stacks,
      sources: code.sources.records(run, sourceCount, stacks),
      sections,
      attachments,
      files: readFiles(written.get('files')!),
      lost: [...new Set([...(resumption?.checkpoint.lost ?? []), ...parseList(written.get('lost')!)])],
    };
  }
}
