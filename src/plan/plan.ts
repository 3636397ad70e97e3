import type { StoredRun } from '../../checkpoints/index.js';
import type { Host } from '../hosts/index.js';
import type { SourceFile } from '../instrument/sources.js';
import type { ResolvedPosition } from '../tcl/position.js';
import type { Resumption } from './resumption.js';
import type { Setting } from './settings.js';

/** What one process of a run is to do. Planning needs no host, so most refusals come before one starts. */
export interface Plan {
  /** The run in the store, whose lock this process holds. */
  run: StoredRun;
  /** The program that runs the script. */
  profile: Host;
  /** The main script, as it is now. */
  script: SourceFile;
  /** The checkpoint to start from. Without one, the script starts afresh. */
  resumption?: Resumption;
  /** Where a new run starts, as an index of the script's outline, and whether it takes nothing from before. */
  skip?: { index: number; isBare: boolean };
  /** The host is a console that still has the run's state, so nothing is restored. */
  isInPlace?: boolean;
  /** Where `--to` stops the run. */
  to?: ResolvedPosition;
  /** What the pending `pause` returns. */
  value?: string;
  /** Settings of transient variables, which the run's record does not hold. */
  secretSettings?: Setting[];
  /** Resume although files that the tool must read again have changed. */
  force?: boolean;
  /** Said when the script is about to run. */
  notes?: string[];
  /** Said with the notes, and under --quiet too. */
  warnings?: string[];
}
