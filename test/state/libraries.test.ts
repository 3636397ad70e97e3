import { statSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { expect, lines } from '../support/expectations.js';
import { assertResumesLikeTclsh, assertRunsLikeTclsh, PAUSED, scratch, twoAtATime } from '../support/index.js';

const check = twoAtATime(test);
const CRASH_AFTER_WRITING = 'puts $f late; flush $f; if {![file exists open]} {exec kill -KILL [pid]}';
const CRASH_WITH_TCLRUN = 'if {![file exists open]} {exec kill -KILL [lindex [exec cat /proc/[pid]/stat] 3] [pid]}';

check("Expect's settings are kept when it comes as a package, and nothing is named", async () => {
  const { stderr } = await assertResumesLikeTclsh(
    lines(
      'package require Expect',
      'log_user 0; log_file -noappend {my log}; match_max -d 50000; close_on_eof -d 0; trap {puts hi} SIGQUIT',
      'send_log "one\\n"; pause; send_log "two\\n"; pause',
      'spawn -noecho echo BANNER; expect eof; close; wait',
      'puts "[log_user] [match_max -d] [close_on_eof -d] [trap SIGQUIT]"',
    ),
  );
  assert.not.match(stderr, 'Not carried');
});

check("Expect's own `exit` is followed like Tcl's, so that finished work does not run again", async () => {
  const box = scratch({
    'f.tcl': lines(
      'package require Expect',
      'proc main {} {puts [exec echo once]; exec cat input}',
      'if {[catch main]} {exit 3}',
    ),
  });
  expect(await box.tclrun(['f.tcl']), 3, 'once\n');
  expect(await box.write({ input: '' }).tclrun(['resume']), 0, '');
});

check('a script sees its own handlers of signals, and they run', async () => {
  await assertRunsLikeTclsh(
    lines(
      'package require Tclx',
      'signal -restart trap SIGUSR1 {puts "got %S"}; signal error SIGUSR2',
      'puts [signal get {SIGUSR1 SIGUSR2}]',
      'kill SIGUSR1 [pid]',
      'catch {kill SIGUSR2 [pid]; after 1} problem options; puts "$problem [dict get $options -errorcode]"',
    ),
  );
});

check("a folder that TclX has listed is an input, and so is a program's response file", async () => {
  const box = scratch({
    'f.tcl': lines('package require Tclx', 'readdir rtl; exec echo @files.f', 'pause'),
    'rtl/a.v': '',
    'files.f': 'a',
  });
  expect(await box.tclrun(['f.tcl']), PAUSED, '');
  expect(
    await box.write({ 'rtl/b.v': '', 'files.f': 'b' }).tclrun(['resume']),
    0,
    '',
    'rtl/b.v',
    'files.f has changed',
  );
});

check('patterns that wait in Expect are named while there are any', async () => {
  const box = scratch({
    'f.tcl': lines('package require Expect', 'expect_after timeout {exit 3}', 'pause', 'expect_after', 'pause'),
  });
  expect(await box.tclrun(['f.tcl']), PAUSED, '', 'Not carried over: the effect of expect_after.');
});

check('an unknown C library is named, and the umask that it set is kept', async () => {
  const box = scratch({ 'f.tcl': lines('package require Tclx', 'umask 077', 'pause', 'pause', 'close [open own w]') });
  expect(await box.tclrun(['f.tcl']), PAUSED, '', 'the C library Tclx');
  expect(await box.tclrun(['resume']), PAUSED, '');
  expect(await box.tclrun(['resume']), 0, '');
  assert.is(statSync(box.path('own')).mode & 0o777, 0o600);
});

check('bytes that only come when the process exits are not cut', async () => {
  const box = scratch({
    'f.tcl': lines(
      'set f [open out w]; puts $f one',
      'interp create other; other eval {set g [open out a]; puts $g held}',
      'pause',
      'puts $f two; close $f',
    ),
  });
  expect(await box.tclrun(['f.tcl']), PAUSED, '');
  expect(await box.tclrun(['resume']), 0, '', 'Nothing is cut');
  assert.is(box.read('out'), 'one\nheld\ntwo\n');
});

check('no file is cut where an unknown C library may have held bytes back', async () => {
  const box = scratch({
    'f.tcl': lines('package require Tclx', 'set f [open out w]', 'checkpoint', CRASH_AFTER_WRITING),
  });
  await box.tclrun(['f.tcl', '--autosave', 'off']);
  expect(await box.write({ open: '' }).tclrun(['resume']), 0, '', 'the C library Tclx held back');
  assert.is(box.read('out'), 'late\nlate\n');
});

check('a file that is another after a crash is not cut', async () => {
  const box = scratch({ 'f.tcl': lines('set f [open out w]; puts $f one', 'checkpoint', CRASH_WITH_TCLRUN) });
  await box.tclrun(['f.tcl', '--autosave', 'off']);
  expect(await box.write({ open: '', out: 'a file of mine\n' }).tclrun(['resume']), 0, '', 'Nothing is cut');
  assert.is(box.read('out'), 'a file of mine\n');
});

check('a library that a child interpreter has loaded is named, as it may have changed the process', async () => {
  const box = scratch({
    'f.tcl': lines('interp create c; c eval {package require Tclx; umask 057}; interp delete c', 'pause'),
  });
  expect(await box.tclrun(['f.tcl']), PAUSED, '', 'the C library Tclx');
  expect(await box.tclrun(['resume']), 0, '', 'the umask to 0057');
});

test.run();
