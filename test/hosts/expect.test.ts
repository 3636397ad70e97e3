import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { offered } from '../support/expectations.js';
import { PAUSED, runToEnd, scratch, twoAtATime } from '../support/index.js';

const check = twoAtATime(test);
const HEADER = '#!/usr/bin/expect -f\n';

check('spawn, expect and interact work at a terminal, with the status line out of the way', async () => {
  const script = `${HEADER}spawn sh -c {read name; echo "hello $name"; sleep 1.5; echo "still here"; read more}
    while {![file exists go]} {after 20}
    puts ready; interact; puts "over"`;
  const box = scratch({ 'f.exp': script });
  const terminal = box.terminal(['f.exp']);
  await terminal.waitFor('command 2 of 5');
  box.write({ go: '' });
  await terminal.waitFor('ready');
  await terminal.waitFor('\x1b[r');
  terminal.send('world\r');
  await terminal.waitFor('hello world');
  assert.not.match(await terminal.waitFor('still here'), '\x1b');
  terminal.send('\r');
  await terminal.waitFor('over');
  assert.is((await terminal.ended).exitCode, 0);
});

check('a spawned process is named as lost, and its id never reaches another', async () => {
  const box = scratch({
    'f.exp': `${HEADER}log_user 0\nspawn cat\nset old $spawn_id\npause\nspawn cat\nputs [expr {$old eq $spawn_id}]\nsend -i $old hello\n`,
  });
  const paused = await box.tclrun(['f.exp']);
  assert.is(paused.exitCode, PAUSED);
  assert.match(paused.stderr, /spawned process exp\d+.*--keep-alive/);
  const resumed = await box.tclrun(['resume']);
  assert.equal([resumed.exitCode, resumed.stdout], [1, '0\n']);
  assert.match(resumed.stderr, 'lost at an earlier stop: spawned process');
});

check("Expect's settings are kept, and its exit handler runs only at the end", async () => {
  const script = `${HEADER}log_user 0; match_max -d 9000; set timeout 7; log_file -noappend {my log}; exit -onexit {puts bye}; trap {puts caught} SIGUSR1
    send_log "one\\n"
    spawn echo first; expect eof; wait
    pause
    send_log "two\\n"
    spawn echo second; expect -re {s\\w+}
    puts "$expect_out(0,string) [log_user] [match_max] $timeout [trap SIGUSR1]"`;
  const box = scratch({ 'f.exp': script });
  const got = await runToEnd(box, ['f.exp']);
  assert.equal(
    [got.exitCode, got.stdout, box.read('my log')],
    [0, 'second 0 9000 7 puts caught\nbye\n', 'one\ntwo\n'],
    got.stderr,
  );
  assert.not.match(got.stderr, 'Not carried over');
});

check('a spawned process can be interrupted as usual', async () => {
  const got = await scratch({
    'f.exp': `${HEADER}log_user 0\nspawn sleep 50\nexec kill -INT [exp_pid]\nputs [lindex [wait] 5]\n`,
  }).tclrun(['f.exp']);
  assert.is(got.stdout, 'SIGINT\n');
});

for (const [kind, command, flags] of [
  ['breakpoint', 'set x 1', ['--break', 'f.exp:7']],
  ['marker', 'pause', []],
  ['comment marker', '# tclrun: pause', []],
  ['marker in a proc', 'rest', []],
] as const) {
  check(`a ${kind} under expect names it, and stops after it`, async () => {
    const box = scratch({
      'f.exp': `${HEADER}log_user 0; proc rest {} pause\nspawn echo hello\nexpect {\n  hello {\n    puts one\n    ${command}\n    puts two\n  }\n}\nputs after\n`,
    });
    const got = await runToEnd(box, ['f.exp', ...flags]);
    assert.equal([got.exitCode, got.parts], [0, ['one\ntwo\n', 'after\n']], got.stderr);
    assert.match(got.stderr, 'Cannot stop under expect');
  });
}

check('a failure in the middle of a session offers the way back to its spawn', async () => {
  const box = scratch({
    'f.exp': [
      '#!/usr/bin/expect -f',
      'log_user 0',
      'foreach host {r1 r2 r3} {',
      '  spawn sh -c "test -e $host.up && echo $host >> done && echo OK || echo refused"',
      '  expect OK {} refused {exit 1}',
      '  expect eof; wait',
      '}',
    ].join('\n'),
    'r1.up': '',
    'r3.up': '',
  });
  const failed = await box.tclrun(['f.exp']);
  assert.is(failed.exitCode, 1, failed.stderr);
  const resumed = await box.write({ 'r2.up': '' }).tclrun(offered(failed, /start its program again: tclrun (.*)/));
  assert.equal([resumed.exitCode, box.read('done')], [0, 'r1\nr2\nr3\n'], resumed.stderr);
});

test.run();
