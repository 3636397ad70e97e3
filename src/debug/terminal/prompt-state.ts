import type { Debugger } from '../debugger.js';
import type { DebugFrame } from '../frames.js';

/** What a command sees of the prompt that it was typed at. */
export interface PromptState {
  readonly core: Debugger;
  /** The frames of the halt, innermost first. */
  readonly frames: DebugFrame[];
  /** The index of the frame that commands apply to. */
  chosen: number;
  readonly frame: DebugFrame;
  /** Whether the locals are shown at the next halt. */
  dumpsNext: boolean;
}
