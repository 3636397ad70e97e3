export interface ScriptCommand {
  /** From 1, as `--from` and `--to` count. */
  number: number;
  line: number;
  endLine: number;
  text: string;
}

type Value = string | number | boolean | readonly Value[];

/** A top-level command's number, `line:N`, or the label of a marker. */
type Position = number | string;

/** Why tclrun refused. The causes that have no code of their own are `REFUSED`. */
type RefusalCode =
  | 'NO_SCRIPT'
  | 'NO_HOST'
  | 'NO_RUN'
  | 'RUN_IN_USE'
  | 'SCRIPT_CHANGED'
  | 'STORE_DAMAGED'
  | 'BAD_OPTION'
  | 'NOT_STOPPED'
  | 'REFUSED';

export interface ExecutionOptions {
  /** The folder that relative paths are meant from, and that a new run starts in. Default: the current one. */
  cwd?: string;
  /** Changes to the environment that the script inherits. Null or undefined removes a variable. */
  env?: Record<string, string | null | undefined>;
  /** Runs only this far, saves, and ends as `paused`, like `--to`. */
  to?: Position;
  /** Global variables to set first. An array becomes a Tcl list, and an object a Tcl array. */
  variables?: Record<string, Value | Record<string, Value>>;
  /** A file to source first, in every process of the run. */
  init?: string;
  /** The Tcl program, as for `--host`. */
  host?: string;
  /** The folder that keeps the runs. Default: TCLRUN_STORE, else `.tclrun`. */
  store?: string;
  /** Stop before the first command, or at the checkpoint of a resumed run. */
  stopOnEntry?: boolean;
  /** Stop at an uncaught error, with its frames still to be seen. */
  stopOnError?: boolean;
  /** Takes the script's output. Without it the script has this process's standard streams. */
  onOutput?: (text: string, stream: 'stdout' | 'stderr') => void;
  /** Takes what tclrun has to say, such as what a resume could not carry over. Default: standard error. */
  onMessage?: (text: string) => void;
}

export interface RunOptions extends ExecutionOptions {
  args?: string[];
  /** The first command to run, like `--from`. */
  from?: Position;
}

export interface ResumeOptions extends ExecutionOptions {
  /** What the pending `pause` returns. */
  value?: string;
}

export interface Breakpoint {
  id: number;
  /** `FILE:LINE` or `PROC`, and perhaps `if EXPR`. */
  location: string;
  enabled: boolean;
  hits: number;
}

export interface StackFrame {
  call: string;
  /** Null in code that the script made while it ran. */
  file: string | null;
  line: number;
}

export interface ExecutionState {
  /** `stopped` waits in a live process. `paused` is saved, and its process has ended. */
  status: 'running' | 'stopped' | 'paused' | 'failed' | 'interrupted' | 'finished';
  /** The run's id, once it has begun. */
  run?: string;
  /** Why it is stopped: entry, step, breakpoint, pause, bp or error. */
  reason?: string;
  label?: string;
  /** While it is stopped. Innermost first. */
  stack: StackFrame[];
  /** The script's error. If it has a `code`, it is tclrun that refused the run. */
  error?: { message: string; trace: string; code?: RefusalCode };
  exitCode?: number;
}

/** A run of a script. The methods that let it go on resolve at its next stop, or at its end. */
export interface Execution {
  readonly state: ExecutionState;
  /** Resolves once it is not running. Rejects when tclrun refuses the run, with an error that has a `code`. */
  wait(): Promise<ExecutionState>;
  /** `value` is what a pending `pause` returns. */
  continue(value?: string): Promise<ExecutionState>;
  step(how?: 'in' | 'over' | 'out'): Promise<ExecutionState>;
  /** Saves and ends the process. `resume` goes on later. */
  stop(): Promise<ExecutionState>;
  /** Runs Tcl in a frame of `state.stack`. A Tcl error rejects. */
  evaluate(script: string, frame?: number): Promise<string>;
  /** A frame's variables. An array is an object. */
  variables(frame?: number): Promise<Record<string, string | Record<string, string>>>;
  /** Takes what `--break` takes. */
  setBreakpoint(location: string): Breakpoint;
  toggleBreakpoint(id: number): Breakpoint;
  removeBreakpoint(id: number): void;
  breakpoints(): Breakpoint[];
  on(event: 'stop' | 'end', listener: (state: ExecutionState) => void): this;
  off(event: 'stop' | 'end', listener: (state: ExecutionState) => void): this;
}
