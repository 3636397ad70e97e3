// What debuggers, observers and fronts can add to a session, and what they see of it.
import type { Checkpoint, Failure } from '../../checkpoints/format.js';
import type { StoredRun } from '../../checkpoints/index.js';
import type { HostExit, HostProcess, Streams } from '../hosts/host-process.js';
import type { Host } from '../hosts/index.js';
import type { CodeService, FileCommand } from '../instrument/code-service.js';
import type { Code } from '../instrument/code.js';
import type { Hooks } from '../instrument/hooks.js';
import type { Plan } from '../plan/plan.js';
import type { Agent } from '../protocol/connection.js';
import type { Evaluation } from '../protocol/evaluation.js';
import type { Reporter } from '../reporter.js';
import type { Restorer } from '../state/restorer.js';
import type { Saver } from '../state/saver.js';
import type { Secrets } from '../state/secrets.js';
import type { TclValue } from '../tcl/list.js';
import type { Outcome, Shutdown } from './outcome.js';
import type { ProgressView } from './progress.js';
import type { Startup } from './start.js';
import type { StopListener, Stops } from './stops.js';

type Later<Value = void> = Value | Promise<Value>;

/** All that a session asks of the process that has the agent inside. */
export interface SessionHost extends Pick<
  HostProcess,
  'folder' | 'subprocess' | 'agent' | 'run' | 'setAttention' | 'kill' | 'dispose'
> {
  /** Whether an earlier session has set the agent up for the host's profile. */
  readonly isSetUp?: boolean;
}

export interface SessionOptions {
  /** Gives a tool's console to run in, which outlives the session. Default: a new process. */
  host?(onFault: (error: unknown) => void): SessionHost;
  reporter: Reporter;
  extensions?: Extension[];
  /** The host's standard streams. Default: those of this process. */
  streams?: Streams;
  /** A look at saved state: nothing is saved, and files that are open for writing are copies. */
  isCopy?: boolean;
  /** The process outlives stops and failures, and its keeper says what only it holds. */
  isKept?: boolean;
  /** A person is watching, who may be told more than a pipe is. */
  isAttended?: boolean;
}

/** What an extension needs to follow a run and to talk to its own Tcl files. */
export interface SessionView extends ProgressView {
  readonly run: StoredRun;
  readonly profile: Host;
  readonly options: Readonly<Pick<SessionOptions, 'isCopy' | 'isAttended' | 'host'>>;
  readonly reporter: Reporter;
  readonly host: Readonly<Pick<SessionHost, 'folder' | 'subprocess' | 'isSetUp'>>;
  readonly agent: Agent;
  readonly code: Code;
  readonly secrets: Secrets;
  /** The checkpoint that a resume would start from. */
  readonly newestCheckpoint?: Checkpoint;
  /** The file commands that the newest error has left, innermost first. */
  readonly failedIn: readonly FileCommand[];
  /** Evaluates Tcl while the agent waits: at a level, or else in the script's innermost frame. */
  evaluate(script: string, level?: number): Promise<Evaluation>;
}

/** What an extension needs beyond that to steer a run, as the debugger and a kept process do. */
export interface SessionControl extends SessionView {
  readonly plan: Readonly<Plan>;
  readonly hooks: Hooks;
  readonly codeService: Pick<CodeService, 'begin' | 'withHooks' | 'bodies'>;
  readonly startup: Omit<Startup, 'begin'>;
  readonly restorer: Pick<Restorer, 'adoptSources' | 'defineAddedProcs' | 'finishEdits'>;
  readonly saver: Pick<Saver, 'save' | 'resumeFrom' | 'writtenFiles'>;
  readonly stops: Pick<Stops, 'request' | 'to' | 'stopAt' | 'scheduleAutosave'>;
  readonly shutdown: Omit<Shutdown, 'conclude'>;
}

/** The agent waits while the async methods run. Those for stops are in `StopListener`. */
export interface Extension extends StopListener {
  /** Tcl files that are loaded with the agent. */
  agentFiles?: string[];
  /** Whether a person can step from `bp`, so that code which has one needs hooks. */
  stepsAtBp?: boolean;
  /** Before the host starts. An extension that only follows the run takes the session as a `SessionView`. */
  attach?(session: SessionControl): void;
  /** The agent is there, and nothing of the script's is yet. */
  prepare?(): Later;
  /** Takes the place of the usual restore or fresh start, which it may call. Returns how the main script starts. */
  start?(session: SessionControl, usual: () => Promise<TclValue>): Promise<TclValue>;
  /** A top-level command begins, at this time in microseconds. In a burst of quick ones, only some are told. */
  onProgress?(command: number, time: number): void;
  onCheckpoint?(checkpoint: Checkpoint): Later;
  /** A resume has rebuilt the stacks. The answer replaces `--value`. */
  onArrival?(): Later<string | void>;
  /** The error has unwound, and the state from before it is saved. */
  onFailure?(failure: Failure): Later;
  /** The script has finished, failed or been broken off by a signal, and the host is about to end. */
  onScriptEnd?(outcome: Outcome): Later;
  /** The script takes the whole terminal, as Expect's `interact` does, or gives it back. */
  onScreen?(isTaken: boolean): void;
  /** The host is gone. */
  onEnd?(exit?: HostExit): Later;
}
