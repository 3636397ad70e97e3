import { copyFileSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Checkpoint, Frame } from '../../checkpoints/format.js';
import type { StoredRun } from '../../checkpoints/index.js';
import { shortPath } from '../cli/shell-words.js';
import type { CodeService } from '../instrument/code-service.js';
import { type Code, formatPlace, parseCodeRef } from '../instrument/code.js';
import type { Target } from '../instrument/rewrite/emission.js';
import { asValue, emitContinuation } from '../instrument/rewrite/emitter.js';
import type { Unit } from '../instrument/rewrite/unit.js';
import type { AddedProc } from '../plan/edits/types.js';
import { runningFrames } from '../plan/position.js';
import { type Resumption, withShortPaths } from '../plan/resumption.js';
import type { Agent } from '../protocol/connection.js';
import { Refusal } from '../refusal.js';
import type { Reporter } from '../reporter.js';
import { parseList, type TclValue } from '../tcl/list.js';
import { copyFiles, type Reopenings, settleFiles } from './open-files.js';
import type { Saver } from './saver.js';

interface RestorerParts {
  agent: Agent;
  run: StoredRun;
  reporter: Reporter;
  isCopy: boolean;
  /** The private folder that tclrun shares with the host. */
  hostFolder: string;
  code: Code;
  codeService: Pick<CodeService, 'begin' | 'bodies'>;
  saver: Pick<Saver, 'resumeFrom'>;
}

/** A comment marker, or the end of the file, leaves the result of `source` as it was. */
function keptResult({ id, source }: Unit, offset: number): string {
  const entry = source.entry(source.indexAt(offset));
  return !entry || entry.marker ? `; ::set ::tclrun::stack::fileResult(${id})` : '';
}

/** Puts a checkpoint, and the edits that were made since, into the host. */
export class Restorer {
  constructor(private readonly parts: RestorerParts) {}

  /** Restores all but the stacks. */
  async restoreState(resumption: Resumption): Promise<void> {
    const { agent, run, saver } = this.parts;
    const { checkpoint } = resumption;
    saver.resumeFrom(checkpoint, resumption.edits.stacks);
    await this.adoptSources(resumption);
    const reopenings = this.prepareFiles(resumption);
    const sectionPaths = Object.entries(checkpoint.sections).flatMap(([name, blob]) => [name, run.blobPath(blob)]);
    await agent.call('Restore', sectionPaths, [...reopenings].flat(), this.unpackAttachments(checkpoint));
    await this.finishEdits(resumption);
  }

  /** Makes the texts of a resumption known, as files that have begun to run. */
  async adoptSources({ changes, files, anonymous }: Resumption): Promise<void> {
    const { agent, code, codeService } = this.parts;
    await agent.configure({ editedSources: changes.map(({ before }) => before.id) });
    // The procs that stand in these texts are not looked at until they are called.
    for (const file of files) code.sources.holdsBody(await codeService.begin(file));
    for (const source of anonymous) code.sources.keep(source);
  }

  /** Defines the procs that an edit has added to code that already ran. */
  async defineAddedProcs(addedProcs: AddedProc[]): Promise<void> {
    const { code, codeService, agent, reporter } = this.parts;
    for (const { namespace, name, formals, code: place } of addedProcs) {
      const fullName = `${namespace.replace(/:+$/, '')}::${name}`;
      const source = code.sources.require(place.source);
      const unit = code.addUnit('proc', fullName, { ...place, source, isLiteral: true });
      const [replaced] = parseList(
        await agent.call('DefineProc', fullName, await codeService.bodies.adopted(unit, formals)),
      );
      if (replaced === undefined) continue;
      // Which of two files ran last is not known.
      const otherPath = code.sources.get(parseCodeRef(replaced)?.source ?? '')?.path;
      if (otherPath === source.path) continue;
      const other = otherPath ? `from ${shortPath(otherPath)}` : 'that the run had';
      reporter.error(
        `The proc ${fullName.slice(2)} that was added to ${shortPath(source.path!)} replaces the one ${other}, even if that was defined later.`,
      );
    }
  }

  /** To be called once the saved procs and methods are back. */
  async finishEdits({ edits, changes }: Resumption): Promise<void> {
    const { agent, run, reporter } = this.parts;
    await this.defineAddedProcs(edits.addedProcs);
    for (const note of edits.untaken()) reporter.error(withShortPaths(note, changes));
    // The missing command may be in a tclIndex by now.
    if (run.record.failure?.message.startsWith('invalid command name')) await agent.call('ForgetIndexes');
  }

  /** Returns the main script's unit, and for each stack the code that enters each of its frames again. */
  async planStacks({ checkpoint, edits }: Resumption): Promise<{ main: Unit; stacks: TclValue }> {
    const { agent, code } = this.parts;
    const names = parseList(await agent.call('FrameNames')).map(parseList);
    // A stop at a breakpoint has passed its hook. Any other stands before it.
    const beforeHook = checkpoint.reason !== 'break' && checkpoint.reason !== 'step';
    const skipped = checkpoint.failure ? runningFrames(edits.stacks).at(-1) : undefined;
    const units: Unit[] = [];
    const stacks = edits.stacks.map(({ coroutine = '', tip, next = '', frames }, stackIndex) => {
      const planned = frames.map((frame, index) => {
        const name = names[stackIndex]![index]!;
        const source = code.sources.require(frame.code.source);
        // The prologue has run, and only its lines still count.
        const origin = { ...frame.code, source, isLiteral: true, prologue: '\n'.repeat(frame.prologueLines ?? 0) };
        const unit = code.addUnit(frame.kind, name, origin, units.length === 0);
        if (frame.kind === 'lambda') unit.lambda = name;
        units.push(unit);
        return this.planFrame(unit, frame, checkpoint.stacks[stackIndex]!.frames[index]!, {
          beforeHook,
          isSkipped: frame === skipped,
        });
      });
      return ['coroutine', coroutine, 'tip', tip, 'next', next, 'frames', planned];
    });
    return { main: units[0]!, stacks };
  }

  /** `frame` is the `saved` one, carried over to the edited files. */
  private planFrame(unit: Unit, frame: Frame, saved: Frame, how: Omit<Target, keyof Frame['site']>): TclValue {
    const { code } = this.parts;
    const { source } = unit;
    const { offset } = frame.site;
    const continuation = emitContinuation(unit, code.policy, { ...frame.site, ...how });
    if (!continuation) {
      throw new Refusal(
        `The place of the stop, ${shortPath(source.path ?? 'in generated code')}:${source.lineAt(offset)}, can no longer be entered. Undo the edit there, or start a new run.`,
      );
    }
    const isSourcedFile = frame.kind === 'file' && !unit.direct;
    const text = continuation.text + (isSourcedFile ? keptResult(unit, offset) : '');
    const before = { ...unit, ...saved.code, source: code.sources.require(saved.code.source) };
    const oldText =
      frame.kind === 'block' ? asValue(before, before.source.text.slice(before.start, before.end)) : undefined;
    const fields: TclValue[][] = [
      ['kind', frame.kind],
      ['unit', unit.id],
      ['text', text],
      ['temporaries', [...continuation.needs.records].flat()],
      frame.kind === 'file'
        ? ['index', source.indexAt(offset)]
        : ['body', [text, code.originalText(unit), formatPlace(unit)]],
      oldText === undefined || oldText === code.originalText(unit) ? [] : ['replaces', oldText],
    ];
    return fields.flat();
  }

  /** Gets the files that were open ready to be opened again. */
  private prepareFiles({ checkpoint, edits }: Resumption): Reopenings {
    const { run, reporter, isCopy, hostFolder, saver } = this.parts;
    if (isCopy) return copyFiles(checkpoint.files, hostFolder);
    const { reopenings, amended } = settleFiles(run, checkpoint, (text) => reporter.note(text));
    // A failure before the next checkpoint must not make the user's bytes look like the script's.
    if (amended) saver.resumeFrom(run.commit({ ...checkpoint, files: amended }), edits.stacks);
    return reopenings;
  }

  /** Copies out the files that the tool and the script's save handlers wrote, and returns their folder. */
  private unpackAttachments({ attachments }: Checkpoint): string {
    const { run, hostFolder } = this.parts;
    const folder = join(hostFolder, 'attachments');
    mkdirSync(folder, { recursive: true });
    for (const [name, blob] of Object.entries(attachments)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      copyFileSync(run.blobPath(blob), join(folder, name));
    }
    return folder;
  }
}
