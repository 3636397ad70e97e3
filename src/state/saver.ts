import { mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { BlobId, Checkpoint, Frame, HostIdentity, OpenFile, Stack } from '../../checkpoints/format.js';
import type { StoredRun } from '../../checkpoints/index.js';
import type { Sources } from '../instrument/sources.js';
import { positionOf, runningFrames } from '../plan/position.js';
import { type Agent, AgentError } from '../protocol/connection.js';
import { Refusal } from '../refusal.js';
import { parseDict, parseList } from '../tcl/list.js';
import type { InputLog } from './input-log.js';
import { withEnding } from './open-files.js';
import { type Point, Timeline } from './timeline.js';
import type { Transients } from './transients.js';

/** What came of an attempt to save. At most one field is set. */
export interface Saved {
  checkpoint?: Checkpoint;
  /** The running command that keeps the stack from being rebuilt in a new process. */
  obstacle?: string;
  /** Why the state could not be written, such as a full disk. */
  problem?: string;
}

/** What tclrun itself decides of a checkpoint. */
export type Heading = Pick<Checkpoint, 'reason'> & Partial<Pick<Checkpoint, 'label' | 'failure' | 'failedAt'>>;

interface SaverParts {
  agent: Agent;
  run: StoredRun;
  sources: Sources;
  inputs: Pick<InputLog, 'count' | 'store' | 'noteSafePoint'>;
  transients: Pick<Transients, 'sweep' | 'withoutGeneratedCopies'>;
  progress: { readonly identity?: HostIdentity; readonly resumption?: { checkpoint: Checkpoint } };
  onCheckpoint(checkpoint: Checkpoint): Promise<void>;
}

/** The places of a stack are what `Locator` gave the agent for them. */
function readStacks(list = ''): { stacks: Stack[]; sourceCount: number; failed?: Point['failed'] } {
  const read: ReturnType<typeof readStacks> = { stacks: [], sourceCount: 0 };
  for (const stack of parseList(list).map(parseDict)) {
    const places = JSON.parse(stack.get('places') ?? '') as Point & { sourceCount: number };
    read.sourceCount = places.sourceCount;
    read.failed ??= places.failed;
    read.stacks.push({
      coroutine: stack.get('coroutine') || undefined,
      frames: places.frames,
      tip: stack.get('tip') as Stack['tip'],
      next: stack.get('next') || undefined,
    });
  }
  return read;
}

function readFiles(list = ''): OpenFile[] {
  return parseList(list).map((text) => {
    const [handle = '', path = '', mode, offset, size, isUpdated] = parseList(text);
    return {
      handle,
      path,
      mode: mode as OpenFile['mode'],
      offset: Number(offset),
      size: Number(size),
      isUpdated: isUpdated === '1' || undefined,
    };
  });
}

/** Has the agent take snapshots, and turns what it writes into checkpoints. */
export class Saver {
  readonly timeline = new Timeline((main) => this.commandStartOf(main));
  private latest?: Checkpoint;
  private readonly written = new Set<string>();
  private snapshotCount = 0;

  constructor(private readonly parts: SaverParts) {}

  /** The checkpoint that a resume would start from. */
  get newest(): Checkpoint | undefined {
    return this.latest;
  }

  /** The files that some checkpoint has open for writing. */
  get writtenFiles(): ReadonlySet<string> {
    return this.written;
  }

  /** Takes the checkpoint that this process starts from for the newest. `stacks` are its own, after any edits. */
  resumeFrom(checkpoint: Checkpoint, stacks: Stack[]): void {
    const { run } = this.parts;
    for (const path of Object.keys(run.record.leftFiles ?? {})) this.written.add(path);
    this.setNewest(checkpoint);
    const frames = runningFrames(stacks);
    const earlier = run.checkpoints(checkpoint.earlier ?? []);
    const inherited = earlier.map((each) => ({ frames: frames.slice(0, 1), checkpoint: each, isInherited: true }));
    // To go back to a skipped statement must not skip it again unasked.
    const isSkipping = checkpoint.failure && frames.at(-1)?.site.phase === 'call';
    this.timeline.restart(isSkipping ? inherited : [...inherited, { frames, checkpoint }]);
  }

  /** Saves the present. `isLast` allows what disturbs the host, which is about to end. */
  async save(reason: Checkpoint['reason'], label: string | null = null, isLast = false): Promise<Saved> {
    const { agent } = this.parts;
    const saved = await this.write({ reason, label }, undefined, (folder) => agent.call('Save', folder, isLast));
    // No resume goes back past a checkpoint to a snapshot, so those would only hold on to old values.
    if (saved.checkpoint) await this.dropSnapshots();
    return saved;
  }

  /** Has the agent keep the present in memory. Returns the point, or the obstacle. */
  async takeSnapshot(): Promise<Point | string> {
    const snapshot = ++this.snapshotCount;
    const answer = parseDict(await this.parts.agent.call('KeepSnapshot', snapshot, this.keptSnapshots()));
    const { stacks, failed } = readStacks(answer.get('stacks'));
    if (stacks.length > 0 && !failed) this.parts.inputs.noteSafePoint();
    const point = { frames: runningFrames(stacks), snapshot, failed, inputCount: this.parts.inputs.count };
    if (stacks.length > 0) this.timeline.add(point);
    await this.sweep();
    return answer.get('obstacle') ?? point;
  }

  /** Makes checkpoints of the snapshots that an edit could send the run back to, from a point or from the present. */
  async saveEarlierPoints(present = this.timeline.lastSafePoint()): Promise<void> {
    for (const point of present ? this.timeline.usefulAt(present) : []) {
      if (!point.checkpoint) await this.savePoint(point, { reason: 'auto' });
    }
  }

  /** Makes an earlier point the newest checkpoint. */
  async savePoint(point: Point, heading: Heading): Promise<Saved> {
    const { agent } = this.parts;
    const { snapshot, checkpoint } = point;
    if (checkpoint) return this.saveAgain(checkpoint, heading);
    if (snapshot === undefined) return { obstacle: 'state that only the save handlers have' };
    return this.write(heading, point, (folder) => agent.call('SaveSnapshot', snapshot, folder));
  }

  /** Adds a checkpoint with the state of an earlier one. */
  saveAgain(checkpoint: Checkpoint, changes: Partial<Checkpoint>): Promise<Saved> {
    const { run, sources, agent } = this.parts;
    return this.guarded(async () => {
      const content = { ...checkpoint, label: null, failure: undefined, failedAt: undefined, ...changes };
      const position = changes.stacks ? positionOf(changes.stacks, (id) => sources.get(id)) : checkpoint.position;
      const again = run.commit({ ...content, position });
      this.setNewest(again);
      // The sections that the agent wrote last may not be those of this checkpoint.
      await agent.call('Committed', false);
      return { checkpoint: again };
    });
  }

  /** Takes the values that have become transient since the last call out of the checkpoints that were saved before. */
  async sweep(): Promise<void> {
    const held = [this.latest, ...this.timeline.points.map(({ checkpoint }) => checkpoint)];
    // These may be saved again, and must then not bring their old blobs back.
    for (const { id, sections, inputs, lost } of await this.parts.transients.sweep())
      for (const checkpoint of held) if (checkpoint?.id === id) Object.assign(checkpoint, { sections, inputs, lost });
  }

  private commandStartOf({ code, site }: Frame): number {
    const source = this.parts.sources.get(code.source);
    return Math.min(source?.outline.starts[source.indexAt(site.offset)] ?? Infinity, site.offset);
  }

  private keptSnapshots(): number[] {
    return this.timeline.points.flatMap(({ snapshot, checkpoint }) => (checkpoint ? [] : (snapshot ?? [])));
  }

  private async dropSnapshots(): Promise<void> {
    if (this.snapshotCount === 0) return;
    this.timeline.keepOnly(({ checkpoint, failed }) => checkpoint !== undefined || failed !== undefined);
    await this.parts.agent.call('KeepOnly', this.keptSnapshots());
  }

  private setNewest(checkpoint: Checkpoint): void {
    this.latest = checkpoint;
    for (const { path, mode } of checkpoint.files) if (mode === 'write') this.written.add(path);
  }

  /** Turns what can go wrong with the store or in the host into a `problem`. */
  private async guarded(save: () => Promise<Saved>): Promise<Saved> {
    const { agent, run, sources, onCheckpoint } = this.parts;
    let saved: Saved;
    try {
      saved = await save();
    } catch (error) {
      if (!(error instanceof Refusal || error instanceof AgentError || (error as NodeJS.ErrnoException).syscall))
        throw error;
      sources.forgetBlobs();
      await agent.call('Committed', false);
      return { problem: error instanceof AgentError ? error.detail : (error as Error).message };
    }
    if (!saved.checkpoint) return saved;
    // What --set gave is now part of the saved state.
    if (run.record.settings) run.update({ settings: undefined, settingsSince: saved.checkpoint.id });
    await this.sweep();
    await onCheckpoint(saved.checkpoint);
    return saved;
  }

  /** `capture` has the agent write a point, or else the present, into a folder, and returns its account of that. */
  private write(
    heading: Heading,
    known: Point | undefined,
    capture: (folder: string) => Promise<string>,
  ): Promise<Saved> {
    const { agent, run } = this.parts;
    return this.guarded(async () => {
      const folder = run.incoming();
      try {
        mkdirSync(join(folder, 'attachments'));
        const written = parseDict(await capture(folder));
        const obstacle = written.get('obstacle');
        if (obstacle !== undefined) return { obstacle };
        const { stacks: running, sourceCount, failed } = readStacks(written.get('stacks'));
        const stacks = this.parts.transients.withoutGeneratedCopies(running);
        if (!stacks) return { obstacle: 'generated code that holds a transient value' };
        const point: Point = known ?? { frames: runningFrames(running), failed };
        // The store prunes automatic checkpoints that the newest does not list.
        const pinned = this.timeline.pinnedBefore(heading.reason === 'auto' ? undefined : point);
        const needed = new Set([...pinned, ...this.timeline.usefulAt(point)]);
        const earlier = [...needed].flatMap(({ checkpoint }) => checkpoint?.id ?? []);
        const content = this.contentOf(written, folder, stacks, sourceCount);
        if (!known && !failed) this.parts.inputs.noteSafePoint();
        const inputs = this.parts.inputs.store(point.inputCount, content.files, this.newest?.inputs);
        point.checkpoint = run.commit({ label: null, ...heading, ...content, earlier, inputs });
        this.setNewest(point.checkpoint);
        if (!known) this.timeline.add(point);
        await agent.call('Committed', true, !known);
        return { checkpoint: point.checkpoint };
      } finally {
        rmSync(folder, { recursive: true, force: true });
      }
    });
  }

  private contentOf(
    written: Map<string, string>,
    folder: string,
    stacks: Stack[],
    sourceCount: number,
  ): Omit<Checkpoint, 'id' | 'time' | 'reason' | 'label'> {
    const { run, sources, progress } = this.parts;
    const { identity, resumption } = progress;
    const sections: Record<string, BlobId> = {};
    // The agent does not write a section again that is as it was in the newest checkpoint.
    for (const [name, file] of parseDict(written.get('sections') ?? ''))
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
      files: readFiles(written.get('files')).map(withEnding),
      lost: [...new Set([...(resumption?.checkpoint.lost ?? []), ...parseList(written.get('lost') ?? '')])],
    };
  }
}
