import type { CodeRef, Frame } from '../../../checkpoints/format.js';
import { countUpTo } from '../../tcl/source.js';
import type { Span } from '../../tcl/tree.js';
import { contains } from '../../tcl/words.js';
import { describeConflict } from './conflict.js';
import { type Definition, definitionsOf } from './definitions.js';
import { Follower, type Nest, type Pair } from './follow.js';
import { Locator } from './locate.js';
import { matchDefinitions } from './match.js';
import { encloses } from './parts.js';
import { definitionOf } from './placeless.js';
import type { AddedProc, Change, Conflict, Placeless, Relocated } from './types.js';

/** Tells whether a span lies in one of the given ones. */
function coveredBy(spans: Span[]): (span: Span) => boolean {
  const sorted = spans.toSorted((one, other) => one.start - other.start);
  const starts = sorted.map(({ start }) => start);
  let furthest = -1;
  const ends = sorted.map(({ end }) => (furthest = Math.max(furthest, end)));
  return ({ start, end }) => (ends[countUpTo(starts, start) - 1] ?? -1) >= end;
}

const squeezed = (formals = ''): string => formals.trim().replace(/\s+/g, ' ');

/** The two versions of one file, and what the run makes of their differences. */
export class EditedFile {
  readonly conflicts: Conflict[] = [];
  readonly addedProcs: AddedProc[] = [];
  readonly notes: string[] = [];
  readonly moved = new Map<Frame, Frame>();
  placed = true;
  private readonly text: Pair<string>;
  private readonly whole: Pair;
  private readonly locator: Locator;
  private readonly definitions: Pair<Definition[]>;
  private readonly partners = new Map<Definition, Definition>();
  /** The old definitions in the part that ran, and those that a saved body came from. */
  private ran: Definition[] = [];
  private readonly taken = new Set<Definition>();

  /** `nests` are the frames whose code is in the old version. */
  constructor(
    private readonly change: Change,
    nests: Nest[],
    namespace: string,
  ) {
    this.text = { old: change.before.text, now: change.after.text };
    this.whole = { old: { start: 0, end: this.text.old.length }, now: { start: 0, end: this.text.now.length } };
    this.locator = new Locator(this.text);
    this.definitions = { old: definitionsOf(this.text.old, namespace), now: definitionsOf(this.text.now, namespace) };
    this.compareFile(nests.filter(({ frame }) => frame.kind === 'file'));
    for (const nest of nests) if (nest.frame.kind !== 'file') this.moveCall(nest);
  }

  relocate(code: CodeRef): Relocated | undefined {
    for (const [old, frame] of this.moved) {
      if (old.kind === 'block' && old.code.start === code.start && old.code.end === code.end)
        return { code: frame.code };
    }
    const owner = this.ownerOf(code);
    const partner = owner && this.partners.get(owner);
    if (owner && !partner) return undefined;
    if (owner) this.taken.add(owner);
    const span = this.locator.find(code, owner && partner ? { old: owner.body, now: partner.body } : this.whole);
    if (!span) return undefined;
    const changed = owner && partner?.body === span && this.hasChanged(owner);
    return changed && partner.formals !== undefined
      ? { code: this.reference(span), formals: partner.formals }
      : { code: this.reference(span) };
  }

  changedBody(saved: Placeless): Relocated | undefined {
    const old = definitionOf(saved, this.text.old, this.definitions.old);
    return old && this.hasChanged(old) ? this.relocate({ source: this.change.before.id, ...old.body }) : undefined;
  }

  untaken(): string[] {
    const { after } = this.change;
    const left = this.ran.filter((old) => this.hasChanged(old) && !this.taken.has(old));
    return left.map(
      (old) =>
        `The edit of the ${old.kind} at ${after.path}:${after.lineAt(this.partners.get(old)!.start)} has no effect, as the run has none that is known to come from there.`,
    );
  }

  private hasChanged(old: Definition): boolean {
    const now = this.partners.get(old);
    return (
      now !== undefined &&
      (old.formals !== now.formals ||
        this.text.old.slice(old.body.start, old.body.end) !== this.text.now.slice(now.body.start, now.body.end))
    );
  }

  private compareFile(nests: Nest[]): void {
    // A file that is on the stack twice has run as far as its furthest site.
    const followers = nests
      .toSorted((one, other) => other.frame.site.offset - one.frame.site.offset)
      .map((nest) => {
        const follower = new Follower(this.text);
        if (!follower.frame(nest, this.whole.now)) this.placed = false;
        this.keep(follower);
        return follower;
      });
    const furthest = followers[0] ?? new Follower(this.text);
    if (nests.length === 0) furthest.whole(this.whole);
    const { differences } = furthest;
    const { pairs, added, removed } = matchDefinitions(this.definitions, furthest.notRun);
    this.pair(pairs);
    this.ran = this.definitions.old.filter(({ start }) => !furthest.notRun.old.some((span) => contains(span, start)));
    const reported = {
      old: coveredBy(differences.map(({ old }) => old)),
      now: coveredBy(differences.map(({ now }) => now)),
    };
    const emptyAt = (start: number): Span => ({ start, end: start });
    for (const definition of removed) {
      if (!reported.old(definition))
        differences.push({ old: definition, now: emptyAt(Math.min(definition.start, this.text.now.length)) });
    }
    for (const definition of added) {
      const { kind, guard, namespace, name, formals, body } = definition;
      if (kind === 'proc' && guard === '' && name !== undefined && formals !== undefined)
        this.addedProcs.push({ namespace, name, formals, code: this.reference(body) });
      else if (!reported.now(definition))
        differences.push({ old: emptyAt(this.locator.origin(definition.start, this.whole)), now: definition });
    }
    for (const spans of differences.toSorted((one, other) => one.old.start - other.old.start))
      this.conflicts.push(describeConflict(this.change, spans));
  }

  private pair(pairs: Map<Definition, Definition>): void {
    for (const [old, now] of pairs) {
      this.partners.set(old, now);
      if (old.inner.length > 0) this.pair(matchDefinitions({ old: old.inner, now: now.inner }).pairs);
    }
  }

  /** The innermost proc or method whose body holds the code. */
  private ownerOf(code: Span, among = this.definitions.old): Definition | undefined {
    let low = 0;
    for (let high = among.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (among[middle]!.start <= code.start) low = middle + 1;
      else high = middle;
    }
    const owner = among[low - 1];
    return owner && owner.kind !== 'namespace' && encloses(owner.body, code)
      ? (this.ownerOf(code, owner.inner) ?? owner)
      : undefined;
  }

  /** A call goes on in the new body only if that would have brought it to the same point, or to the same iteration. */
  private moveCall(nest: Nest): void {
    const { code } = nest.frame;
    const body = this.relocate(code)?.code;
    const follower = new Follower(this.text);
    const owner = this.ownerOf(code);
    const old = owner?.body.start === code.start ? owner : undefined;
    const now = old && this.partners.get(old);
    let same =
      body !== undefined &&
      follower.frame(nest, body, old ? 'code' : 'foreign') &&
      follower.differences.every((each) => old && follower.inLoop.has(each));
    if (same && old && now) {
      const { added, removed } = matchDefinitions({ old: old.inner, now: now.inner }, follower.notRun);
      same = added.length + removed.length === 0 && squeezed(old.formals) === squeezed(now.formals);
    }
    if (same) this.keep(follower);
    if (same && follower.differences.length === 0) return;
    const { before } = this.change;
    const what = `${old?.name ?? `the ${nest.frame.kind}`} (${before.path}:${before.lineAt(code.start)})`;
    const outcome = same
      ? 'goes on in the new body; this iteration of its loop began with the old one'
      : `finishes with the old body${body ? '; later calls take the new one' : ''}`;
    const note = `The running call of ${what} ${outcome}.`;
    if (!this.notes.includes(note)) this.notes.push(note);
  }

  private keep(follower: Follower): void {
    for (const [frame, { code, site }] of follower.moved)
      this.moved.set(frame, { ...frame, code: this.reference(code), site });
  }

  private reference({ start, end }: Span): CodeRef {
    return { source: this.change.after.id, start, end };
  }
}
