import { Flags, type Interfaces } from '@oclif/core';
import { LOG_LEVELS } from '../../checkpoints/format.js';

const helpGroup = 'OBSERVING';

/** All are kept with the run. */
export const observeFlags = {
  trace: Flags.string({
    summary: 'Show each command, or the tree of calls, with results.',
    options: ['commands', 'calls', 'off'],
    multiple: true,
    helpGroup,
  }),
  'trace-file': Flags.string({
    summary: 'Write the trace and the watches there; - is standard error.',
    helpValue: 'FILE',
    helpGroup,
  }),
  'trace-depth': Flags.string({ summary: 'Trace only this many levels.', helpValue: 'N|off', helpGroup }),
  'trace-filter': Flags.string({
    summary: 'Trace only commands and procs whose name matches.',
    helpValue: 'GLOB',
    multiple: true,
    helpGroup,
  }),
  watch: Flags.string({
    summary: 'Show each write to a variable, array or element.',
    helpValue: 'VAR',
    multiple: true,
    helpGroup,
  }),
  'no-watch': Flags.boolean({ summary: 'Drop the watches that are kept with the run.', helpGroup }),
  profile: Flags.string({
    summary: 'Write the time by proc and tool command, and print a table.',
    helpValue: 'FILE.cpuprofile|off',
    helpGroup,
  }),
  'log-level': Flags.string({
    summary: 'The lowest level of tclrun::log to show. Default: info',
    options: [...LOG_LEVELS, 'off'],
    helpGroup,
  }),
};

export type ObserveFlags = Partial<Omit<Interfaces.InferredFlags<typeof observeFlags>, 'json'>>;
