// What the agent tells of the script's inputs. index.ts explains the form of the entries.

export const MESSAGES = {
  /** The script has read this variable of the environment, or found it unset. It has not set it itself. */
  variableRead: { words: ['name'] },
  /** The script has used an `array` command on env, for the first time. */
  environmentListed: { words: [] },
  /** The script has opened a file, or put another in its place. `use` is read, copy, write, append or update (both ways). */
  fileOpened: { words: ['path', 'use'] },
  /** The script has asked about a file. `fact` is what the answer depends on, as in the store's `FileFact`. */
  fileQueried: { words: ['path', 'fact'] },
  /** The script has asked about more files than the agent tells of. */
  inputsCutShort: { words: [] },
  /** The script has given `glob` this pattern, which is made absolute. */
  globbed: { words: ['pattern'] },
  /** The script has run a command line, as `exec` takes it. `ownPath` is empty unless the script has set PATH. */
  programRan: { words: ['folder', 'words', 'startTime', 'ownPath'] },
  /** The same for one that has failed. */
  programTried: { words: ['folder', 'words', 'startTime', 'ownPath'] },
} as const;
