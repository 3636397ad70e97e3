// What tclrun and the agent say to each other about passwords. index.ts explains the form of the entries.

export const MESSAGES = {
  /** A transient variable has this value, which must be masked wherever tclrun shows or stores text. */
  secret: { words: ['value', 'variable'] },
  /** Asks whether a value stands in the text of the script's files, where it is no use to hide it. */
  isInScript: { words: ['value'] },
  /** A resume was not given this transient variable, so its copies in these places have not come back. */
  copiesLost: { words: ['variable', 'places'] },
  /** The script has read this line while the terminal's echo was off, or else after a prompt for a password. */
  passwordTyped: { words: ['line', 'isEchoOff'] },
} as const;

export const CALLS = {
  /** Returns the present values of the transient variables. */
  Secrets: { module: 'variables', words: [] },
  /** Sends `secret` for each value that has not been sent yet. */
  TellSecrets: { module: 'variables', words: [], quietly: true },
  /** Gives the value of a transient variable, for the copies in the checkpoint that is about to be restored. */
  Give: { module: 'copies', words: ['name', 'value'] },
  /** Writes the sections of a stored checkpoint into a folder, without the copies of transient values. */
  ConcealStored: { module: 'checkpoint', words: ['sectionPaths', 'folder'], quietly: true },
} as const;
