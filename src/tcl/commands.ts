/**
 * The one table of what tclrun knows about Tcl's commands. The parser, the rewriter, edits, `--from`, the debugger and
 * the agent all take their lists from here. Every field is optional, and leaving one out is the cautious choice: a
 * command without traits, like one that is not listed, is taken for a call that may do anything.
 */

/** The shapes of commands that constructs.ts can read. Each is named after a command that has it. */
export type ConstructSyntax =
  'if' | 'while' | 'for' | 'foreach' | 'lmap' | 'dict' | 'switch' | 'catch' | 'try' | 'expr';

/** Says that something holds for every form of a command, or only for these subcommands. */
export type Subcommands = true | readonly string[];

export interface Traits {
  /** It runs scripts or expressions in its caller's frame, and its words have this shape. */
  construct?: ConstructSyntax;
  /**
   * It calls none of the script's procs itself, so no stop can lie under it. Commands that wait, such as `exec` and
   * `update`, are not quiet, so that a loop around one gets safe points.
   */
  quiet?: true;
  /** It is no construct, but like one it runs code from its words, or moves between frames. */
  structural?: true;
  /** It is no construct, but like one it must be rewritten even when its words are all literal. */
  rewritten?: true;
  /**
   * What its braced words are, where it is not read as a construct: `data` however many lines they have, a `script`
   * that it runs at once, or the body of a `definition`. A script or a body is the last word.
   */
  words?: 'data' | 'script' | 'definition';
  /** The script that it is given is rewritten when it runs, as a definition's body is when it is defined. */
  rewrittenLater?: true;
  /** Its words from this index on are another command. */
  commandFrom?: number;
  /**
   * It runs a body at once and does not keep it, but cannot be resumed inside. This is the index of that word, or
   * `actions` for the patterns and actions of Expect.
   */
  callback?: number | 'actions';
  /** If its last word has this index, that is a script which the event loop will run. */
  keepsScriptAt?: number;
  /** It waits in the event loop, and the agent has a driver that can break that off. */
  driven?: true;
  /** All it does is change variables: it gives its first word a `value`, does an `unset`, or has `other` forms. */
  writes?: 'value' | 'unset' | 'other';
  /** It `always` waits for something outside the interpreter, or `maybe`, as on a slow channel or disk. */
  waits?: 'always' | 'maybe';
  /** It may act on the world outside the interpreter, or run code that does. A safe point follows it. */
  acts?: Subcommands;
  /** It changes nothing in the interpreter, so that a failed statement may evaluate it again. `effect: none` does too. */
  repeatable?: Subcommands;
  /** It never returns to the command after it. */
  jumps?: true;
  /**
   * What `--from` must assume of it: `none` if it only computes, `outside` if it acts on or reads the world, `updates`
   * if it reads and writes the variable in its first word, and `callback` if a word may be code that runs unseen.
   * Commands that need more than that have a handler in plan/skip.
   */
  effect?: 'none' | 'outside' | 'updates' | 'callback';
  /** Messages name it together with its subcommand, as its name alone says too little. */
  namedInFull?: true;
  /** Tcl compiles it only inside a body. Anywhere else it adds a step of its own to an error's trace. */
  tracedApart?: true;
  /** The subcommands that Tcl gives an ensemble that scripts like to extend. Any other may be the script's proc. */
  subcommands?: readonly string[];
}

const names = (text: string): string[] => text.split(/\s+/);

const ARRAY_SUBCOMMANDS = names(
  'anymore donesearch exists get names nextelement set size startsearch statistics unset',
);
const DICT_SUBCOMMANDS = names(`append create exists filter for get incr info keys lappend map merge remove replace set
  size unset update values with`);
const STRING_SUBCOMMANDS = names(`bytelength cat compare equal first index is last length map match range repeat replace
  reverse tolower totitle toupper trim trimleft trimright wordend wordstart`);

const FILE_QUERIES = names(`dirname executable exists extension isdirectory isfile join mtime nativename normalize
  pathtype readable readlink rootname size split tail type writable`);

/** The global commands that are built into some Tcl from 8.5 to 9.0. */
const BUILT_IN: Record<string, Traits> = {
  after: { waits: 'always', effect: 'callback', keepsScriptAt: 2 },
  append: { quiet: true, words: 'data', writes: 'value', effect: 'updates' },
  apply: { acts: true, structural: true, rewrittenLater: true },
  array: {
    repeatable: names('exists get names size'),
    quiet: true,
    words: 'data',
    writes: 'other',
    subcommands: ARRAY_SUBCOMMANDS,
  },
  binary: { repeatable: names('decode encode format'), quiet: true, words: 'data' },
  break: { quiet: true, jumps: true },
  case: {},
  catch: { construct: 'catch', quiet: true },
  cd: { quiet: true },
  chan: {
    acts: names('close copy flush gets puts read truncate'),
    quiet: true,
    words: 'data',
    waits: 'maybe',
    namedInFull: true,
  },
  clock: { repeatable: true, quiet: true, effect: 'outside' },
  close: { acts: true, quiet: true, effect: 'outside' },
  concat: { quiet: true, words: 'data', effect: 'none' },
  const: { words: 'data' },
  continue: { quiet: true, jumps: true },
  coroinject: {},
  coroprobe: {},
  coroutine: { acts: true, structural: true, rewritten: true, commandFrom: 2 },
  dict: {
    repeatable: names('create exists get keys merge remove replace size values'),
    construct: 'dict',
    quiet: true,
    words: 'data',
    namedInFull: true,
    tracedApart: true,
    subcommands: DICT_SUBCOMMANDS,
  },
  encoding: { repeatable: true, quiet: true, words: 'data' },
  eof: { repeatable: true, quiet: true, effect: 'outside' },
  error: { quiet: true, words: 'data', effect: 'none' },
  eval: { acts: true, structural: true, rewritten: true, words: 'script', rewrittenLater: true },
  exec: { words: 'data', waits: 'always', effect: 'outside' },
  exit: { quiet: true, effect: 'outside' },
  expr: { construct: 'expr', quiet: true, words: 'data' },
  fblocked: { quiet: true, effect: 'outside' },
  fconfigure: { quiet: true, effect: 'outside' },
  fcopy: { acts: true, quiet: true },
  file: {
    acts: names('attributes copy delete link mkdir rename tempfile'),
    repeatable: FILE_QUERIES,
    quiet: true,
    words: 'data',
    waits: 'maybe',
  },
  fileevent: { quiet: true, effect: 'callback', keepsScriptAt: 3 },
  flush: { acts: true, quiet: true, waits: 'maybe', effect: 'outside' },
  for: { construct: 'for', quiet: true },
  foreach: { construct: 'foreach', quiet: true, words: 'data', tracedApart: true },
  format: { quiet: true, words: 'data', effect: 'none' },
  fpclassify: {},
  gets: { acts: true, quiet: true, words: 'data', waits: 'maybe' },
  glob: { repeatable: true, quiet: true, words: 'data', waits: 'maybe', effect: 'outside' },
  global: { quiet: true },
  if: { construct: 'if', quiet: true },
  incr: { quiet: true, words: 'data', writes: 'value', effect: 'updates' },
  info: { repeatable: true, quiet: true, rewritten: true, words: 'data' },
  interp: { quiet: true, namedInFull: true },
  join: { quiet: true, words: 'data', effect: 'none' },
  lappend: { quiet: true, words: 'data', writes: 'value', effect: 'updates' },
  lassign: { quiet: true, words: 'data', writes: 'other' },
  ledit: { words: 'data', effect: 'updates' },
  lindex: { quiet: true, words: 'data', effect: 'none' },
  linsert: { quiet: true, words: 'data', effect: 'none' },
  list: { quiet: true, words: 'data', effect: 'none' },
  llength: { quiet: true, words: 'data', effect: 'none' },
  lmap: { construct: 'lmap', quiet: true, words: 'data', tracedApart: true },
  load: { quiet: true, effect: 'outside' },
  lpop: { effect: 'updates' },
  lrange: { quiet: true, words: 'data', effect: 'none' },
  lremove: { effect: 'none' },
  lrepeat: { quiet: true, words: 'data', effect: 'none' },
  lreplace: { quiet: true, words: 'data', effect: 'none' },
  lreverse: { quiet: true, words: 'data', effect: 'none' },
  lsearch: { quiet: true, words: 'data', effect: 'none' },
  lseq: { effect: 'none' },
  lset: { quiet: true, words: 'data', writes: 'other', effect: 'updates' },
  lsort: { quiet: true, words: 'data' },
  namespace: {
    repeatable: names('current exists origin parent qualifiers tail which'),
    quiet: true,
    structural: true,
    rewritten: true,
    words: 'data',
    rewrittenLater: true,
    namedInFull: true,
  },
  open: { acts: true, quiet: true, words: 'data', waits: 'maybe', effect: 'outside' },
  package: { quiet: true, words: 'data', namedInFull: true },
  pid: { repeatable: true, quiet: true, effect: 'outside' },
  proc: { words: 'definition' },
  puts: { acts: true, quiet: true, words: 'data', waits: 'maybe', effect: 'outside' },
  pwd: { repeatable: true, quiet: true },
  read: { acts: true, quiet: true, waits: 'maybe', effect: 'outside' },
  regexp: { quiet: true, words: 'data' },
  regsub: { quiet: true, words: 'data' },
  rename: { quiet: true },
  return: { quiet: true, words: 'data', jumps: true },
  scan: { quiet: true, words: 'data' },
  seek: { quiet: true, effect: 'outside' },
  set: { quiet: true, words: 'data', writes: 'value' },
  socket: { acts: true, quiet: true, waits: 'maybe', effect: 'outside' },
  source: { acts: true },
  split: { quiet: true, words: 'data', effect: 'none' },
  string: { repeatable: true, quiet: true, words: 'data', subcommands: STRING_SUBCOMMANDS },
  subst: { quiet: true, words: 'data' },
  switch: { construct: 'switch', quiet: true, words: 'data' },
  tailcall: { quiet: true, rewritten: true, commandFrom: 1, jumps: true },
  tell: { repeatable: true, quiet: true, effect: 'outside' },
  throw: { quiet: true, words: 'data', effect: 'none' },
  time: { acts: true, structural: true, rewritten: true, words: 'script', effect: 'callback' },
  timerate: {},
  trace: { quiet: true, effect: 'callback' },
  try: { construct: 'try', quiet: true, tracedApart: true },
  unload: {},
  unset: { quiet: true, writes: 'unset' },
  update: { acts: true },
  uplevel: { acts: true, structural: true, rewritten: true, words: 'script', rewrittenLater: true },
  upvar: { quiet: true, structural: true, rewritten: true },
  variable: { quiet: true, words: 'data' },
  vwait: { waits: 'always' },
  while: { construct: 'while', quiet: true },
  yield: { acts: true, structural: true, rewritten: true, words: 'data' },
  yieldto: { acts: true, words: 'data' },
  zipfs: {},
  zlib: { quiet: true },
};

/** Commands of TclOO, and of well-known packages and tools. */
const ADDED: Record<string, Traits> = {
  bind: { keepsScriptAt: 3 },
  constructor: { words: 'definition' as const },
  destructor: { words: 'definition' },
  expect: { waits: 'always', callback: 'actions' },
  expect_tty: { waits: 'always', callback: 'actions' },
  expect_user: { waits: 'always', callback: 'actions' },
  foreach_in_collection: { waits: 'always', callback: 3 },
  method: { words: 'definition' },
  next: { structural: true, rewritten: true },
  nextto: { structural: true, rewritten: true },
  tkwait: { waits: 'always', driven: true },
  self: { repeatable: true, quiet: true },
};

const COMMANDS = new Map([...Object.entries(BUILT_IN), ...Object.entries(ADDED)]);
const NO_TRAITS: Traits = {};

/** The functions of `expr` that give the same result when they are called again. */
export const PURE_FUNCTIONS: ReadonlySet<string> = new Set(
  names(`abs acos asin atan atan2 bool ceil cos cosh double entier exp floor fmod hypot int isqrt log log10 max min pow
    round sin sinh sqrt tan tanh wide`),
);

/** What is known of a command, given its name without a leading `::`. */
export function traitsOf(name: string | undefined): Readonly<Traits> {
  return COMMANDS.get(name ?? '') ?? NO_TRAITS;
}

export function isListed(name: string | undefined): boolean {
  return COMMANDS.has(name ?? '');
}

/** The names of the commands whose traits pass a test. */
export function commandsWhere(test: (traits: Traits) => unknown): string[] {
  return [...COMMANDS].filter(([, traits]) => test(traits)).map(([name]) => name);
}

/** Whether a command runs code that is written among its words, or moves between frames. */
export function isStructural(name: string): boolean {
  const { construct, structural = false } = traitsOf(name);
  return construct !== undefined || structural;
}

/** Whether the rewriter relies on what the name means, so that it must know when a script defines it anew. */
export function isCoreName(name: string): boolean {
  return traitsOf(name).quiet ?? isStructural(name);
}

/** Whether every form of a command runs a script. `expr` runs none, and `dict` does only in a few subcommands. */
export function isControlStructure({ construct }: Traits): boolean {
  return construct !== undefined && construct !== 'expr' && construct !== 'dict';
}

/** Whether a script has added a subcommand to a core ensemble. Like Tcl, this takes a prefix for the whole name. */
export function isAddedSubcommand(ensemble: string, subcommand: string | undefined): boolean {
  const { subcommands } = traitsOf(ensemble);
  if (!subcommands || subcommand === undefined) return false;
  return !subcommands.some((known) => known.startsWith(subcommand));
}

/** For the agent: a script that is a single call of one of these commands must still go through the rewriter. */
export function commandsThatNeedRewriting(): string[] {
  return commandsWhere(({ construct, rewritten }) => construct ?? rewritten);
}

/** For the agent: the built-in commands that traces and profiles leave out, which are all but those that wait. */
export function unfollowedCommands(): string[] {
  return Object.keys(BUILT_IN).filter((name) => traitsOf(name).waits !== 'always');
}
