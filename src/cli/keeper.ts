import { isatty } from 'node:tty';
import { Keeper } from '../keep-alive/keeper.js';
import type { Wiring } from '../keep-alive/protocol.js';
import type { ObserveFlags } from '../observe/flags.js';
import { laterVisit, Observer } from '../observe/observer.js';
import { Signals } from '../session/signals.js';
import { STDERR } from './output.js';
import { outsideStops, type RunFlags } from './run-flags.js';
import { StatusLine } from './status-line.js';

/** `tclrun --keeper FOLDER FIFO FIFO FIFO` is the process that `--keep-alive` starts. */
export function runKeeper([folder, ...wiring]: string[]): Promise<never> {
  return new Keeper(folder!, wiring as Wiring, {
    forProcess: async ({ flags }) => [new Observer(flags as ObserveFlags)],
    forVisit: ({ isAttended, flags }) => [
      new Signals(),
      ...outsideStops(flags as RunFlags, performance.now()),
      laterVisit(flags as ObserveFlags),
      ...(isAttended && isatty(STDERR) ? [new StatusLine()] : []),
    ],
  }).serve();
}
