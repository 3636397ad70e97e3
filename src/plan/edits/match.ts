import type { Span } from '../../tcl/tree.js';
import { contains } from '../../tcl/words.js';
import type { Definition } from './definitions.js';
import type { Pair } from './follow.js';

export interface Matching {
  pairs: Map<Definition, Definition>;
  /** Those of the part that ran which have no partner. */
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

/** Namespaces that only one side makes. */
function loneNamespaces(ran: Definition[], others: Definition[]): Definition[] {
  const known = new Set<string>();
  for (let { namespace } of others)
    for (; namespace && !known.has(namespace); namespace = namespace.slice(0, namespace.lastIndexOf('::')))
      known.add(namespace);
  return ran.filter(({ kind, namespace }) => kind === 'namespace' && namespace !== '::' && !known.has(namespace));
}

/** Pairs definitions by name; those of one name in their order, apart for the code that ran and the rest. */
export function matchDefinitions(
  { old, now }: Pair<Definition[]>,
  notRun: Pair<Span[]> = { old: [], now: [] },
): Matching {
  const ranBefore = ({ start }: Definition): boolean => !notRun.old.some((span) => contains(span, start));
  const ranNow = ({ start }: Definition): boolean => !notRun.now.some((span) => contains(span, start));
  const pairs = new Map<Definition, Definition>();
  const groups = groupBy(now.filter(isCallable), placeOf);
  for (const [place, group] of groupBy(old.filter(isCallable), placeOf)) {
    const others = groups.get(place) ?? [];
    const waiting = group.filter((definition) => !ranBefore(definition));
    const later = others.filter((definition) => !ranNow(definition));
    const movedDown = Math.max(later.length - waiting.length, 0);
    const partners = [...others.filter(ranNow), ...later.slice(0, movedDown)];
    for (const [index, definition] of group.filter(ranBefore).entries())
      if (partners[index]) pairs.set(definition, partners[index]);
    for (const [index, definition] of waiting.entries())
      if (later[movedDown + index]) pairs.set(definition, later[movedDown + index]!);
  }
  const paired = new Set(pairs.values());
  const added = now.filter((definition) => isCallable(definition) && ranNow(definition) && !paired.has(definition));
  const removed = old.filter((definition) => isCallable(definition) && ranBefore(definition) && !pairs.has(definition));
  // One whose condition changed is reported, but is still the same proc to a forced resume.
  const [addedByName, removedByName] = [groupBy(added, ({ key }) => key), groupBy(removed, ({ key }) => key)];
  for (const [key, group] of removedByName) {
    const others = addedByName.get(key);
    if (others?.length === group.length)
      for (const [index, definition] of group.entries()) pairs.set(definition, others[index]!);
  }
  return {
    pairs,
    added: [...added, ...loneNamespaces(now.filter(ranNow), [...old.filter(ranBefore), ...added])],
    removed: [...removed, ...loneNamespaces(old.filter(ranBefore), now)],
  };
}
