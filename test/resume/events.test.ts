import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { assertResumesLikeTclsh, assertRunsLikeTclsh, PAUSED, scratch, twoAtATime } from '../support/index.js';
import { expect, lines } from '../support/expectations.js';

const check = twoAtATime(test);

check('a signal stops a script that waits in vwait, three frames deep, and the resume waits again', async () => {
  const box = scratch({
    'f.tcl': lines(
      'proc look {} {if {[file exists go]} {set {::state(a b)} yes} else {after 20 look}}',
      'proc wait {name} {set local 1; vwait $name; return $local}',
      'proc main {} {look; after idle {puts waiting}; puts "[wait {state(a b)}] [array get ::state]"}',
      'main',
    ),
  });
  const running = box.start(['f.tcl']);
  await running.waitFor('waiting');
  running.kill();
  expect(await running.ended, PAUSED, 'waiting\n', 'at f.tcl:2');
  expect(await box.write({ go: '' }).tclrun(['resume']), 0, '1 {a b} yes\n');
});

check('a signal stops a script that has no event to come', async () => {
  const running = scratch({ 'f.tcl': lines('after 100000 {set done 1}', 'after 1 {puts idle}', 'vwait done') }).start([
    'f.tcl',
  ]);
  await running.waitFor('idle');
  running.kill();
  expect(await running.ended, PAUSED, 'idle\n');
});

check('a marker in a handler stops before the next event', async () => {
  const script = lines(
    'proc tick {n} {puts $n; if {$n == 2} pause; if {$n < 4} {after 1 [list tick [incr n]]} else {set ::done 1}}',
    'after 1 {tick 1}',
    'vwait done',
    'puts end',
  );
  assert.equal((await assertResumesLikeTclsh(script)).parts, ['1\n2\n', '3\n4\nend\n']);
});

check('a stop waits until the error of a handler has been reported', async () => {
  const script = lines(
    'proc bgerror {why} {set ::done $why}',
    'after 1 {pause; error lost}',
    'after 2000 {set done none}',
    'vwait done',
    'puts $done',
  );
  await assertResumesLikeTclsh(script);
});

check('a run that ends at the error of a handler goes on before that event, and repeats no earlier one', async () => {
  const box = scratch({
    'f.tcl': lines(
      'proc bgerror {why} {exit 1}',
      'proc step {n} {exec cat $n.in >> log; if {$n < 3} {after 1 [list step [incr n]]} else {set ::done 1}}',
      'after 1 {step 1}',
      'vwait done',
    ),
    '1.in': 'a',
    '2.in': 'b',
  });
  expect(await box.tclrun(['f.tcl']), 1, '');
  expect(await box.write({ '3.in': 'c' }).tclrun(['resume']), 0, '');
  assert.is(box.read('log'), 'abc');
});

check('breakpoints fire in the scripts of after and fileevent', async () => {
  const script = lines(
    'set f [open main.tcl]',
    'after 1 {',
    '  puts timer',
    '  fileevent $f readable {',
    '    close $f',
    '    after 30 {puts last; set done 1}',
    '  }',
    '}',
    'after 20 {',
    '  puts cancelled',
    '}',
    'after cancel {',
    '  puts cancelled',
    '}',
    'vwait done',
  );
  const box = scratch({ 'main.tcl': script });
  const flags = [3, 5, 10].flatMap((line) => ['--break', `${line}`]);
  const { exitCode, stdout, stderr } = await box.tclrun(['debug', 'main.tcl', ...flags, '--commands', '-'], {
    input: 'c\nc\nc\n',
  });
  assert.equal([exitCode, stdout], [0, 'timer\nlast\n'], stderr);
  assert.match(stderr, /main.tcl:3[^]*main.tcl:5/);
  expect(await box.tclrun(['main.tcl', '--break', '3']), PAUSED, 'timer\n');
});

check('vwait is as in tclsh: nested, on an unset, and in its errors', () =>
  assertRunsLikeTclsh(
    lines(
      'after 1 {after 1 {set outer 1; after 1 {set inner 1}}; vwait inner; puts inner}',
      'puts <[vwait outer]>',
      'after 1 {puts [trace info variable outer]; unset outer}; vwait outer',
      'set scalar 1',
      'puts "[catch {vwait scalar(x)} why] $why"',
      'puts [after 0 {}]',
    ),
  ),
);

check('a stop in the body of an expect is made as soon as that returns', async () => {
  const box = scratch({
    'f.exp': lines(
      'log_user 0',
      'proc main {} {',
      '  spawn echo hello',
      '  expect {',
      '    hello {puts in; pause; puts out}',
      '  }',
      '  puts next',
      '}',
      'main',
    ),
  });
  expect(await box.tclrun(['f.exp', '--host', 'expect']), PAUSED, 'in\nout\n', 'at f.exp:7');
  expect(await box.tclrun(['resume']), 0, 'next\n');
});

test.run();
