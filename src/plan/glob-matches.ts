// Lists the files that a pattern of Tcl's `glob` matches now. The glob libraries for Node read another syntax.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { escapeRegExp } from './regexp.js';

const WILDCARD = /[*?[{\\]/;
const TOKEN = /\\.|\[[^\]]*\]|./gsu;
const AS_REGEXP: Record<string, string> = { '*': '.*', '?': '.', '{': '(?:', '}': ')' };

function toRegExp(part: string): RegExp {
  let openBraces = 0;
  const source = part.replace(TOKEN, (token) => {
    if (token.startsWith('\\')) return escapeRegExp(token.slice(1));
    if (token.startsWith('[')) return `[${escapeRegExp(token.slice(1, -1))}]`;
    if (token === '{') openBraces++;
    if (token === '}') openBraces--;
    return token === ',' && openBraces > 0 ? '|' : (AS_REGEXP[token] ?? escapeRegExp(token));
  });
  return new RegExp(`^${source}$`, 'su');
}

function matchesIn(folder: string, part: string): string[] {
  if (!WILDCARD.test(part)) return [join(folder, part)].filter((path) => existsSync(path));
  try {
    const pattern = toRegExp(part);
    const isMatch = (name: string): boolean => pattern.test(name) && (!name.startsWith('.') || part.startsWith('.'));
    return readdirSync(folder)
      .filter(isMatch)
      .map((name) => join(folder, name));
  } catch {
    // It is no folder or cannot be read, or the pattern has a slash between braces and so cannot be taken in parts.
    return [];
  }
}

/** `pattern` is an absolute path. */
export function globMatches(pattern: string): string[] {
  const parts = pattern.split('/').filter((part) => part !== '');
  return parts.reduce((folders, part) => folders.flatMap((folder) => matchesIn(folder, part)), ['/']).sort();
}

export function without(paths: string[], others: string[]): string[] {
  const leftOut = new Set(others);
  return paths.filter((path) => !leftOut.has(path));
}
