import { traitsOf } from '../tcl/commands.js';
import { readConstruct } from '../tcl/constructs.js';
import type { Source } from '../tcl/source.js';
import type { Command } from '../tcl/tree.js';
import { commandName } from '../tcl/words.js';
import { looksFinite } from './rewrite/analysis.js';
import { withDescendants } from './rewrite/effects.js';

/** Whether a command only computes with core commands, in loops that look finite. */
export function isBrief({ text }: Source, command: Command): boolean {
  return withDescendants(text, command).every((each) => {
    const { quiet, waits } = traitsOf(commandName(text, each));
    const construct = readConstruct(text, each);
    return quiet && !waits && (!construct || looksFinite(text, construct));
  });
}
