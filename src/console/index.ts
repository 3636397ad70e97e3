// One call of the command `tclrun` in a tool's own console, for the commands that run a script.
import { resolve } from 'node:path';
import { findRun, type StoredRun } from '../../checkpoints/index.js';
import { readKept } from '../../checkpoints/kept.js';
import type { Controls } from '../debug/terminal/index.js';
import type { Host } from '../hosts/index.js';
import { PROFILE_ENDING } from '../hosts/profile.js';
import { readSourceFile } from '../instrument/sources.js';
import { type Planner, planResume, planRun, type Request, type ResumeRequest, type RunRequest } from '../plan/index.js';
import { lostMessage } from '../plan/messages.js';
import type { Plan } from '../plan/plan.js';
import { planResumeOf } from '../plan/resume.js';
import { carryOver } from '../plan/resumption.js';
import { findStart } from '../plan/start-point.js';
import { Refusal } from '../refusal.js';
import type { SessionOptions } from '../session/extension.js';
import { withoutLosses } from '../session/in-place.js';
import type { Outcome } from '../session/outcome.js';
import { resolvePosition } from '../tcl/position.js';
import { consoleInput } from './input.js';
import type { CallResult, ConsoleLine } from './line.js';
import { LiveState } from './live-state.js';
import { type LiveRun, type Memory, readMemory } from './memory.js';
import { toolOf } from './tool.js';

export class ConsoleCall implements Planner {
  private state?: LiveState;
  private outcome?: Outcome;

  private constructor(
    readonly line: ConsoleLine,
    private readonly executable: string,
    private readonly memory: Memory,
  ) {
    line.isSetUp = memory.host !== undefined;
  }

  static async begin(line: ConsoleLine): Promise<ConsoleCall> {
    const { executable, memory } = await line.loadAgent();
    return new ConsoleCall(line, executable, readMemory(memory));
  }

  /** `--from` restores nothing. Where one of the console's runs stands at that place, it is that run which goes on. */
  async planRun(given: RunRequest): Promise<Plan> {
    const request = { ...given, profile: await this.toolFor(given) };
    if (request.from === undefined || request.resumes) return planRun(request);
    const { source } = readSourceFile(request.script, request.encoding);
    const from = resolvePosition(source, request.from, 'from');
    const start = request.isBare ? undefined : findStart(request, source, from);
    const isWaitingThere =
      start &&
      this.liveRun(start.run)?.newest === start.checkpoint.id &&
      start.run.record.status === 'paused' &&
      carryOver(start.run, start.checkpoint).edits.placed;
    if (!isWaitingThere) return planRun({ ...request, isBare: true });
    const command = 'command' in from ? from.command : undefined;
    return planResumeOf(start.run, { ...request, force: true }, { command });
  }

  /** Without a name, the console's own newest run is meant, even if the script has changed the folder. */
  async planResume(request: ResumeRequest): Promise<Plan> {
    const isUnnamed = request.target === undefined && request.store === undefined;
    const own = isUnnamed ? this.memory.runs.findLast(isUnfinished) : undefined;
    const named = own && { target: own.id, store: own.store };
    return planResume({ ...request, ...named, profile: await this.toolFor(request) });
  }

  /** Where the debugger's commands come from, unless that is as in a shell: from a file, or from the terminal. */
  controls(file: string | undefined): Controls | undefined {
    const isAsInShell = file === undefined ? this.line.hasTerminal : file !== '-' && file !== '/dev/stdin';
    return isAsInShell ? undefined : { input: consoleInput(this.line.agent), takesStdin: false };
  }

  /** Runs a plan in the console, by way of something that starts a session. */
  async carryOut(
    plan: Plan,
    options: SessionOptions,
    start: (plan: Plan, options: SessionOptions) => Promise<Outcome>,
  ): Promise<Outcome> {
    const { line } = this;
    const checkpoint = plan.resumption?.checkpoint;
    const left = checkpoint && this.liveRun(plan.run);
    const notes = left ? withoutLosses(plan.notes, checkpoint) : (plan.notes ?? []);
    if (!left && checkpoint?.lost.length && readKept(plan.run)) notes.push(lostMessage(checkpoint.lost));
    const state = (this.state = new LiveState(this.memory, left));
    const host: SessionOptions['host'] = (onFault) => Object.assign(line, { onFault });
    // It comes first, so that it sees the agent before an observer has changed anything.
    const extensions = [state, ...(options.extensions ?? [])];
    this.outcome = await start({ ...plan, notes, isInPlace: left !== undefined }, { ...options, extensions, host });
    return this.outcome;
  }

  /** What the prompt gets. `problem` is why the call was refused, if it was. */
  result(problem?: string): CallResult {
    this.state?.conclude(this.outcome);
    const memory = JSON.stringify(this.memory);
    if (problem !== undefined) return { memory, result: problem, errorcode: ['TCLRUN', 'REFUSED'] };
    // There is no outcome when --unless-finished has found nothing to do.
    const { status = 'finished', failure, exitCode } = this.outcome ?? {};
    if (status === 'finished' || status === 'paused') return { memory, result: status };
    if (failure) return { memory, result: failure.message, trace: failure.trace, errorcode: ['TCLRUN', 'FAILED'] };
    if (status === 'interrupted')
      return { memory, result: 'The script was interrupted.', errorcode: ['TCLRUN', 'INTERRUPTED'] };
    return {
      memory,
      result: `The script exited with code ${exitCode}.`,
      errorcode: ['TCLRUN', 'EXIT', String(exitCode)],
    };
  }

  private async toolFor({ host }: Request): Promise<Host> {
    const named = host?.endsWith(PROFILE_ENDING) ? resolve(host) : host;
    const tool = await toolOf(this.line.agent, this.executable, this.memory.host ?? named);
    if (named !== undefined && named !== tool.spec && named !== tool.name)
      throw new Refusal(`This console is set up for ${tool.spec} already. Leave out --host.`);
    return tool;
  }

  /** The console's part of a run, unless another process has taken the run further since. */
  private liveRun(run: StoredRun): LiveRun | undefined {
    const own = this.memory.runs.find(({ id, store }) => id === run.record.id && store === run.store.folder);
    return own?.newest === undefined || own.newest === run.lastCheckpoint()?.id ? own : undefined;
  }
}

function isUnfinished({ id, store }: LiveRun): boolean {
  try {
    return (findRun({ named: store }, id)?.record.status ?? 'finished') !== 'finished';
  } catch (error) {
    // The run, or its whole store, has been removed.
    if (error instanceof Refusal) return false;
    throw error;
  }
}
