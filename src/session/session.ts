import type { Checkpoint, Failure, HostIdentity } from '../../checkpoints/format.js';
import type { StoredRun } from '../../checkpoints/index.js';
import { ProgressFile } from '../../checkpoints/progress-file.js';
import { shortPath } from '../cli/shell-words.js';
import type { Host } from '../hosts/index.js';
import { hasLocals, type Unit } from '../instrument/rewrite/unit.js';
import { parseList } from '../tcl/list.js';
import type { ResolvedPosition } from '../tcl/position.js';
import type { Agent } from '../protocol/connection.js';
import { begin } from './start.js';
import { parseBreakpoint } from '../instrument/breakpoints.js';
import { CodeService } from '../instrument/code-service.js';
import { Code } from '../instrument/code.js';
import { Ending, type Outcome } from './outcome.js';
import { type Hook, Hooks } from '../instrument/hooks.js';
import { type HostExit, HostProcess, type Streams } from '../hosts/host-process.js';
import { HostState } from '../hosts/host-state.js';
import { Journalist } from './journal.js';
import type { Reporter } from './messages.js';
import { positionAt } from '../state/position.js';
import type { Resumption } from '../plan/resumption.js';
import { Saver } from '../state/saver.js';
import type { SourceFile } from '../instrument/sources.js';
import { type Stop, type StopRequest, Stops } from './stops.js';
import { ToolLogs } from '../hosts/tool-logs.js';

type Later<Value = void> = Value | Promise<Value>;

/** What a debugger, an observer or a front adds to a session. The agent waits while the async methods run. */
export interface Extension {
  /** Tcl files that are loaded with the agent. */
  agentFiles?: string[];
  /** Whether a person can step from `bp`, so that code which has one needs hooks. */
  stepsAtBp?: boolean;
  /** Before the host starts. */
  attach?(session: Session): void;
  /** The agent is there, and nothing of the script's is yet. */
  prepare?(): Later;
  /** A top-level command begins, at this time in microseconds. In a burst of quick ones, only some are told. */
  onProgress?(command: number, time: number): void;
  onCheckpoint?(checkpoint: Checkpoint): Later;
  /** A resume has rebuilt the stacks. The answer replaces `--value`. */
  onArrival?(): Later<string | void>;
  /** A hook's condition is met. True lets the script go on unsaved. */
  skipsHook?(hook: Hook, condition: string): Later<boolean>;
  /** False leaves a stop to others, without `onStop`. */
  takesStop?(request: StopRequest): boolean;
  /** The stop is saved, unless it has an obstacle or a problem. An answer makes the script go on. */
  onStop?(stop: Stop): Later<{ value?: string } | void>;
  /** The error has unwound, and the state from before it is saved. */
  onFailure?(failure: Failure): Later;
  /** The script takes the whole terminal, as Expect's `interact` does, or gives it back. */
  onScreen?(isTaken: boolean): void;
  /** The host is gone. */
  onEnd?(exit?: HostExit): Later;
}

/** What one process of a run is to do. */
export interface Plan {
  /** Locked. */
  run: StoredRun;
  profile: Host;
  script: SourceFile;
  resumption?: Resumption;
  /** Where a new run starts, as an index of the script's outline, and whether it takes nothing from before. */
  skip?: { index: number; isBare: boolean };
  to?: ResolvedPosition;
  /** What the pending `pause` returns. */
  value?: string;
  /** Settings of transient variables, which the run's record does not hold. */
  secretSettings?: [string, string][];
  /** Go on although files that the tool must read again have changed. */
  force?: boolean;
  /** Said when the script is about to run. */
  notes?: string[];
}

export interface SessionOptions {
  reporter: Reporter;
  extensions?: Extension[];
  streams?: Streams;
  /** A look at saved state: nothing is saved, and files that are open for writing are copies. */
  isCopy?: boolean;
  /** A person is watching, who may be told more than a pipe is. */
  isAttended?: boolean;
}

export interface Evaluation {
  ok: boolean;
  result: string;
  trace: string;
}

/** One host process of a run, from its start to its end. */
export class Session {
  readonly run: StoredRun;
  readonly profile: Host;
  readonly reporter: Reporter;
  readonly extensions: Extension[];
  readonly host: HostProcess;
  readonly agent: Agent;
  readonly hooks: Hooks;
  readonly code: Code;
  readonly codeService: CodeService;
  readonly saver: Saver;
  readonly stops: Stops;
  readonly ending: Ending;
  readonly journalist = new Journalist();
  script: SourceFile;
  resumption?: Resumption;
  to?: ResolvedPosition;
  identity?: HostIdentity;
  main?: Unit;
  /** From here on the run's record is this process's to write. */
  hasBegun = false;
  /** The number of the top-level command that began last. */
  reached: number;

  constructor(
    readonly plan: Plan,
    readonly options: SessionOptions,
  ) {
    ({ run: this.run, profile: this.profile, script: this.script, resumption: this.resumption, to: this.to } = plan);
    this.reporter = options.reporter;
    this.extensions = [new HostState(), new ToolLogs(), this.journalist, ...(options.extensions ?? [])];
    this.reached = plan.resumption?.checkpoint.position.command ?? 1;
    this.hooks = new Hooks((breakpoint, source, line) =>
      this.reporter.note(
        `No command starts at ${shortPath(source.path!)}:${breakpoint.line}, so the breakpoint moves to line ${line}.`,
      ),
    );
    this.hooks.setBreakpoints(
      options.isCopy ? [] : this.run.record.breaks.map((text) => parseBreakpoint(text, this.run.record.script)),
    );
    this.code = new Code(
      (unit, statement, isFirst) => this.hooks.before(unit, statement, isFirst),
      (unit) => !this.hooks.everywhere && (hasLocals(unit) || this.codeService.expectsStops),
    );
    this.host = new HostProcess((error) => void this.ending.abort(error));
    this.agent = this.host.agent;
    this.codeService = new CodeService(this);
    this.saver = new Saver(this);
    this.stops = new Stops(this);
    this.ending = new Ending(this);
  }

  /** Runs until the host ends. Throws a Refusal when the run could not begin or go on. */
  async start(): Promise<Outcome> {
    const { agent, host, run, profile, extensions } = this;
    const progress = new ProgressFile(run);
    agent.on('ready', (_pid, tclVersion, systemEncoding, hasCoroutines) =>
      begin(this, tclVersion, systemEncoding, hasCoroutines === '1'),
    );
    agent.on('arrived', () => this.arrived());
    agent.on('warning', (text) => this.reporter.error(text));
    agent.on('progress', (index, time) => {
      const { command, line } = positionAt(this.main!.source, Number(index));
      this.reached = command;
      if (!this.options.isCopy) progress.write(command, line);
      for (const extension of extensions) extension.onProgress?.(this.reached, Number(time));
    });
    try {
      for (const extension of extensions) extension.attach?.(this);
      const agentFiles = [profile, ...extensions].flatMap((each) => each.agentFiles ?? []);
      const exit = await host.run(
        (boot) => profile.command(boot, this.resumption !== undefined),
        run.record.folder,
        this.options.streams ?? ['inherit', 'inherit', 'inherit'],
        agentFiles,
      );
      for (const extension of extensions) await extension.onEnd?.(exit);
      return this.ending.conclude(exit);
    } finally {
      progress.close();
      this.stops.dispose();
      host.dispose();
    }
  }

  /** Evaluates Tcl while the agent waits: at a level, or else in the script's innermost frame. */
  async evaluate(script: string, level?: number, scriptName = ''): Promise<Evaluation> {
    const [code, result = '', trace = ''] = parseList(
      await this.agent.call('Evaluate', script, level ?? '', scriptName),
    );
    return { ok: code !== '1', result, trace };
  }

  private async arrived(): Promise<string> {
    let value = this.plan.value ?? '';
    for (const extension of this.extensions) value = (await extension.onArrival?.()) ?? value;
    return this.codeService.withHooks(value);
  }
}
