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

/** How far to look for the command that a changed one became. It keeps the pairing linear. */
const REACH = 8;
/** Likewise for a block that was put in or taken out, and for the steps that agree after it. */
const BLOCK_REACH = 24;

function same(old: Script, at: number, now: Script, newAt: number): boolean {
  if (at >= old.length || newAt >= now.length) return false;
  return old.written(at) === now.written(newAt) || old.meaning(at) === now.meaning(newAt);
}

/** The gap up to the nearest steps that agree again. It costs as much as the gap is long. */
function nearestGap(old: Script, from: number, now: Script, newFrom: number): Gap {
  const gap = (to: number, newTo: number): Gap => ({ from, to, newFrom, newTo });
  const replaced =
    old.length - from === now.length - newFrom ||
    (newFrom < now.length &&
      old.name(from) === now.name(newFrom) &&
      !same(old, from, now, newFrom + 1) &&
      !same(old, from + 1, now, newFrom));
  if (replaced && same(old, from + 1, now, newFrom + 1)) return gap(from + 1, newFrom + 1);
  const oldSeen = new Map<string, number>();
  const newSeen = new Map<string, number>();
  for (let at = from, newAt = newFrom; at < old.length || newAt < now.length; at++, newAt++) {
    if (at < old.length) {
      const meaning = old.meaning(at);
      if (newSeen.has(meaning)) return gap(at, newSeen.get(meaning)!);
      if (!oldSeen.has(meaning)) oldSeen.set(meaning, at);
    }
    if (newAt < now.length) {
      const meaning = now.meaning(newAt);
      if (oldSeen.has(meaning)) return gap(oldSeen.get(meaning)!, newAt);
      if (!newSeen.has(meaning)) newSeen.set(meaning, newAt);
    }
  }
  return gap(old.length, now.length);
}

/** A block that was put in or taken out may hold a step that also stands nearer. Then more agrees after the whole block. */
function gapAt(old: Script, from: number, now: Script, newFrom: number): Gap {
  const agreeingAfter = ({ to, newTo }: Gap): number => {
    let count = 0;
    while (count < BLOCK_REACH && same(old, to + count, now, newTo + count)) count++;
    return count;
  };
  let best = nearestGap(old, from, now, newFrom);
  for (let size = 1; size <= BLOCK_REACH; size++) {
    for (const [to, newTo] of [
      [from, newFrom + size],
      [from + size, newFrom],
    ] as const) {
      const block = { from, to, newFrom, newTo };
      if (
        to < old.length &&
        newTo < now.length &&
        old.written(to) === now.written(newTo) &&
        agreeingAfter(block) > agreeingAfter(best) + 1
      )
        best = block;
    }
  }
  return best;
}

function pairByName(old: Script, now: Script, gap: Gap, counterparts: Int32Array): void {
  for (let at = gap.from, next = gap.newFrom; at < gap.to; at++) {
    const name = old.name(at);
    for (let newAt = next; newAt < Math.min(gap.newTo, next + REACH); newAt++) {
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
  const gap = gaps.at(-1);
  if (!gap || gap.to < count) return count === 0 ? 0 : counterparts[count - 1]! + 1;
  let paired = count;
  while (paired > gap.from && counterparts[paired - 1]! < 0) paired--;
  const next = paired > gap.from ? counterparts[paired - 1]! + 1 : gap.newFrom;
  // Steps that were rewritten beyond recognition take one place each, of those that later steps do not need.
  const following = counterparts.subarray(count, gap.to).find((index) => index >= 0);
  const room = (following ?? gap.newTo - (gap.to - count)) - next;
  return next + Math.max(Math.min(count - paired, room), 0);
}
