import { commandTail, joinContinuations } from '../../tcl/words.js';
import type { Definition } from './definitions.js';
import type { Placeless } from './types.js';

/** Shorter bodies are alike by chance. */
const TELLING_LENGTH = 40;

function withInner(definitions: Definition[]): Definition[] {
  return definitions.flatMap((definition) => [definition, ...withInner(definition.inner)]);
}

/** The definition in a file's text that made a proc or method, if that is sure. */
export function definitionOf(
  { name, owner, text }: Placeless,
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
  if (named.length > 0)
    return !owner || named.length === 1
      ? named.at(-1)
      : named.findLast(({ namespace }) => owner.startsWith(`${namespace}::`));
  // Its name or namespace was computed, or has been changed.
  const [only] = alike;
  return alike.length === 1 &&
    (text.trim().length >= TELLING_LENGTH || (!owner && only!.guard !== '' && only!.name === commandTail(name)))
    ? only
    : undefined;
}
