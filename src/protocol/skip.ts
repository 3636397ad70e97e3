// What tclrun calls in src/plan/skip/skip.tcl when --from starts a run past its first commands.

export const CALLS = {
  TclVersion: { module: 'skip', words: [] },
  CurrentFolder: { module: 'skip', words: [] },
  MakeNamespace: { module: 'skip', words: ['name'] },
  /**
   * Returns a dict on the command that a name means in a namespace, which is empty if there is none. It has `origin`,
   * and also `formals` and `body` for a proc, `map` for an ensemble, or `target` for an alias.
   */
  DescribeCommand: { module: 'skip', words: ['namespace', 'name'] },
  ListVariables: { module: 'skip', words: ['namespaces'] },
  /** Returns the scalars and elements among these whose value looks like code. */
  VariablesWithCode: { module: 'skip', words: ['names'] },
  /** Returns the scalars and elements among these that have a value. */
  VariablesWithValue: { module: 'skip', words: ['names'] },
  UnsetVariables: { module: 'skip', words: ['names'] },
  /** Keeps the values of these variables for `RestoreBackup`, which takes the same names. */
  BackUpVariables: { module: 'skip', words: ['names'] },
  RestoreBackup: { module: 'skip', words: ['names'] },
  DropBackup: { module: 'skip', words: [] },
  /** Returns the result of a script in a namespace, which sees `scriptName` as `info script`. */
  Compute: { module: 'skip', words: ['scriptName', 'namespace', 'script'] },
} as const;
