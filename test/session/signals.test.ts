import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { CLI, PAUSED, scratch, twoAtATime, waitUntil } from '../support/index.js';
import { expect, expectRefusal, lines } from '../support/expectations.js';

const check = twoAtATime(test);
/** A program that says who it is and then hangs, until there is a file `open`. */
const GATE =
  'sh -c {test -e open || { echo $PPID $$ >pids; echo waiting >&2; exec sleep 60; }; echo through} 2>@stderr';

async function startAtGate(script: string, ...flags: string[]) {
  const box = scratch({ 'f.tcl': script });
  const running = box.start(['f.tcl', '--autosave', 'off', ...flags]);
  await running.waitFor('waiting', 'stderr');
  return { box: box.write({ open: '' }), running };
}

function isAlive(pid: string) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'latin1'));
  } catch {
    return false;
  }
}

const allGone = (box) =>
  waitUntil(() => !box.read('pids').trim().split(' ').some(isAlive), 'the host and its program to end');

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGUSR1', 'SIGUSR2'] as const) {
  check(`${signal} to the group kills an exec, whose iteration runs again although the script catches it`, async () => {
    const { box, running } = await startAtGate(
      lines(
        'foreach i {1 2 3} {',
        `  incr n; catch {if {$i == 2} {exec ${GATE}} {exec echo ok}} said`,
        '  puts "$n $said"',
        '}',
      ),
    );
    running.killGroup(signal);
    expect(await running.ended, PAUSED, '1 ok\n', 'broke a program');
    expect(await box.tclrun(['resume']), 0, '2 through\n3 ok\n');
  });
}

check('a signal to the process alone stops at the next safe point, and nothing runs twice', async () => {
  const box = scratch({
    'f.tcl': lines(
      'proc rest {} {after 5}',
      'while 1 {if {[file exists open]} break; puts [incr n]; rest}',
      'puts "after $n"',
    ),
  });
  const running = box.start(['f.tcl']);
  await running.waitFor('3\n');
  running.kill('SIGTERM');
  const { stdout, exitCode } = await running.ended;
  assert.is(exitCode, PAUSED);
  expect(await box.write({ open: '' }).tclrun(['resume']), 0, `after ${stdout.split('\n').length - 1}\n`);
});

for (const [how, reading] of [
  ['in one command', `proc get {} {set p [open {|${GATE}}]; set ::x [read $p]; catch {close $p}}; get`],
  ['over several commands', `set p [open {|${GATE}}]; set x [read $p]; set y $x; catch {close $p}`],
  ['and never closed', `set x [read [open {|${GATE}}]]`],
]) {
  check(`a pipeline that a signal killed is read again, ${how}`, async () => {
    const { box, running } = await startAtGate(
      lines('puts start', reading, 'set f [open out w]; puts -nonewline $f $x; close $f'),
    );
    running.killGroup('SIGTERM');
    expect(await running.ended, PAUSED, 'start\n', 'broke a program');
    expect(await box.tclrun(['resume']), 0, '');
    assert.is(box.read('out'), 'through\n');
  });
}

const ENDLESS = lines('proc turn {} {incr ::n}', 'puts ready', 'while {![file exists open]} {turn}', 'puts done');

for (const flags of [[], ['--keep-alive']])
  for (const signal of ['SIGUSR1', 'SIGXCPU'] as const)
    check(`${signal} stops a run ${flags}`, async () => {
      const box = scratch({ 'f.tcl': ENDLESS });
      const running = box.start(['f.tcl', ...flags]);
      await running.waitFor('ready');
      running.killGroup(signal);
      assert.not.match(expect(await running.ended, PAUSED, 'ready\n').stderr, /inspector|Debugger/);
      expect(await box.write({ open: '' }).tclrun(['resume']), 0, 'done\n');
    });

check('the soft limit on CPU time, which only the host hears of, stops the run', async () => {
  const box = scratch({ 'f.tcl': ENDLESS });
  expect(await box.run('sh', ['-c', 'ulimit -St 2; exec "$0" f.tcl', CLI]), PAUSED, 'ready\n');
  expect(await box.write({ open: '' }).tclrun(['resume']), 0, 'done\n');
});

for (const args of [['f.tcl'], ['dap']])
  check(`SIGUSR1 from the first instant of "${args}" opens no inspector`, async () => {
    const running = scratch({ 'f.tcl': ENDLESS }).start(args);
    // Until Node takes the signal, it would only end the process.
    const isTaken = () => /^SigCgt:.*[2367abef]..$/m.test(readFileSync(`/proc/${running.pid}/status`, 'latin1'));
    while (isAlive(String(running.pid)) && !isTaken());
    running.kill('SIGUSR1');
    const barrage = setInterval(() => running.kill('SIGUSR1'), 1);
    const { stderr } = await running.ended.finally(() => clearInterval(barrage));
    assert.not.match(stderr, 'Debugger listening');
  });

check('a second Ctrl-C ends it at once', async () => {
  const { box, running } = await startAtGate(lines('puts a', 'checkpoint', `puts [exec ${GATE}]`));
  running.kill('SIGINT');
  await running.waitFor('Ctrl-C again', 'stderr');
  running.kill('SIGINT');
  expect(await running.ended, 130, 'a\n', 'Command 3 will run again');
  await allGone(box);
  expect(await box.tclrun(['resume']), 0, 'through\n');
});

check(
  'a live run is refused; once tclrun is killed no process is left, and --resume says what runs again',
  async () => {
    const { box, running } = await startAtGate(
      lines('puts a; incr n', 'checkpoint', 'puts b', `puts [exec ${GATE}]$n`),
      '--resume',
      '--set',
      'n=1',
    );
    for (const args of [['resume'], ['f.tcl', '--from', '4']])
      expectRefusal(await box.tclrun(args), `in use by process ${running.pid}`);
    running.kill('SIGKILL');
    await allGone(box);
    assert.is((await box.json(['status'])).runs[0].status, 'interrupted');
    expect(
      await box.tclrun(['f.tcl', '--resume', '--set', 'n=1']),
      0,
      'b\nthrough2\n',
      'Commands 4 and 5 will run again',
    );
  },
);

const UNTIL_OPEN = lines(
  'proc rest {} {after 5}',
  'puts "ready [lindex [exec cat /proc/[pid]/stat] 3]"',
  'while {![file exists open]} {rest}',
  'foreach i {1 2 3 4 5 6} {rest}',
  'puts done',
);

for (const [how, shell, line, exitCode] of [
  ['started by nohup from bash', 'bash', 'nohup "$0" f.tcl; exit', 0],
  ['with the input that nohup leaves for a terminal', 'sh', '"$0" f.tcl 0>/dev/null; exit', 0],
  ['kept alive under nohup', 'bash', 'nohup "$0" f.tcl --keep-alive & echo $! >pid; wait $!', 0],
  ['whose parent merely hands down _=nohup', 'bash', `nohup sh -c '"$0" f.tcl; exit' "$0"; exit`, PAUSED],
] as const) {
  check(`SIGHUP ${exitCode === 0 ? 'does not stop' : 'stops'} a run ${how}`, async () => {
    const box = scratch({ 'f.tcl': UNTIL_OPEN });
    const running = box.start(['-c', line, CLI], { program: shell });
    const parent = /\d+/.exec(await running.waitFor(/ready.*\n/))![0];
    process.kill(Number(box.exists('pid') ? box.read('pid') : parent), 'SIGHUP');
    if (exitCode === 0) await sleep(200).then(() => box.write({ open: '' }));
    assert.is((await running.ended).exitCode, exitCode);
  });
}

const COMPUTATIONS = {
  'a recursion':
    'proc walk {n} {if {$n < 2 || [info exists ::over]} {return 1}; expr {[walk [incr n -1]] * [walk $n]}}; proc main {} {walk 200}',
  'a loop whose inner loop is slow':
    'proc main {} {set n 999999; while {![info exists ::over]} {if {$n} {for {set i 0} {$i < $n} {incr i} {}}}; return 1}',
  'a loop outside any proc': 'proc main {} {uplevel #0 {while {![info exists over]} {incr n}}; return 1}',
};

for (const [shape, code] of Object.entries(COMPUTATIONS))
  check(`a signal stops Tcl that only computes, in ${shape}`, async () => {
    const box = scratch({ 'f.tcl': lines(code, 'puts stderr begun; puts [main]') });
    const running = box.start(['f.tcl']);
    await running.waitFor('begun', 'stderr');
    // By its first automatic checkpoint the script is well inside the computation.
    await waitUntil(async () => (await box.tclrun(['show'])).stdout.includes('#1 main'));
    running.kill('SIGTERM');
    expect(await running.ended, PAUSED, '', 'at f.tcl:1, in command');
    expect(await box.tclrun(['resume', '--set', 'over=1']), 0, '1\n');
  });

test.run();
