import type { Checkpoint, Failure } from '../../checkpoints/format.js';
import type { DebugFrame } from './frames.js';
import type { Point } from './points.js';

/** A value is absent when the variable had none. */
export interface VariableChange {
  id: number;
  name: string;
  old?: string;
  now?: string;
}

/** A stop at which the script waits for a person. */
export interface Halt {
  reason:
    | 'entry'
    | 'step'
    | 'breakpoint'
    | 'watch'
    | 'bp'
    | 'pause'
    | 'to'
    | 'interrupt'
    | 'error'
    | 'raise'
    | 'back'
    | 'reload';
  frames: DebugFrame[];
  label?: string | null;
  breakpoints?: Point[];
  changes?: VariableChange[];
  failure?: Failure;
  /** The message of an error that is being raised, and that the script may yet catch. */
  raised?: string;
  /** Holds this stop's state, as of the last save. */
  checkpoint?: Checkpoint;
  /** Why there is no checkpoint. */
  unsaved?: string;
}
