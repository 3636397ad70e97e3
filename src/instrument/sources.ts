import { accessSync, constants, statSync } from 'node:fs';
import type { StoredRun } from '../../checkpoints/index.js';
import type { BlobId, Checkpoint, SourceRecord, Stack } from '../../checkpoints/format.js';
import { readSource } from '../tcl/decode.js';
import type { Source } from '../tcl/source.js';

export interface SourceFile {
  source: Source;
  encoding: string;
  /** How the file looked when it last had this text. Absent once it has another. */
  stamp?: string;
  /** Where the store has its text, once a checkpoint has needed it. */
  blob?: BlobId;
  /** The namespaces that it was sourced in. Default: the global one. */
  namespaces?: string[];
}

export function stampOf(path: string): string | undefined {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats && `${stats.ino} ${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}`;
}

export function readSourceFile(path: string, encoding: string | undefined, systemEncoding?: string): SourceFile {
  const stamp = stampOf(path);
  return { ...readSource(path, { encoding, systemEncoding }), stamp };
}

/** The files of Tcl's own library and of the modules that come with it, wherever that Tcl is installed. */
const TCL_LIBRARY = /\/tcl\d(?:\.\d\/(?:msgs\/)?[^/]+$|\/\d\.\d\/(?:msgcat|tcltest|http|platform)\b)/;

/** Whether the user is likely to edit a package's file, as opposed to having it upgraded. */
export function isUsersOwn(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return !/^\/(?:usr|opt|lib\w*|nix)\//.test(path) && !TCL_LIBRARY.test(path);
  } catch {
    return false;
  }
}

/** Whether the file still has this text. It is read only if its stamp has changed. */
function isOnDisk(file: SourceFile): boolean {
  const { path = '' } = file.source;
  const stamp = stampOf(path);
  if (file.stamp === undefined || stamp === undefined) return false;
  if (stamp === file.stamp) return true;
  const isSame = statSync(path).isFile() && readSourceFile(path, file.encoding).source.text === file.source.text;
  file.stamp = isSame ? stamp : undefined;
  return isSame;
}

function runningIn(stacks: Stack[]): Set<string> {
  return new Set(stacks.flatMap((stack) => stack.frames.map((frame) => frame.code.source)));
}

/** The texts that a run has begun to run, in that order. Checkpoints keep them, to find edits by. */
export class Sources {
  /** A text comes again when the file had another in between. */
  private readonly history: SourceFile[] = [];
  private readonly latest = new Map<string, SourceFile>();
  private readonly byId = new Map<string, Source>();
  /** Those in which a proc or method stands, and which matter even when the file is gone. */
  private readonly withBodies = new Set<Source>();

  /** How many there are so far. A snapshot knows only the texts from before it. */
  get count(): number {
    return this.history.length;
  }

  /** Returns the one Source that stands for this text. */
  add(file: SourceFile): Source {
    const { path = '' } = file.source;
    const known = this.latest.get(path);
    if (known?.source.text === file.source.text) {
      known.stamp = file.stamp;
      if (known.namespaces ?? file.namespaces)
        known.namespaces = [...new Set([...(known.namespaces ?? ['::']), ...(file.namespaces ?? ['::'])])];
      return known.source;
    }
    const source = this.keep(file.source);
    const added = { ...file, source };
    this.history.push(added);
    this.latest.set(path, added);
    return source;
  }

  /** For code that is no file, or a file that is only looked into. */
  keep(source: Source): Source {
    if (!this.byId.has(source.id)) this.byId.set(source.id, source);
    return this.require(source.id);
  }

  holdsBody(source: Source): void {
    this.withBodies.add(source);
  }

  /** The files in which a proc or method stands, oldest first. */
  holdingBodies(): SourceFile[] {
    return this.history.filter(({ source }) => this.withBodies.has(source));
  }

  get(id: string): Source | undefined {
    return this.byId.get(id);
  }

  /** For an id that a checkpoint or an edit names, whose text must be known by now. */
  require(id: string): Source {
    const source = this.byId.get(id);
    if (!source) throw new Error(`The text ${id} is not known.`);
    return source;
  }

  /** The newest text of each file, newest first. */
  files(): Source[] {
    return [...this.latest.values()].map((file) => file.source).reverse();
  }

  namespacesOf({ path = '' }: Source): string[] | undefined {
    return this.latest.get(path)?.namespaces;
  }

  /**
   * What a checkpoint keeps of the first `count` texts: those that run, hold a body, or are still on disk. A resume
   * looks for edits of the `watched` ones.
   */
  records(run: StoredRun, count: number, stacks: Stack[]): SourceRecord[] {
    const running = runningIn(stacks);
    const records = new Map<string, SourceRecord>();
    const paths = new Set<string>();
    for (const file of this.history.slice(0, count).reverse()) {
      const { id, path = '', text } = file.source;
      const isLatest = !paths.has(path);
      paths.add(path);
      const watched = isLatest && (running.has(id) || isOnDisk(file));
      if (records.has(id)) continue;
      if (watched || running.has(id) || this.withBodies.has(file.source))
        records.set(id, {
          id,
          path,
          encoding: file.encoding,
          namespaces: file.namespaces,
          watched,
          blob: (file.blob ??= run.put(text)),
        });
      else file.blob = undefined;
    }
    for (const id of running)
      if (!records.has(id)) records.set(id, { id, blob: run.put(this.require(id).text), watched: false });
    return [...records.values()].reverse();
  }

  /** The stamps of the files that a checkpoint holds, is not running, and that no longer have its text. */
  changedSince({ sources, stacks }: Checkpoint): Record<string, string> {
    const running = runningIn(stacks);
    const newest = new Map(sources.map(({ path, id }) => [path, id]));
    const changed = this.history.filter(
      (file) => newest.get(file.source.path) === file.source.id && !running.has(file.source.id) && !isOnDisk(file),
    );
    return Object.fromEntries(changed.map(({ source: { path = '' } }) => [path, stampOf(path) ?? '']));
  }

  /** After a failed commit, the store may not have them. */
  forgetBlobs(): void {
    for (const file of this.history) file.blob = undefined;
  }
}
