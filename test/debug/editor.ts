import { DebugClient } from '@vscode/debugadapter-testsupport';
import { execa } from 'execa';
import { CLI, type Scratch, scratch } from '../support/index.js';

export const threadId = 1;

class Editor extends DebugClient {
  output = { stdout: '', stderr: '', console: '' };

  constructor(readonly box: Scratch) {
    super(process.execPath, CLI, 'tclrun');
    this.defaultTimeout = 30_000;
    this.on('output', ({ body }) => (this.output[body.category] += body.output));
  }

  /** The client cannot give its adapter an argument, so this starts it. */
  async open(env) {
    const adapter = execa(CLI, ['dap'], {
      cwd: this.box.folder,
      env: { TCLRUN_STORE: undefined, ...env },
      reject: false,
      buffer: false,
      timeout: 60_000,
    });
    this.connect(adapter.stdout, adapter.stdin);
    await Promise.all([
      this.waitForEvent('initialized'),
      this.initializeRequest({
        adapterID: 'tclrun',
        linesStartAt1: true,
        columnsStartAt1: true,
        supportsRunInTerminalRequest: true,
      }),
    ]);
    return { adapter };
  }

  /** The client knows nothing of the requests that an adapter makes, so they become events. */
  dispatch(text: string) {
    const message = JSON.parse(text);
    if (message.type === 'request') this.emit(message.command, message);
    else super.dispatch(text);
  }

  answer({ seq, command }, fields: object) {
    const text = JSON.stringify({ type: 'response', seq: 0, request_seq: seq, command, body: {}, ...fields });
    this.outputStream.write(`Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`);
  }

  /** Follows names down from a scope of the innermost frame. */
  async find(scopeName: string, ...names: string[]) {
    let found = (await this.scopesRequest({ frameId: 1 })).body.scopes.find(({ name }) => name === scopeName);
    for (const wanted of names)
      found = (await this.children(found.variablesReference)).find(({ name }) => name === wanted);
    return found;
  }

  /** Makes a request, and returns the stop that follows. */
  async stopAfter(request: () => Promise<unknown>) {
    const [{ body }] = await Promise.all([this.waitForEvent('stopped'), request()]);
    const { stackFrames } = (await this.stackTraceRequest({ threadId })).body;
    return { ...body, stackFrames, at: `${body.reason} ${stackFrames[0].line} ${stackFrames[0].name}` };
  }

  async exitAfter(request: () => Promise<unknown>) {
    const [{ body }] = await Promise.all([this.waitForEvent('exited'), this.waitForEvent('terminated'), request()]);
    await this.disconnectRequest();
    return body.exitCode;
  }

  async run(launch: object) {
    await this.launchRequest(launch);
    await this.configurationDoneRequest();
  }

  async breakAt(...breakpoints: { line: number }[]) {
    return (await this.setBreakpointsRequest({ source: { path: this.box.path('main.tcl') }, breakpoints })).body
      .breakpoints;
  }

  async evaluate(expression: string, context = 'watch', frameId = 1) {
    return (await this.evaluateRequest({ expression, context, frameId })).body;
  }

  async children(variablesReference: number) {
    return (await this.variablesRequest({ variablesReference })).body.variables;
  }

  async locals(frameId: number) {
    const [{ variablesReference }] = (await this.scopesRequest({ frameId })).body.scopes;
    return { variablesReference, variables: await this.children(variablesReference) };
  }
}

export async function editorOf(script: string | Scratch, env = {}) {
  const editor = new Editor(typeof script === 'string' ? scratch({ 'main.tcl': script }) : script);
  return { editor, ...(await editor.open(env)) };
}

export const pairs = (variables) => variables.map(({ name, value }) => `${name}=${value}`);
export const failure = (request: Promise<unknown>) =>
  request.then(
    () => 'no error',
    (error) => error.message,
  );
