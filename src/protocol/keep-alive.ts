// What tclrun calls in src/keep-alive/streams.tcl when a kept process is resumed.

export const CALLS = {
  /** Forgets that standard input had ended. With `drops`, also drops what is unread, and returns how much that was. */
  RenewInput: { module: 'keepalive', words: ['drops'] },
  /** These channels lead to a terminal whose client has none, so their lines must not end in CR LF. */
  SetPlainNewlines: { module: 'keepalive', words: ['handles'] },
} as const;
