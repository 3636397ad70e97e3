import type { Frame, Stack } from '../../../checkpoints/format.js';
import { Parser } from '../../tcl/parse.js';
import type { Source } from '../../tcl/source.js';
import type { Span } from '../../tcl/tree.js';
import { contains } from '../../tcl/words.js';
import { EditedFile } from './edited-file.js';
import { encloses, partsOf, scriptsIn } from './parts.js';
import type { FrameTree, Reconciled, ReconcileInput } from './types.js';

export type * from './types.js';

/** Carries a checkpoint over to edited files, and finds the edits that touch what already ran. */
export function reconcile({ stacks, changes }: ReconcileInput): Reconciled {
  const files = new Map<string, EditedFile>();
  const inEachNamespace: EditedFile[] = [];
  for (const change of changes) {
    const trees = stacks.flatMap((stack) => frameTreesOf(stack, change.before));
    const versions = (change.namespaces ?? ['::']).map((namespace) => new EditedFile(change, trees, namespace));
    // Only the names of definitions depend on the namespace, so for all else the first version will do.
    if (versions[0]) files.set(change.before.id, versions[0]);
    inEachNamespace.push(...versions);
  }
  const edited = [...files.values()];
  const move = (frame: Frame): Frame => files.get(frame.code.source)?.moved.get(frame) ?? frame;
  return {
    stacks: stacks.map((stack) => ({ ...stack, frames: stack.frames.map(move) })),
    placed: edited.every((file) => file.placed),
    conflicts: edited.flatMap((file) => file.conflicts),
    addedProcs: inEachNamespace.flatMap((file) => file.addedProcs),
    notes: edited.flatMap((file) => file.notes),
    relocate: (code) => files.get(code.source)?.relocate(code),
    changedBody: (saved) => inEachNamespace.map((file) => file.changedBody(saved)).find(Boolean),
    untaken: () => edited.flatMap((file) => file.untaken()),
  };
}

/** The stack's frames in a source, with each block under the nearest frame whose call it is written in. */
function frameTreesOf({ frames }: Stack, source: Source): FrameTree[] {
  const outermost: FrameTree[] = [];
  const calls: { tree: FrameTree; command: Span }[] = [];
  for (const frame of frames) {
    if (frame.code.source !== source.id) continue;
    const tree: FrameTree = { frame, blocks: [] };
    const caller =
      frame.kind === 'block' || frame.kind === 'lambda'
        ? calls.findLast(({ command }) => encloses(command, frame.code))
        : undefined;
    (caller?.tree.blocks ?? outermost).push(tree);
    const command = frame.site.phase === 'call' ? callAt(source.text, frame.site.offset, frame.code) : undefined;
    if (command) calls.push({ tree, command });
  }
  return outermost;
}

/** The command at the site. In brackets or braces it ends with them, which only parsing from outside can tell. */
function callAt(text: string, offset: number, within: Span): Span | undefined {
  const parser = new Parser(text, within.start, within.end);
  let command = parser.next();
  while (command && command.end <= offset) command = parser.next();
  if (!command || command.start === offset) return command;
  const script = partsOf(text, command, 'code')
    .flatMap((part) => scriptsIn(text, part))
    .find((span) => contains(span, offset));
  return script && callAt(text, offset, script);
}
