import type { Frame, Site } from '../../../checkpoints/format.js';
import { countUpTo } from '../../tcl/source.js';
import type { Command, Span } from '../../tcl/tree.js';
import { commandName, contains, inside, literal } from '../../tcl/words.js';
import { align, stepAfter } from './align.js';
import { normalizePart } from './normal-form.js';
import { type Dialect, encloses, type Part, scriptsIn } from './parts.js';
import { labelOf, Script } from './script.js';
import type { FrameTree, Pair } from './types.js';

const MARKER_COMMAND = /^(?:tclrun::)?(?:pause|checkpoint|bp)$/;

/** The command that holds a frame's site, in both versions. */
interface RunningCommand {
  commands: Pair<Command>;
  parts: Pair<Part[]>;
  /** The index of the old part that is running. In the command's own call, it is one past the last. */
  running: number;
  dialect: Dialect;
  tree: FrameTree;
}

/** Whether a site in a script, which may stand at its very end, lies in a span. */
const touches = (span: Span, offset: number): boolean => span.start <= offset && offset <= span.end;

function runningPart(parts: Part[], command: Command, site: Site): number {
  if (site.offset === command.start) return site.phase === 'iteration' ? parts.length - 1 : parts.length;
  return parts.findLastIndex(({ word }) => word.start <= site.offset);
}

/**
 * The new step that the running one became: the next step if it begins with the same words, or else a later one that
 * does, or else the next step if it at least calls the same command.
 */
function findRunningStep({ old, now }: Pair<Script>, at: Pair<number>, running: number): number | undefined {
  const leadingWords = (script: Script, index: number): string => {
    const parts = script.parts(index).slice(0, running);
    const { text, dialect } = script;
    return JSON.stringify(parts.map((part) => (part.role === 'script' ? '' : normalizePart(text, part, dialect))));
  };
  const name = old.name(at.old);
  const wanted = leadingWords(old, at.old);
  const beginsAlike = (script: Script, index: number): boolean =>
    script.name(index) === name && leadingWords(script, index) === wanted;
  const alikeAfter = (script: Script, after: number): number[] => {
    const found = [];
    for (let index = after + 1; index < script.length; index++) if (beginsAlike(script, index)) found.push(index);
    return found;
  };
  const hasNext = at.now < now.length;
  if (hasNext && beginsAlike(now, at.now)) return at.now;
  // An equal command further on is not this one, if it stood there before.
  const later = alikeAfter(now, at.now);
  if (later.length > alikeAfter(old, at.old).length) return later[0];
  return hasNext && now.name(at.now) === name ? at.now : undefined;
}

/** Finds a frame's site in the new text. It descends from script to command to word, and compares what ran before. */
export class SiteMapper {
  /** The edits to code that has run. */
  readonly differences: Pair[] = [];
  /** The differences that the running iteration of a loop has passed, while the rest of its body is unchanged. */
  readonly inLoop = new Set<Pair>();
  /** The code that has not run, in each version. */
  readonly notRun: Pair<Span[]> = { old: [], now: [] };
  /** The new code and site of each frame that has a place in the new text. */
  readonly moved = new Map<Frame, { code: Span; site: Site }>();
  /** The differences that are whole commands before the site, and not in one that holds it. */
  private readonly finished = new Set<Pair>();

  constructor(private readonly text: Pair<string>) {}

  /** Maps a frame into the new version of its code, and tells whether it has a place there. */
  mapFrame(tree: FrameTree, code: Span, dialect: Dialect = 'code'): boolean {
    const site = this.mapInScript({ old: tree.frame.code, now: code }, dialect, tree);
    if (site) this.moved.set(tree.frame, { code, site });
    return site !== undefined;
  }

  /** Compares a script that ran to its end. */
  compareWhole(code: Pair): void {
    const old = new Script(this.text.old, code.old, 'code');
    const now = new Script(this.text.now, code.now, 'code');
    const { gaps } = align(old, now);
    for (const gap of gaps)
      this.differences.push({ old: old.cover(gap.from, gap.to), now: now.cover(gap.newFrom, gap.newTo) });
    const last = gaps.at(-1);
    const firstAppended = old.length + (last ? last.newTo - last.to : 0);
    if (firstAppended < now.length)
      this.differences.push({ old: old.cover(old.length, old.length), now: now.cover(firstAppended, now.length) });
  }

  /** Reads both versions of a script. A declaration that holds the site counts as a step in both. */
  private readScripts(code: Pair, dialect: Dialect, { offset, phase }: Site): Pair<Script> {
    let label: string | undefined;
    const old = new Script(this.text.old, code.old, dialect, (command) => {
      if (!contains(command, offset) || (command.start === offset && phase === 'before')) return false;
      label = labelOf(this.text.old, command);
      return true;
    });
    // When the site is in a `namespace eval` of definitions, the same occurrence of that holds it now.
    let earlier = old.declarations.filter((each) => each.label === label && each.start < offset).length;
    const isSameOccurrence = (command: Command): boolean =>
      label !== undefined && labelOf(this.text.now, command) === label && earlier-- === 0;
    return { old, now: new Script(this.text.now, code.now, dialect, isSameOccurrence) };
  }

  private mapInScript(code: Pair, dialect: Dialect, tree: FrameTree): Site | undefined {
    const { site, kind } = tree.frame;
    const scripts = this.readScripts(code, dialect, site);
    const { old, now } = scripts;
    const holder = old.stepAt(site.offset);
    const isInStep = holder >= 0 && (site.phase !== 'before' || old.starts[holder] !== site.offset);
    const finishedSteps = isInStep ? holder : countUpTo(old.starts, site.offset - 1);
    const alignment = align(old, now, finishedSteps);
    const next = { old: finishedSteps, now: stepAfter(finishedSteps, alignment) };
    for (const { from, to, newFrom, newTo } of alignment.gaps)
      this.noteFinished({
        old: old.cover(from, Math.min(to, next.old)),
        now: now.cover(newFrom, Math.min(newTo, next.now)),
      });
    if (isInStep) return this.mapInStep(scripts, next, tree);

    const nothingAgrees = alignment.gaps[0]?.to === old.length && alignment.counterparts.every((index) => index < 0);
    const isAnotherFile = nothingAgrees && kind === 'file' && code.old.start === 0;
    return isAnotherFile ? undefined : this.mapBetweenSteps(scripts, next, site);
  }

  /** A site between two steps goes after those of the declarations there that have run. */
  private mapBetweenSteps({ old, now }: Pair<Script>, next: Pair<number>, site: Site): Site {
    const ran = old.declarations.filter(({ start }) => start >= old.endOf(next.old - 1) && start < site.offset);
    const unmatched = new Map<string, number>();
    for (const { label } of ran) unmatched.set(label, (unmatched.get(label) ?? 0) + 1);

    const between = now.declarations.filter(
      ({ start }) => start >= now.endOf(next.now - 1) && start < now.startOf(next.now),
    );
    let firstPending = 0;
    for (const [index, { label }] of between.entries()) {
      const count = unmatched.get(label) ?? 0;
      if (count > 0) firstPending = index + 1;
      unmatched.set(label, count - 1);
    }
    const pending = between.slice(firstPending);

    // A run that stopped in a comment marker stays in it, if it is still there.
    const marker = site.phase === 'call' ? old.declarations.find(({ start }) => start === site.offset) : undefined;
    const newMarker = pending.find(({ label }) => label === marker?.label);
    const offset = (newMarker ?? pending[0])?.start ?? now.startOf(next.now);
    this.noteNotRun({ start: site.offset, end: old.span.end }, { start: offset, end: now.span.end });
    return { offset, phase: newMarker ? 'call' : 'before' };
  }

  /** `at` has the old step that is running, and the first new step that has not run. */
  private mapInStep(scripts: Pair<Script>, at: Pair<number>, tree: FrameTree): Site | undefined {
    const { old, now } = scripts;
    const { site } = tree.frame;
    const command = old.step(at.old);
    const parts = old.parts(at.old);
    const running = runningPart(parts, command, site);
    const found = findRunningStep(scripts, at, running);
    if (found === undefined) {
      const stepsAfter = old.length - at.old - 1;
      const wasRemoved = now.length - at.now <= stepsAfter;
      this.differences.push({ old: command, now: now.cover(at.now, wasRemoved ? at.now : at.now + 1) });
      // A marker that was taken out leaves nothing to go on with but the next command.
      const isMarker = command.start === site.offset && MARKER_COMMAND.test(old.name(at.old) ?? '');
      return isMarker ? this.mapBetweenSteps(scripts, at, { offset: command.start, phase: 'before' }) : undefined;
    }
    if (found > at.now) this.noteFinished({ old: old.cover(at.old, at.old), now: now.cover(at.now, found) });
    const commands = { old: command, now: now.step(found) };
    this.noteNotRun({ start: command.end, end: old.span.end }, { start: commands.now.end, end: now.span.end });
    return this.mapInCommand({
      commands,
      parts: { old: parts, now: now.parts(found) },
      running,
      dialect: old.dialect,
      tree,
    });
  }

  private mapInCommand(command: RunningCommand): Site | undefined {
    const { commands, parts, running, tree } = command;
    const { site } = tree.frame;
    const old = parts.old[running];
    const newIndex = old ? this.counterpart(parts, running) : parts.now.length;
    const now = parts.now[newIndex];
    const beginsTheSame = this.compareEarlierParts(command) && newIndex === running;
    if (old && now?.role === old.role && site.offset !== commands.old.start)
      return this.mapInPart(command, { old, now }, beginsTheSame);

    // The site is the command's own call, or the start of an iteration, at which a loop's whole body is still to run.
    const isAtIteration = old && now && site.offset === commands.old.start;
    if (isAtIteration) this.noteNotRun(old.word, now.word);
    const hasPlace = !old || (isAtIteration && now.role === 'script' && parts.now.length === parts.old.length);
    if (!beginsTheSame || !hasPlace) this.differences.push(commands);
    return hasPlace ? { offset: commands.now.start, phase: site.phase } : undefined;
  }

  /** Whether the parts before the running one are the same. It maps the blocks that are running in them, too. */
  private compareEarlierParts({ commands, parts, running, dialect, tree }: RunningCommand): boolean {
    const isCall = running === parts.old.length;
    // Earlier branches were not taken, except that in `finally` any handler may have run.
    const skipsBranches = parts.old[running]?.alternative === true || commandName(this.text.old, commands.old) === 'if';
    let same = true;
    for (const [index, old] of parts.old.slice(0, running).entries()) {
      const now = parts.now[index];
      const blocks = isCall ? tree.blocks.filter(({ frame }) => encloses(old.word, frame.code)) : [];
      if (!now) same = false;
      else if (skipsBranches && old.alternative && now.alternative) this.noteNotRun(old.word, now.word);
      else if (blocks.length > 0) same = blocks.every((block) => this.mapBlock(block, { old, now }, dialect)) && same;
      else same &&= this.samePart({ old, now }, dialect);
    }
    return same;
  }

  /** Maps a site that lies in a body of the command, or in brackets in one of its words. */
  private mapInPart(
    { commands, dialect, tree }: RunningCommand,
    part: Pair<Part>,
    beginsTheSame: boolean,
  ): Site | undefined {
    const { site } = tree.frame;
    const scripts = scriptsIn(this.text.old, part.old);
    const index = scripts.findIndex((script) => touches(script, site.offset));
    const [old, now] = [scripts[index], scriptsIn(this.text.now, part.now)[index]];
    if (!old || !now) {
      this.differences.push(commands);
      return undefined;
    }
    const same =
      beginsTheSame &&
      normalizePart(this.text.old, part.old, dialect, 0, old) ===
        normalizePart(this.text.now, part.now, dialect, 0, now);
    this.noteNotRun({ start: old.end, end: commands.old.end }, { start: now.end, end: commands.now.end });

    const known = this.differences.length;
    const found = this.mapInScript({ old, now }, part.old.dialect ?? dialect, tree);
    const inner = this.differences.slice(known);
    // Only the rest of the body can show that the site was not matched with another command of the same text.
    if (
      part.old.repeats &&
      found &&
      this.text.old.slice(site.offset, old.end) === this.text.now.slice(found.offset, now.end)
    ) {
      for (const difference of inner) if (this.finished.has(difference)) this.inLoop.add(difference);
    }
    // A smaller difference inside explains a lost site better than the whole command does.
    if (!same || (!found && inner.length === 0)) this.differences.push(commands);
    return found;
  }

  /** The new part at the same index. A branch that others were put before is found by its condition or pattern. */
  private counterpart(parts: Pair<Part[]>, running: number): number {
    const condition = parts.old[running - 1];
    if (!parts.old[running]?.alternative || !condition) return running;
    const hasSameCondition = (index: number): boolean => {
      const now = parts.now[index - 1];
      return (
        parts.now[index]?.alternative === true && now !== undefined && this.samePart({ old: condition, now }, 'code')
      );
    };
    const index = hasSameCondition(running) ? running : parts.now.findIndex((_, each) => hasSameCondition(each));
    return index < 0 ? running : index;
  }

  private samePart({ old, now }: Pair<Part>, dialect: Dialect): boolean {
    const value = old.role === now.role ? undefined : literal(this.text.old, old.word);
    if (value !== undefined && value === literal(this.text.now, now.word)) return true;
    return normalizePart(this.text.old, old, dialect) === normalizePart(this.text.now, now, dialect);
  }

  /** Maps a running block or lambda, and tells whether the rest of its word is the same. */
  private mapBlock(tree: FrameTree, { old, now }: Pair<Part>, dialect: Dialect): boolean {
    const { code } = tree.frame;
    const [oldWord, newWord] = [inside(old.word), inside(now.word)];
    const prefix = this.text.old.slice(oldWord.start, code.start);
    const suffix = this.text.old.slice(code.end, oldWord.end);
    const newCode = { start: newWord.start + prefix.length, end: newWord.end - suffix.length };
    const hasSameSurroundings =
      old.word.form === now.word.form &&
      newCode.start <= newCode.end &&
      this.text.now.startsWith(prefix, newWord.start) &&
      this.text.now.startsWith(suffix, newCode.end);
    if (!hasSameSurroundings) return this.samePart({ old, now }, dialect);
    const isWholeScript = old.role === 'script' && now.role === 'script' && !prefix;
    return this.mapFrame(tree, newCode, isWholeScript ? (old.dialect ?? dialect) : 'foreign');
  }

  private noteFinished(difference: Pair): void {
    this.differences.push(difference);
    this.finished.add(difference);
  }

  private noteNotRun(old: Span, now: Span): void {
    this.notRun.old.push(old);
    this.notRun.now.push(now);
  }
}
