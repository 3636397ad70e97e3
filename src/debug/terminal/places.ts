// Helps a person to name a place in the code: a file and line, or a proc.
import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { type Breakpoint, namesProc } from '../../instrument/breakpoints.js';
import { nearest } from '../../nearest.js';
import { visible } from '../../visible.js';
import type { PromptState } from './prompt-state.js';

const SCRIPT_ENDING = /\.(?:tcl|tm|tk|exp|sdc|xdc|itcl|test|do)$/;

function tailOf(name: string): string {
  return name.slice(name.lastIndexOf(':') + 1);
}

/** The scripts and folders that a path may become, each with what must follow it. */
function pathsIn(folder: string, word: string): string[] {
  const head = word.slice(0, word.lastIndexOf('/') + 1);
  try {
    return readdirSync(resolve(folder, head)).flatMap((name) => {
      const path = head + name;
      if (!path.startsWith(word) || (name.startsWith('.') && word === head)) return [];
      if (statSync(resolve(folder, path), { throwIfNoEntry: false })?.isDirectory()) return `${path}/`;
      return SCRIPT_ENDING.test(name) ? `${path}:` : [];
    });
  } catch {
    // A folder that is missing or may not be read has nothing to offer.
    return [];
  }
}

/** The files that a word may become. They are looked for where a breakpoint looks for them. */
export function fileCompletions({ core: { session } }: PromptState, word: string): string[] {
  const loaded = session.code.sources.files().flatMap(({ path }) => (path ? `${basename(path)}:` : []));
  const folders = ['.', dirname(session.run.record.script)];
  return [...loaded.filter((name) => name.startsWith(word)), ...folders.flatMap((folder) => pathsIn(folder, word))];
}

export async function procCompletions({ core }: PromptState, word: string): Promise<string[]> {
  const defined = await core.inspect((inspector) => inspector.definitions());
  return defined
    .flatMap((name) => (word.startsWith('::') ? name : [name.replace(/^::/, ''), tailOf(name)]))
    .filter((name) => name.startsWith(word));
}

/** What to add to the news of a breakpoint that cannot stop the script yet. */
export async function pendingNote({ core, frame }: PromptState, breakpoint: Breakpoint): Promise<string> {
  const { file, proc } = breakpoint;
  if (proc === undefined)
    return file?.startsWith('/') || core.loadedSource(file ?? '') ? '' : ', once such a file is sourced';
  return core.inspect(async (inspector) => {
    const defined = await inspector.definitions();
    if (defined.some((name) => namesProc(breakpoint, name))) return '';
    if (await inspector.hasCommand(frame.scope, proc))
      return '. That command is not a proc, so it has no line to stop at. Give the line that calls it.';
    const meant = nearest(tailOf(proc), defined.map(tailOf));
    return `. There is no such proc yet, so it waits until one is defined.${meant ? ` Did you mean ${visible(meant)}?` : ''}`;
  });
}
