import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { REFUSED, scratch, twoAtATime } from '../support/index.js';

const check = twoAtATime(test);
const MAIN =
  'set n 1\ncheckpoint first\nset log [open log.txt w]\nputs $log one\nproc f {x} {pause; puts $::log $x}\nincr n\nf two\nclose $log\n';

check('works on a copy, in the innermost frame', async () => {
  const box = scratch({ 'main.tcl': MAIN });
  await box.tclrun(['main.tcl']);
  const before = await box.json(['show']);
  const input =
    'set x\nnonsense\nif 1 {\n  incr ::n\n}\nputs $::log stray; flush $::log; set x changed; checkpoint\nexit 3\nputs never\n';
  const { stdout, stderr, exitCode } = await box.tclrun(['shell'], { input });
  assert.equal([stdout, exitCode], ['two\n3\n', 3]);
  assert.match(stderr, 'invalid command name "nonsense"');
  assert.equal(await box.json(['show']), before);
  assert.is(box.read('log.txt'), 'one\n');
  await box.tclrun(['resume']);
  assert.is(box.read('log.txt'), 'one\ntwo\n');
  assert.is((await box.tclrun(['shell', '--at', 'first'], { input: 'set n' })).stdout, '1\n');
});

check('opens a failed run whose script is gone, and refuses a run without a checkpoint', async () => {
  const box = scratch({ 'main.tcl': 'set n 5\nerror stop\n', 'short.tcl': 'set n 1' });
  await box.tclrun(['main.tcl']);
  await box.run('rm', ['main.tcl']);
  assert.is((await box.tclrun(['shell'], { input: 'set n\n' })).stdout, '5\n');
  await box.tclrun(['short.tcl']);
  const { exitCode, stderr } = await box.tclrun(['shell']);
  assert.is(exitCode, REFUSED);
  assert.match(stderr, 'has no checkpoint');
});

check('has a prompt at a terminal, while the run is live', async () => {
  const box = scratch({ 'main.tcl': 'set answer 42\ncheckpoint\nputs waiting\ngets stdin\n' });
  const live = box.start(['main.tcl']);
  await live.waitFor('waiting');
  const shell = box.terminal(['shell']);
  await shell.waitFor('% ');
  shell.send('incr ans\t\r');
  await shell.waitFor(/43\r+\n.*% /s);
  shell.send('\x04');
  assert.is((await shell.ended).exitCode, 0);
  live.closeInput();
  assert.is((await live.ended).exitCode, 0);
});

test.run();
