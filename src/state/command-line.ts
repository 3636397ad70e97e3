import { isAbsolute, join } from 'node:path';
import { parseList } from '../tcl/list.js';

const REDIRECTION = /^(<<|<@|<|(?:2>|>&|>)@|2>>?|>>?&?)(.*)$/s;
const SHELL = /(?:^|\/)(?:ba|da|k|z|t?c)?sh$/;
/** These run the program that follows their options, numbers and assignments. */
const WRAPPER = /(?:^|\/)(?:env|nice|nohup|setsid|stdbuf|taskset|time|timeout)$/;
const WRAPPERS_WORD = /^(?:-|\d|\w+=)/;

/** The words of a command line, by what they may name. */
export interface CommandLine {
  programs: string[];
  /** The words that may be files which the programs read. */
  operands: string[];
  /** The files that output is sent to. */
  outputs: string[];
}

/** Finds the plain names in what `sh -c` is given. It follows `cd`, and does not try to expand anything. */
function readShellCommand(text: string, line: CommandLine): void {
  let folder = '';
  let previous = '';
  for (const [, redirection, name = ''] of text.matchAll(/(>[>&|!]*\s*["']?)?([^\s;|&<>()"'`=]+)/g)) {
    const path = folder === '' || isAbsolute(name) ? name : join(folder, name);
    if (previous === 'cd') folder = path;
    else if (redirection) line.outputs.push(path);
    // The `cd` may have been for a subshell only.
    else line.operands.push(...new Set([path, name]));
    previous = name;
  }
  for (const [, name = ''] of text.matchAll(
    /(?:^|[;|&(\n])\s*(?:(?:exec|\w+=\S*)\s+)*([A-Za-z./][\w./+-]*)(?=[\s;|&)]|$)/g,
  ))
    line.programs.push(name);
}

/** `list` is a Tcl list of the words that `exec` takes. */
export function readCommandLine(list: string): CommandLine {
  const line: CommandLine = { programs: [], operands: [], outputs: [] };
  const words = parseList(list);
  let expectsProgram = true;
  for (let index = 0; index < words.length; index++) {
    const word = words[index] ?? '';
    const [, operator, attached] = REDIRECTION.exec(word) ?? [];
    if (operator) {
      const target = attached || (words[++index] ?? '');
      if (operator === '<') line.operands.push(target);
      else if (/^[2>&]+$/.test(operator)) line.outputs.push(target);
    } else if (word === '|' || word === '|&') {
      expectsProgram = true;
    } else if (SHELL.test(line.programs.at(-1) ?? '') && /^-\w*c$/.test(words[index - 1] ?? '')) {
      readShellCommand(word, line);
    } else if (!expectsProgram) {
      line.operands.push(word.replace(/^(?:-[\w-]+=|@)/, ''));
    } else if (!(WRAPPER.test(line.programs.at(-1) ?? '') ? WRAPPERS_WORD.test(word) : word.startsWith('-'))) {
      line.programs.push(word);
      expectsProgram = WRAPPER.test(word);
    }
  }
  return line;
}
