import { EventEmitter } from 'node:events';
import { resolve } from 'node:path';
import { say } from '../cli/output.js';
import { formatBreakpoint, parseBreakpoint } from '../instrument/breakpoints.js';
import type { Plan } from '../plan/plan.js';
import { Refusal, REFUSED } from '../refusal.js';
import type { Outcome } from '../session/outcome.js';
import type { Breakpoint, Execution, ExecutionOptions, ExecutionState } from './api.js';
import { Debugger } from './debugger.js';
import type { Scope } from './frames.js';
import type { Halt } from './halt.js';
import { WHOLE } from './inspector.js';
import { badOption } from './options.js';
import { capturing, outputDrained } from './output.js';
import type { Point } from './points.js';
import type { Step } from './stepping.js';

function describe(point: Point): Breakpoint {
  return { id: point.id, location: formatBreakpoint(point), enabled: point.isEnabled, hits: point.hits };
}

/** The library front. */
export class LibraryExecution extends EventEmitter implements Execution {
  state: ExecutionState = { status: 'running', stack: [] };
  private readonly core: Debugger;
  private readonly ended: Promise<ExecutionState>;
  private onStopped?: (state: ExecutionState) => void;
  private stopped = this.nextStop();
  private isAwaited = false;

  constructor(
    plan: Promise<Plan>,
    private readonly options: ExecutionOptions,
    /** Relative files of breakpoints are also looked for beside it. */
    private script = '.',
  ) {
    super();
    this.core = new Debugger({
      stopsOnEntry: options.stopOnEntry ?? false,
      stopsOnError: options.stopOnError ?? false,
      leavesAt: ['to'],
      onHalt: (halt) => void this.announce(halt),
    });
    this.ended = this.run(plan).then(
      (each) => this.conclude(each),
      (error: Error) => this.refuse(error),
    );
    // The program learns of a refusal in other ways too, so it need not be waiting.
    this.ended.catch(() => {});
  }

  wait(): Promise<ExecutionState> {
    this.isAwaited = true;
    return this.state.status === 'stopped' ? this.stopped : Promise.race([this.ended, this.stopped]);
  }

  continue(value?: string): Promise<ExecutionState> {
    return this.go({ value });
  }

  async step(step: Step = 'in'): Promise<ExecutionState> {
    if (!['in', 'over', 'out'].includes(step))
      throw badOption(`There is no step '${step}'. Give 'in', 'over' or 'out'.`);
    return this.go({ step });
  }

  async stop(): Promise<ExecutionState> {
    this.isAwaited = true;
    if (this.state.status === 'running' || this.state.status === 'stopped') await this.core.leave();
    return this.ended;
  }

  async evaluate(script: string, frame = 0): Promise<string> {
    const { ok, result, trace } = await this.core.evaluate(this.scopeOf(frame), script);
    if (!ok) throw new Error(result, { cause: trace });
    return result;
  }

  async variables(frame = 0): Promise<Record<string, string | Record<string, string>>> {
    const scope = this.scopeOf(frame);
    return this.core.inspect(async (inspector) => {
      const found: [string, string | Record<string, string>][] = [];
      for (const { name, isArray, value } of await inspector.variables(scope, WHOLE)) {
        const elements = isArray ? await inspector.elements(scope, WHOLE, name, 0, WHOLE) : undefined;
        found.push([
          name,
          elements ? Object.fromEntries(elements.map((element) => [element.name, element.value])) : value,
        ]);
      }
      return Object.fromEntries(found);
    });
  }

  setBreakpoint(location: string): Breakpoint {
    const point = this.core.addBreakpoint(parseBreakpoint(location, resolve(this.script), this.options.cwd));
    this.core.breakpointsChanged();
    return describe(point);
  }

  toggleBreakpoint(id: number): Breakpoint {
    const point = this.core.points.find(id);
    this.core.points.enable(id, !point.isEnabled);
    this.core.breakpointsChanged();
    return describe(point);
  }

  removeBreakpoint(id: number): void {
    const point = this.core.points.find(id);
    this.core.points.remove((each) => each === point);
    this.core.breakpointsChanged();
  }

  breakpoints(): Breakpoint[] {
    return this.core.points.breakpoints.map(describe);
  }

  private async run(planned: Promise<Plan>): Promise<Outcome> {
    const { onOutput, onMessage = say } = this.options;
    const plan = await planned;
    this.script = plan.run.record.script;
    this.state = { ...this.state, run: plan.run.record.id };
    return this.core.run(plan, {
      reporter: { note: onMessage, error: onMessage },
      ...(onOutput && capturing(onOutput)),
    });
  }

  private refuse(error: Error): never {
    const code = error instanceof Refusal ? error.code : 'REFUSED';
    const { message } = error;
    this.state = {
      status: 'failed',
      run: this.state.run,
      stack: [],
      exitCode: REFUSED,
      error: { message, trace: '', code },
    };
    const isHeard = this.emit('end', this.state) || this.isAwaited;
    if (!isHeard) (this.options.onMessage ?? say)(message);
    throw error;
  }

  private conclude({ status, exitCode, failure }: Outcome): ExecutionState {
    this.state = {
      status,
      run: this.state.run,
      stack: [],
      exitCode,
      ...(failure && { error: { message: failure.message, trace: failure.trace } }),
    };
    this.emit('end', this.state);
    return this.state;
  }

  private async announce(halt: Halt): Promise<void> {
    await outputDrained();
    if (this.core.halt !== halt) return;
    const { reason, label, frames, failure } = halt;
    const stack = frames.map(({ call, source, line }) => ({ call, file: source?.path ?? null, line }));
    this.state = {
      status: 'stopped',
      run: this.state.run,
      reason,
      stack,
      ...(label && { label }),
      ...(failure && { error: { message: failure.message, trace: failure.trace } }),
    };
    this.onStopped?.(this.state);
    this.emit('stop', this.state);
  }

  private nextStop(): Promise<ExecutionState> {
    return new Promise((onStopped) => (this.onStopped = onStopped));
  }

  private async go(how: { step?: Step; value?: string }): Promise<ExecutionState> {
    this.scopeOf(0);
    this.state = { status: 'running', run: this.state.run, stack: [] };
    this.stopped = this.nextStop();
    const next = this.wait();
    await this.core.go(how);
    return next;
  }

  private scopeOf(frame: number): Scope {
    const { halt } = this.core;
    if (!halt || this.state.status !== 'stopped')
      throw new Refusal(`The script is not stopped: it is ${this.state.status}.`, { code: 'NOT_STOPPED' });
    if (!halt.frames[frame]) throw badOption(`There is no frame ${frame}. The stack has ${halt.frames.length}.`);
    return halt.frames[frame].scope;
  }
}
