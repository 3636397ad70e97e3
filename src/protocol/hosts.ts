// What tclrun and the Tcl files of src/hosts say to each other about a tool's own state.

export const MESSAGES = {
  /** Asks for a digest of a file's content. It is empty if the file cannot be read. */
  digest: { words: ['path'] },
  /** Asks which of the files that the tool has read have changed since. */
  changedInputs: { words: ['pathsAndDigests'] },
  /** A resume is about to replay the tool's commands. The answer is what forbids that, if anything. */
  replaying: { words: ['count', 'pathsAndDigests'] },
  /** The script is about to fork. Asks for what the child needs to run these files to their ends by itself. */
  forking: { words: ['units'] },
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
  /** Returns the first of these commands that the host has. */
  FirstCommand: { module: 'host', words: ['names'] },
} as const;
