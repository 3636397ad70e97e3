import { basename } from 'node:path';
import { commandLine } from '../cli/shell-words.js';
import type { Source } from '../tcl/source.js';
import { findProgram, isTclrun } from './programs.js';
import { splitWords } from './words.js';

const SHELL = /^(?:ba|da|a|k|z|t?c)?sh$/;
/** An `exec` line after a comment that ends in a backslash. To Tcl it is more of that comment, but a shell runs it. */
const EXEC_LINE = /^[ \t]*#.*\\\r?\n(?:.*;)?[ \t]*exec[ \t]+(.*?)[ \t]+"?\$(?:0|\{0\})/m;

function withoutEnv(words: string[]): string[] {
  if (basename(words[0] ?? '') !== 'env') return words;
  const rest = words.slice(1).filter((word, index) => index > 0 || word !== '-S');
  return /^-|=/.test(rest[0] ?? '') ? [words[0]!, ...rest] : rest;
}

function expandVariables(line: string): string {
  return line.replace(
    /\$(?:(\w+)|\{(\w+)(?::?-([^}]*))?\})/g,
    (all, plain?: string, braced?: string, fallback?: string) => process.env[(plain ?? braced)!] || (fallback ?? all),
  );
}

function headerWords(text: string): string[] {
  const first = withoutEnv(/^#!(.*)/.exec(text)?.[1]!.match(/\S+/g) ?? []);
  if (first.length > 0 && !SHELL.test(basename(first[0]!))) return first;
  const comments = /^(?:[ \t]*(?:#(?:.*\\\r?\n)*.*)?\r?\n)*/.exec(text)![0];
  const line = expandVariables(EXEC_LINE.exec(comments)?.[1] ?? '');
  // Only a shell could say what the rest means.
  return /[$`]/.test(line) ? [] : withoutEnv(splitWords(line));
}

/** The value of `--host` in a header that starts tclrun itself. */
function hostAmong(options: string[]): string | undefined {
  const words = options.flatMap((word) =>
    word.startsWith('--host=') ? ['--host', word.slice('--host='.length)] : word,
  );
  return words.includes('--host') ? words[words.indexOf('--host') + 1] : undefined;
}

/** The host that a script's `#!` line or `exec ... "$0"` header names, in the form that `--host` takes. */
export function hostOfScript({ text }: Source): string {
  const [program = 'tclsh', ...options] = headerWords(text.slice(0, 10_000));
  if (isTclrun(program)) return hostAmong(options) ?? 'tclsh';
  // The path is often that of the author's machine.
  return commandLine([
    findProgram(program) || !findProgram(basename(program)) ? program : basename(program),
    ...options,
  ]);
}
