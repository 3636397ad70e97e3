import type { CodeRef, Frame } from '../../../checkpoints/format.js';
import { countUpTo } from '../../tcl/source.js';
import type { Span } from '../../tcl/tree.js';
import { contains } from '../../tcl/words.js';
import { describeConflict } from './conflict.js';
import { type Definition, definitionsOf } from './definitions.js';
import { SiteMapper } from './site-mapper.js';
import { AnonymousCodeFinder } from './anonymous-code.js';
import { matchDefinitions } from './match.js';
import { encloses } from './parts.js';
import { definitionOf } from './unlocated.js';
import type { AddedProc, Change, Conflict, FrameTree, Pair, UnlocatedBody, Relocated } from './types.js';

/** Tells whether a span lies in one of the given ones. */
function coveredBy(spans: Span[]): (span: Span) => boolean {
  const sorted = spans.toSorted((one, other) => one.start - other.start);
  const starts = sorted.map(({ start }) => start);
  let furthest = -1;
  const ends = sorted.map(({ end }) => (furthest = Math.max(furthest, end)));
  return ({ start, end }) => (ends[countUpTo(starts, start) - 1] ?? -1) >= end;
}

const emptyAt = (start: number): Span => ({ start, end: start });
const withSingleSpaces = (formals = ''): string => formals.trim().replace(/\s+/g, ' ');

/** Whether both versions of a running proc have the same arguments, and have defined the same procs so far. */
function declaresTheSame({ old, now }: Pair<Definition>, notRun: Pair<Span[]>): boolean {
  const { added, removed } = matchDefinitions({ old: old.inner, now: now.inner }, notRun);
  return added.length + removed.length === 0 && withSingleSpaces(old.formals) === withSingleSpaces(now.formals);
}

/** The two versions of one file, and what the run makes of their differences. See `Reconciled` for the results. */
export class EditedFile {
  readonly conflicts: Conflict[] = [];
  readonly addedProcs: AddedProc[] = [];
  readonly notes: string[] = [];
  /** For each saved frame that goes on in the new text, its new form. */
  readonly moved = new Map<Frame, Frame>();
  placed = true;
  private readonly text: Pair<string>;
  private readonly whole: Pair;
  private readonly finder: AnonymousCodeFinder;
  private readonly definitions: Pair<Definition[]>;
  /** For each old definition, the new one that it became. */
  private readonly partners = new Map<Definition, Definition>();
  /** The old definitions in the part that ran. */
  private ran: Definition[] = [];
  /** The old definitions that a saved body came from. */
  private readonly taken = new Set<Definition>();
  /** The offsets of each list of definitions, for binary searches. */
  private readonly starts = new Map<Definition[], number[]>();

  /** `trees` are the frames whose code is in the old version. */
  constructor(
    private readonly change: Change,
    trees: FrameTree[],
    namespace: string,
  ) {
    this.text = { old: change.before.text, now: change.after.text };
    this.whole = { old: { start: 0, end: this.text.old.length }, now: { start: 0, end: this.text.now.length } };
    this.finder = new AnonymousCodeFinder(this.text);
    this.definitions = { old: definitionsOf(this.text.old, namespace), now: definitionsOf(this.text.now, namespace) };
    this.compareFile(trees.filter(({ frame }) => frame.kind === 'file'));
    for (const tree of trees) if (tree.frame.kind !== 'file') this.moveCall(tree);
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
    const span = this.finder.find(code, owner && partner ? { old: owner.body, now: partner.body } : this.whole);
    if (!span) return undefined;
    const changed = owner && partner?.body === span && this.hasChanged(owner);
    return changed && partner.formals !== undefined
      ? { code: this.reference(span), formals: partner.formals }
      : { code: this.reference(span) };
  }

  changedBody(saved: UnlocatedBody): Relocated | undefined {
    const old = definitionOf(saved, this.text.old, this.definitions.old);
    return old && this.hasChanged(old) ? this.relocate({ source: this.change.before.id, ...old.body }) : undefined;
  }

  untaken(): string[] {
    const { after } = this.change;
    return this.ran.flatMap((old) => {
      const now = this.partners.get(old);
      if (!now || !this.hasChanged(old) || this.taken.has(old)) return [];
      const place = `${after.path}:${after.lineAt(now.start)}`;
      const reason = 'the run has none that is known to come from there';
      return `The edit of the ${old.kind} at ${place} has no effect, as ${reason}. It counts if that definition runs again.`;
    });
  }

  private hasChanged(old: Definition): boolean {
    const now = this.partners.get(old);
    if (!now) return false;
    const oldBody = this.text.old.slice(old.body.start, old.body.end);
    return old.formals !== now.formals || oldBody !== this.text.now.slice(now.body.start, now.body.end);
  }

  private compareFile(trees: FrameTree[]): void {
    // A file that is on the stack twice has run as far as its furthest site.
    const mappers = trees
      .toSorted((one, other) => other.frame.site.offset - one.frame.site.offset)
      .map((tree) => {
        const mapper = new SiteMapper(this.text);
        if (!mapper.mapFrame(tree, this.whole.now)) this.placed = false;
        this.adopt(mapper);
        return mapper;
      });
    const furthest = mappers[0] ?? new SiteMapper(this.text);
    if (trees.length === 0) furthest.compareWhole(this.whole);
    const differences = [...furthest.differences, ...this.compareDefinitions(furthest)];
    for (const spans of differences.toSorted((one, other) => one.old.start - other.old.start))
      this.conflicts.push(describeConflict(this.change, spans));
  }

  /** Pairs the definitions. Returns those that came or went, unless they lie in a known difference. */
  private compareDefinitions({ differences: known, notRun }: SiteMapper): Pair[] {
    const { pairs, added, removed } = matchDefinitions(this.definitions, notRun);
    this.pair(pairs);
    this.ran = this.definitions.old.filter(({ start }) => !notRun.old.some((span) => contains(span, start)));
    const reported = {
      old: coveredBy(known.map(({ old }) => old)),
      now: coveredBy(known.map(({ now }) => now)),
    };
    const differences: Pair[] = [];
    for (const definition of removed) {
      if (!reported.old(definition))
        differences.push({ old: definition, now: emptyAt(Math.min(definition.start, this.text.now.length)) });
    }
    for (const definition of added) {
      const { kind, guard, namespace, name, formals, body } = definition;
      // A proc that is sure to be made can simply be defined when the run resumes.
      if (kind === 'proc' && guard === '' && name !== undefined && formals !== undefined)
        this.addedProcs.push({ namespace, name, formals, code: this.reference(body) });
      else if (!reported.now(definition))
        differences.push({ old: emptyAt(this.finder.origin(definition.start, this.whole)), now: definition });
    }
    return differences;
  }

  private pair(pairs: Map<Definition, Definition>): void {
    for (const [old, now] of pairs) {
      this.partners.set(old, now);
      if (old.inner.length > 0) this.pair(matchDefinitions({ old: old.inner, now: now.inner }).pairs);
    }
  }

  /** The innermost proc or method whose body holds the code. */
  private ownerOf(code: Span, among = this.definitions.old): Definition | undefined {
    const starts = this.starts.get(among) ?? among.map(({ start }) => start);
    this.starts.set(among, starts);
    const owner = among[countUpTo(starts, code.start) - 1];
    if (!owner || owner.kind === 'namespace' || !encloses(owner.body, code)) return undefined;
    return this.ownerOf(code, owner.inner) ?? owner;
  }

  /** A running call moves to the new body only if that would have brought it to the same point or iteration. */
  private moveCall(tree: FrameTree): void {
    const { code } = tree.frame;
    const body = this.relocate(code)?.code;
    const mapper = new SiteMapper(this.text);
    const owner = this.ownerOf(code);
    const old = owner?.body.start === code.start ? owner : undefined;
    const now = old && this.partners.get(old);
    const isPlaced = body !== undefined && mapper.mapFrame(tree, body, old ? 'code' : 'foreign');
    const ranTheSame = isPlaced && mapper.differences.every((each) => old && mapper.inLoop.has(each));
    const moves = ranTheSame && (!old || !now || declaresTheSame({ old, now }, mapper.notRun));
    if (moves) this.adopt(mapper);
    if (moves && mapper.differences.length === 0) return;
    const { before } = this.change;
    const what = `${old?.name ?? `the ${tree.frame.kind}`} (${before.path}:${before.lineAt(code.start)})`;
    const outcome = moves
      ? 'goes on in the new body; this iteration of its loop began with the old one'
      : `finishes with the old body${body ? '; later calls take the new one' : ''}`;
    const note = `The running call of ${what} ${outcome}.`;
    if (!this.notes.includes(note)) this.notes.push(note);
  }

  /** Takes over the frames that a mapper has moved. */
  private adopt(mapper: SiteMapper): void {
    for (const [frame, { code, site }] of mapper.moved)
      this.moved.set(frame, { ...frame, code: this.reference(code), site });
  }

  private reference({ start, end }: Span): CodeRef {
    return { source: this.change.after.id, start, end };
  }
}
