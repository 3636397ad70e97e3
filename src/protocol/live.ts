// What tclrun calls in src/session/agent to go on in the same process, and what it says to a tool's console.

export const MESSAGES = {
  /**
   * `tclrun` was typed in a console. The answer lists a file to source and the folder that the agent is to share with
   * tclrun, or else two empty words and the outcome.
   */
  called: { words: ['words', 'isRelayed', 'isLoaded', 'hasTerminal'] },
  /** The agent is loaded, and still asleep. The answer is the Tcl that debuggers and observers bring for this call. */
  planning: { words: ['executable', 'memory'] },
  /** The console has left the script, and waits for tclrun's process to end. */
  leftScript: { words: [] },
} as const;

export const CALLS = {
  /** Notes the state as the script has left it after a failure. */
  Hold: { module: 'live', words: [] },
  /** The error that is being raised passes by the `finally` clauses on its way out. */
  DeferFinally: { module: 'live', words: [] },
  /** Takes the waiting frames for a rebuild. Returns the name of a TclOO filter that is in the way, if any. */
  ReadStacks: { module: 'live', words: [] },
  /** Takes for a rebuild the frames that were held when the script was left at its stop. Returns whether there are any. */
  RecallStop: { module: 'live', words: [] },
  /** Takes a checkpoint's frames for a rebuild, and undoes what the script did to variables after it. Returns the handles that have moved since. */
  RecallCheckpoint: { module: 'live', words: ['sectionPaths'] },
  /** Opens those files again where the checkpoint has them. */
  RewindFiles: { module: 'live', words: ['reopenings'], quietly: true },
  /** Defines the script's procs and methods again before a rebuild, as a restore would. */
  Redefine: { module: 'live', words: [] },
  /** Does the same where no stack is rebuilt. */
  RenewDefinitions: { module: 'live', words: [], quietly: true },
  /** Rebuilds the stacks above the waiting ones, and runs the script on. It never returns. */
  RunOnTop: { module: 'live', words: ['start'] },
  /** Leaves the stack unseen by the script, and starts the main script again. It never returns. */
  Unwind: { module: 'live', words: ['start'] },
  /** Gives the console what the next process of tclrun must know, should this one be killed. */
  Remember: { module: 'console', words: ['memory'] },
  /** Names the run whose code the console runs from now on. */
  BeginRun: { module: 'console', words: ['key'] },
  /** Takes the state that the console has left this run in as the one to go on from. */
  TakeUpRun: { module: 'console', words: ['key'] },
  /** Notes how the agent is set up, for each later call to start from. */
  SettleIn: { module: 'console', words: [], quietly: true },
  /** Has checkpoints hold the global variables, and perhaps the procs, from before the console's first run. */
  ThinBaseline: { module: 'console', words: ['withProcs', 'rest'], quietly: true },
  /** Prints a message by the console's own `puts`. */
  Print: { module: 'console', words: ['text'], quietly: true },
  /** Reads a line by the console's own `gets`. Returns a list of it, which is empty at the end. */
  ReadLine: { module: 'console', words: ['prompt'], quietly: true },
} as const;
