import type { Frame, Site } from '../../../checkpoints/format.js';
import { countUpTo } from '../../tcl/source.js';
import type { Command, Span } from '../../tcl/tree.js';
import { commandName, contains, inside, literal } from '../../tcl/words.js';
import { align, stepAfter } from './align.js';
import { partMeaning } from './meaning.js';
import { type Dialect, encloses, type Part, partsOf, scriptsIn } from './parts.js';
import { labelOf, Script } from './script.js';

export interface Pair<Item = Span> {
  old: Item;
  now: Item;
}

/** A frame, with the frames whose code is written inside the command that it is calling. */
export interface Nest {
  frame: Frame;
  blocks: Nest[];
}

const reaches = (span: Span, offset: number): boolean => span.start <= offset && offset <= span.end;

/** Follows a frame's site into the new text, and compares what ran on the way there. */
export class Follower {
  readonly differences: Pair[] = [];
  /** Those of the differences that a running loop's iteration has passed, while its rest is unchanged. */
  readonly inLoop = new Set<Pair>();
  readonly notRun: Pair<Span[]> = { old: [], now: [] };
  readonly moved = new Map<Frame, { code: Span; site: Site }>();
  /** Those that are whole commands before the site, and not in one that holds it. */
  private readonly passed = new Set<Pair>();

  constructor(private readonly text: Pair<string>) {}

  /** Whether the frame has a place in the new code. */
  frame(nest: Nest, code: Span, dialect: Dialect = 'code'): boolean {
    const site = this.script({ old: nest.frame.code, now: code }, dialect, nest);
    if (site) this.moved.set(nest.frame, { code, site });
    return site !== undefined;
  }

  /** Compares a script that ran to its end. */
  whole(code: Pair): void {
    const old = new Script(this.text.old, code.old, 'code');
    const now = new Script(this.text.now, code.now, 'code');
    const { gaps } = align(old, now);
    for (const gap of gaps)
      this.differences.push({ old: old.cover(gap.from, gap.to), now: now.cover(gap.newFrom, gap.newTo) });
    const last = gaps.at(-1);
    const compared = old.length + (last ? last.newTo - last.to : 0);
    if (compared < now.length)
      this.differences.push({ old: old.cover(old.length, old.length), now: now.cover(compared, now.length) });
  }

  private script(code: Pair, dialect: Dialect, nest: Nest): Site | undefined {
    const { offset, phase } = nest.frame.site;
    let label: string | undefined;
    const old = new Script(this.text.old, code.old, dialect, (command) => {
      if (!contains(command, offset) || (command.start === offset && phase === 'before')) return false;
      label = labelOf(this.text.old, command);
      return true;
    });
    // When the site is in a `namespace eval` of definitions, the same occurrence of that holds it now.
    let earlier = old.asides.filter((aside) => aside.label === label && aside.start < offset).length;
    const now = new Script(
      this.text.now,
      code.now,
      dialect,
      (command) => label !== undefined && labelOf(this.text.now, command) === label && earlier-- === 0,
    );
    const holder = old.stepAt(offset);
    const entered = holder >= 0 && (phase !== 'before' || old.starts[holder] !== offset);
    const ran = entered ? holder : countUpTo(old.starts, offset - 1);
    const alignment = align(old, now, ran);
    const next = stepAfter(ran, alignment);
    for (const { from, to, newFrom, newTo } of alignment.gaps) {
      this.pass({ old: old.cover(from, Math.min(to, ran)), now: now.cover(newFrom, Math.min(newTo, next)) });
    }
    if (entered) return this.entered({ old, now }, { old: holder, now: next }, nest);
    const nothingAgrees = alignment.gaps[0]?.to === old.length && alignment.counterparts.every((index) => index < 0);
    if (nothingAgrees && nest.frame.kind === 'file' && code.old.start === 0) return undefined;
    return this.between({ old, now }, { old: ran, now: next }, nest.frame.site);
  }

  /** A site between two steps goes after those asides there that ran. */
  private between({ old, now }: Pair<Script>, next: Pair<number>, site: Site): Site {
    const oldFrom = old.ends[next.old - 1] ?? 0;
    const from = now.ends[next.now - 1] ?? 0;
    const unmet = new Map<string, number>();
    const count = (label: string, change: number): unknown => unmet.set(label, (unmet.get(label) ?? 0) + change);
    for (const { start, label } of old.asides) if (start >= oldFrom && start < site.offset) count(label, 1);
    const asides = now.asides.filter(({ start }) => start >= from && start < now.startOf(next.now));
    let passed = 0;
    for (const [index, { label }] of asides.entries()) {
      if ((unmet.get(label) ?? 0) > 0) passed = index + 1;
      count(label, -1);
    }
    const marker = site.phase === 'call' ? old.asides.find(({ start }) => start === site.offset) : undefined;
    const calling = asides.slice(passed).find(({ label }) => label === marker?.label);
    const offset = (calling ?? asides[passed])?.start ?? now.startOf(next.now);
    this.notRun.old.push({ start: site.offset, end: old.span.end });
    this.notRun.now.push({ start: offset, end: now.span.end });
    return { offset, phase: calling ? 'call' : 'before' };
  }

  private entered({ old, now }: Pair<Script>, at: Pair<number>, nest: Nest): Site | undefined {
    const command = old.step(at.old);
    const parts = partsOf(old.text, command, old.dialect);
    const held = this.heldPart(parts, command, nest);
    const found = this.findHolder({ old, now }, at, parts, held);
    if (found < 0) {
      const isLast = at.now >= now.length - (old.length - at.old - 1);
      this.differences.push({ old: command, now: now.cover(at.now, isLast ? at.now : at.now + 1) });
      // A marker that was taken out leaves nothing to go on with but the next command.
      const isMarker =
        command.start === nest.frame.site.offset &&
        /^(?:tclrun::)?(?:pause|checkpoint|bp)$/.test(old.name(at.old) ?? '');
      return isMarker ? this.between({ old, now }, at, { offset: command.start, phase: 'before' }) : undefined;
    }
    if (found > at.now) this.pass({ old: old.cover(at.old, at.old), now: now.cover(at.now, found) });
    const commands = { old: command, now: now.step(found) };
    this.notRun.old.push({ start: command.end, end: old.span.end });
    this.notRun.now.push({ start: commands.now.end, end: now.span.end });
    return this.command(
      commands,
      { old: parts, now: partsOf(now.text, commands.now, now.dialect) },
      held,
      old.dialect,
      nest,
    );
  }

  /** The index of the part that is running. In a call, that is one past the last. */
  private heldPart(parts: Part[], command: Command, { frame: { site } }: Nest): number {
    if (site.offset === command.start) return site.phase === 'iteration' ? parts.length - 1 : parts.length;
    return parts.findLastIndex(({ word }) => word.start <= site.offset);
  }

  /** The next step if it begins as the old one did; else a later one that does; else one of the same name. */
  private findHolder({ old, now }: Pair<Script>, at: Pair<number>, parts: Part[], held: number): number {
    const opening = (script: Script, of: Part[]): string =>
      JSON.stringify(
        of.slice(0, held).map((part) => (part.role === 'script' ? '' : partMeaning(script.text, part, script.dialect))),
      );
    const name = old.name(at.old);
    const wanted = opening(old, parts);
    const begins = (script: Script, index: number): boolean =>
      script.name(index) === name &&
      opening(script, partsOf(script.text, script.step(index), script.dialect)) === wanted;
    if (at.now < now.length && begins(now, at.now)) return at.now;
    // An equal command further on is not this one, if it stood there before.
    let later = 0;
    for (let index = at.old + 1; index < old.length; index++) if (begins(old, index)) later++;
    const matches: number[] = [];
    for (let index = at.now + 1; index < now.length; index++) if (begins(now, index)) matches.push(index);
    if (matches.length > later) return matches[0]!;
    return at.now < now.length && now.name(at.now) === name ? at.now : -1;
  }

  private command(
    commands: Pair<Command>,
    parts: Pair<Part[]>,
    held: number,
    dialect: Dialect,
    nest: Nest,
  ): Site | undefined {
    const { site } = nest.frame;
    const isCall = held === parts.old.length;
    const old = parts.old[held];
    const heldNow = old ? this.counterpart(parts, held) : parts.now.length;
    // Which handler ran is not known in `finally`.
    const chooses = old?.alternative === true || commandName(this.text.old, commands.old) === 'if';
    let same = heldNow === held;
    for (const [index, part] of parts.old.slice(0, held).entries()) {
      const other = parts.now[index];
      const blocks = isCall ? nest.blocks.filter(({ frame }) => encloses(part.word, frame.code)) : [];
      if (!other) same = false;
      else if (chooses && part.alternative && other.alternative) this.leave(part.word, other.word);
      else if (blocks.length > 0)
        same = blocks.every((block) => this.block(block, { old: part, now: other }, dialect)) && same;
      else same &&= this.samePart({ old: part, now: other }, dialect);
    }
    const now = parts.now[heldNow];
    let found: Site | undefined;
    if (!old) found = { offset: commands.now.start, phase: site.phase };
    else if (now && (now.role === old.role || site.offset === commands.old.start)) {
      if (site.offset === commands.old.start) {
        this.leave(old.word, now.word);
        if (now.role === 'script' && parts.now.length === parts.old.length)
          found = { offset: commands.now.start, phase: site.phase };
      } else {
        const scripts = scriptsIn(this.text.old, old);
        const index = scripts.findIndex((script) => reaches(script, site.offset));
        const code = { old: scripts[index]!, now: scriptsIn(this.text.now, now)[index]! };
        if (code.old && code.now) {
          same &&=
            partMeaning(this.text.old, old, dialect, 0, code.old) ===
            partMeaning(this.text.now, now, dialect, 0, code.now);
          this.leave({ start: code.old.end, end: commands.old.end }, { start: code.now.end, end: commands.now.end });
          const known = this.differences.length;
          found = this.script(code, old.dialect ?? dialect, nest);
          // Only the rest can show that the site was not matched with another command of the same text.
          if (
            old.repeats &&
            found &&
            this.sameText({
              old: { start: site.offset, end: code.old.end },
              now: { start: found.offset, end: code.now.end },
            })
          ) {
            for (const difference of this.differences.slice(known))
              if (this.passed.has(difference)) this.inLoop.add(difference);
          }
          if (!found && same && this.differences.length > known) return undefined;
        }
      }
    }
    if (!same || !found) this.differences.push(commands);
    return found;
  }

  /** The part at the same place. A branch that others were put before is found by its condition or pattern. */
  private counterpart(parts: Pair<Part[]>, held: number): number {
    if (!parts.old[held]!.alternative) return held;
    const follows = (index: number): boolean =>
      parts.now[index]?.alternative === true &&
      this.samePart({ old: parts.old[held - 1]!, now: parts.now[index - 1]! }, 'code');
    const index = follows(held) ? held : parts.now.findIndex((_, candidate) => follows(candidate));
    return index < 0 ? held : index;
  }

  private samePart({ old, now }: Pair<Part>, dialect: Dialect): boolean {
    const value = old.role === now.role ? undefined : literal(this.text.old, old.word);
    if (value !== undefined && value === literal(this.text.now, now.word)) return true;
    return partMeaning(this.text.old, old, dialect) === partMeaning(this.text.now, now, dialect);
  }

  /** Follows a running block or lambda, and tells whether the rest of its word is the same. */
  private block(nest: Nest, { old, now }: Pair<Part>, dialect: Dialect): boolean {
    const { code } = nest.frame;
    const [oldWord, word] = [inside(old.word), inside(now.word)];
    const before = this.text.old.slice(oldWord.start, code.start);
    const after = this.text.old.slice(code.end, oldWord.end);
    const span = { start: word.start + before.length, end: word.end - after.length };
    const fits =
      old.word.form === now.word.form &&
      span.start <= span.end &&
      this.text.now.startsWith(before, word.start) &&
      this.text.now.startsWith(after, span.end);
    if (!fits) return this.samePart({ old, now }, dialect);
    return this.frame(
      nest,
      span,
      old.role === 'script' && now.role === 'script' && !before ? (old.dialect ?? dialect) : 'foreign',
    );
  }

  private sameText({ old, now }: Pair): boolean {
    return this.text.old.slice(old.start, old.end) === this.text.now.slice(now.start, now.end);
  }

  private pass(difference: Pair): void {
    this.differences.push(difference);
    this.passed.add(difference);
  }

  private leave(old: Span, now: Span): void {
    this.notRun.old.push(old);
    this.notRun.now.push(now);
  }
}
