import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { REFUSED, scratch, twoAtATime } from '../support/index.js';

const check = twoAtATime(test);
const FLOW = `# head
set a 1; set b é
proc p {} {
    checkpoint inner
    return "$::a $::b"
}
# tclrun: pause review
puts [p]
checkpoint late
puts end
`;

check('list numbers the commands and marks the markers, and runs nothing', async () => {
  const box = scratch({ 'flow.tcl': FLOW });
  const { commands, markers } = await box.json(['list', 'flow.tcl']);
  assert.equal(
    commands.map(({ number, line, endLine }: any) => [number, line, endLine]),
    [
      [1, 2, 2],
      [2, 2, 2],
      [3, 3, 6],
      [4, 8, 8],
      [5, 9, 9],
      [6, 10, 10],
    ],
  );
  assert.is(commands[1].text, 'set b é');
  assert.equal(
    markers.map(({ label, command }: any) => [label, command]),
    [
      ['inner', 3],
      ['review', 4],
      ['late', 5],
    ],
  );
  assert.match((await box.tclrun(['list', 'flow.tcl'])).stdout, /pause review, line 7\n4 +8 +puts \[p\]\n/);
  assert.not.ok(box.exists('.tclrun'));
});

check('list takes an empty script, and shows where one does not parse', async () => {
  const box = scratch({ 'empty.tcl': '', 'broken.tcl': 'puts \x1b[2J]\nputs {a\n' });
  assert.equal((await box.json(['list', 'empty.tcl'])).commands, []);
  assert.match(
    (await box.tclrun(['list', 'broken.tcl'])).stdout,
    /puts \\x1b\[2J.*does not parse: missing close-brace/s,
  );
});

check('list marks saved checkpoints', async () => {
  const box = scratch({ 'flow.tcl': FLOW });
  await box.tclrun(['flow.tcl', '--to', '2', '--autosave', 'off']);
  assert.match((await box.tclrun(['list', 'flow.tcl'])).stdout, /saved: checkpoint \d+ of run \w+\n3 /);
});

check("slices, evaluated in a console, do the script's work", async () => {
  const box = scratch({ 'flow.tcl': FLOW });
  const slice = async (...flags: string[]) => (await box.tclrun(['slice', 'flow.tcl', ...flags])).stdout;
  assert.is(await slice('--from', '2', '--to', '2'), 'set b é\n');
  assert.is(await slice('--from', 'late'), 'puts end\n');
  for (const [to, from] of [
    ['line:4', 'line:5'],
    ['review', 'review'],
  ] as const) {
    box.write({ 'console.tcl': `${await slice('--to', to)}puts cut\n${await slice('--from', from)}` });
    assert.is((await box.tclsh(['console.tcl'])).stdout, 'cut\n1 é\nend\n');
  }
});

check('slice refuses positions that make no slice', async () => {
  const box = scratch({ 'flow.tcl': FLOW });
  const cases = {
    '--to 7': /from 1 to 6/,
    '--from 3 --to 2': /comes after/,
    '--to nope': /inner, review, late/,
    '--to inner': /inside command 3/,
  };
  for (const [flags, pattern] of Object.entries(cases)) {
    const { exitCode, stderr } = await box.tclrun(['slice', 'flow.tcl', ...flags.split(' ')]);
    assert.is(exitCode, REFUSED);
    assert.match(stderr, pattern);
  }
});

test.run();
