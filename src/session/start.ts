import type { HostIdentity } from '../../checkpoints/format.js';
import type { StoredRun } from '../../checkpoints/index.js';
import { LONG_WORK_MS, pollIntervalMs } from '../checkpoint-policy.js';
import { shortPath } from '../cli/shell-words.js';
import { procTails } from '../instrument/breakpoints.js';
import type { CodeService } from '../instrument/code-service.js';
import type { Code } from '../instrument/code.js';
import type { Hooks } from '../instrument/hooks.js';
import { readSourceFile, type SourceFile } from '../instrument/sources.js';
import type { Reconciled } from '../plan/edits/index.js';
import { CONSOLE_PAST, lostMessage } from '../plan/messages.js';
import type { Plan } from '../plan/plan.js';
import { mainFileOf, type Resumption } from '../plan/resumption.js';
import { declaredTransients, type Setting } from '../plan/settings.js';
import { type Agent, AgentError } from '../protocol/connection.js';
import { evaluate } from '../protocol/evaluation.js';
import { procName } from '../protocol/index.js';
import { commandsThatNeedRewriting } from '../tcl/commands.js';
import { refuseInvalidText } from '../tcl/decode.js';
import { Refusal } from '../refusal.js';
import type { Reporter } from '../reporter.js';
import type { Restorer } from '../state/restorer.js';
import { quote, type TclValue } from '../tcl/list.js';
import type { Progress } from './progress.js';
import type { Stops } from './stops.js';

/** The steps of a trace after the last file that it names, which are the agent's own. */
const AFTER_LAST_FILE = /(\(file "[^\n]*)\n(?![^]*\(file ")[^]*/;

interface StartupParts {
  agent: Agent;
  run: StoredRun;
  plan: Plan;
  reporter: Reporter;
  isCopy: boolean;
  progress: Progress;
  code: Code;
  codeService: Pick<CodeService, 'begin' | 'withHooks'>;
  hooks: Pick<Hooks, 'breakpoints' | 'everywhere'>;
  restorer: Restorer;
  stops: Pick<Stops, 'scheduleAutosave'>;
  prepareExtensions(): Promise<void>;
  start(usual: () => Promise<TclValue>): Promise<TclValue>;
}

/** Without a byte order mark or --encoding, the script's bytes mean what they mean to the host. */
function inHostEncoding(script: SourceFile, path: string, systemEncoding: string): SourceFile {
  const isAscii = !/[^\0-\x7f]/.test(script.source.text);
  if (script.encoding !== systemEncoding && !isAscii) return readSourceFile(path, undefined, systemEncoding);
  return script.encoding.startsWith('utf-') ? script : { ...script, encoding: systemEncoding };
}

/** Gets a host ready to run the script. A kept process repeats some of these steps at each resume. */
export class Startup {
  constructor(private readonly parts: StartupParts) {}

  /** Answers the agent's first question: sets the host up, and says how the main script starts. */
  async begin(tclVersion: string, systemEncoding: string, hasCoroutines: boolean): Promise<TclValue> {
    const { agent, run, plan, reporter, isCopy, progress, code, stops } = this.parts;
    const { resumption, profile } = plan;
    const identity = { name: profile.name, program: profile.program, tclVersion };
    progress.agentStarted(identity);
    code.setHasCoroutines(hasCoroutines);
    await this.configure();
    if (!plan.isInPlace) await agent.call('SetArguments', run.record.scriptArgument, run.record.args);
    await this.parts.prepareExtensions();
    if (run.record.init !== undefined && !plan.isInPlace) await this.sourceInit(run.record.init);
    await agent.call('TakeBaseline');
    for (const note of plan.notes ?? []) reporter.note(note);
    for (const warning of plan.warnings ?? []) reporter.error(warning);

    const start = await this.parts.start(() =>
      resumption ? this.resume(resumption, identity) : this.startAfresh(tclVersion, systemEncoding),
    );
    const isRecordStale = resumption !== undefined || run.record.status !== 'running';
    if (isRecordStale && !isCopy) this.markRunning();
    else progress.begin();
    stops.scheduleAutosave();
    return start;
  }

  /** Sends the agent the settings that follow from the run's flags and breakpoints. */
  configure(): Promise<void> {
    const { agent, run, hooks } = this.parts;
    return agent.configure({
      pollInterval: pollIntervalMs(run.record.autosave),
      longWork: LONG_WORK_MS,
      needRewriting: commandsThatNeedRewriting(),
      runsMainLoop: this.parts.plan.profile.settings.finish === undefined,
      rewritesAtOnce: hooks.breakpoints.length > 0 || hooks.everywhere,
      breakProcs: procTails(hooks.breakpoints),
    });
  }

  /** Sets the variables of `--set`: those that wait in the run's record, and those of transient variables. */
  async applySettings(secretSettings: Setting[] = []): Promise<void> {
    const { agent, run } = this.parts;
    for (const [name, value] of [...(run.record.settings ?? []), ...secretSettings]) {
      await agent.call('SetGlobal', name, value).catch((error: AgentError) => {
        throw new Refusal(`--set ${name} failed: ${error.message}.`);
      });
    }
  }

  /** Returns what `RunMain` in the agent takes to rebuild the stacks. */
  async planRebuild(resumption: Resumption): Promise<TclValue> {
    const { restorer, progress, codeService } = this.parts;
    const { main, stacks } = await restorer.planStacks(resumption);
    progress.useMain(main);
    return codeService.withHooks(['rebuild', main.id, stacks]);
  }

  /** A process that resumes from its own checkpoint still has what that lists as lost. It lacks only `lost`. */
  resumeInPlace(resumption: Resumption, lost = this.parts.progress.resumption?.checkpoint.lost ?? []): void {
    const { progress } = this.parts;
    progress.useScript(mainFileOf(resumption), { ...resumption, checkpoint: { ...resumption.checkpoint, lost } });
  }

  addEdits(edits: Reconciled): void {
    this.parts.progress.addEdits(edits);
  }

  /** Takes over the run's record, and drops what it says of how the last process ended. */
  markRunning(): void {
    this.parts.run.update({
      status: 'running',
      failure: undefined,
      exitCode: undefined,
      leftFiles: undefined,
      rewritten: undefined,
    });
    this.parts.progress.begin();
  }

  /** Gives up the run's record until the next `markRunning`. */
  markWaiting(): void {
    this.parts.progress.suspend();
  }

  /** The init file runs in every process, so what it makes is part of the host, and is not saved. */
  private async sourceInit(init: string): Promise<void> {
    this.noticeInitEdit(init);
    const { ok, trace } = await evaluate(this.parts.agent, `${procName('SourceInit')} ${quote(init)}`, 0);
    if (!ok) throw new Refusal(`The init file ${shortPath(init)} failed:\n${trace.replace(AFTER_LAST_FILE, '$1')}`);
  }

  /** A checkpoint leaves out what the init file made, so an edit of that file changes the state. */
  private noticeInitEdit(init: string): void {
    const { run, reporter, plan, isCopy } = this.parts;
    const before = run.record.initSource;
    const initSource = readSourceFile(init, 'binary').source.id;
    if (before === initSource) return;
    if (before && plan.resumption)
      reporter.error(
        `The init file ${shortPath(init)} is not as it was. What it sets now holds, except where the script has changed that.`,
      );
    if (!isCopy) run.update({ initSource });
  }

  private async startAfresh(tclVersion: string, systemEncoding: string): Promise<TclValue> {
    const { agent, run, plan, reporter, progress, code, codeService } = this.parts;
    const { script: path, scriptArgument, encoding } = run.record;
    const script = encoding === undefined ? inHostEncoding(plan.script, path, systemEncoding) : plan.script;
    if (encoding === undefined && script.encoding === 'utf-8') refuseInvalidText(path, tclVersion);
    progress.useScript(script);
    const main = code.addFileUnit(await codeService.begin(script), scriptArgument, true);
    progress.useMain(main);
    for (const name of declaredTransients(script.source)) await agent.call('ExpectTransient', name);
    await this.applySettings(plan.secretSettings);
    if (plan.skip && plan.skip.index > 0) {
      const { skipTo } = await import('./skipping.js');
      await skipTo(plan.skip, { agent, code, reporter, plan, main, encoding: script.encoding });
    }
    return ['run', main.id, scriptArgument, plan.skip?.index ?? 0];
  }

  private async resume(resumption: Resumption, now: HostIdentity): Promise<TclValue> {
    const { agent, reporter, restorer, plan } = this.parts;
    const then = resumption.checkpoint.host;
    if (then.tclVersion !== now.tclVersion || then.name !== now.name || then.program !== now.program) {
      reporter.error(
        `The checkpoint was made by ${then.program} with Tcl ${then.tclVersion}; this is ${now.program} with Tcl ${now.tclVersion}.`,
      );
    }
    const isUntold = resumption.checkpoint.lost.includes(CONSOLE_PAST) && !plan.notes?.join().includes(CONSOLE_PAST);
    if (isUntold) reporter.error(lostMessage([CONSOLE_PAST]));
    await agent.configure({ savedTclVersion: then.tclVersion });
    for (const [name, value] of plan.secretSettings ?? []) await agent.call('Give', name, value);
    try {
      await restorer.restoreState(resumption);
    } catch (error) {
      if (!(error instanceof AgentError)) throw error;
      throw new Refusal(`The checkpoint cannot be restored: ${error.detail}. The checkpoint is unharmed.`);
    }
    await this.applySettings(plan.secretSettings);
    return this.planRebuild(resumption);
  }
}
