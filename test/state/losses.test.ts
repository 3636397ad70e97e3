import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { PAUSED, type Scratch, scratch, twoAtATime } from '../support/index.js';
import { expect, lines } from '../support/expectations.js';

const check = twoAtATime(test);
const SECRET = 'correct-horse';

async function assertOffDisk(box: Scratch) {
  const { exitCode, stdout } = await box.run('grep', ['-rl', SECRET, '.tclrun']);
  assert.equal([exitCode, stdout], [1, '']);
}

check('a pipe, a socket and an interpreter are named, and using one is an error', async () => {
  const box = scratch({
    'f.tcl': lines(
      'set p [open |cat r+]; set s [socket -server x -myaddr 127.0.0.1 0]; set i [interp create]',
      'pause',
      'set f [open f.tcl]; set j [interp create]',
      'puts "[catch {gets $p}] [catch {$i eval list}]"',
      'fconfigure $s',
    ),
  });
  expect(await box.tclrun(['f.tcl']), PAUSED, '', /Not carried over: (?=.*pipe)(?=.*socket).*child interpreter/);
  expect(await box.tclrun(['resume']), 1, '1 1\n', 'lost at an earlier stop: socket');
});

check('a transient value is not saved before its declaration, in a frame, or with an error', async () => {
  const box = scratch({
    'f.tcl': lines(
      'set pw $env(PW); array set user [list name me key $pw]',
      'tclrun::transient pw user(key)',
      'proc login {token} {tclrun::transient token; pause}',
      'login $pw',
      'puts "[info exists pw] [array get user]"; set pw $env(PW)',
      'catch {open $pw}',
      'proc fetch {copy} {open $copy}',
      'fetch $pw',
    ),
  });
  const env = { PW: SECRET };
  expect(await box.tclrun(['f.tcl', '--autosave', '0'], { env }), PAUSED, '', 'transient variable pw');
  expect(await box.tclrun(['resume'], { env }), 1, '0 name me\n');
  await assertOffDisk(box);
});

check("a loop's count that happens to equal a transient value is kept", async () => {
  const box = scratch({
    'f.tcl': lines('tclrun::transient pin', 'set pin 2', 'foreach name {a b c} {if {$name eq "b"} pause; puts $name}'),
  });
  expect(await box.tclrun(['f.tcl']), PAUSED, 'a\n');
  expect(await box.tclrun(['resume']), 0, 'b\nc\n');
});

check('a declaration in the failing command does not make earlier ones run again', async () => {
  const box = scratch({
    'f.tcl': lines('puts once', 'set pw $env(PW)', 'proc login {} {tclrun::transient ::pw; source fix.tcl}', 'login'),
  });
  expect(
    await box.tclrun(['f.tcl', '--autosave', 'off'], { env: { PW: SECRET } }),
    1,
    'once\n',
    'transient variable pw',
  );
  await assertOffDisk(box);
  expect(await box.write({ 'fix.tcl': 'puts fixed' }).tclrun(['resume']), 0, 'fixed\n');
});

check('--set of a transient variable is never on the disk, and --resume gives it again', async () => {
  const box = scratch({
    'f.tcl': lines(
      'tclrun::transient pw',
      'puts [catch {exec grep -rf - .tclrun << $pw}]',
      'pause',
      'puts [string length $pw]',
    ),
  });
  const args = ['f.tcl', '--resume', '--set', `pw=${SECRET}`];
  expect(await box.tclrun(args), PAUSED, '1\n');
  expect(await box.tclrun(args), 0, '13\n');
  await assertOffDisk(box);
});

check("bytes that a save could not flush fail the script's flush or close, as under tclsh", async () => {
  for (const command of ['close', 'flush', 'chan flush']) {
    const box = scratch({
      'f.tcl': lines(
        'set f [open /dev/full w]',
        'puts $f hello',
        '# tclrun: checkpoint',
        `puts [catch {${command} $f} message]:[string map "$f F" $message]:$errorCode`,
      ),
    });
    const { stdout } = await box.tclsh(['f.tcl']);
    assert.match(stdout, 'ENOSPC');
    expect(await box.tclrun(['f.tcl']), 0, stdout, 'No checkpoint could be saved: /dev/full cannot be written');
  }
});

test.run();
