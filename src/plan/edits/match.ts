import type { Span } from '../../tcl/tree.js';
import { contains } from '../../tcl/words.js';
import type { Definition } from './definitions.js';
import type { Pair } from './types.js';

export interface Matching {
  /** For each old definition, the new one that it became. */
  pairs: Map<Definition, Definition>;
  /** The new and the old definitions that have no partner, in the part that has run. */
  added: Definition[];
  removed: Definition[];
}

function groupBy(definitions: Definition[], keyOf: (definition: Definition) => string): Map<string, Definition[]> {
  const groups = new Map<string, Definition[]>();
  for (const definition of definitions) {
    const key = keyOf(definition);
    if (!groups.get(key)?.push(definition)) groups.set(key, [definition]);
  }
  return groups;
}

const placeOf = ({ key, guard }: Definition): string => `${key}\0${guard}`;
const isCallable = ({ kind }: Definition): boolean => kind !== 'namespace';

/** The namespaces among `ran` that none of the other version's definitions makes. */
function loneNamespaces(ran: Definition[], others: Definition[]): Definition[] {
  const known = new Set<string>();
  for (let { namespace } of others)
    for (; namespace && !known.has(namespace); namespace = namespace.slice(0, namespace.lastIndexOf('::')))
      known.add(namespace);
  return ran.filter(({ kind, namespace }) => kind === 'namespace' && namespace !== '::' && !known.has(namespace));
}

/** Pairs definitions by name. Several of one name are paired in order, first in the part that ran, then in the rest. */
export function matchDefinitions(
  { old, now }: Pair<Definition[]>,
  notRun: Pair<Span[]> = { old: [], now: [] },
): Matching {
  const ranBefore = ({ start }: Definition): boolean => !notRun.old.some((span) => contains(span, start));
  const ranNow = ({ start }: Definition): boolean => !notRun.now.some((span) => contains(span, start));
  const pairs = new Map<Definition, Definition>();
  const pairInOrder = (olds: Definition[], news: Definition[]): void => {
    for (const [index, definition] of olds.entries()) if (news[index]) pairs.set(definition, news[index]);
  };
  const groups = groupBy(now.filter(isCallable), placeOf);
  for (const [place, group] of groupBy(old.filter(isCallable), placeOf)) {
    const others = groups.get(place) ?? [];
    const pending = group.filter((definition) => !ranBefore(definition));
    const pendingNow = others.filter((definition) => !ranNow(definition));
    // More of them stand after the site now, so the first of those were moved there from the part that ran.
    const movedDown = Math.max(pendingNow.length - pending.length, 0);
    pairInOrder(group.filter(ranBefore), [...others.filter(ranNow), ...pendingNow.slice(0, movedDown)]);
    pairInOrder(pending, pendingNow.slice(movedDown));
  }
  const paired = new Set(pairs.values());
  const added = now.filter((definition) => isCallable(definition) && ranNow(definition) && !paired.has(definition));
  const removed = old.filter((definition) => isCallable(definition) && ranBefore(definition) && !pairs.has(definition));
  // One whose condition changed is reported, but is still the same proc to a forced resume.
  const [addedByName, removedByName] = [groupBy(added, ({ key }) => key), groupBy(removed, ({ key }) => key)];
  for (const [key, group] of removedByName) {
    const others = addedByName.get(key);
    if (others?.length === group.length) pairInOrder(group, others);
  }
  return {
    pairs,
    added: [...added, ...loneNamespaces(now.filter(ranNow), [...old.filter(ranBefore), ...added])],
    removed: [...removed, ...loneNamespaces(old.filter(ranBefore), now)],
  };
}
