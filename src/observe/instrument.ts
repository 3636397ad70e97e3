import type { Checkpoint } from '../../checkpoints/format.js';
import type { HostExit } from '../hosts/host-process.js';
import type { Probe, Unit } from '../instrument/rewrite/unit.js';
import type { Command } from '../tcl/tree.js';

/** One way to observe a run: its Tcl files, and the calls that it wants in the script's code. */
export interface Instrument {
  readonly files: string[];
  readonly bodyProbe?: Probe;
  statementProbe?(unit: Unit, statement: Command, key: string): Probe | undefined;
  start(): Promise<unknown>;
  onCheckpoint?(checkpoint: Checkpoint): void;
  end?(exit: HostExit): void;
}
