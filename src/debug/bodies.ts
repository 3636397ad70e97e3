import { shortPath } from '../cli/shell-words.js';
import { followEdits, formatBreakpoint, namesFile, parseBreakpoint, procTails } from '../instrument/breakpoints.js';
import { parseCodeRef, prologueOf } from '../instrument/code.js';
import type { Unit } from '../instrument/rewrite/unit.js';
import { readSourceFile, type SourceFile, stampOf } from '../instrument/sources.js';
import { type Change, reconcile, type Reconciled } from '../plan/edits/index.js';
import type { Relocated } from '../plan/edits/types.js';
import type { MessageWords } from '../protocol/index.js';
import type { SessionControl } from '../session/extension.js';
import type { TclValue } from '../tcl/list.js';
import type { Source } from '../tcl/source.js';
import type { DebugFrame } from './frames.js';
import type { Point } from './points.js';

export interface EditedFile extends Change {
  file: SourceFile;
  isRunning: boolean;
}

/** The number that a line has after an edit of its file. */
export function editedLine(line: number, change: Change): number {
  const { path = '' } = change.before;
  const [text = ''] = followEdits([formatBreakpoint({ file: path, line })], [change]);
  return parseBreakpoint(text, path).line ?? line;
}

/** As `editedLine`, but gives nothing if the line itself was changed or removed. */
export function keptLine(line: number, change: Change): number | undefined {
  const moved = editedLine(line, change);
  const textOf = ({ text }: Source, number: number): string | undefined => text.split('\n')[number - 1]?.trim();
  return textOf(change.before, line) === textOf(change.after, moved) ? moved : undefined;
}

/** Defines the procs and methods of a running process anew. Calls that are under way keep their bodies. */
export class Bodies {
  /** Without edits, every body is only rewritten again. */
  private revision?: { edits?: Reconciled; running?: Set<string>; changed: string[] };
  /** For a running file, the text that its procs have since a reload. */
  private readonly reloaded = new Map<Source, Source>();

  constructor(private readonly session: SessionControl) {
    session.agent.on('revisedBody', (...words) => this.revised(words));
  }

  /** Gives hooks to the code that was loaded before anybody could step. */
  async addHooks(): Promise<void> {
    await this.revise({ changed: [] }, false);
    await this.session.agent.call('ReviseBatches');
  }

  /** Package code is left alone until a breakpoint names it. */
  async reachPackages(): Promise<void> {
    const { agent, hooks, codeService } = this.session;
    codeService.bodies.breakpointsChanged();
    await agent.configure({ breakProcs: procTails(hooks.breakpoints) });
    await codeService.withHooks('');
    if (hooks.neverBound().length > 0) await this.revise(undefined, true);
  }

  newestText(source: Source): Source {
    return this.reloaded.get(source) ?? source;
  }

  editedFiles(frames: DebugFrame[], among = this.session.code.sources.files()): EditedFile[] {
    const { code, run, mainSource } = this.session;
    return among.flatMap((before) => {
      const { path } = before;
      if (path === undefined || !stampOf(path)) return [];
      const file = readSourceFile(path, path === mainSource.path ? run.record.encoding : undefined);
      if (file.source.text === this.newestText(before).text) return [];
      const namespaces = code.sources.namespacesOf(before);
      return {
        before,
        after: file.source,
        namespaces,
        file: { ...file, namespaces },
        isRunning: frames.some(({ source, running }) => source === before && running?.code.kind === 'file'),
      };
    });
  }

  /** Returns what to tell the user. */
  async reload(files: EditedFile[], points: Point[]): Promise<string[]> {
    const { code, hooks, run, mainSource } = this.session;
    const edits = reconcile({ stacks: [], changes: files });
    for (const edited of files) {
      const { before, file, isRunning } = edited;
      const after = code.addFile(file);
      for (const point of points)
        if (!point.isEditors && namesFile(point, before.path ?? ''))
          hooks.moveBreakpoint(point, before, editedLine(hooks.lineIn(before, point), edited));
      if (!isRunning) continue;
      // Checkpoints must go on naming the text that runs, so that a resume finds all its edits.
      code.addFile({
        source: before,
        namespaces: edited.namespaces,
        encoding: (before === mainSource && run.record.encoding) || file.encoding,
      });
      this.reloaded.set(before, after);
    }
    hooks.setBreakpoints([...hooks.breakpoints]);
    const changed = edits.addedProcs.map(({ name }) => name);
    await this.revise(
      { edits, running: new Set(files.flatMap(({ before, isRunning }) => (isRunning ? before.id : []))), changed },
      true,
    );
    await this.session.restorer.defineAddedProcs(edits.addedProcs);
    const others = files.filter(({ before }) => edits.conflicts.some(({ path }) => path === before.path));
    return [
      changed.length > 0
        ? `Reloaded ${[...new Set(changed)].join(', ')}. Calls that are under way finish with their old bodies.`
        : 'No proc or method that is defined has changed.',
      ...others.map(
        ({ before }) => `Edits of ${shortPath(before.path ?? '')} outside its procs and methods are not taken up.`,
      ),
      ...files
        .filter(({ isRunning }) => isRunning)
        .map(
          ({ before }) =>
            `The commands of ${shortPath(before.path ?? '')} that are still to come stay as they were, until a resume.`,
        ),
    ];
  }

  private async revise(revision: Bodies['revision'], withPackages: boolean): Promise<void> {
    this.revision = revision;
    await this.session.agent.call('ReviseBodies', withPackages);
  }

  private async revised(words: MessageWords<'revisedBody'>): Promise<TclValue> {
    const [kind, name, formals, text, place, owner] = words;
    const { code, codeService } = this.session;
    const saved = parseCodeRef(place);
    if (!this.revision) return place === '-' ? codeService.bodies.savedBody(words) : [];
    const { edits, running, changed } = this.revision;
    let moved: Relocated | undefined;
    if (saved) moved = edits ? edits.relocate(saved) : { code: saved };
    else if (place === '-') moved = edits?.changedBody({ name, owner, text });
    const source = moved && code.sources.get(moved.code.source);
    if (!moved || !source) return [];
    const answer = (await codeService.bodies.adopted(
      code.addUnit(kind as Unit['kind'], name, {
        ...moved.code,
        source,
        isLiteral: true,
        prologue: prologueOf(text, place),
      }),
      moved.formals ?? formals,
    )) as string[];
    if (answer[2] !== text || moved.formals !== undefined) changed.push(name.replace(/^::/, ''));
    return saved && running?.has(saved.source) ? answer.with(3, place) : answer;
  }
}
