// A stop while the script waits for input.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { expect, lines } from '../support/expectations.js';
import { assertRunsLikeTclsh, CLI, HAS_C_LIBRARIES, PAUSED, scratch, twoAtATime } from '../support/index.js';

const check = twoAtATime(test);

const QUESTIONS = {
  gets: 'puts -nonewline "Sure? "; flush stdout; set answer [gets stdin]',
  'chan gets in a proc, after heavy output': lines(
    'proc ask {text} {chan puts -nonewline $text; chan flush stdout; chan gets stdin line; return $line}',
    'set f [open many w]; for {set i 0} {$i < 5000} {incr i} {puts $f $i}; close $f',
    'set answer [ask "Sure? "]',
  ),
  'read, with a whole line for a prompt': 'set in stdin; puts "Sure? "; set answer [read $in 2]',
  expect_user: lines(
    'package require Expect; set timeout -1',
    'send_user "Sure? "',
    'expect_user -re "(.*)\\n" {set answer $expect_out(1,string)}',
  ),
};

for (const [name, question] of Object.entries(QUESTIONS).filter(([name]) => HAS_C_LIBRARIES || name !== 'expect_user'))
  check(`Ctrl-C stops at a question by ${name}, and the resume asks again`, async () => {
    const box = scratch({ 'f.tcl': lines('incr n; puts first', question, 'puts "got <$answer> $n"') });
    const first = box.terminal(['f.tcl']);
    await first.waitFor('Sure? ');
    first.send('\x03');
    assert.is((await first.ended).exitCode, PAUSED, first.stdout);
    const second = box.terminal(['resume']);
    assert.not.match(await second.waitFor('Sure? '), 'first');
    second.send('no\r');
    await second.waitFor('got <no> 1');
    assert.is((await second.ended).stdout.split('Sure?').length, 2);
  });

check('a time limit stops a script that waits on a pipe, and nothing in the statement is done twice', async () => {
  const box = scratch({ 'f.tcl': lines('puts -nonewline "? "; flush stdout', 'puts [list [incr n] [gets stdin]]') });
  const stopped = await box.start(['f.tcl', '--time-limit', '2s']).ended;
  expect(stopped, PAUSED, '? ', 'by the time limit');
  assert.match((await box.tclrun(['resume'], { input: 'yes\n' })).stdout, /^(\? )?1 yes\n$/);
});

check('a stop at a question for a password gives the echo back, and the resume takes it away again', async () => {
  const box = scratch({
    'f.tcl': lines(
      // The status line shows this text, and must not pass for the prompt.
      'exec stty -echo; puts -nonewline "[string totitle password]: "; flush stdout; gets stdin word; exec stty echo',
      'puts "length [string length $word]"',
    ),
  });
  const terminal = box.terminal(['-c', 'trap : INT; "$0" f.tcl; stty -a; "$0" resume', CLI], { program: 'sh' });
  await terminal.waitFor('Password: ');
  terminal.send('\x03');
  assert.match(await terminal.waitFor('Password: '), / echo /);
  terminal.send('swordfish\r');
  assert.not.match(await terminal.waitFor('length 9'), 'swordfish');
  await terminal.ended;
});

check('a stop between `stty` and the question does the same', async () => {
  const box = scratch({
    'f.tcl': lines(
      'exec stty -echo',
      'pause',
      'puts [string totitle ready]; gets stdin word',
      'pause',
      'puts [string length $word]done',
    ),
  });
  const terminal = box.terminal(['-c', '"$0" f.tcl; stty -a; "$0" resume; "$0" resume', CLI], { program: 'sh' });
  assert.match(await terminal.waitFor('Ready'), / echo /);
  terminal.send('swordfish\r');
  assert.not.match(await terminal.waitFor('9done'), 'swordfish');
  await terminal.ended;
  assert.is((await box.run('grep', ['-rl', 'swordfish', '.tclrun'])).stdout, '');
});

check('a prompt that holds a transient value is saved without it', async () => {
  const box = scratch({
    'f.tcl': lines(
      'tclrun::transient word; set word [string reverse hsifdrows]',
      'puts -nonewline "Use $word? "; flush stdout; puts [gets stdin]',
    ),
  });
  const running = box.start(['f.tcl']);
  await running.waitFor('? ');
  running.kill('SIGTERM');
  expect(await running.ended, PAUSED, 'Use swordfish? ');
  assert.is((await box.run('grep', ['-rl', 'swordfish', '.tclrun'])).stdout, '');
});

check("the script's timers and file events do not run while it waits for input", () =>
  assertRunsLikeTclsh(
    lines(
      'after 0 {lappend order timer}; after idle {lappend order idle}',
      'set f [open main.tcl]; fileevent $f readable {lappend order file; close $f}',
      'while {[gets stdin line] >= 0} {lappend order $line}',
      'update; puts "[lrange $order 0 1] [lsort [lrange $order 2 end]]"',
    ),
    {},
    { input: 'a\nb\n' },
  ),
);

test.run();
