// What tclrun and the agent say to each other in every run. index.ts explains the form of the entries.

export const MESSAGES = {
  /** The agent has started. The answer says how the main script starts: `run ...` or `rebuild ...`. */
  ready: { words: ['pid', 'tclVersion', 'systemEncoding', 'hasCoroutines'] },
  /** A resume has rebuilt the stacks. The answer is what the pending `pause` returns. */
  arrived: { words: [] },
  /** A top-level command of the main script begins. In a burst of quick ones, only some are told. */
  progress: { words: ['index', 'microseconds'] },
  /** Something that the user must see, even under --quiet. */
  warning: { words: ['text'] },
  /** The main script has run to its end. */
  finished: { words: [] },
  /** The main script's frame is about to go, and stands before the command that would come next, if there were one. */
  mainEnded: { words: ['hasWorked'] },
  /** The script has called `exit`. With `hasWorked`, the run has taken long or has acted on the outside. */
  exit: { words: ['code', 'hasWorked'] },
  /** An error has ended the main script. `frames` is what was noted of each frame as the error left it. */
  failed: { words: ['message', 'trace', 'frames', 'serial'] },
  /** A program that the script ran has failed. There is no answer if a signal to the run caused that. */
  programFailed: { words: ['startTime', 'message'] },
  /** A resume cannot go on. There is no answer: the process is ended. */
  broken: { words: ['problem'] },
  /** The script is at `pause`, `bp` or `checkpoint`. The answer is what that command returns. */
  stop: { words: ['marker', 'label'] },
  /**
   * The script is at a safe point, and tclrun has asked for attention or the agent wishes for a snapshot. The answer
   * gives, for each kind of wish, the milliseconds until the next can be afforded.
   */
  safePoint: { words: ['isInCommand', 'wish', 'storage', 'size'] },
  /** A command is failing, and its frames still exist. The answer is the milliseconds until the next optional one. */
  failing: { words: ['isOptional', 'storage', 'size'] },
  /** A condition of a hook is met, or has failed with the error `problem`. */
  hook: { words: ['id', 'condition', 'problem'] },
  /**
   * The script sources a file. The answer is its unit, or empty if the host's own `source` is to read it. If that file
   * is the user's own, the id of its text follows. The first batch of commands comes third, and the procs
   * of a file that has nothing else fourth.
   */
  source: { words: ['path', 'name', 'encoding', 'systemEncoding', 'isForeign', 'namespace', 'optionCount'] },
  /** Asks for the next batch of a file's commands, from this index on. */
  commands: { words: ['unit', 'index'] },
  /** Asks for a new body to be rewritten. `sites` are the running commands, one of which may hold its text. */
  body: { words: ['kind', 'name', 'formals', 'text', 'sites', 'namespace?'] },
  /** A proc is about to run for the first time. `rivals` are new procs of libraries with the names of core commands. */
  firstCall: { words: ['name', 'formals', 'text', 'place', 'rivals'] },
  /** Asks for the places of procs that have not run. Each question has a name, a body and a place that begins with "?". */
  places: { words: ['questions'] },
  /** Asks for a body from a checkpoint to be rewritten, in its edited form if its file has changed. */
  savedBody: { words: ['kind', 'name', 'formals', 'text', 'place', 'owner'] },
  /** Asks where each running frame stands in its source. The answer names the obstacle if one cannot be rebuilt. */
  locate: { words: ['facts'] },
  /** Asks whether a block that runs often can lead to a stop. */
  mayStop: { words: ['text', 'isHooked', 'trustsComputed'] },
  /** Asks what `info frame` would say of a rewritten command if it had not been rewritten. */
  site: { words: ['command'] },
  /** Asks for the file and line of a line of a rewritten body. */
  bodyLine: { words: ['mark', 'line'] },
  /** Asks for the file and line of a line of a file's command. */
  fileLine: { words: ['unit', 'index', 'line'] },
  /** Asks for an error's trace as it would be without rewriting. */
  trace: { words: ['trace'] },
  /** An error leaves a file. The answer is its trace, with the line that `source` would add. */
  fileTrace: { words: ['unit', 'index', 'line', 'trace'] },
  /** As `fileTrace`, for `break` or `return -code error` at the top of the main script. */
  outcomeTrace: { words: ['unit', 'index', 'message', 'trace'] },
  /** The script has logged a message. */
  log: { words: ['level', 'milliseconds', 'proc', 'place', 'text', 'variables', 'frames'] },
} as const;

export const CALLS = {
  /** Sets SETTINGS. Use `agent.configure`. */
  Configure: { module: '', words: ['...namesAndValues'] },
  /** Runs a command without disturbing what the script knows of its last error. */
  Quietly: { module: '', words: ['command', '...words'] },
  /** Sets `argv0`, `argv` and `argc`. */
  SetArguments: { module: 'main', words: ['script', 'arguments'] },
  /** Sources the init file at the global level. */
  SourceInit: { module: 'main', words: ['path'] },
  /** Notes what the host has before the script runs, which checkpoints then leave out. */
  TakeBaseline: { module: 'checkpoint', words: [], quietly: true },
  /** Sets a variable for `--set`. */
  SetGlobal: { module: 'main', words: ['name', 'value'] },
  /** Marks a global as transient before the script's own declaration has run. */
  ExpectTransient: { module: 'variables', words: ['name'] },
  /** The run has markers, breakpoints or a debugger, so code that runs often must stay able to stop. */
  ExpectStops: { module: 'code', words: [] },
  /** Has the procs of libraries rewritten too, as `ExpectStops` also does. */
  FollowLibraries: { module: 'code', words: [], quietly: true },
  /** Defines hooks, each with the conditions under which it sends `hook`. */
  SetHooks: { module: 'safepoint', words: ['idsAndConditions'] },
  /** Evaluates a script at a level, by default the innermost. Returns its code, result and trace. */
  Evaluate: { module: 'main', words: ['script', 'level?', 'scriptName?'] },
  /** Flushes the script's channels. */
  FlushAll: { module: 'process', words: [], quietly: true },
  /** Writes the present state into a folder, and returns what it wrote, or the obstacle. */
  Save: { module: 'checkpoint', words: ['folder', 'isLast'] },
  /** Holds the present state in memory, and drops all other snapshots but the `kept`. Returns its stacks or the obstacle. */
  KeepSnapshot: { module: 'checkpoint', words: ['number', 'kept'] },
  /** Drops all snapshots but these. */
  KeepOnly: { module: 'checkpoint', words: ['numbers'] },
  /** As `Save`, for a snapshot that is held in memory. */
  SaveSnapshot: { module: 'checkpoint', words: ['number', 'folder'] },
  /** Says whether what was last written has become the newest checkpoint, and whether that is of the present state. */
  Committed: { module: 'checkpoint', words: ['succeeded', 'isPresent?'] },
  /** A save has met an obstacle. The agent does not ask again at once while the stack is as deep. */
  PutOff: { module: 'safepoint', words: ['isStop'] },
  /** Puts all of a checkpoint but its stacks into the host. */
  Restore: { module: 'checkpoint', words: ['sectionPaths', 'reopenings', 'attachments'] },
  /** Returns, for each restored frame, the name of its file, proc or method, or its lambda. */
  FrameNames: { module: 'checkpoint', words: [] },
  /** Defines a proc that an edit has added. Returns a list of the place of the one that it replaces, if any. */
  DefineProc: { module: 'checkpoint', words: ['name', 'rewritten'] },
  /** Has `auto_load` read the tclIndex files again. */
  ForgetIndexes: { module: 'commands', words: [] },
  /** Ends the host, unseen by the script. It never returns. */
  Quit: { module: '', words: ['code'] },
} as const;

export const SETTINGS = {
  /** How many milliseconds pass between two looks at whether tclrun wants attention. */
  pollInterval: { module: 'safepoint' },
  /** After how many milliseconds of computing the state is kept again. */
  longWork: { module: 'safepoint' },
  /** Whether procs are rewritten when they are defined, and not at their first call. */
  rewritesAtOnce: { module: 'code' },
  /** The ids of the texts that were edited since the checkpoint which is about to be restored. */
  editedSources: { module: 'code' },
  /** The names, without namespaces, of the procs that have breakpoints. */
  breakProcs: { module: 'code' },
  /** The core commands that must be rewritten even when a block is one call of them. */
  needRewriting: { module: 'driver' },
  /** Whether the host stays in Tk's main loop after the script, if that has loaded Tk. */
  runsMainLoop: { module: 'driver' },
  /** The patch level of the Tcl that made the checkpoint which is about to be restored. */
  savedTclVersion: { module: 'checkpoint' },
  /** The index of the lowest level of log message that is shown. */
  logLevel: { module: 'script' },
} as const;
