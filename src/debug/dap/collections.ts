// Reads a value as a list or a dict. Tcl's values have no types, so the text must suggest which it is.
import { parseList } from '../../tcl/list.js';
import { TclSyntaxError } from '../../tcl/parse.js';

export interface Collection {
  isDict: boolean;
  /** The keys of a dict, or the indexes of a list, each with its value. */
  entries: [key: string, value: string][];
}

function isKey(item: string): boolean {
  return /^\S+$/.test(item) && Number.isNaN(Number(item));
}

function pairsOf(items: string[]): Collection['entries'] {
  return items.flatMap((item, index): Collection['entries'] => (index % 2 ? [] : [[item, items[index + 1] ?? '']]));
}

/** `clk 0.3 rst 0.1` is taken for a dict, and `clk rst` and `1 2 3 4` for lists. */
function looksLikeDict(pairs: Collection['entries'], isInDict: boolean): boolean {
  if (!pairs.every(([key]) => isKey(key))) return false;
  if (isInDict && pairs.length > 1) return true;
  const areOptions = pairs.every(([key, value]) => key.startsWith('-') && !value.startsWith('-'));
  return areOptions || pairs.some(([, value]) => !isKey(value));
}

/** What is known beyond the text: which of the two it is, or that it is a value inside a dict. */
export type Hint = 'dict' | 'list' | 'in dict' | undefined;

/** Gives nothing for a single word, and for text that is no list. */
export function collectionOf(text: string, hint?: Hint): Collection | undefined {
  let items: string[];
  try {
    items = parseList(text);
  } catch (error) {
    if (error instanceof TclSyntaxError) return undefined;
    throw error;
  }
  if (items.length === 0 || (items.length === 1 && !/^\s*\{.*\s/s.test(text))) return undefined;
  const pairs = pairsOf(items);
  const isValidDict = new Map(pairs).size * 2 === items.length;
  const isDict = isValidDict && hint !== 'list' && (hint === 'dict' || looksLikeDict(pairs, hint === 'in dict'));
  return { isDict, entries: isDict ? pairs : items.map((item, index) => [String(index), item]) };
}
