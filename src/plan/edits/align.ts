/** Pairs the steps of two versions of a script, as a diff pairs lines. */
import type { Script } from './script.js';

/** Steps that differ: the old ones from `from` to before `to`, and the new ones in their place. */
export interface Gap {
  from: number;
  to: number;
  newFrom: number;
  newTo: number;
}

export interface Alignment {
  /** For each old step the new one that is the same or was made from it, or -1. */
  counterparts: Int32Array;
  gaps: Gap[];
}

/** How many steps ahead to look for the command that a changed one became. The limit keeps the pairing linear. */
const LOOKAHEAD = 8;
/** The same limit for a block that was put in or taken out, and for the steps that agree after it. */
const BLOCK_LOOKAHEAD = 24;

function same(old: Script, at: number, now: Script, newAt: number): boolean {
  if (at >= old.length || newAt >= now.length) return false;
  return old.written(at) === now.written(newAt) || old.normalForm(at) === now.normalForm(newAt);
}

/** The gap up to the nearest steps that agree again. It costs as much as the gap is long. */
function nearestGap(old: Script, from: number, now: Script, newFrom: number): Gap {
  const gap = (to: number, newTo: number): Gap => ({ from, to, newFrom, newTo });
  const keepsLength = old.length - from === now.length - newFrom;
  const looksEdited = (): boolean =>
    newFrom < now.length &&
    old.name(from) === now.name(newFrom) &&
    !same(old, from, now, newFrom + 1) &&
    !same(old, from + 1, now, newFrom);
  if ((keepsLength || looksEdited()) && same(old, from + 1, now, newFrom + 1)) return gap(from + 1, newFrom + 1);

  // Both sides advance together, until one meets a step that the other has passed.
  const oldSeen = new Map<string, number>();
  const newSeen = new Map<string, number>();
  for (let at = from, newAt = newFrom; at < old.length || newAt < now.length; at++, newAt++) {
    if (at < old.length) {
      const normalForm = old.normalForm(at);
      const match = newSeen.get(normalForm);
      if (match !== undefined) return gap(at, match);
      if (!oldSeen.has(normalForm)) oldSeen.set(normalForm, at);
    }
    if (newAt < now.length) {
      const normalForm = now.normalForm(newAt);
      const match = oldSeen.get(normalForm);
      if (match !== undefined) return gap(match, newAt);
      if (!newSeen.has(normalForm)) newSeen.set(normalForm, newAt);
    }
  }
  return gap(old.length, now.length);
}

/**
 * The nearest gap, or a longer one that explains the edit better. A block that was put in or taken out may hold a copy
 * of the step after it, where the nearest gap would end too early. Then more steps agree after the whole block.
 */
function gapAt(old: Script, from: number, now: Script, newFrom: number): Gap {
  const agreeingAfter = ({ to, newTo }: Gap): number => {
    let count = 0;
    while (count < BLOCK_LOOKAHEAD && same(old, to + count, now, newTo + count)) count++;
    return count;
  };
  let best = nearestGap(old, from, now, newFrom);
  for (let size = 1; size <= BLOCK_LOOKAHEAD; size++) {
    const insertion = { from, to: from, newFrom, newTo: newFrom + size };
    const deletion = { from, to: from + size, newFrom, newTo: newFrom };
    for (const block of [insertion, deletion]) {
      const { to, newTo } = block;
      const agreesAtEnd = to < old.length && newTo < now.length && old.written(to) === now.written(newTo);
      if (agreesAtEnd && agreeingAfter(block) > agreeingAfter(best) + 1) best = block;
    }
  }
  return best;
}

/** Inside a gap, a step is taken to have become the next one that calls the same command. */
function pairByName(old: Script, now: Script, gap: Gap, counterparts: Int32Array): void {
  for (let at = gap.from, next = gap.newFrom; at < gap.to; at++) {
    const name = old.name(at);
    for (let newAt = next; newAt < Math.min(gap.newTo, next + LOOKAHEAD); newAt++) {
      if (now.name(newAt) !== name) continue;
      counterparts[at] = newAt;
      next = newAt + 1;
      break;
    }
  }
}

/** Pairs at least the first `count` old steps, from the front, so that repeated commands are counted. */
export function align(old: Script, now: Script, count = old.length): Alignment {
  const counterparts = new Int32Array(old.length).fill(-1);
  const gaps: Gap[] = [];
  for (let at = 0, newAt = 0; at < count;) {
    if (same(old, at, now, newAt)) counterparts[at++] = newAt++;
    else {
      const gap = gapAt(old, at, now, newAt);
      pairByName(old, now, gap, counterparts);
      gaps.push(gap);
      ({ to: at, newTo: newAt } = gap);
    }
  }
  return { counterparts, gaps };
}

/** The first new step that has not run, when `count` old ones have. */
export function stepAfter(count: number, { counterparts, gaps }: Alignment): number {
  const counterpartOf = (index: number): number => counterparts[index] ?? -1;
  const gap = gaps.at(-1);
  if (!gap || gap.to < count) return counterpartOf(count - 1) + 1;
  let paired = count;
  while (paired > gap.from && counterpartOf(paired - 1) < 0) paired--;
  const next = paired > gap.from ? counterpartOf(paired - 1) + 1 : gap.newFrom;
  // Steps that were rewritten beyond recognition take one place each, of those that later steps do not need.
  const following = counterparts.subarray(count, gap.to).find((index) => index >= 0);
  const room = (following ?? gap.newTo - (gap.to - count)) - next;
  return next + Math.max(Math.min(count - paired, room), 0);
}
