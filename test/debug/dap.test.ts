import { DebugClient } from '@vscode/debugadapter-testsupport';
import { readFileSync, symlinkSync } from 'node:fs';
import { execa } from 'execa';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { CLI, PROJECT, type Scratch, scratch, twoAtATime } from '../support/index.js';
import { FLOW } from './support.js';

const check = twoAtATime(test);
const threadId = 1;

class Editor extends DebugClient {
  output = { stdout: '', stderr: '', console: '' };

  constructor(readonly box: Scratch) {
    super(process.execPath, CLI, 'tclrun');
    this.defaultTimeout = 30_000;
    this.on('output', ({ body }) => (this.output[body.category] += body.output));
  }

  /** The client cannot give its adapter an argument, so this starts it. */
  async open() {
    const adapter = execa(CLI, ['dap'], {
      cwd: this.box.folder,
      env: { TCLRUN_STORE: undefined },
      reject: false,
      buffer: false,
      timeout: 60_000,
    });
    this.connect(adapter.stdout, adapter.stdin);
    await Promise.all([this.waitForEvent('initialized'), this.initializeRequest()]);
    return { adapter };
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

  async children(variablesReference: number) {
    return (await this.variablesRequest({ variablesReference })).body.variables;
  }

  async locals(frameId: number) {
    const [{ variablesReference }] = (await this.scopesRequest({ frameId })).body.scopes;
    return { variablesReference, variables: await this.children(variablesReference) };
  }
}

async function editorOf(script: string | Scratch) {
  const editor = new Editor(typeof script === 'string' ? scratch({ 'main.tcl': script }) : script);
  return { editor, ...(await editor.open()) };
}

const pairs = (variables) => variables.map(({ name, value }) => `${name}=${value}`);
const failure = (request: Promise<unknown>) =>
  request.then(
    () => 'no error',
    (error) => error.message,
  );

check('disconnects three frames deep, and a new adapter finishes the run', async () => {
  const { editor, adapter } = await editorOf(FLOW);
  assert.equal(
    (await editor.breakAt({ line: 3 }, { line: 99 })).map(({ verified }) => verified),
    [true, false],
  );
  const { at, stackFrames } = await editor.stopAfter(() => editor.run({ program: 'main.tcl' }));
  assert.is(at, 'breakpoint 3 inner 1');
  assert.equal(
    stackFrames.map(({ line }) => line),
    [3, 7, 12, 16],
  );
  assert.is(stackFrames[0].source.path, editor.box.path('main.tcl'));
  const { variablesReference, variables } = await editor.locals(stackFrames[0].id);
  assert.equal(pairs(variables), ['seen=array of 2', 'x=1']);
  await editor.setVariableRequest({ variablesReference: variables[0].variablesReference, name: 'a', value: '[x] $y' });
  assert.equal(pairs(await editor.children(variables[0].variablesReference)), ['a=[x] $y', 'b=2']);
  await editor.setVariableRequest({ variablesReference, name: 'x', value: '10' });
  const evaluate = async (expression, context = 'repl') =>
    (await editor.evaluateRequest({ expression, context, frameId: stackFrames[2].id })).body.result;
  assert.equal(
    await Promise.all([evaluate('llength $items'), evaluate('$item + 1', 'watch'), evaluate('item', 'hover')]),
    ['3', '2', '1'],
  );
  assert.match(await failure(evaluate('exit', 'hover')), 'no such variable');
  await editor.disconnectRequest();
  assert.is((await adapter).exitCode, 0);
  const [{ id, status }] = (await editor.box.json(['status'])).runs;
  assert.is(status, 'paused');

  const { editor: next } = await editorOf(editor.box);
  assert.is((await next.stopAfter(() => next.run({ run: id }))).at, 'entry 3 inner 1');
  assert.is(await next.exitAfter(() => next.continueRequest({ threadId })), 0);
  assert.is(next.output.stdout, 'total 30\n');
});

check('refuses a mistyped launch, and evaluates globally when no frame is given', async () => {
  const { editor } = await editorOf('proc f {x} {\n  puts $x\n}\nf local\n');
  assert.is(await failure(editor.launchRequest({ program: 'main.tcl', cwd: 5 })), '"cwd" must be a string.');
  await editor.breakAt({ line: 2 });
  await editor.stopAfter(() => editor.run({ program: 'main.tcl', variables: { x: ['glo', 'bal'] } }));
  assert.is((await editor.evaluateRequest({ expression: 'set x' })).body.result, 'glo bal');
  await editor.disconnectRequest();
});

check('steps forwards and back', async () => {
  const { editor } = await editorOf(FLOW);
  const { breakpoints } = (
    await editor.send('breakpointLocations', { source: { path: editor.box.path('main.tcl') }, line: 3, endLine: 7 })
  ).body;
  assert.equal(
    breakpoints.map(({ line }) => line),
    [3, 4, 6, 7],
  );
  await editor.setFunctionBreakpointsRequest({ breakpoints: [{ name: 'middle', condition: '$x == 2' }] });
  const stops = [await editor.stopAfter(() => editor.run({ program: 'main.tcl', stopOnEntry: true }))];
  for (const command of ['continue', 'stepIn', 'next', 'stepBack', 'stepOut', 'reverseContinue'])
    stops.push(await editor.stopAfter(() => editor.send(command, { threadId })));
  assert.equal(
    stops.map(({ at }) => at),
    [
      'entry 1 source main.tcl',
      'function breakpoint 7 middle 2',
      'step 2 inner 2',
      'step 3 inner 2',
      'step 2 inner 2',
      'step 12 outer {1 2 3}',
      'step 7 middle 2',
    ],
  );
  assert.is(await editor.exitAfter(() => editor.continueRequest({ threadId })), 0);
  assert.is(editor.output.stdout, 'total 12\n');
});

check('log points and hit counts', async () => {
  const { editor } = await editorOf(FLOW);
  await editor.breakAt({ line: 4, logMessage: '[$x] is {x}, and {$y + 1}' }, { line: 7, hitCondition: '3' });
  assert.is((await editor.stopAfter(() => editor.run({ program: 'main.tcl' }))).at, 'breakpoint 7 middle 3');
  assert.is(editor.output.console, '[$x] is 1, and 3\n[$x] is 2, and 5\n');
  await editor.disconnectRequest();
});

check('pauses a loop, takes a breakpoint while it runs, and stops on an error', async () => {
  const { editor } = await editorOf(
    'proc spin {} {\n  while {![info exists stop]} {\n    incr n\n  }\n  error "bad $::argv"\n}\nputs go\nspin\n',
  );
  await Promise.all([editor.waitForEvent('output'), editor.run({ program: 'main.tcl', args: ['luck'] })]);
  assert.match((await editor.stopAfter(() => editor.pauseRequest({ threadId }))).at, /^pause/);
  await editor.continueRequest({ threadId });
  assert.is((await editor.stopAfter(() => editor.breakAt({ line: 3 }))).at, 'breakpoint 3 spin');
  await editor.evaluateRequest({ expression: 'set stop 1; set n 0', context: 'repl', frameId: 1 });
  const { at, text, stackFrames } = await editor.stopAfter(() => editor.continueRequest({ threadId }));
  assert.equal([at, text], ['exception 5 spin', 'bad luck']);
  assert.equal(pairs((await editor.locals(stackFrames[0].id)).variables), ['n=1', 'stop=1']);
  assert.match((await editor.exceptionInfoRequest({ threadId })).body.details.stackTrace, '(procedure "spin" line 5)');
  assert.is(await editor.exitAfter(() => editor.continueRequest({ threadId })), 1);
  assert.match(editor.output.stderr, /^bad luck\n/);
});

check('refuses a bad launch, and saves when the editor dies', async () => {
  const { editor, adapter } = await editorOf(FLOW);
  assert.match(await failure(editor.launchRequest({})), '"program"');
  assert.match(await failure(editor.launchRequest({ program: 'absent.tcl' })), 'absent.tcl');
  await editor.stopAfter(() => editor.run({ program: 'main.tcl', stopOnEntry: true }));
  adapter.stdin.end();
  await adapter;
  assert.is((await editor.box.json(['status'])).runs[0].status, 'paused');
});

check('a launch without debugging passes the breakpoints', async () => {
  const { editor } = await editorOf(FLOW);
  await editor.breakAt({ line: 3 });
  assert.is(await editor.exitAfter(() => editor.run({ program: 'main.tcl', noDebug: true })), 0);
  assert.is(editor.output.stdout, 'total 12\n');
});

check('a file keeps the path by which the editor knows it, and an edited one takes no new breakpoints', async () => {
  const { editor } = await editorOf(scratch({ 'real/main.tcl': FLOW }));
  symlinkSync('real', editor.box.path('link'));
  const path = editor.box.path('link/main.tcl');
  const { stackFrames } = await editor.stopAfter(() => editor.run({ program: path, stopOnEntry: true }));
  assert.is(stackFrames[0].source.path, path);
  editor.box.write({ 'real/main.tcl': `# new\n${FLOW}` });
  const [{ verified, message }] = (await editor.setBreakpointsRequest({ source: { path }, breakpoints: [{ line: 3 }] }))
    .body.breakpoints;
  assert.is(verified, false);
  assert.match(message, 'has changed');
  await editor.disconnectRequest();
});

test('the extension offers the launch arguments that the adapter takes', () => {
  const [offered] = JSON.parse(readFileSync(`${PROJECT}/editors/vscode/package.json`, 'utf8')).contributes.debuggers;
  const taken = [...readFileSync(`${PROJECT}/src/debug/dap/launch.ts`, 'utf8').matchAll(/^ {2}(\w+)\?:/gm)].map(
    ([, name]) => name,
  );
  assert.equal([...Object.keys(offered.configurationAttributes.launch.properties), 'noDebug'], taken);
});

test.run();
