import { ProgressFile } from '../../checkpoints/progress-file.js';
import { assetPath } from '../assets.js';
import { shortPath } from '../cli/shell-words.js';
import { HostProcess } from '../hosts/host-process.js';
import { parseBreakpoint } from '../instrument/breakpoints.js';
import { CodeService } from '../instrument/code-service.js';
import { Code } from '../instrument/code.js';
import { Hooks } from '../instrument/hooks.js';
import { hasLocals } from '../instrument/rewrite/unit.js';
import type { Plan } from '../plan/plan.js';
import { positionAt } from '../plan/position.js';
import { evaluate, type Evaluation } from '../protocol/evaluation.js';
import { InputLog } from '../state/input-log.js';
import { Passwords } from '../state/passwords.js';
import { Restorer } from '../state/restorer.js';
import { Saver } from '../state/saver.js';
import { Secrets } from '../state/secrets.js';
import { Transients } from '../state/transients.js';
import type { Extension, SessionControl, SessionHost, SessionOptions } from './extension.js';
import { HostState } from './host-state.js';
import { JournalWriter } from './journal.js';
import { type Outcome, Shutdown } from './outcome.js';
import { Progress } from './progress.js';
import { Snapshots } from './snapshots.js';
import { Startup } from './start.js';
import { Stops } from './stops.js';
import { ToolLogs } from './tool-logs.js';

/** One host process of a run, from its start to its end. It only wires the parts together. */
export class Session implements SessionControl {
  readonly run: SessionControl['run'];
  readonly profile: SessionControl['profile'];
  readonly reporter: SessionControl['reporter'];
  readonly agent: SessionControl['agent'];
  readonly host: SessionHost;
  readonly hooks: Hooks;
  readonly code: Code;
  readonly codeService: CodeService;
  readonly secrets = new Secrets();
  readonly saver: Saver;
  readonly restorer: Restorer;
  readonly shutdown: Shutdown;
  readonly stops: Stops;
  readonly startup: Startup;
  private readonly inputs: InputLog;
  private readonly passwords: Passwords;
  private readonly progress: Progress;
  private readonly extensions: Extension[];

  constructor(
    readonly plan: Plan,
    readonly options: SessionOptions,
  ) {
    const run = (this.run = plan.run);
    const profile = (this.profile = plan.profile);
    const reporter = (this.reporter = options.reporter);
    const progress = (this.progress = new Progress(plan));
    const { isCopy = false, isAttended = false } = options;
    const builtIn = [new HostState(), new ToolLogs(), new JournalWriter()];
    const extensions: Extension[] = (this.extensions = [...builtIn, ...(options.extensions ?? [])]);

    const hooks = (this.hooks = new Hooks((breakpoint, source, line) =>
      reporter.note(
        `No command starts at ${shortPath(source.path!)}:${breakpoint.line}, so the breakpoint moves to line ${line}.`,
      ),
    ));
    hooks.setBreakpoints(isCopy ? [] : run.record.breaks.map((text) => parseBreakpoint(text, run.record.script)));
    const code = (this.code = new Code(
      (unit, statement, isFirst) => hooks.before(unit, statement, isFirst),
      (unit) => !hooks.everywhere && (hasLocals(unit) || this.codeService.expectsStops),
    ));

    const onFault = (error: unknown): void => void this.shutdown.abort(error);
    const host = (this.host = options.host?.(onFault) ?? new HostProcess(onFault));
    const agent = (this.agent = host.agent);
    const codeService = (this.codeService = new CodeService({
      agent,
      code,
      hooks,
      stepsAtBp: extensions.some((extension) => extension.stepsAtBp),
      isTool: profile.agentFiles.length > 0,
      edits: () => progress.bodyEdits,
      beforeMainCommand: (index) => this.stops.beforeMainCommand(index),
    }));
    const ofSecrets = { agent, run, reporter, isCopy, secrets: this.secrets, sources: code.sources };
    const passwords = (this.passwords = new Passwords({ ...ofSecrets, environment: profile.environment }));
    const inputs = (this.inputs = new InputLog({
      agent,
      plan,
      isCopy,
      passwords,
      secrets: this.secrets,
      sources: code.sources,
      hostFolder: host.folder,
    }));
    const saver = (this.saver = new Saver({
      agent,
      run,
      inputs,
      transients: new Transients(ofSecrets),
      sources: code.sources,
      progress,
      onCheckpoint: (checkpoint) => {
        passwords.check(checkpoint);
        return this.tell((extension) => extension.onCheckpoint?.(checkpoint));
      },
    }));

    const common = { agent, run, reporter, isCopy, code, codeService, saver };
    const defersFinally = (code.policy.defersFinally = options.host !== undefined || options.isKept === true);
    const snapshots = new Snapshots({ ...common, defersFinally, sources: code.sources });
    const restorer = (this.restorer = new Restorer({ ...common, hostFolder: host.folder }));
    const shutdown = (this.shutdown = new Shutdown({
      ...common,
      host,
      hooks,
      progress,
      isAttended,
      program: profile.program,
      snapshots,
      secrets: this.secrets,
      inputs,
      unreachedTo: () => this.stops.to,
      onFailure: (failure) => this.tell((extension) => extension.onFailure?.(failure)),
      onScriptEnd: (outcome) => this.tell((extension) => extension.onScriptEnd?.(outcome)),
      isKept: options.isKept ?? false,
      isConsole: options.host !== undefined,
    }));
    const stops = (this.stops = new Stops({
      ...common,
      host,
      hooks,
      progress,
      snapshots,
      shutdown,
      listeners: extensions,
    }));
    stops.stopAt(plan.to);
    this.startup = new Startup({
      ...common,
      plan,
      hooks,
      progress,
      restorer,
      stops,
      prepareExtensions: () => this.tell((extension) => extension.prepare?.()),
      start: (usual) => extensions.find((extension) => extension.start)?.start?.(this, usual) ?? usual(),
    });
  }

  get script(): SessionControl['script'] {
    return this.progress.script;
  }

  get resumption(): SessionControl['resumption'] {
    return this.progress.resumption;
  }

  get identity(): SessionControl['identity'] {
    return this.progress.identity;
  }

  get main(): SessionControl['main'] {
    return this.progress.main;
  }

  get mainSource(): SessionControl['mainSource'] {
    return this.progress.mainSource;
  }

  get reached(): SessionControl['reached'] {
    return this.progress.reached;
  }

  get hasBegun(): SessionControl['hasBegun'] {
    return this.progress.hasBegun;
  }

  get newestCheckpoint(): SessionControl['newestCheckpoint'] {
    return this.saver.newest;
  }

  get failedIn(): SessionControl['failedIn'] {
    return this.codeService.failedIn;
  }

  /** Runs until the host ends. Throws a Refusal when the run could not begin or go on. */
  async start(): Promise<Outcome> {
    const { host, run, profile, extensions } = this;
    const progressFile = new ProgressFile(run);
    this.listen(progressFile);
    try {
      for (const extension of extensions) extension.attach?.(this);
      const agentFiles = [...new Set([profile, ...extensions].flatMap((each) => each.agentFiles ?? []))];
      if (this.plan.skip && !this.plan.skip.isBare) agentFiles.push(assetPath('plan/skip/skip.tcl'));
      const exit = await host.run(
        (boot) => profile.command(boot, this.resumption !== undefined, run.record.scriptArgument),
        run.record.folder,
        this.options.streams ?? ['inherit', 'inherit', 'inherit'],
        agentFiles,
        profile.environment,
      );
      await this.tell((extension) => extension.onEnd?.(exit));
      this.inputs.updateRecord();
      const outcome = this.shutdown.conclude(exit);
      this.passwords.conclude(outcome.status === 'finished');
      return outcome;
    } finally {
      progressFile.close();
      this.stops.dispose();
      host.dispose();
    }
  }

  /** Records and reports how the script has ended, in a process that waits for a resume. */
  concludeInPlace(exitCode: number): void {
    this.inputs.updateRecord();
    this.shutdown.conclude({ code: exitCode });
    this.shutdown.forgetOutcome();
    this.shutdown.forgetSignal();
    this.stops.dropRequest();
    this.stops.dispose();
  }

  evaluate(script: string, level?: number): Promise<Evaluation> {
    return evaluate(this.agent, script, level);
  }

  /** Takes the messages that belong to no one part. */
  private listen(progressFile: ProgressFile): void {
    const { agent, extensions, progress } = this;
    agent.on('ready', (_pid, tclVersion, systemEncoding, hasCoroutines) =>
      this.startup.begin(tclVersion, systemEncoding, hasCoroutines === '1'),
    );
    agent.on('arrived', async () => {
      let value = this.plan.value ?? '';
      for (const extension of extensions) value = (await extension.onArrival?.()) ?? value;
      return this.codeService.withHooks(value);
    });
    agent.on('progress', (index, time) => {
      const { command, line } = positionAt(progress.mainSource, Number(index));
      progress.reach(command);
      if (!this.options.isCopy) progressFile.write(command, line);
      for (const extension of extensions) extension.onProgress?.(command, Number(time));
    });
    agent.on('screen', (isTaken) => extensions.forEach((extension) => extension.onScreen?.(isTaken === '1')));
    agent.on('warning', (text) => this.reporter.error(text));
  }

  /** Tells the extensions of something, one after the other. */
  private async tell(event: (extension: Extension) => void | Promise<void>): Promise<void> {
    for (const extension of this.extensions) await event(extension);
  }
}
