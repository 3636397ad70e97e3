import { existsSync, realpathSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { Writable } from 'node:stream';
import {
  ContinuedEvent,
  DebugSession,
  Event,
  Handles,
  InitializedEvent,
  OutputEvent,
  Response,
  TerminatedEvent,
} from '@vscode/debugadapter';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Plan } from '../../plan/plan.js';
import { Refusal, REFUSED } from '../../refusal.js';
import { abridge } from '../../visible.js';
import { keptLine } from '../bodies.js';
import { Debugger } from '../debugger.js';
import { type DebugFrame, GLOBAL_SCOPE, type Scope } from '../frames.js';
import type { Halt } from '../halt.js';
import { capturing, outputDrained } from '../output.js';
import { possibleLines } from '../points.js';
import type { Step } from '../stepping.js';
import { describeChange } from '../terminal/display.js';
import { EditorBreakpoints } from './breakpoints.js';
import { DataBreakpoints } from './data-breakpoints.js';
import { folderOf, type LaunchArguments, planLaunch } from './launch.js';
import { EditorPaths } from './paths.js';
import { VariableView } from './variables.js';

const THREAD = 1;
/** How long a script may take to reach a place where it can be saved, once the editor has gone. */
const LEAVING_MILLISECONDS = 10_000;
/** How often a running script is looked at for breakpoints that it has bound. */
const BINDING_MILLISECONDS = 200;

const CAPABILITIES: Dap.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsFunctionBreakpoints: true,
  supportsConditionalBreakpoints: true,
  supportsHitConditionalBreakpoints: true,
  supportsLogPoints: true,
  supportsBreakpointLocationsRequest: true,
  supportsStepBack: true,
  supportsRestartFrame: true,
  supportsSetVariable: true,
  supportsEvaluateForHovers: true,
  supportsExceptionInfoRequest: true,
  supportsTerminateRequest: true,
  supportsDataBreakpoints: true,
  supportsClipboardContext: true,
  supportsCompletionsRequest: true,
  completionTriggerCharacters: ['$', ':', '(', '['],
  exceptionBreakpointFilters: [
    { filter: 'uncaught', label: 'Uncaught errors', default: true },
    { filter: 'caught', label: 'Caught errors', description: 'Stops wherever an error is raised.' },
  ],
};

const REASONS: Partial<Record<Halt['reason'], string>> = {
  bp: 'breakpoint',
  interrupt: 'pause',
  error: 'exception',
  raise: 'exception',
  back: 'step',
  watch: 'data breakpoint',
};

/** The editor front: the Debug Adapter Protocol. */
export class Adapter extends DebugSession {
  private readonly core = new Debugger({
    stopsOnEntry: false,
    stopsOnError: true,
    stopsOnRaise: false,
    onHalt: (halt) => void this.announce(halt),
  });
  private readonly view = new VariableView(this.core);
  private readonly breakpoints = new EditorBreakpoints(this.core);
  private readonly dataBreakpoints = new DataBreakpoints(this.core);
  private readonly texts = new Handles<string>();
  private readonly paths = new EditorPaths();
  private planned?: Promise<Plan>;
  private ended?: Promise<void>;
  private isConfigured = false;

  /** Each gives the body of its response. */
  private readonly handlers: Record<string, (args: never) => unknown> = {
    launch: (args: LaunchArguments) => this.launch(args),
    configurationDone: () => {
      this.isConfigured = true;
      this.begin();
    },
    setBreakpoints: ({ source, breakpoints = [] }: Dap.SetBreakpointsArguments) => {
      const path = source.path && this.convertClientPathToDebugger(source.path);
      if (path) this.paths.note(path);
      const answers = this.breakpoints.setOnLines(
        path,
        breakpoints.map((each) => ({ ...each, line: this.convertClientLineToDebugger(each.line) })),
      );
      return { breakpoints: answers.map((each) => this.withClientLine(each)) };
    },
    setFunctionBreakpoints: async ({ breakpoints }: Dap.SetFunctionBreakpointsArguments) => ({
      breakpoints: await this.breakpoints.setOnProcs(breakpoints),
    }),
    dataBreakpointInfo: (args: Dap.DataBreakpointInfoArguments) => this.offerDataBreakpoint(args),
    setDataBreakpoints: async ({ breakpoints }: Dap.SetDataBreakpointsArguments) => ({
      breakpoints: await this.dataBreakpoints.replace(breakpoints),
    }),
    setExceptionBreakpoints: ({ filters }: Dap.SetExceptionBreakpointsArguments) =>
      void Object.assign(this.core.options, {
        stopsOnError: filters.includes('uncaught'),
        stopsOnRaise: filters.includes('caught'),
      }),
    breakpointLocations: ({ source, line, endLine = line }: Dap.BreakpointLocationsArguments) => {
      const lines = source.path
        ? possibleLines(this.convertClientPathToDebugger(source.path)).map((each) =>
            this.convertDebuggerLineToClient(each),
          )
        : [];
      return { breakpoints: lines.filter((each) => each >= line && each <= endLine).map((each) => ({ line: each })) };
    },
    threads: () => ({ threads: [{ id: THREAD, name: 'main' }] }),
    continue: () => this.core.go().then(() => ({ allThreadsContinued: true })),
    next: () => this.step('over'),
    stepIn: () => this.step('in'),
    stepOut: () => this.step('out'),
    stepBack: () => this.core.back(),
    reverseContinue: () => this.core.back(true),
    restartFrame: () => this.recover('retry'),
    // The protocol has no request for these two, so an editor may send them by name.
    retry: () => this.recover('retry'),
    skip: ({ value }: { value?: unknown }) => this.recover('skip', typeof value === 'string' ? value : ''),
    pause: () => this.core.interrupt(),
    stackTrace: ({ startFrame = 0, levels }: Dap.StackTraceArguments) => {
      const frames = this.halt().frames.map((frame, index) => this.present(frame, index + 1));
      return {
        stackFrames: frames.slice(startFrame, levels ? startFrame + levels : undefined),
        totalFrames: frames.length,
      };
    },
    source: ({ sourceReference }: Dap.SourceArguments) => ({ content: this.texts.get(sourceReference, '') }),
    scopes: async ({ frameId }: Dap.ScopesArguments) => ({ scopes: await this.view.scopes(this.frame(frameId).scope) }),
    variables: async (args: Dap.VariablesArguments) => ({ variables: await this.view.variables(args) }),
    setVariable: (args: Dap.SetVariableArguments) => this.view.set(args),
    evaluate: (args: Dap.EvaluateArguments) => this.evaluate(args),
    completions: async (args: Dap.CompletionsArguments) => ({ targets: await this.complete(args) }),
    exceptionInfo: () => {
      const { failure, raised } = this.halt();
      const { message = raised, trace } = failure ?? {};
      return {
        exceptionId: 'error',
        breakMode: failure ? 'unhandled' : 'always',
        description: message,
        details: { message, stackTrace: trace },
      };
    },
    terminate: () => this.leave(),
    disconnect: () => this.leave().then(() => void setImmediate(() => this.shutdown())),
  };

  /**
   * `store` is for a launch that names none. `connection` leads to the editor. If it is not standard output, this
   * process runs in the editor's terminal, and the script gets its standard streams.
   */
  constructor(
    protected readonly store?: string,
    private readonly connection: Writable = process.stdout,
  ) {
    super();
    this.setDebuggerLinesStartAt1(true);
    this.setDebuggerColumnsStartAt1(true);
  }

  protected get isLaunched(): boolean {
    return this.planned !== undefined;
  }

  /** The editor has gone, or a signal has come. */
  override shutdown(): void {
    void this.leave().then(() => this.connection.write('', () => process.exit(0)));
  }

  /** Ctrl-C in the script's terminal pauses it. */
  interrupt(): void {
    if (!this.ended || this.core.halt) return;
    this.core.session.shutdown.noteSignal('SIGINT');
    this.core.interrupt();
  }

  protected override initializeRequest(response: Dap.InitializeResponse): void {
    this.sendResponse({ ...response, body: CAPABILITIES });
    this.sendEvent(new InitializedEvent());
  }

  protected override dispatchRequest(request: Dap.Request): void {
    if (request.command === 'initialize')
      super.dispatchRequest({ ...request, arguments: { pathFormat: 'path', ...request.arguments } });
    else void this.answer(request);
  }

  private async answer(request: Dap.Request): Promise<void> {
    const { command } = request;
    try {
      const handler = Object.hasOwn(this.handlers, command) ? this.handlers[command] : undefined;
      if (!handler) throw new Refusal(`tclrun does not support the request ${command}.`);
      this.sendResponse({
        ...new Response(request),
        body: await handler((request.arguments ?? {}) as never),
      });
    } catch (error) {
      this.refuse(request, error as Error);
    }
  }

  protected refuse(request: Dap.Request, { message }: Error): void {
    const showUser = request.command === 'launch';
    const error = { id: REFUSED, format: '{_message}', variables: { _message: message }, showUser };
    this.sendResponse({ ...new Response(request, message), body: { error } });
  }

  private async launch(launch: LaunchArguments): Promise<void> {
    if (this.isLaunched) throw new Refusal('This adapter has a run already.');
    const { options } = this.core;
    options.stopsOnEntry = !launch.noDebug && (launch.stopOnEntry ?? Boolean(launch.run));
    options.stopsOnError &&= !launch.noDebug;
    this.core.points.areOff = launch.noDebug ?? false;
    if (typeof launch.program === 'string') this.paths.note(resolve(folderOf(launch), launch.program));
    const planned = planLaunch({ store: this.store, ...launch });
    this.planned = planned;
    const { run } = await planned.catch((error) => {
      this.planned = undefined;
      throw error;
    });
    const { script } = run.record;
    this.breakpoints.program = existsSync(script) ? realpathSync.native(script) : script;
    if (this.isConfigured) this.begin();
  }

  private begin(): void {
    this.ended ??= this.planned?.then(
      (plan) => this.follow(plan),
      () => void (this.ended = undefined),
    );
  }

  private async follow(plan: Plan): Promise<void> {
    const tell = (text: string): void => this.sendEvent(new OutputEvent(`${text}\n`, 'console'));
    const options = {
      reporter: { note: tell, error: tell },
      ...(this.connection === process.stdout &&
        capturing((text, stream) => this.sendEvent(new OutputEvent(text, stream)))),
    };
    const timer = setInterval(() => this.updateBreakpoints(), BINDING_MILLISECONDS);
    const { exitCode } = await this.core.run(plan, options).catch((error: Error) => {
      tell(`tclrun: ${error.message}`);
      return { exitCode: REFUSED };
    });
    clearInterval(timer);
    this.updateBreakpoints();
    this.sendEvent(new Event('exited', { exitCode }));
    this.sendEvent(new TerminatedEvent());
  }

  private async leave(): Promise<void> {
    const timer = setTimeout(() => this.core.kill(), LEAVING_MILLISECONDS);
    // It may be ending already.
    this.core.leave().catch(() => {});
    this.begin();
    await this.ended;
    clearTimeout(timer);
  }

  private step(step: Step): Promise<void> {
    return this.core.go({ step });
  }

  private async recover(how: 'retry' | 'skip', value?: string): Promise<void> {
    await this.core.recover(how, value);
    this.sendEvent(new ContinuedEvent(THREAD, true));
  }

  /** At an error, the editor's console takes `retry` and `skip` as the terminal's prompt does. */
  private async evaluate(args: Dap.EvaluateArguments): Promise<unknown> {
    const word = args.context === 'repl' && this.core.halt?.failure ? args.expression.trim() : undefined;
    if (word !== 'retry' && word !== 'skip') return this.view.evaluate(this.scopeOf(args.frameId), args);
    await this.recover(word);
    return { result: '', variablesReference: 0 };
  }

  private withClientLine(breakpoint: Dap.Breakpoint): Dap.Breakpoint {
    return { ...breakpoint, line: breakpoint.line && this.convertDebuggerLineToClient(breakpoint.line) };
  }

  private updateBreakpoints(): void {
    for (const changed of [...this.breakpoints.changes(), ...this.dataBreakpoints.changes()])
      this.sendEvent(new Event('breakpoint', { reason: 'changed', breakpoint: this.withClientLine(changed) }));
  }

  private async offerDataBreakpoint(args: Dap.DataBreakpointInfoArguments): Promise<unknown> {
    const { variablesReference, name, frameId } = args;
    if (variablesReference) {
      const { scope, place } = await this.view.locate(variablesReference, name);
      return this.dataBreakpoints.offer(scope, place);
    }
    const scope = this.scopeOf(frameId);
    const variable = await this.core.inspect((inspector) => inspector.nameIn(scope, name));
    return this.dataBreakpoints.offer(scope, variable === undefined ? undefined : { variable });
  }

  private async complete({ frameId, text, line, column }: Dap.CompletionsArguments): Promise<Dap.CompletionItem[]> {
    if (!this.core.halt) return [];
    const row = line === undefined ? 0 : this.convertClientLineToDebugger(line) - 1;
    const before = (text.split('\n')[row] ?? '').slice(0, this.convertClientColumnToDebugger(column) - 1);
    const scope = this.scopeOf(frameId);
    const { word, names, isCommand } = await this.core.inspect((inspector) => inspector.complete(scope, before));
    const start = this.convertDebuggerColumnToClient(before.length - word.length + 1);
    return names.map((label) => ({
      label,
      type: label.endsWith('::') ? 'module' : isCommand ? 'function' : 'variable',
      start,
      length: word.length,
    }));
  }

  private async announce({ reason, label, breakpoints = [], changes = [], failure, raised }: Halt): Promise<void> {
    this.view.reset();
    await this.breakpoints.lookForProcs();
    this.updateBreakpoints();
    await outputDrained();
    const why =
      breakpoints.length > 0 && breakpoints.every(({ proc }) => proc)
        ? 'function breakpoint'
        : (REASONS[reason] ?? reason);
    const text = failure?.message ?? raised ?? label ?? (changes.map(describeChange).join('; ') || undefined);
    this.sendEvent(
      new Event('stopped', {
        reason: why,
        threadId: THREAD,
        allThreadsStopped: true,
        text,
        hitBreakpointIds: [...breakpoints, ...changes].map(({ id }) => id),
      }),
    );
  }

  private halt(): Halt {
    if (!this.core.halt) throw new Refusal('The script is not stopped.');
    return this.core.halt;
  }

  /** With no frame, the protocol means the global scope. */
  private scopeOf(frameId: number | undefined): Scope {
    const { scope } = this.frame(frameId);
    return frameId === undefined ? GLOBAL_SCOPE : scope;
  }

  private frame(id = 1): DebugFrame {
    const frame = this.halt().frames[id - 1];
    if (!frame) throw new Refusal(`There is no frame ${id}.`);
    return frame;
  }

  private present({ call, source, line }: DebugFrame, id: number): Dap.StackFrame {
    // After an edit, the file is shown as long as it still has the line. Otherwise the text that runs is.
    const edit = this.core.editOf(source);
    const lineInFile = edit ? keptLine(line, edit) : line;
    const name = source?.path ? `${basename(source.path)} (as it was loaded)` : 'generated code';
    const shown =
      source?.path && lineInFile
        ? { name: basename(source.path), path: this.convertDebuggerPathToClient(this.paths.shown(source.path)) }
        : source && { name, sourceReference: this.texts.create(source.text) };
    return {
      id,
      name: abridge(call, 100),
      source: shown,
      line: this.convertDebuggerLineToClient(lineInFile ?? line),
      column: this.convertDebuggerColumnToClient(1),
    };
  }
}
