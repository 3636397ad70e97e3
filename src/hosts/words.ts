import { Refusal } from '../refusal.js';

const PIECE = /'([^']*)'|"((?:[^"\\]|\\[^])*)"|\\([^])|([^\s'"\\]+)/g;
const WORD = new RegExp(`(?:${PIECE.source})+`, 'g');

/** Splits at spaces and takes quotes off, as a shell does. Nothing is expanded. */
export function splitWords(line: string): string[] {
  if (line.replace(WORD, '').trim() !== '') throw new Refusal(`The host ${line} has a quote that is not closed.`);
  const unquote = (_: string, single?: string, double?: string, escaped?: string, bare?: string): string =>
    single ?? double?.replace(/\\(["\\$`])/g, '$1') ?? escaped ?? bare!;
  return (line.match(WORD) ?? []).map((word) => word.replace(PIECE, unquote));
}
