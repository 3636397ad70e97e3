import { formatValue } from '../tcl/list.js';
import { abridge } from '../visible.js';
import type { Value, Variables } from './saved-state.js';

const LONGEST_VALUE = 120;
const MOST_ELEMENTS = 12;

/** A scalar as it is, an array as `array get` gives it. */
export function rawValue(value: Value): string {
  return typeof value === 'string' ? value : formatValue(Object.entries(value).flat());
}

/** One short line that is safe at a terminal. */
export function showValue(value: Value): string {
  return (typeof value === 'string' ? '' : 'array ') + (abridge(rawValue(value), LONGEST_VALUE) || '{}');
}

function arrayLines(name: string, elements: Record<string, string>): string[] {
  const keys = Object.keys(elements);
  if (keys.length === 0) return [`${name} is an empty array`];
  const lines = keys
    .slice(0, MOST_ELEMENTS)
    .sort()
    .map((key) => `${name}(${abridge(key, LONGEST_VALUE)}) = ${showValue(elements[key] ?? '')}`);
  return keys.length > MOST_ELEMENTS ? [...lines, `${name}(...) has ${keys.length} elements in all`] : lines;
}

/** `name = value`, with long values and large arrays cut. */
export function variableLines(variables: Variables): string[] {
  return Object.entries(variables).flatMap(([name, value]) => {
    return typeof value === 'string' ? `${abridge(name)} = ${showValue(value)}` : arrayLines(abridge(name), value);
  });
}
