// What tclrun and the Tcl files of src/observe say to each other for --trace, --watch and --profile.

export const MESSAGES = {
  /** A statement or a call begins or ends. `kind` is `before`, `after`, `enter` or `leave`. */
  traceEvent: { words: ['coroutine', 'isRebuilding', 'kind', 'id', '...details'] },
  /** An error has been raised, whether or not the script will catch it. */
  traceError: { words: ['preview'] },
  /** A watched variable was written or unset. */
  watched: { words: ['name', 'keys', 'operation', 'preview', 'statement', 'place', 'proc'] },
  /** The new nodes of the call tree, and the time and calls of each node since the last such message. */
  profile: { words: ['nodes', 'times', 'calls'] },
} as const;

export const CALLS = {
  /** Starts tracing. `sender` is `Ask` where the script must wait for each line, and else `Tell`. */
  StartTrace: { module: 'tracer', words: ['sender', 'followsCalls'] },
  /** Starts watching these variables. */
  StartWatches: { module: 'watch', words: ['names'] },
  /** Starts profiling. */
  StartProfile: { module: 'profile', words: [] },
} as const;

export const SETTINGS = {
  /** The core commands that traces and profiles leave out. */
  unfollowedCore: { module: 'calls' },
} as const;
