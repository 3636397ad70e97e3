// What tclrun calls in src/keep-alive/refresh.tcl when a kept process is resumed.

export const CALLS = {
  /** Forgets that standard input had ended. With `drops`, also drops what is unread, and returns how much that was. */
  RenewInput: { module: 'keepalive', words: ['drops'] },
  /** These channels lead to a terminal whose client has none, so their lines must not end in CR LF. */
  SetPlainNewlines: { module: 'keepalive', words: ['handles'] },
  /**
   * Takes the frames' values from memory for a rebuild. Returns the name of a TclOO filter that is in the way, if any.
   */
  ReadStacks: { module: 'keepalive', words: [] },
  /** Defines the script's procs and methods again, as a restore would. */
  Redefine: { module: 'keepalive', words: [] },
  /** Rebuilds the stacks above the waiting ones, and runs the script on. It never returns. */
  RunOnTop: { module: 'keepalive', words: ['start'] },
  /** Puts back the script's restore handlers, which `Redefine` held back. */
  FinishRefresh: { module: 'keepalive', words: [] },
} as const;
