/**
 * What a store holds. Every later release must open what these schemas describe.
 *
 * Each schema is both the source of a type and the check that a file passes when it is read. To add a field, add one
 * `v.optional` line. Fields that a schema does not know are allowed and kept, so a later release may add some.
 */
import * as v from 'valibot';

export const FORMAT_VERSION = 1;

/** The store's `tclrun-store.json`, which marks a folder as a store. */
export const StoreMarkerSchema = v.object({ formatVersion: v.pipe(v.number(), v.integer(), v.minValue(1)) });

/** The SHA-256 of a file in the run's `blobs` folder, in hex. */
const BlobIdSchema = v.pipe(v.string(), v.regex(/^[\da-f]{64}$/));
export type BlobId = v.InferOutput<typeof BlobIdSchema>;

const RunStatusSchema = v.picklist(['running', 'paused', 'failed', 'interrupted', 'finished']);
export type RunStatus = v.InferOutput<typeof RunStatusSchema>;

const PositionSchema = v.object({
  /** The top-level command of the main script that runs next, or that holds the stop. */
  command: v.number(),
  /** The innermost place. The path is absolute. */
  file: v.string(),
  line: v.number(),
});
export type Position = v.InferOutput<typeof PositionSchema>;

/** A span of a source: a whole file, or a body without its braces. */
const CodeRefSchema = v.object({
  /** The `id` of a SourceRecord. */
  source: v.string(),
  start: v.number(),
  end: v.number(),
});
export type CodeRef = v.InferOutput<typeof CodeRefSchema>;

/** Where a frame stands in its code. */
const SiteSchema = v.object({
  /** Where the command starts in the source. The end of a file is a `before` at its length. */
  offset: v.number(),
  /** Inside the command's call, just before it, or (a loop) at the start of an iteration. */
  phase: v.picklist(['call', 'before', 'iteration']),
});
export type Site = v.InferOutput<typeof SiteSchema>;

const FrameSchema = v.object({
  /** A block is a script run by eval, uplevel or namespace eval. */
  kind: v.picklist(['file', 'proc', 'method', 'lambda', 'block']),
  code: CodeRefSchema,
  site: SiteSchema,
  /** How many lines a package such as snit has put before the body. */
  prologueLines: v.optional(v.number()),
});
export type Frame = v.InferOutput<typeof FrameSchema>;

const StackSchema = v.object({
  /** Absent on the main stack. */
  coroutine: v.optional(v.string()),
  /** Outermost first. */
  frames: v.array(FrameSchema),
  /** What the innermost frame waits for. `resume` is the running coroutine named in `next`. */
  tip: v.picklist(['stop', 'yield', 'yieldto', 'resume']),
  next: v.optional(v.string()),
});
export type Stack = v.InferOutput<typeof StackSchema>;

/** A text that the run has code from, as it was at the checkpoint. */
const SourceRecordSchema = v.object({
  id: v.string(),
  /** The decoded text, as UTF-8. */
  blob: BlobIdSchema,
  /** Absent for code that the script made while it ran. */
  path: v.optional(v.string()),
  /** The Tcl name of the encoding that decoded it. */
  encoding: v.optional(v.string()),
  /** Whether an edit of the file matters: it has begun to run, and was still the same at the checkpoint. */
  watched: v.boolean(),
  /** The namespaces that it was sourced in. Absent when that was the global one alone. */
  namespaces: v.optional(v.array(v.string())),
});
export type SourceRecord = v.InferOutput<typeof SourceRecordSchema>;

/** A file that the script had open, and that a resume opens again. */
const OpenFileSchema = v.object({
  handle: v.string(),
  path: v.string(),
  mode: v.picklist(['read', 'write', 'append']),
  offset: v.number(),
  size: v.number(),
  /** Open for reading and writing, so the script is likely to overwrite bytes in place. */
  isUpdated: v.optional(v.boolean()),
  /** A hash of the last bytes before `size`, which tells whether a longer file is still the same one. */
  ending: v.optional(v.string()),
});
export type OpenFile = v.InferOutput<typeof OpenFileSchema>;

const HostIdentitySchema = v.object({
  /** The profile's name. */
  name: v.string(),
  program: v.string(),
  tclVersion: v.string(),
});
export type HostIdentity = v.InferOutput<typeof HostIdentitySchema>;

/** Names of environment variables, each with a short one-way hash of its value. That is empty for an unset one. */
const HashedVariablesSchema = v.record(v.string(), v.string());
export type HashedVariables = v.InferOutput<typeof HashedVariablesSchema>;

/** What tells one content of a file from another. A large file has no digest. */
const FileVersionSchema = v.object({ size: v.number(), modified: v.number(), digest: v.optional(v.string()) });
export type FileVersion = v.InferOutput<typeof FileVersionSchema>;

const FileFactSchema = v.picklist(['presence', 'access', 'size', 'time', 'link', 'target']);
export type FileFact = v.InferOutput<typeof FileFactSchema>;

/** By absolute path and fact: the answer when the checkpoint was saved, which is empty for a missing file. */
const FileQueriesSchema = v.record(v.string(), v.record(FileFactSchema, v.string()));
export type FileQueries = v.InferOutput<typeof FileQueriesSchema>;

/** What the script had taken in from outside at a checkpoint. It is JSON in a blob. */
export const InputsSchema = v.object({
  variables: HashedVariablesSchema,
  /** By absolute path. */
  files: v.record(v.string(), FileVersionSchema),
  /** By the name that was looked up in PATH, or by absolute path. `file` is the real path that this led to. */
  programs: v.record(
    v.string(),
    v.object({
      file: v.string(),
      version: FileVersionSchema,
      /** Set when the script had given PATH a value of its own. */
      hasOwnPath: v.optional(v.boolean()),
    }),
  ),
  /** By absolute pattern of `glob`: the paths that matched it when the checkpoint was saved. */
  globs: v.optional(v.record(v.string(), v.array(v.string()))),
  /** The files that the script only asked about, with `file exists` and the like. */
  queries: v.optional(FileQueriesSchema),
  /** The absolute paths of the files that the script has written. */
  outputs: v.optional(v.array(v.string())),
  /** Set when the script used more files than are listed. */
  isCutShort: v.optional(v.boolean()),
});
export type Inputs = v.InferOutput<typeof InputsSchema>;

/** A run's `checkpoints/ID.REASON.json`. */
export const CheckpointSchema = v.object({
  /** Counts from 1 in each run. */
  id: v.number(),
  /** Only `auto` and `step` are pruned. An `error` holds the state from before the failure. */
  reason: v.picklist(['auto', 'step', 'checkpoint', 'pause', 'to', 'break', 'signal', 'error']),
  label: v.nullable(v.string()),
  /** ISO 8601. */
  time: v.string(),
  position: PositionSchema,
  host: HostIdentitySchema,
  /** The main stack first; its first frame is the main script. */
  stacks: v.array(StackSchema),
  sources: v.array(SourceRecordSchema),
  /**
   * The agent's state: Tcl lists in UTF-8 (lone surrogates as three bytes). Section `state` is a dict of
   * parts. A part is `inline VALUE`, or `section NAME` when it is large and stored apart.
   *
   * Part `variables` maps the full name of each variable that the script made or changed to a record:
   * `scalar VALUE ?EXACT?`, `array PAIRS BUCKETS`, `declared`, `link LEVEL NAME`, `transient`, or for a large value
   * `scalar-section NAME` or `array-section NAME BUCKETS`. Part `foreign` lists the names among them that
   * packages or the interpreter made.
   *
   * Part `commands` maps full names to `proc FORMALS BODY CODE`, where the body is the original text, or to
   * `alias …`, `import ORIGIN`, `ensemble OPTIONS` or `lost WHAT`.
   *
   * Part `frames` holds one list for each of `stacks`, and in it one dict for each frame, with the keys
   * `call` (a list of words) and, where they apply, `locals` (names to records, as above), `namespace` and
   * `loops` (outermost first, each `ITERATION TOTAL`). A block has `target`, the level that it runs at, and
   * `prefix`, a command such as `namespace eval` that makes a level above that one.
   *
   * A copy of a transient value is a token, `<transient:ID.DEPTH.ESCAPES>`, which part `copies` explains.
   *
   * Only the agent reads the other keys and parts. docs/architecture.md lists the parts.
   */
  sections: v.record(v.string(), BlobIdSchema),
  /** What hooks and the host wrote to `tclrun::dir`, by relative path. */
  attachments: v.record(v.string(), BlobIdSchema),
  files: v.array(OpenFileSchema),
  /** The blob that holds `Inputs`. */
  inputs: v.optional(BlobIdSchema),
  /** What could not be saved, in words for the user. */
  lost: v.array(v.string()),
  /** The checkpoints that an edit of the running top-level command may send the run back to. They are not pruned. */
  earlier: v.optional(v.array(v.number())),
  /** Set when the innermost frame stands before a statement that has failed. */
  failure: v.optional(
    v.object({
      /** False when the statement had changed the state before it failed. */
      isExact: v.boolean(),
      /** Whether it fails on purpose, as `error` does. */
      raises: v.boolean(),
      /** Where the command starts that `--skip` passes over. */
      skip: v.optional(v.number()),
    }),
  ),
  /** After an error, when a resume must go on earlier than at the failed statement: the checkpoint that stands there. */
  failedAt: v.optional(v.number()),
});
export type Checkpoint = v.InferOutput<typeof CheckpointSchema>;

const FileStampSchema = v.object({
  size: v.number(),
  modified: v.number(),
});
export type FileStamp = v.InferOutput<typeof FileStampSchema>;

/** A scalar's value, or the elements of an array. */
const LocalSchema = v.union([v.string(), v.record(v.string(), v.string())]);

/** A frame as an error or a log message shows it. Nothing is resumed from it. */
const ShownFrameSchema = v.object({
  call: v.string(),
  file: v.nullable(v.string()),
  line: v.number(),
  locals: v.record(v.string(), LocalSchema),
});

/** The error that ended a run. */
const FailureSchema = v.object({
  message: v.string(),
  trace: v.string(),
  position: PositionSchema,
  /** Outermost first. Long values are cut. */
  stack: v.array(ShownFrameSchema),
});
export type Failure = v.InferOutput<typeof FailureSchema>;

export const LOG_LEVELS = ['debug', 'info', 'warning', 'error'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

/** The observing flags. Paths are absolute. */
const ObservingSchema = v.object({
  trace: v.optional(v.array(v.picklist(['commands', 'calls']))),
  traceFile: v.optional(v.string()),
  traceDepth: v.optional(v.number()),
  traceFilter: v.optional(v.array(v.string())),
  watch: v.optional(v.array(v.string())),
  profile: v.optional(v.string()),
  logLevel: v.optional(v.picklist([...LOG_LEVELS, 'off'])),
});
export type Observing = v.InferOutput<typeof ObservingSchema>;

/** Long values are cut, and those of transient variables are blanked. */
const LogEntrySchema = v.object({
  /** Milliseconds since the epoch. */
  time: v.number(),
  level: v.picklist(LOG_LEVELS),
  /** Empty at the top level. */
  proc: v.string(),
  file: v.nullable(v.string()),
  line: v.number(),
  text: v.string(),
  /** From `tclrun::vars`; null is not set. */
  variables: v.optional(v.array(v.tuple([v.string(), v.nullable(v.string())]))),
  stack: v.optional(v.array(ShownFrameSchema)),
});
export type LogEntry = v.InferOutput<typeof LogEntrySchema>;

/** A run's `journal.json`. */
export const JournalSchema = v.object({
  /** The newest messages, oldest first. */
  log: v.array(LogEntrySchema),
  /** The top-level commands that took longest, in the order in which they began. Times are milliseconds. */
  spans: v.array(
    v.object({ command: v.number(), line: v.number(), text: v.string(), start: v.number(), duration: v.number() }),
  ),
  host: v.optional(HostIdentitySchema),
  /** The script's arguments, less those that transient variables held. */
  args: v.optional(v.array(v.string())),
  /** The variables, and as `NAME()` the calls, that held a copy of a transient value in checkpoints up to this one. */
  copies: v.optional(v.object({ checkpoint: v.number(), names: v.array(v.string()) })),
});
export type Journal = v.InferOutput<typeof JournalSchema>;

/** A run's `profile.json` lists its call tree: the top level first, and each node after its parent. */
export const ProfileNodeSchema = v.object({
  /** An index of the list; -1 for the first. */
  parent: v.number(),
  name: v.string(),
  /** Where it is defined, if that is known. */
  file: v.optional(v.string()),
  line: v.optional(v.number()),
  calls: v.number(),
  /** Microseconds, without those of its children. */
  time: v.number(),
});
export type ProfileNode = v.InferOutput<typeof ProfileNodeSchema>;

/** A process, told apart from a later one with the same pid. A `lock.*` file holds one. */
export const OwnerSchema = v.object({
  pid: v.number(),
  host: v.string(),
  /** The boot and pid namespace in which `pid` means something. Linux only. */
  system: v.optional(v.string()),
  /** Clock ticks from the boot to its start. Linux only. */
  born: v.optional(v.string()),
  /** The folder of the run that it has. A copy of that folder has the file too, but not the process. */
  run: v.optional(v.string()),
});
export type Owner = v.InferOutput<typeof OwnerSchema>;

/** A run's `kept.json`: the process that `--keep-alive` left waiting. */
export const KeptSchema = v.object({
  owner: OwnerSchema,
  /** Its private folder, with the socket. */
  folder: v.string(),
  /** The checkpoint that it waits at. */
  checkpoint: v.number(),
});
export type Kept = v.InferOutput<typeof KeptSchema>;

/** What is known of a run, apart from its checkpoints. */
const RunRecordSchema = v.object({
  /** Unique in the store, and short enough to type. */
  id: v.string(),
  /** Absolute. */
  script: v.string(),
  /** The script as it was typed, which is its argv0. */
  scriptArgument: v.string(),
  /** A transient value in them is blanked, once that is known. */
  args: v.array(v.string()),
  /** Set with such blanks, so that `--resume` knows the arguments again, and takes the values from them. */
  hiddenArgs: v.optional(
    v.object({
      /** A slow one-way hash of all arguments. */
      hash: v.string(),
      /** Each variable whose value is an argument, but for that many characters before and after it. */
      values: v.array(v.object({ name: v.string(), index: v.number(), before: v.number(), after: v.number() })),
    }),
  ),
  folder: v.string(),
  /** The shell's name for that folder, if it has links in it. */
  folderAlias: v.optional(v.string()),
  /** Where the store was when these paths were written. By this a copy or a move is noticed. */
  store: v.optional(v.string()),
  /** What `--host` was given, or what the script's header names. */
  host: v.string(),
  encoding: v.optional(v.string()),
  init: v.optional(v.string()),
  /** The id of the init file's text in the last process. */
  initSource: v.optional(v.string()),
  /** NAME=VALUE pairs, kept until the first checkpoint holds them. */
  settings: v.optional(v.array(v.tuple([v.string(), v.string()]))),
  /** The first checkpoint that holds the newest of them. */
  settingsSince: v.optional(v.number()),
  /** Short hashes of the settings that the run began with, by which `--resume` knows them again. */
  givenSettings: v.optional(v.array(v.string())),
  /** The variables that the script has read from the environment. `--resume` takes the run only where they are the same. */
  readVariables: v.optional(HashedVariablesSchema),
  /** Those that the main script names. They stand in for the reads that a live run has yet to make. */
  namedVariables: v.optional(HashedVariablesSchema),
  /** The variables that say which task of a job array has the run. */
  taskVariables: v.optional(HashedVariablesSchema),
  /** The first checkpoint that holds what looks like a password. It and all later ones go when the run finishes. */
  secretSince: v.optional(v.number()),
  /** Where those passwords came from, as the user has been told. */
  toldSecrets: v.optional(v.array(v.string())),
  /** Set when `--from` began the run without a checkpoint. */
  firstCommand: v.optional(v.number()),
  isBare: v.optional(v.boolean()),
  /** Seconds; null is off. */
  autosave: v.nullable(v.number()),
  breaks: v.array(v.string()),
  /** Those of `breaks` for which some process has found code. */
  boundBreaks: v.optional(v.array(v.string())),
  observing: v.optional(ObservingSchema),
  status: RunStatusSchema,
  position: PositionSchema,
  started: v.string(),
  updated: v.string(),
  exitCode: v.optional(v.number()),
  failure: v.optional(FailureSchema),
  /** The finished run that had done the same work since this one stopped, when that run was removed. */
  supersededBy: v.optional(v.string()),
  /** The run and checkpoint that this one branched from. */
  parent: v.optional(v.object({ run: v.string(), checkpoint: v.number() })),
  /** Files that were open for writing, as the last process left them. Absent after a crash. */
  leftFiles: v.optional(v.record(v.string(), FileStampSchema)),
  /**
   * The sourced files of a checkpoint that changed while a process ran, each with an opaque stamp of how the last
   * process left it. Absent after a crash.
   */
  rewritten: v.optional(v.object({ checkpoint: v.number(), stamps: v.record(v.string(), v.string()) })),
});
export type RunRecord = v.InferOutput<typeof RunRecordSchema>;

/** A run's `record.json`. */
export const RecordFileSchema = v.object({
  run: RunRecordSchema,
  /** The newest checkpoint's id, so that its loss is noticed. 0 when there is none. */
  newest: v.number(),
});
export type RecordFile = v.InferOutput<typeof RecordFileSchema>;
