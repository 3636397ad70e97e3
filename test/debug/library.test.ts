import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { findProgram } from '../../src/hosts/programs.js';
import { breakpointLines, resume, runFile, runString, splitScript } from '../../src/index.js';
import { PROJECT, scratch } from '../support/index.js';
import { FLOW } from './support.js';

const failure = (promise: Promise<unknown>) =>
  promise.then(
    () => 'no error',
    (error) => error.message,
  );

function setUp() {
  const box = scratch({ 'main.tcl': FLOW, 'init.tcl': 'proc greet {name} {return "hi $name"}' });
  const printed: string[] = [];
  return {
    box,
    printed,
    options: { store: box.path('store'), onOutput: (text: string) => printed.push(text), onMessage() {} },
  };
}

test('splits a script, and lists where breakpoints can stand', () => {
  assert.equal(splitScript('# note\na; b {\n}\n'), [
    { number: 1, line: 2, endLine: 2, text: 'a' },
    { number: 2, line: 2, endLine: 3, text: 'b {\n}' },
  ]);
  assert.equal(breakpointLines(scratch({ 'a.tcl': 'proc f {} {\n\n  a\n}\nf\n' }).path('a.tcl')), [1, 3, 5]);
});

test('stops, steps, evaluates, leaves and resumes', async () => {
  const { box, printed, options } = setUp();
  const run = runFile(box.path('main.tcl'), options);
  const lines: number[] = [];
  run.on('stop', ({ stack }) => lines.push(stack[0].line));
  const { id } = run.setBreakpoint('main.tcl:3');
  assert.is((await run.wait()).reason, 'breakpoint');
  assert.equal(await run.variables(), { seen: { a: '1', b: '2' }, x: '1' });
  assert.is(await run.evaluate('set total 100', 2), '100');
  assert.is(await failure(run.evaluate('error no')), 'no');
  await run.step('over');
  await run.continue();
  assert.equal(run.toggleBreakpoint(id), { id, location: `${box.path('main.tcl')}:3`, enabled: false, hits: 2 });
  run.setBreakpoint('main.tcl:14');
  await run.continue();
  assert.equal(lines, [3, 4, 3, 14]);
  assert.equal(
    run.breakpoints().map(({ enabled }) => enabled),
    [false, true],
  );
  const left = await run.stop();
  assert.equal([left.status, left.exitCode], ['paused', 75]);
  assert.match(await failure(run.step()), 'not stopped');
  assert.is((await resume(left.run, options).wait()).status, 'finished');
  assert.is(printed.join(''), 'total 112\n');
});

test('runs a string with variables and an init file, and answers its pause', async () => {
  const { box, printed, options } = setUp();
  const run = runString('puts [greet $who][pause ask]\nerror late', {
    ...options,
    variables: { who: '[é]' },
    init: box.path('init.tcl'),
  });
  assert.is((await run.wait()).label, 'ask');
  const { status, error } = await run.continue('!');
  assert.equal([status, error.message], ['failed', 'late']);
  assert.match(printed.join(''), 'hi [é]!\n');
});

test('takes lists and arrays as variables, and refuses what has no form in Tcl', async () => {
  const { printed, options } = setUp();
  const run = runString('puts "[lindex $l 1]|[lindex $l 2 1]|$a(x y)|[llength $a(z)]"', {
    ...options,
    stopOnEntry: true,
    variables: { l: [1, 'b {', [2, '[c]']], a: { 'x y': 1, z: [] } },
  });
  await run.wait();
  assert.match(await failure(run.step('next')), "no step 'next'");
  await run.continue();
  assert.is(printed.join(''), 'b {|[c]|1|0\n');
  assert.throws(() => runString('', { ...options, variables: { a: { b: null } } }), /a\(b\) has no form in Tcl/);
});

test('stops a script that is running, and reports a refusal', async () => {
  const { options } = setUp();
  assert.is((await runString('while 1 {after 5}', options).stop()).status, 'paused');
  assert.match(await failure(runFile('absent.tcl', options).wait()), 'absent.tcl');
});

test('runs in a folder and an environment of its own, to one command and then from the next', async () => {
  const { box, printed, options } = setUp();
  const script = 'set a [file tail [pwd]]\nputs "$argv0 $env(CORNER) [info exists env(HOME)]"\nputs "$a [greet x]"\n';
  box.write({ 'job/flow.tcl': script });
  mkdirSync(box.path('bin'));
  symlinkSync(findProgram('tclsh'), box.path('bin/tclsh-of-the-job'));
  const env = { CORNER: 'slow', HOME: null, PATH: box.path('bin') };
  const own = {
    ...options,
    store: undefined,
    cwd: box.path('job'),
    env,
    init: '../init.tcl',
    host: 'tclsh-of-the-job',
  };
  const first = await runFile('flow.tcl', { ...own, to: 1 }).wait();
  assert.equal([first.status, first.exitCode], ['paused', 0]);
  assert.is((await resume('flow.tcl', { ...own, to: 'line:2' }).wait()).status, 'paused');
  assert.is(printed.join(''), 'flow.tcl slow 0\n');
  assert.is((await runFile('flow.tcl', { ...own, from: 3 }).wait()).status, 'finished');
  assert.is(printed.join(''), 'flow.tcl slow 0\njob hi x\n');
  assert.ok(existsSync(box.path('job/.tclrun')));
  assert.is(process.env.CORNER, undefined);
});

test('a refusal has a code, and reaches a listener, a waiter, or else the messages', async () => {
  const { box, options } = setUp();
  const main = box.path('main.tcl');
  const codeOf = (run) => new Promise((done) => run.on('end', ({ error }) => done(error?.code)));
  assert.is(await codeOf(runFile('absent.tcl', options)), 'NO_SCRIPT');
  assert.is(await codeOf(runFile(main, { ...options, host: 'no-such-tool' })), 'NO_HOST');
  assert.is(await codeOf(runString('', { ...options, cwd: box.path('absent') })), 'BAD_OPTION');
  assert.is(await codeOf(resume('absent', options)), 'NO_RUN');
  const live = runString('set a 1\npause', options);
  const { run, stack } = await live.wait();
  assert.is(await codeOf(resume(run, options)), 'RUN_IN_USE');
  await live.stop();
  box.write({ [stack[0].file]: 'set a 2\npause' });
  const changed = resume(run, options);
  assert.is(await changed.wait().catch(({ code }) => code), 'SCRIPT_CHANGED');
  assert.equal([changed.state.status, changed.state.exitCode], ['failed', 2]);
  assert.match(await new Promise((onMessage) => runFile('absent.tcl', { ...options, onMessage })), 'absent.tcl');
});

test("the manual's example runs against the package, and its types check", async () => {
  const [, example, output] = /```js\n(.*?)```.*?```text\n(.*?)```/s.exec(
    readFileSync(`${PROJECT}/docs/library.md`, 'utf8'),
  )!;
  const box = scratch({
    'example.mjs': example,
    'typed.mts':
      "import {runString} from 'tclrun';\nconst line: string = (await runString('').wait()).stack[0].line;\n",
  });
  mkdirSync(box.path('node_modules'));
  symlinkSync(PROJECT, box.path('node_modules/tclrun'));
  assert.fixture((await box.run(process.execPath, ['example.mjs'])).stdout, output);
  const { stdout } = await box.run(`${PROJECT}/node_modules/.bin/tsc`, [
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    '--lib',
    'es2020',
    'typed.mts',
  ]);
  assert.match(stdout, /^typed.mts\(2,7\): error TS2322: Type 'number' is not assignable to type 'string'.\n$/);
});

test.run();
