// Each call of `tclrun` in a console is a process of its own. This is what one leaves with the console for the next.

/** A run whose state is live in the console. */
export interface LiveRun {
  id: string;
  store: string;
  /** Its newest checkpoint when the console left it. That is not known if tclrun's process was killed. */
  newest?: number;
  /** Whether the script was left at that checkpoint, and not past it. */
  isAtStop?: boolean;
  /** What the console lacks of it, because it came from another process. */
  lost: string[];
}

export interface Memory {
  /** What names the tool's profile, once the agent is set up for it. */
  host?: string;
  /** The newest comes last. */
  runs: LiveRun[];
  /** The texts of the files that the console's procs and methods come from. */
  files: { path: string; text: string; encoding: string; namespaces?: string[] }[];
  /** How many units of code there have been. A waiting coroutine may still hold their marks. */
  units: number;
}

export function readMemory(text: string): Memory {
  return text === '' ? { runs: [], files: [], units: 0 } : (JSON.parse(text) as Memory);
}
