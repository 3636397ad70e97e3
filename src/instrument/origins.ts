// Finds where in the script's files a body was written, given the text that Tcl has for it.
import type { Source } from '../tcl/source.js';
import type { Span } from '../tcl/tree.js';
import { commandName, inside, literal } from '../tcl/words.js';
import type { Code, Origin } from './code.js';
import { bracedEndings, bracedOccurrences } from './rewrite/origin.js';
import type { Unit } from './rewrite/unit.js';

/** Longer files are not searched for the text of code that was made at run time. */
const SEARCHED_LENGTH = 2_000_000;

export interface Body {
  kind: Unit['kind'];
  name: string;
  text: string;
}

/** Of several places with the same text, the one whose line has the body's name, or a part of that. */
function likeliest<Found extends Span>({ text }: Source, found: Found[], name: string): Found | undefined {
  if (found.length <= 1) return found[0];
  const wordsBefore = ({ start }: Span): string[] => text.slice(text.lastIndexOf('\n', start) + 1, start).split(/\s+/);
  const isNamedBy = (test: (word: string) => boolean): Found | undefined =>
    found.find((each) => wordsBefore(each).some((word) => word !== '' && test(word)));
  return (
    isNamedBy((word) => word === name || name.endsWith(`::${word}`)) ??
    isNamedBy((word) => word !== 'method' && name.endsWith(word)) ??
    found[0]
  );
}

/** A prologue is not rewritten, so it must not link to an element of an array unseen. */
function findWithPrologue(source: Source, span: Span, { kind, name, text }: Body): Origin | undefined {
  const endings = kind === 'proc' ? bracedEndings(source, span, text) : [];
  const usable = endings.filter(({ prologue }) => !/\bupvar\b.*\(/.test(prologue));
  const longest = Math.min(...usable.map(({ prologue }) => prologue.length));
  const found = likeliest(
    source,
    usable.filter(({ prologue }) => prologue.length === longest),
    name,
  );
  return found && { source, ...found, isLiteral: false };
}

/** The place of a text that stands in braces exactly once in all the files. */
export function findInFiles(text: string, files: Source[]): Origin | undefined {
  if (text.trim() === '') return undefined;
  const found = files
    .filter((source) => source.text.length < SEARCHED_LENGTH)
    .flatMap((source) =>
      bracedOccurrences(source, { start: 0, end: source.text.length }, text).map((span) => ({ source, ...span })),
    );
  const [only, second] = found;
  return only && !second ? { ...only, isLiteral: false } : undefined;
}

/**
 * `sites` say what was running when the body was made, innermost first. Each is the start of a marked command, or the id
 * of a package's file and a line in it.
 */
export function findOrigin(code: Code, body: Body, sites: string[]): Origin | undefined {
  const { kind, name, text } = body;
  const searched: [Source, Span][] = [];
  for (const [depth, running] of sites.entries()) {
    const site = code.siteOf(running);
    const [id = '', line] = site ? [] : running.split(' ');
    const source = site?.unit.source ?? code.sources.get(id);
    const command = site && code.placed(site)?.command;
    if (source?.path === undefined || (site && !command)) continue;
    const word = command?.words.findLast((each) => each.form === 'braced' && literal(source.text, each) === text);
    if (command && word) {
      const isLiteral = depth === 0 ? commandName(source.text, command) !== 'uplevel' : kind !== 'proc';
      return { source, ...inside(word), isLiteral };
    }
    const span = command ?? { start: 0, end: source.text.length };
    const all = bracedOccurrences(source, span, text);
    const found = likeliest(source, site ? all : all.filter(({ start }) => source.lineAt(start) >= Number(line)), name);
    if (found) return { source, ...found, isLiteral: kind !== 'proc' || !command };
    searched.push([source, span]);
  }
  const whole = findInFiles(text, code.sources.files());
  return whole ?? searched.map(([source, span]) => findWithPrologue(source, span, body)).find(Boolean);
}
