import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { type Background, PAUSED, scratch, twoAtATime } from '../support/index.js';
import { FLOW, PROMPT } from './support.js';

const check = twoAtATime(test);
const PLAIN = { env: { NO_COLOR: '1' } };

/** Types at the next prompt, and waits for an answer. */
async function type(terminal: Background, keys: string, answer: string | RegExp) {
  await terminal.waitFor(PROMPT);
  terminal.send(keys);
  await terminal.waitFor(answer);
}

check('leaves three frames deep with Ctrl-D, and finishes in a new process', async () => {
  const box = scratch({ 'main.tcl': FLOW });
  const first = box.terminal(['debug', 'main.tcl'], PLAIN);
  await type(first, 'n\r', 'At main.tcl:6');
  await type(first, 'b inn\t\r', 'Breakpoint 1 at inner');
  await type(first, 'c\r', 'in inner 1');
  await type(first, 'set x 2X\x7f0\r', /\n20\r/);
  await type(first, '\x1b[A\x7f1\r', /\n21\r/);
  await type(first, 'dropped {\r\x03', '^C');
  await type(first, 'up 2\r', '#2 outer');
  await type(first, 'llength $items\r', /\n3\r/);
  await type(first, 'list $tot\t.\r', /\n0\.\r/);
  await type(first, '\x04', 'tclrun resume');
  assert.is((await first.ended).exitCode, PAUSED);

  const second = box.terminal(['debug'], PLAIN);
  await type(second, 'w\r', /#0 inner 1.*#1 middle 1.*#2 outer/s);
  await type(second, 'delete 1\r', 'Deleted');
  await type(second, 'c\r', 'total 52');
  assert.is((await second.ended).exitCode, 0);
});

check('completes the files and procs of a breakpoint, and the keys of an array', async () => {
  const box = scratch({ 'main.tcl': 'set slack(data\\[0\\]) 7\nputs end\n', 'steps/route.tcl': 'set a 1\n' });
  const terminal = box.terminal(['debug', 'main.tcl'], PLAIN);
  await type(terminal, 'b st\tro\t1\r', 'Breakpoint 1 at steps/route.tcl:1');
  await type(terminal, 'b mai\t2\r', 'Breakpoint 2 at main.tcl:2');
  await type(terminal, 'c\r', 'puts end');
  await type(terminal, 'p slack(da\t)\r', /\n7\r/);
  await type(terminal, 'c\r', 'end');
  await terminal.ended;
});

check('the script reads the terminal between prompts', async () => {
  const terminal = scratch({
    'main.tcl': 'puts name?\nset name [gets stdin]\nputs "hi $name"\nputs "and [gets stdin]"\n',
  }).terminal(['debug', 'main.tcl'], PLAIN);
  await type(terminal, 'b 3\rc\r', 'name?');
  terminal.send('Ada\r');
  await type(terminal, 'c\r', 'hi Ada');
  terminal.send('more\r');
  await terminal.waitFor('and more');
  assert.is((await terminal.ended).exitCode, 0);
});

check('Ctrl-C comes back to the prompt from loops in procs, and from a program', async () => {
  const main = `proc spin {} {
  puts spinning
  while {![info exists stop]} {incr n}
}
proc nap {} {
  puts napping
  while {![info exists stop]} {after 20}
}
spin
nap
exec sh -c "echo sleeping; exec sleep [expr {[info exists stop] ? 0 : 60}]" >@stdout
`;
  const terminal = scratch({ 'main.tcl': main }).terminal(['debug', 'main.tcl'], PLAIN);
  for (const [sign, line] of [
    ['spinning', 3],
    ['napping', 7],
    ['sleeping', 11],
  ] as const) {
    await type(terminal, 'c\r', sign);
    terminal.send('\x03');
    await terminal.waitFor(`Interrupted at main.tcl:${line}`);
    await type(terminal, 'set stop 1\r', /\n1\r/);
  }
  await type(terminal, 'c\r', 'The script has ended');
  assert.is((await terminal.ended).exitCode, 0);
});

check('bp opens the prompt in an ordinary run, also over code that was loaded before it', async () => {
  const lib = 'proc work {n} {\n  bp skipped\n  bp here\n  return $n\n}\n';
  const main =
    'proc early {} {\n  puts early\n}\nset bp_skip skipped\nsource lib.tcl\nputs "got [work 1]"\nearly\npause\nputs end\n';
  const box = scratch({ 'main.tcl': main, 'lib.tcl': lib });
  const terminal = box.terminal(['main.tcl'], PLAIN);
  await terminal.waitFor('bp here at lib.tcl:3, in work 1');
  await type(terminal, 'incr n\r', /\n2\r/);
  await type(terminal, 'r\r', /got 2.*At main.tcl:7/s);
  await type(terminal, 's\r', 'At main.tcl:2, in early');
  await type(terminal, 'back\r', 'Back at main.tcl:7');
  await type(terminal, 'c\r', /early.*Paused at main.tcl:8/s);
  assert.is((await terminal.ended).exitCode, PAUSED);
  assert.is((await box.tclrun(['resume'])).stdout, 'end\n');
});

check('a proc named bp turns them all off', async () => {
  const { exitCode, stdout } = await scratch({ 'main.tcl': 'proc bp args {}\nbp one\nputs end\n' }).terminal(
    ['main.tcl'],
    PLAIN,
  ).ended;
  assert.equal([exitCode, stdout.trim()], [0, 'end']);
});

test.run();
