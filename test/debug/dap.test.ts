import { readFileSync, symlinkSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { PROJECT, scratch, twoAtATime } from '../support/index.js';
import { editorOf, failure, pairs, threadId } from './editor.js';
import { FLOW } from './support.js';

const check = twoAtATime(test);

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

check('a file keeps the path by which the editor knows it', async () => {
  const { editor } = await editorOf(scratch({ 'real/main.tcl': FLOW }));
  symlinkSync('real', editor.box.path('link'));
  const path = editor.box.path('link/main.tcl');
  const { stackFrames } = await editor.stopAfter(() => editor.run({ program: path, stopOnEntry: true }));
  assert.is(stackFrames[0].source.path, path);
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
