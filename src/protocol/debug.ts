// What the debugger and the Tcl files of src/debug/agent say to each other.

export const MESSAGES = {
  /** A watched variable has changed. `old` and `new` are lists, empty where there is no value. */
  variableChanged: { words: ['id', 'element', 'old', 'new', 'isGone'] },
  /** An error has reached the script's code, whose frames still exist. The answer is whether the debugger stops at such. */
  errorRaised: { words: ['frames', 'message'] },
  /** As `savedBody`, for each body that `ReviseBodies` finds. An empty answer leaves the body alone. */
  revisedBody: { words: ['kind', 'name', 'formals', 'text', 'place', 'owner'] },
} as const;

export const CALLS = {
  /** Returns the level of the script's innermost frame. */
  ScriptLevel: { module: '', words: [] },
  /** Returns the running coroutine and the marked commands that are running, for a stop that has no checkpoint. */
  RunningCommands: { module: 'debug', words: [] },
  /** Calls a proc whose first word is a level, in a frame or in a copy of one. Use `agent.callInFrame`. */
  InFrame: { module: 'debug', words: ['frame', 'proc', '...words'] },
  /** As `Evaluate`, but nothing is saved meanwhile, and the script's last error stays. */
  EvaluateAside: { module: 'debug', words: ['level', 'script'] },
  /** Returns the name, kind, size and start of each variable. */
  DescribeVariables: { module: 'debug', words: ['level', 'longest'], quietly: true },
  /** As `DescribeVariables`, for one variable or element. */
  DescribeVariable: { module: 'debug', words: ['level', 'longest', 'name'], quietly: true },
  /** As `DescribeVariables`, for some elements of an array. */
  DescribeElements: { module: 'debug', words: ['level', 'longest', 'name', 'first', 'count'], quietly: true },
  /** Returns the `commands` or `vars` whose names begin with the prefix. */
  Completions: { module: 'debug', words: ['level', 'kind', 'prefix'], quietly: true },
  /** Returns the keys of an array that begin with the prefix. */
  KeyCompletions: { module: 'debug', words: ['level', 'name', 'prefix'], quietly: true },
  /** Returns whether the name would call a command. */
  HasCommand: { module: 'debug', words: ['level', 'name'], quietly: true },
  /** Returns the names of all procs and methods. */
  DefinedNames: { module: 'debug', words: [], quietly: true },
  /** Returns whether Tk is loaded and its main window exists. */
  HasWindow: { module: 'debug', words: [], quietly: true },
  /** Returns a widget and all those inside it, or nothing if there is no such widget. */
  DescribeWidget: { module: 'debug', words: ['path'], quietly: true },
  /** Returns a widget's options as a dict. */
  WidgetOptions: { module: 'debug', words: ['path'], quietly: true },
  /** Notes which timers are the script's and must wait until it goes on. Returns what `HasWindow` does. */
  BeginHalt: { module: 'debug', words: [], quietly: true },
  /** Handles the window's pending events. Returns whether there is a window. */
  ServeWindow: { module: 'debug', words: [] },
  /** Returns rows of text for channels, packages, libraries and timers. */
  Surroundings: { module: 'debug', words: [], quietly: true },
  /** Returns whether a condition is met, and its error if it has one. */
  TestCondition: { module: 'safepoint', words: ['level', 'condition'], quietly: true },
  /** Has changes sent as `variableChanged`. Returns the name that reaches the variable from any frame, if any. */
  WatchVariable: { module: 'debug', words: ['level', 'id', 'name'], quietly: true },
  /** Returns how many bytes of standard input the host has read ahead. */
  UnreadInput: { module: 'process', words: [], quietly: true },
  /** Ends a watch. */
  ForgetWatch: { module: 'debug', words: ['id'] },
  /** Sends `revisedBody` for each proc and method, and defines it anew from the answer. */
  ReviseBodies: { module: 'debug', words: ['withPackages'], quietly: true },
  /** Drops the commands that were fetched ahead, so that they are fetched again with the present hooks. */
  ReviseBatches: { module: 'driver', words: [] },
  /** Drops code that was compiled while hooks were armed. */
  Recompile: { module: 'live', words: [] },
} as const;

export const SETTINGS = {
  /** Whether the agent sends `errorRaised`. */
  reportsErrors: { module: 'debug' },
  /** The frames in which a step may end, each as its key, coroutine and level. */
  stepTargets: { module: 'debug' },
} as const;
