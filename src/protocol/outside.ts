// The messages about what a signal may cut short: programs, the standard streams and questions.

export const MESSAGES = {
  /** Programs now run beside the script. `kind` is pipeline, spawn or background. */
  programsStarted: { words: ['kind', 'pids', 'name'] },
  /** Tcl is about to collect ended programs, and with them their exit status. The answer is whether any still run. */
  collecting: { words: [] },
  /** The script has waited for these programs. `problem` is empty if they ended well. */
  programsEnded: { words: ['pids', 'problem'] },
  /** The script is done with the channel of these programs. */
  programsCollected: { words: ['pids'] },
  /** The script is hanging up on this program, so it has no use for how that ends. */
  programDismissed: { words: ['pid'] },
  /** A handler of the script's is about to run, for a signal that stops a run. It does so if this is answered. */
  handlerDue: { words: ['signal'] },
  /** A stream has failed for want of its other end, in the error with this number. */
  streamBroke: { words: ['serial'] },
  /** The script is about to read standard input, for the first time unless that is a terminal. */
  inputBegins: { words: [] },
  /** Standard input has come to its end. */
  inputEnded: { words: ['isTerminal'] },
  /** The script waits for input, and tclrun wants attention. The answer is whether that is for a stop. */
  isStopping: { words: [] },
  /** Stops before the read that is waiting. With `isAtCommand`, the stack is still that of the read. */
  question: { words: ['isAtCommand'] },
} as const;

export const CALLS = {
  /** Returns what a checkpoint of the present would name as lost. */
  Losses: { module: 'checkpoint', words: [] },
  /** Counts the programs, commands of a tool and `file` commands that have acted so far. */
  LastingChanges: { module: 'safepoint', words: [] },
  /** Counts all that the script has done outside so far, but for printing. */
  OutsideActions: { module: 'safepoint', words: [] },
  /** Has the agent name this program at a stop, for as long as it runs. */
  NoteBackground: { module: 'safepoint', words: ['pid', 'name', 'parent'] },
  /** Has the agent ask again at the very next safe point. */
  WentOn: { module: 'safepoint', words: [] },
  /** The script may read standard input, so a stop must be able to end the wait. `usesChan` is for `chan gets`. */
  WatchQuestions: { module: 'questions', words: ['usesChan'], quietly: true },
} as const;
