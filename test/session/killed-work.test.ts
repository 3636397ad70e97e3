// Work that a signal killed is never a result, however it was started and whenever tclrun hears of the signal.
import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { expect, lines, offered } from '../support/expectations.js';
import { CLI, HAS_C_LIBRARIES, PAUSED, type Scratch, scratch, twoAtATime, waitUntil } from '../support/index.js';

const check = twoAtATime(test);

/** A tool that hangs until there is a file `open`. It takes SIGTERM and exits with 1 if given `traps`, or 0 if `quits`. */
const TOOL = lines(
  'if [ ! -e open ]; then',
  '  [ "$1" = traps ] && trap "exit 1" TERM',
  '  [ "$1" = quits ] && trap "exit 0" TERM',
  '  sleep 0.15; echo $$ >pid.new; mv pid.new pid',
  '  while :; do sleep 0.05; done',
  'fi',
  'echo PASS | tee result',
);
const IDLE = 'exec true; close [open went-on w]; while {![file exists open]} {after 10}';

async function startUntilTool(...script: string[]) {
  const box = scratch({ 'tool.sh': TOOL, 'f.tcl': lines(...script) });
  const running = box.start(['f.tcl']);
  await waitUntil(() => box.exists('pid'));
  return { box, running, tool: Number(box.read('pid')) };
}

const resume = (box: Scratch) => box.write({ open: '' }).tclrun(['resume']);

const WAYS = {
  exec: 'catch {exec sh tool.sh $how} said',
  'exec in a child interpreter':
    'set c [interp create]; $c eval [list catch [list exec sh tool.sh $how] said]; set said [$c eval {set said}]; interp delete $c',
  'exec in a child of a child':
    'set c [interp create]; set g [$c eval interp create]; set said [$c eval [list $g eval "catch {exec sh tool.sh $how} said; set said"]]; interp delete $c',
  'a pipeline': 'set p [open "|sh tool.sh $how"]; set said [gets $p]; catch {close $p}',
  'a pipeline that does not block':
    'set p [open "|sh tool.sh $how"]; set said [gets $p]; fconfigure $p -blocking 0; close $p',
  "a pipeline under Expect's close":
    'package require Expect; set p [open "|sh tool.sh $how"]; set said [gets $p]; catch {close $p}',
  spawn: 'spawn sh tool.sh $how; expect PASS {set said PASS; expect eof} eof {set said FAIL}; wait',
  'spawn with no wait': 'spawn sh tool.sh $how; expect PASS {set said PASS} eof {set said FAIL}',
  "Expect's system":
    'package require Expect; catch {system exec sh tool.sh $how >/dev/null}; set said [glob -nocomplain result]; set said [string map {result PASS} $said]',
  "TclX's system":
    'package require Tclx; catch {system exec sh tool.sh $how >/dev/null}; set said [string map {result PASS} [glob -nocomplain result]]',
  fork: lines(
    'package require Tclx',
    'if {[fork] == 0} {execl sh [list -c "exec sh tool.sh $how >/dev/null"]}',
    'set said [expr {[lindex [wait] 2] eq "0" ? "PASS" : "FAIL"}]',
  ),
  'exec &': lines(
    'set pid [exec sh tool.sh $how >/dev/null &]',
    'while {[file exists /proc/$pid]} {exec sleep 0.02}',
    'set said [expr {[file exists result] ? "PASS" : "FAIL"}]',
  ),
};

for (const [way, work] of Object.entries(WAYS).filter(
  ([way]) => HAS_C_LIBRARIES || !/spawn|fork|system|Expect/.test(way),
))
  for (const how of ['dies', 'traps'])
    check(`the work of ${way}, which ${how}, is done again though tclrun hears of the signal later`, async () => {
      const { box, running, tool } = await startUntilTool(
        way.startsWith('spawn') ? 'package require Expect; log_user 0' : '',
        `proc test {how} {puts started; ${work}\nreturn $said}`,
        `set said [test ${how}]`,
        IDLE,
        'puts $said',
      );
      process.kill(tool, 'SIGTERM');
      await waitUntil(() => box.exists('went-on'));
      running.kill('SIGTERM');
      expect(await running.ended, PAUSED, 'started\n', 'broke a program');
      expect(await resume(box), 0, 'PASS\n');
    });

for (const [way, work] of Object.entries({
  exec: 'set said [exec sh tool.sh quits 2>/dev/null]',
  'a pipeline': 'set p [open "|sh tool.sh quits 2>/dev/null"]; set said [gets $p]; close $p',
}))
  check(`a program of ${way} that takes the signal and exits with 0 is named, and can be run again`, async () => {
    const { box, running } = await startUntilTool(
      `proc test {} {${work}; return $said}`,
      'set said [test]',
      IDLE,
      'puts <$said>',
    );
    running.killGroup('SIGTERM');
    const stopped = expect(await running.ended, PAUSED, '', 'sh ended just after SIGTERM');
    expect(await resume(box), 0, '<>\n');
    expect(await box.tclrun(offered(stopped, /run it again with: tclrun (.*)/)), 0, '<PASS>\n');
  });

check('a program that has no handler for the signal, and ends well after it, is not in doubt', async () => {
  const box = scratch({
    'f.tcl': lines('exec sh -c {sleep 0.15; touch began; while [ ! -e done ]; do sleep 0.02; done}', IDLE),
  });
  const running = box.start(['f.tcl']);
  await waitUntil(() => box.exists('began'));
  running.kill('SIGTERM');
  await waitUntil(() => running.stderr.includes('Got SIGTERM'));
  box.write({ done: '' });
  assert.not.match(expect(await running.ended, PAUSED, '').stderr, 'counts as done');
});

check('a signal is heard before the failure that it caused, when both wait for a busy tclrun', async () => {
  const { box, running } = await startUntilTool('catch {exec sh tool.sh traps} said', 'puts $said');
  running.kill('SIGSTOP');
  running.killGroup('SIGTERM');
  await waitUntil(() => !box.exists(`/proc/${Number(box.read('pid'))}`));
  running.kill('SIGCONT');
  expect(await running.ended, PAUSED, '', 'broke a program');
  expect(await resume(box), 0, 'PASS\n');
});

check('the point before a background program outlasts many checkpoints, and the later state is offered', async () => {
  const box = scratch({
    'tool.sh': TOOL,
    'f.tcl': lines(
      'exec sh tool.sh >/dev/null &',
      'for {set n 0} {$n < 12} {incr n} {exec true}',
      'exec true; close [open went-on w]; while {![file exists open]} {after 10}',
      'while {![file exists result]} {after 10}; puts $n',
    ),
  });
  const running = box.start(['f.tcl', '--autosave', '0']);
  await waitUntil(() => box.exists('went-on') && box.exists('pid'));
  running.killGroup('SIGINT');
  const stopped = expect(await running.ended, PAUSED, '', 'broke a program (sh)', 'at command 1');
  expect(await resume(box), 0, '12\n');
  expect(await box.tclrun(offered(stopped, /repeat nothing with: tclrun (.*)/)), 0, '12\n');
});

check('programs that failed or ended by themselves are not run again', async () => {
  const box = scratch({
    'f.tcl': lines(
      HAS_C_LIBRARIES ? 'package require Expect; log_user 0; spawn cat; close; wait' : '',
      'set pid [exec true &]; close [open |true]',
      'catch {exec sh -c {sleep 0.2; exit 1}}; puts once',
      IDLE,
    ),
  });
  const running = box.start(['f.tcl']);
  await waitUntil(() => box.exists('went-on'));
  await new Promise((resolve) => setTimeout(resolve, 300));
  running.kill('SIGINT');
  assert.not.match(expect(await running.ended, PAUSED, 'once\n').stderr, /broke|Not carried/);
  expect(await resume(box), 0, '');
});

check('a background program is named while it runs', async () => {
  const box = scratch({
    'tool.sh': TOOL,
    'f.tcl': lines('exec sh tool.sh >& /dev/null &', 'pause'),
  });
  const stopped = await box.tclrun(['f.tcl']);
  const tool = Number(await waitUntil(() => box.exists('pid') && box.read('pid')));
  process.kill(tool, 'SIGKILL');
  expect(stopped, PAUSED, '', `the background program sh (process ${tool}), which was still running`);
});

check('a signal waits for a place where nothing is lost', async () => {
  const box = scratch({
    'f.tcl': lines(
      'foreach n {1 2} {',
      '  set child [interp create]; exec touch went-on',
      '  while {![file exists open]} {after 10}',
      '  puts [$child eval [list expr $n * 2]]; interp delete $child; exec true',
      '}',
    ),
  });
  const running = box.start(['f.tcl']);
  await waitUntil(() => box.exists('went-on'));
  running.kill('SIGTERM');
  await running.waitFor('A stop here would lose', 'stderr');
  box.write({ open: '' });
  assert.not.match(expect(await running.ended, PAUSED, '2\n').stderr, 'Not carried');
  expect(await resume(box), 0, '4\n');
});

check('output that failed because the signal killed its reader is printed again', async () => {
  const box = scratch({
    'f.tcl': lines(
      'puts [exec cat /proc/[pid]/stat]',
      'while {![file exists gone]} {after 10}',
      'if {[catch {puts step}]} {set result failed} else {set result passed}',
      IDLE,
      'puts $result',
    ),
  });
  const running = box.start(['-c', '"$0" f.tcl | { head -1; exec <&-; touch gone; }', CLI], { program: 'sh' });
  await waitUntil(() => box.exists('went-on'));
  process.kill(Number(running.stdout.split(' ')[3]), 'SIGTERM');
  assert.match((await running.ended).stderr, "broke the script's output");
  expect(await resume(box), 0, 'step\npassed\n');
});

check('input that ended because the signal killed its writer is read again', async () => {
  const box = scratch({
    'f.tcl': lines(
      'gets stdin first; puts ready',
      'set all "$first [read -nonewline stdin]"',
      'exec true',
      'puts $all',
    ),
  });
  const running = box.start(['-c', 'trap : INT; { echo a; echo b; sleep 60; } | "$0" f.tcl', CLI], { program: 'sh' });
  await running.waitFor('ready');
  running.killGroup('SIGINT');
  expect(await running.ended, PAUSED, 'ready\n', "broke the script's input");
  expect(await box.tclrun(['resume'], { input: 'a\nb\nc\n' }), 0, 'ready\na b\nc\n');
});

check('when Ctrl-C has killed tee, the way to go on reaches the terminal', async () => {
  const box = scratch({ 'f.tcl': lines('puts ready', IDLE) });
  const terminal = box.terminal(['-c', 'trap : INT; "$0" f.tcl 2>&1 | tee log', CLI], { program: 'sh' });
  await terminal.waitFor('ready');
  terminal.send('\x03');
  await terminal.waitFor('Go on with: tclrun resume');
  await terminal.ended;
});

for (const way of ['a pipeline', 'spawn'] as const)
  if (HAS_C_LIBRARIES || way !== 'spawn')
    check(`a loop over ${way} does not go back into the turn before, whose program is gone`, async () => {
      // The large array makes snapshots dear, so that the budget allows none between two turns.
      const { box, running } = await startUntilTool(
        way === 'spawn' ? 'package require Expect; log_user 0' : '',
        'for {set n 0} {$n < 30000} {incr n} {set large($n) $n}',
        'foreach line {{echo PASS} {exec sh tool.sh}} {',
        way === 'spawn'
          ? '  spawn sh -c $line; expect PASS {set said PASS; expect eof} eof {set said FAIL}; checkpoint; wait'
          : '  set p [open [list |sh -c $line]]; set said [gets $p]; checkpoint; close $p',
        '  lappend all $said',
        '}',
        'puts $all',
      );
      process.kill(Number(box.read('pid')), 'SIGTERM');
      running.kill('SIGTERM');
      assert.not.match(expect(await running.ended, PAUSED, '', 'broke a program').stderr, 'Not carried');
      expect(await resume(box), 0, 'PASS PASS\n');
    });

check('a program that a shell has put into the background is named, and runs again if it was killed', async () => {
  const launch = 'exec sh -c {sh tool.sh >log 2>&1 &}';
  const box = scratch({
    'tool.sh': TOOL,
    'f.tcl': lines(launch, IDLE, 'while {![file exists result]} {after 10}', 'puts [exec cat result]'),
    'named.tcl': lines(launch, 'pause'),
  });
  const running = box.start(['f.tcl']);
  await waitUntil(() => box.exists('went-on') && box.exists('pid'));
  running.killGroup('SIGTERM');
  expect(await running.ended, PAUSED, '', 'broke a program (sh)');
  const named = box.start(['named.tcl', '--store', 'other']);
  const stopped = await named.ended;
  named.killGroup('SIGKILL');
  expect(stopped, PAUSED, '', 'the background program sh');
  expect(await resume(box), 0, 'PASS\n');
});

check('a script that ends while its program still handles the signal has not finished', async () => {
  const box = scratch({
    'slow.sh': lines(
      'test -e open && exit',
      'trap "touch hit; sleep 1; exit 1" TERM',
      'touch pid; while :; do sleep 0.05; done',
    ),
    'f.tcl': lines('exec sh slow.sh 2>/dev/null &', 'while {![file exists hit] && ![file exists open]} {after 10}'),
  });
  const running = box.start(['f.tcl']);
  await waitUntil(() => box.exists('pid'));
  running.killGroup('SIGTERM');
  expect(await running.ended, PAUSED, '', 'broke a program (sh)');
  expect(await resume(box), 0, '');
});

check('a queue of pipelines that events start goes back to where it had none open', async () => {
  const { box, running } = await startUntilTool(
    'proc next {} {if {$::jobs eq ""} {return [set ::over 1]}; set ::jobs [lassign $::jobs job]; set p [open |$job]; fileevent $p readable [list hear $p]}',
    'proc hear {p} {if {[gets $p line] >= 0} {lappend ::said $line} else {catch {close $p}; next}}',
    'set jobs {{sh -c {sleep 0.1; echo first}} {sh tool.sh}}',
    'next',
    'vwait over; puts $said',
  );
  running.killGroup('SIGTERM');
  expect(await running.ended, PAUSED, '', 'broke a program');
  expect(await resume(box), 0, 'first PASS\n');
});

check('buffered output that cannot reach a killed reader is named as lost', async () => {
  const box = scratch({ 'f.tcl': lines('while {![file exists closed]} {after 10}', 'puts -nonewline 12345', 'pause') });
  const ended = await box.run('sh', ['-c', '"$0" f.tcl | { exec <&-; touch closed; }', CLI]);
  assert.match(ended.stderr, 'The last 5 bytes that the script wrote are lost');
});

if (HAS_C_LIBRARIES) {
  for (const handler of ['package require Tclx; signal error SIGTERM', 'package require Expect; trap {exit 0} SIGTERM'])
    check(`a killed program is run again, though the script has a handler: ${handler}`, async () => {
      const { box, running } = await startUntilTool(handler, 'catch {exec sh tool.sh} said', 'puts $said');
      running.killGroup('SIGTERM');
      expect(await running.ended, PAUSED, '', 'a signal, which broke');
      expect(await resume(box), 0, 'PASS\n');
    });

  for (const handler of [
    'package require Expect; trap {file delete f.tcl; exit 0} {SIGINT SIGTERM}',
    'package require Expect; trap {set ::quits 1} SIGTERM',
    'package require Tclx; signal trap SIGTERM {set ::quits 1}',
    'package require Tclx; signal error SIGTERM',
  ])
    check(`the script's own handler leaves no mark on a stop: ${handler}`, async () => {
      const box = scratch({
        'f.tcl': lines(
          handler,
          'set quits 0',
          'set failed [catch {close [open began w]; while {![file exists open] && !$quits} {after 10}}]',
          'puts "$quits $failed"',
        ),
      });
      const running = box.start(['f.tcl']);
      await waitUntil(() => box.exists('began'));
      running.killGroup('SIGTERM');
      const stopped = await running.ended;
      assert.is(stopped.exitCode, PAUSED, stopped.stderr);
      expect(await resume(box), 0, '0 0\n');
    });

  const THROUGH_SHELL = lines(
    'package require Expect; log_user 0; set timeout -1',
    'spawn bash --norc; send "sh tool.sh; echo END=\\$?\\r"; expect -re {END=(\\d+)}',
    'while {![file exists heard]} {after 10}; send "exit\\r"; expect eof; wait',
    IDLE,
    'puts $expect_out(1,string)',
  );

  check('a long job of a spawned shell is run again, though the shell outlives the signal', async () => {
    const { box, running, tool } = await startUntilTool(THROUGH_SHELL);
    // Only a job that has run for five seconds counts as killed.
    await sleep(7000);
    running.kill('SIGSTOP');
    running.kill('SIGTERM');
    process.kill(tool, 'SIGTERM');
    await waitUntil(() => !box.exists(`/proc/${tool}`));
    running.kill('SIGCONT');
    box.write({ heard: '' });
    expect(await running.ended, PAUSED, '', 'broke a program (sh)');
    expect(await resume(box), 0, '0\n');
  });
}

test.run();
