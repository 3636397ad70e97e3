import { commandTail, joinContinuations } from '../../tcl/words.js';
import type { Definition } from './definitions.js';
import type { UnlocatedBody } from './types.js';

/** Shorter bodies are alike by chance. */
const DISTINCTIVE_LENGTH = 40;

function withInner(definitions: Definition[]): Definition[] {
  return definitions.flatMap((definition) => [definition, ...withInner(definition.inner)]);
}

/** The definition in a file's text that made a proc or method, if that is sure. */
export function definitionOf(
  { name, owner, text }: UnlocatedBody,
  fileText: string,
  definitions: Definition[],
): Definition | undefined {
  const kind = owner ? 'method' : 'proc';
  const alike = withInner(definitions).filter(
    (each) => each.kind === kind && joinContinuations(fileText.slice(each.body.start, each.body.end)) === text,
  );
  const isNamed = (each: Definition): boolean =>
    owner ? each.name === name && each.className === commandTail(owner) : each.key === name;
  const named = alike.filter(isNamed);
  // Of procs with one name the last counts. Classes with one name are told apart by their namespaces.
  if (owner && named.length > 1) return named.findLast(({ namespace }) => owner.startsWith(`${namespace}::`));
  if (named.length > 0) return named.at(-1);

  // Its name or namespace was computed, or has been changed.
  const [only, second] = alike;
  if (!only || second) return undefined;
  const isInComputedNamespace = !owner && only.guard !== '' && only.name === commandTail(name);
  return isInComputedNamespace || text.trim().length >= DISTINCTIVE_LENGTH ? only : undefined;
}
