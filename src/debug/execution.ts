import { EventEmitter } from 'node:events';
import { resolve } from 'node:path';
import { say } from '../cli/output.js';
import { formatBreakpoint, parseBreakpoint } from '../instrument/breakpoints.js';
import type { Request } from '../plan/index.js';
import type { Plan } from '../plan/plan.js';
import type { Setting } from '../plan/settings.js';
import { Refusal } from '../refusal.js';
import type { Outcome } from '../session/outcome.js';
import { quote } from '../tcl/list.js';
import type { Breakpoint, Execution, ExecutionOptions, ExecutionState } from './api.js';
import { Debugger } from './debugger.js';
import type { Scope } from './frames.js';
import type { Halt } from './halt.js';
import { capturing, outputDrained } from './output.js';
import type { Point } from './points.js';
import type { Step } from './stepping.js';

const WHOLE = 2 ** 30;

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function textOf(name: string, value: unknown): string {
  if (Array.isArray(value)) return value.map((each) => quote(textOf(name, each))).join(' ');
  if (['string', 'number', 'bigint', 'boolean'].includes(typeof value)) return String(value);
  throw new Refusal(`The value of ${name} has no form in Tcl. Give a string, a number, a boolean or a list of those.`);
}

function settingsOf(variables: unknown): Setting[] {
  if (!isRecord(variables)) throw new Refusal('"variables" must be an object of names and values.');
  const flat = Object.entries(variables).flatMap(([name, value]) =>
    isRecord(value)
      ? Object.entries(value).map(([key, each]) => [`${name}(${key})`, each] as const)
      : [[name, value] as const],
  );
  return flat.map(([name, value]) => [name, textOf(name, value)]);
}

export function requestOf({ variables = {}, init, host, store = process.env.TCLRUN_STORE }: ExecutionOptions): Request {
  return { init, host, store, settings: settingsOf(variables) };
}

function describe(point: Point): Breakpoint {
  return { id: point.id, location: formatBreakpoint(point), enabled: point.isEnabled, hits: point.hits };
}

/** The library front. */
export class LibraryExecution extends EventEmitter implements Execution {
  state: ExecutionState = { status: 'running', stack: [] };
  private readonly core: Debugger;
  private readonly ended: Promise<ExecutionState>;
  private stopped!: Promise<ExecutionState>;
  private onStopped!: (state: ExecutionState) => void;

  constructor(
    plan: Promise<Plan>,
    options: ExecutionOptions,
    /** Relative files of breakpoints are also looked for beside it. */
    private script = '.',
  ) {
    super();
    this.core = new Debugger({
      stopsOnEntry: options.stopOnEntry ?? false,
      stopsOnError: options.stopOnError ?? false,
      onHalt: (halt) => void this.announce(halt),
    });
    this.expectStop();
    this.ended = this.run(plan, options);
    // Whoever waits gets the refusal.
    this.ended.catch(() => (this.state = { ...this.state, status: 'failed', stack: [] }));
  }

  wait(): Promise<ExecutionState> {
    return this.state.status === 'stopped' ? this.stopped : Promise.race([this.ended, this.stopped]);
  }

  continue(value?: string): Promise<ExecutionState> {
    return this.go({ value });
  }

  async step(step: Step = 'in'): Promise<ExecutionState> {
    if (!['in', 'over', 'out'].includes(step))
      throw new Refusal(`There is no step '${step}'. Give 'in', 'over' or 'out'.`);
    return this.go({ step });
  }

  async stop(): Promise<ExecutionState> {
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
    const point = this.core.addBreakpoint(parseBreakpoint(location, resolve(this.script)));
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

  private async run(planned: Promise<Plan>, { onOutput, onMessage = say }: ExecutionOptions): Promise<ExecutionState> {
    const plan = await planned;
    this.script = plan.run.record.script;
    this.state = { ...this.state, run: plan.run.record.id };
    const outcome = await this.core.run(plan, {
      reporter: { note: onMessage, error: onMessage },
      ...(onOutput && capturing(onOutput)),
    });
    return this.conclude(outcome);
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
    this.onStopped(this.state);
    this.emit('stop', this.state);
  }

  private expectStop(): void {
    this.stopped = new Promise((onStopped) => (this.onStopped = onStopped));
  }

  private async go(how: { step?: Step; value?: string }): Promise<ExecutionState> {
    this.scopeOf(0);
    this.state = { status: 'running', run: this.state.run, stack: [] };
    this.expectStop();
    const next = this.wait();
    await this.core.go(how);
    return next;
  }

  private scopeOf(frame: number): Scope {
    const { halt } = this.core;
    if (!halt || this.state.status !== 'stopped')
      throw new Refusal(`The script is not stopped: it is ${this.state.status}.`);
    if (!halt.frames[frame]) throw new Refusal(`There is no frame ${frame}. The stack has ${halt.frames.length}.`);
    return halt.frames[frame].scope;
  }
}
