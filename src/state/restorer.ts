import { copyFileSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Frame } from '../../checkpoints/format.js';
import { shortPath } from '../cli/shell-words.js';
import { Refusal } from '../refusal.js';
import { asValue, emitContinuation } from '../instrument/rewrite/emitter.js';
import type { Unit } from '../instrument/rewrite/unit.js';
import { parseList, type TclValue } from '../tcl/list.js';
import { formatCodeRef, parseCodeRef } from '../instrument/code.js';
import { copyFiles, settleFiles } from './open-files.js';
import { type Resumption, withShortPaths } from '../plan/resumption.js';
import type { Session } from '../session/session.js';

function unpackAttachments({ run, host }: Session, { checkpoint }: Resumption): string {
  const folder = join(host.folder, 'attachments');
  mkdirSync(folder, { recursive: true });
  for (const [name, blob] of Object.entries(checkpoint.attachments)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    copyFileSync(run.blobPath(blob), join(folder, name));
  }
  return folder;
}

/** Makes the texts of a resumption known, as files that have begun to run. */
export async function adoptSources({ agent, code, codeService }: Session, resumption: Resumption): Promise<void> {
  if (resumption.changes.length > 0) await agent.configure({ rewritesPackages: true });
  for (const file of resumption.files) await codeService.begin(file);
  for (const source of resumption.anonymous) code.sources.keep(source);
}

export async function defineAddedProcs(
  { code, codeService, agent, reporter }: Session,
  { edits }: Pick<Resumption, 'edits'>,
): Promise<void> {
  for (const { namespace, name, formals, code: place } of edits.addedProcs) {
    const fullName = `${namespace.replace(/:+$/, '')}::${name}`;
    const unit = code.addUnit('proc', fullName, { ...place, source: code.sources.get(place.source)!, isLiteral: true });
    const [replaced] = parseList(await agent.call('DefineProc', fullName, await codeService.adopted(unit, formals)));
    if (replaced === undefined) continue;
    // Which of two files ran last is not known.
    const other = code.sources.get(parseCodeRef(replaced)?.source ?? '')?.path;
    if (other === unit.source.path) continue;
    reporter.error(
      `The proc ${fullName.slice(2)} that was added to ${shortPath(unit.source.path!)} replaces the one ${other ? `from ${shortPath(other)}` : 'that the run had'}, even if that was defined later.`,
    );
  }
}

/** To be called once the saved procs and methods are back. */
export async function finishEdits(session: Session, resumption: Resumption): Promise<void> {
  await defineAddedProcs(session, resumption);
  for (const note of resumption.edits.untaken()) session.reporter.error(withShortPaths(note, resumption.changes));
  // The command may be in a tclIndex by now.
  if (session.run.record.failure?.message.startsWith('invalid command name')) await session.agent.call('ForgetIndexes');
}

/** Puts all but the stacks into the host. */
export async function restoreState(session: Session, resumption: Resumption): Promise<void> {
  const { agent, run, host, reporter, options } = session;
  const { checkpoint } = resumption;
  await adoptSources(session, resumption);
  const settled = options.isCopy ? undefined : settleFiles(run, checkpoint.files, (text) => reporter.note(text));
  // A failure before the next checkpoint must not make the user's bytes look like the script's.
  if (settled?.amended) session.saver.newest = run.commit({ ...checkpoint, files: settled.amended });
  const reopenings = settled?.reopenings ?? copyFiles(checkpoint.files, host.folder);
  const paths = Object.entries(checkpoint.sections).flatMap(([name, blob]) => [name, run.blobPath(blob)]);
  await agent.call('Restore', paths, [...reopenings].flat(), unpackAttachments(session, resumption));
  await finishEdits(session, resumption);
}

/** A comment marker, or the end of the file, leaves the result of `source` as it was. */
function keptResult({ id, source }: Unit, offset: number): string {
  const entry = source.entry(source.indexAt(offset));
  return !entry || entry.marker ? `; ::set ::tclrun::stack::fileResult(${id})` : '';
}

function planFrame(
  session: Session,
  frame: Frame,
  saved: Frame,
  name: string,
  isMain: boolean,
  beforeHook: boolean,
): { unit: Unit; plan: TclValue[] } {
  const { code } = session;
  const source = code.sources.get(frame.code.source)!;
  const unit = code.addUnit(frame.kind, name, { ...frame.code, source, isLiteral: true }, isMain);
  if (frame.kind === 'lambda') unit.lambda = name;
  const continuation = emitContinuation(unit, code.policy, { ...frame.site, beforeHook });
  if (!continuation) {
    throw new Refusal(
      `The place of the stop, ${shortPath(source.path ?? 'in generated code')}:${source.lineAt(frame.site.offset)}, can no longer be entered. Undo the edit there, or start a new run.`,
    );
  }
  const { needs } = continuation;
  const text = continuation.text + (frame.kind === 'file' && !isMain ? keptResult(unit, frame.site.offset) : '');
  const before = { ...unit, ...saved.code, source: code.sources.get(saved.code.source)! };
  const oldText =
    frame.kind === 'block' ? asValue(before, before.source.text.slice(before.start, before.end)) : undefined;
  const plan = [
    ['kind', frame.kind],
    ['unit', unit.id],
    ['text', text],
    ['temporaries', [...needs.records].flat()],
    frame.kind === 'file'
      ? ['index', source.indexAt(frame.site.offset)]
      : ['body', [text, code.originalText(unit), formatCodeRef(unit)]],
    oldText === undefined || oldText === code.originalText(unit) ? [] : ['replaces', oldText],
  ];
  return { unit, plan: plan.flat() };
}

/** What `RunMain` in main.tcl takes to rebuild the stacks. */
export async function planRebuild(session: Session, { checkpoint, edits }: Resumption): Promise<TclValue> {
  const names = parseList(await session.agent.call('FrameNames')).map(parseList);
  // A stop at a breakpoint has passed its hook. Any other stands before it.
  const beforeHook = checkpoint.reason !== 'break' && checkpoint.reason !== 'step';
  const plan = edits.stacks.map(({ coroutine = '', tip, next = '', frames }, stackIndex) => {
    const planned = frames.map((frame, index) => {
      const isMain = stackIndex === 0 && index === 0;
      const { unit, plan: framePlan } = planFrame(
        session,
        frame,
        checkpoint.stacks[stackIndex]!.frames[index]!,
        names[stackIndex]![index]!,
        isMain,
        beforeHook,
      );
      if (isMain) session.main = unit;
      return framePlan;
    });
    return ['coroutine', coroutine, 'tip', tip, 'next', next, 'frames', planned];
  });
  return session.codeService.withHooks(['rebuild', session.main!.id, plan]);
}
