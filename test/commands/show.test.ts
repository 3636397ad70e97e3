import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { PAUSED, REFUSED, scratch, twoAtATime, tclHas } from '../support/index.js';

const check = twoAtATime(test);

async function stopped(script: string, exitCode = PAUSED) {
  const box = scratch({ 'flow.tcl': script });
  const run = await box.tclrun(['flow.tcl']);
  assert.is(run.exitCode, exitCode, run.stderr);
  return { box, show: async (...flags: string[]) => (await box.tclrun(['show', ...flags])).stdout };
}

check("variables are the script's own, whole in JSON and cut in text", async () => {
  const { box, show } = await stopped(`package require struct::stack
    set odd "\\x1b\\[2J\\n\\0é\\ud800 \\[exit\\]"
    set long [string repeat ab 200000]
    array set cell {a 1 __proto__ 2}
    upvar 0 cell(a) alias
    namespace eval n {variable v 3; variable unset}
    tclrun::transient password
    set password hunter2
    pause review
    set later 1`);
  const long = 'ab'.repeat(200_000);
  const { variables, position, checkpoints } = await box.json(['show']);
  const cell = Object.fromEntries([
    ['a', '1'],
    ['__proto__', '2'],
  ]);
  assert.equal(variables, { alias: '1', cell, long, 'n::v': '3', odd: '\x1b[2J\n\0é\ud800 [exit]' });
  assert.equal([position.file, checkpoints.at(-1).label], [box.path('flow.tcl'), 'review']);
  const text = await show();
  for (const line of [
    /> +9 \| +pause review/,
    /odd = \\x1b\[2J\\n\\x00é/,
    /long = abab.{100,130}\(400000 characters\)/,
    /password is transient/,
  ])
    assert.match(text, line);
  assert.equal(
    [await show('--var', 'long'), await show('--var', 'cell(a)'), await show('--var', '::n::v')],
    [`${long}\n`, '1\n', '3\n'],
  );
  const unknown = await box.tclrun(['show', '--var', 'lnog']);
  assert.equal([unknown.exitCode, /Did you mean long/.test(unknown.stderr)], [REFUSED, true]);
});

check('the stack has arguments, locals, links and loop progress', async () => {
  const { box, show } = await stopped(`set total 5
    proc inner {name} {
      upvar 1 $name list
      global total
      foreach item $list { if {$item eq "b"} pause }
    }
    proc outer {first} { set items [list $first b c]; inner items }
    namespace eval n { outer a }`);
  const { stack, position } = await box.json(['show']);
  assert.equal([position.command, position.line], [4, 5]);
  assert.equal(
    stack.slice(-2).map(({ call, line, locals }: any) => [call, line, locals]),
    [
      ['outer a', 7, { first: 'a', items: 'a b c' }],
      ['inner items', 5, { name: 'items', list: 'a b c', total: '5', item: 'b' }],
    ],
  );
  assert.match(await show(), 'inner items at flow.tcl:5, iteration 2 of 3');
  assert.is(await show('--var', 'item'), 'b\n');
});

if (tclHas('coroutines'))
  check('a running coroutine continues the stack', async () => {
    const { box } = await stopped('proc work {n} { yield; pause }\ncoroutine job work 7\njob');
    const { call, locals, coroutine } = (await box.json(['show'])).stack.at(-1);
    assert.equal([call, locals, coroutine], ['work 7', { n: '7' }, '::job']);
  });

check('--at looks back, and --diff lists what changed', async () => {
  const { show } = await stopped(`set same 0; set gone 1; array set a {x 1 y 1}; proc p {} {}; proc q {} {}
    checkpoint first
    unset gone; set a(y) 2; set new 3; proc p x {}
    pause second`);
  assert.is(await show('--at', 'first', '--var', 'a(y)'), '1\n');
  assert.equal((await show('--diff')).split('\n').slice(1), [
    '~ a(y) = 2 (was 1)',
    '+ new = 3',
    '- gone (was 1)',
    '~ proc p = x {} (was {} {})',
    '',
  ]);
});

check('--diff follows a run over its stops, and still works when it has finished', async () => {
  const box = scratch({ 'f.tcl': 'set a 1\nincr a\nset b 3\nputs done\n' });
  const changes = async () => (await box.tclrun(['show', '--diff'])).stdout.split('\n').slice(1, -1);
  await box.tclrun(['f.tcl', '--to', '1', '--autosave', 'off']);
  assert.equal(await changes(), ['+ a = 1']);
  await box.tclrun(['resume', '--to', '3']);
  assert.equal(await changes(), ['~ a = 2 (was 1)', '+ b = 3']);
  assert.is((await box.tclrun(['resume'])).stdout, 'done\n');
  assert.equal(await changes(), ['~ a = 2 (was 1)', '+ b = 3']);
});

check('status tells the command that a live run is in, not that of its last checkpoint', async () => {
  const box = scratch({ 'f.tcl': 'checkpoint\nset a 1\n\nputs ready; gets stdin\n' });
  const running = box.start(['f.tcl', '--autosave', 'off']);
  await running.waitFor('ready');
  const { position } = (await box.json(['status'])).runs[0];
  assert.equal(position, { command: 4, file: box.path('f.tcl'), line: 4 });
  assert.match((await box.tclrun(['status'])).stdout, /running .*command 4 \(f.tcl:4\)/);
  running.closeInput();
  await running.ended;
});

check('a failed run shows its error, and the variables from before it', async () => {
  const { box, show } = await stopped('set a 1\nproc f {x} {\n  error "bad $x"\n}\nf 7', 1);
  const { error, position, variables } = await box.json(['show']);
  assert.equal([error.message, position.command, variables], ['bad 7', 3, { a: '1' }]);
  assert.match(await show(), /failed.*Error\n +bad 7\n/s);
});

check('what was lost is named, and the source is the text that ran', async () => {
  const { box, show } = await stopped('interp create helper\npause\n');
  box.write({ 'flow.tcl': 'edited\n' });
  assert.match(await show(), /1 \| interp create helper.*Lost\n.*helper/s);
});

test.run();
