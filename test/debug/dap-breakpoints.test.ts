import { rmSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { scratch, twoAtATime } from '../support/index.js';
import { editorOf, threadId } from './editor.js';
import { FLOW } from './support.js';

const check = twoAtATime(test);
const verified = (breakpoints) => breakpoints.map((each) => each.verified);

check('breakpoints follow their lines in a file that was saved, and removed ones stay removed', async () => {
  const { editor } = await editorOf(FLOW);
  const next = async (command = 'continue') => (await editor.stopAfter(() => editor.send(command, { threadId }))).at;
  await editor.breakAt({ line: 3 });
  await editor.stopAfter(() => editor.run({ program: 'main.tcl' }));
  editor.box.write({ 'main.tcl': `# new\n${FLOW.replace('return $y', 'return "$y"')}` });
  const answers = await editor.breakAt({ line: 5 }, { line: 8 });
  assert.equal(verified(answers), [false, true]);
  assert.match(answers[0].message, 'has changed');
  const { stackFrames } = await editor.stopAfter(() => editor.nextRequest({ threadId }));
  assert.equal([stackFrames[0].line, stackFrames[0].source.path, stackFrames[1].line], [4, undefined, 8]);
  assert.is((await editor.sourceRequest(stackFrames[0].source)).body.content, FLOW);
  assert.is(await next(), 'breakpoint 8 middle 2');
  await editor.breakAt();
  assert.is(await editor.exitAfter(() => editor.continueRequest({ threadId })), 0);
});

check('an editor stops where a caught error is raised, with its frame alive, and the script goes on', async () => {
  const script = 'proc ratio {n} {\n  set one 1\n  expr {$one / $n}\n}\nputs [catch {ratio 0} why]\nputs $why\n';
  const { editor } = await editorOf(script);
  await editor.setExceptionBreakpointsRequest({ filters: ['caught'] });
  const { at, text, stackFrames } = await editor.stopAfter(() => editor.run({ program: 'main.tcl' }));
  assert.equal([at, text, stackFrames.length], ['exception 3 ratio 0', 'divide by zero', 2]);
  assert.is((await editor.evaluate('$one')).result, '1');
  assert.is((await editor.exceptionInfoRequest({ threadId })).body.breakMode, 'always');
  assert.is(await editor.exitAfter(() => editor.continueRequest({ threadId })), 0);
  assert.is(editor.output.stdout, '1\ndivide by zero\n');
});

check('the breakpoints of a deleted file can be cleared', async () => {
  const { editor } = await editorOf(FLOW);
  await editor.breakAt({ line: 3 });
  await editor.stopAfter(() => editor.run({ program: 'main.tcl' }));
  rmSync(editor.box.path('main.tcl'));
  await editor.breakAt();
  assert.is(await editor.exitAfter(() => editor.continueRequest({ threadId })), 0);
});

check('a breakpoint is verified once its proc is defined or its file is loaded', async () => {
  const files = {
    'main.tcl': 'source lib.tcl\nlater\n',
    'lib.tcl': 'proc later {} {\n  set a 1\n}\n',
    'unused.tcl': 'a\n',
  };
  const { editor } = await editorOf(scratch(files));
  const changed = [];
  editor.on('breakpoint', ({ body }) => changed.push([body.breakpoint.id, body.breakpoint.verified]));
  await editor.stopAfter(() => editor.run({ program: 'main.tcl', stopOnEntry: true }));
  const onLine = async (name: string, line: number) =>
    (await editor.setBreakpointsRequest({ source: { path: editor.box.path(name) }, breakpoints: [{ line }] })).body
      .breakpoints;
  const onProcs = async () =>
    (await editor.setFunctionBreakpointsRequest({ breakpoints: [{ name: 'later' }, { name: 'never' }] })).body
      .breakpoints;
  const all = [...(await onLine('lib.tcl', 2)), ...(await onLine('unused.tcl', 1)), ...(await onProcs())];
  assert.equal(verified(all), [false, false, false, false]);
  await editor.stopAfter(() => editor.continueRequest({ threadId }));
  assert.equal(changed, [
    [all[0].id, true],
    [all[2].id, true],
  ]);
  assert.equal(verified(await onProcs()), [true, false]);
  await editor.disconnectRequest();
});

check('data breakpoints stop at changes of locals and elements, under their conditions', async () => {
  const script = `array set slack {data[0] 0 clk 0}
proc work {} {
  set total 0
  foreach n {1 2 3} {
    incr total $n
    set ::slack(clk) $n
  }
}
work
foreach n {1 2} {set {slack(data[0])} $n}
puts end
`;
  const { editor } = await editorOf(script);
  await editor.breakAt({ line: 4 });
  await editor.stopAfter(() => editor.run({ program: 'main.tcl' }));
  const idOf = async (container, name: string) =>
    (await editor.send('dataBreakpointInfo', { variablesReference: container.variablesReference, name })).body.dataId;
  const set = async (...breakpoints) => (await editor.send('setDataBreakpoints', { breakpoints })).body.breakpoints;
  const next = () => editor.stopAfter(() => editor.continueRequest({ threadId }));
  const local = { dataId: await idOf(await editor.find('Locals'), 'total'), condition: '$total > 1' };
  const element = { dataId: await idOf(await editor.find('Globals', 'slack'), 'data[0]') };
  const [{ id }] = await set(local);
  const first = await next();
  assert.equal(
    [first.reason, first.text, first.hitBreakpointIds],
    ['data breakpoint', 'total changed from 1 to 3', [id]],
  );
  assert.equal(verified(await set(local, element, { dataId: 'unknown' })), [true, true, false]);
  assert.is((await next()).text, 'total changed from 3 to 6');
  const [{ body }, last] = await Promise.all([editor.waitForEvent('breakpoint'), next()]);
  assert.equal([body.breakpoint.id, body.breakpoint.verified], [id, false]);
  assert.is(last.text, '::slack(data[0]) changed from 0 to 1');
  await set();
  assert.is(await editor.exitAfter(() => editor.continueRequest({ threadId })), 0);
});

test.run();
