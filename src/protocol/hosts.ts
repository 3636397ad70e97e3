// What tclrun and the Tcl files of src/hosts say to each other about a tool's own state.

export const MESSAGES = {
  /** Asks for a digest of a file's content. It is empty if the file cannot be read. */
  digest: { words: ['path'] },
  /** Asks which of the files that the tool has read have changed since. */
  changedInputs: { words: ['pathsAndDigests'] },
  /** The script is about to fork. Asks for what the child needs to run these files to their ends by itself. */
  forking: { words: ['units'] },
  /**
   * A resume is about to replay `count` calls, and to restore what the tool saved. `reread` and `saved` are the paths
   * and digests of the inputs of each, and `altered` had changed before the save. The answer is what forbids that.
   */
  restoringTool: { words: ['count', 'reread', 'saved', 'altered'] },
  /** Asks whether this process only looks at saved state, and so must leave the run's files alone. */
  isCopy: { words: [] },
  /** The tool is about to run a file of Tcl by itself, which then counts for `isMentioned`. */
  toolReadsTcl: { words: ['path'] },
  /** Asks whether a word stands anywhere in the script's files. */
  isMentioned: { words: ['word'] },
  /** The script takes the whole terminal, as Expect's `interact` does, or gives it back. */
  screen: { words: ['isTaken'] },
  /** Asks for the lines that a tool's `source -echo` prints before a file's command, and whether that ends its line. */
  commandLines: { words: ['unit', 'index'] },
  /** Asks for the last line of a file's command, which OpenSTA names in its messages. */
  lastLine: { words: ['unit', 'index'] },
} as const;

export const CALLS = {
  /** Applies a host profile. */
  ConfigureHost: { module: 'host', words: ['settings'] },
  /** Returns whether the tool has commands, of which the profile covers none. */
  KnowsNoCommand: { module: 'host', words: [] },
  /** Returns the first of these commands that the host has. */
  FirstCommand: { module: 'host', words: ['names'] },
} as const;
