import { symlinkSync } from 'node:fs';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { CLI, PAUSED, scratch, twoAtATime, waitUntil } from '../support/index.js';
import { ended, expectRun, keeperOf, PIPE } from './kept.js';

const test = suite('a kept process at a terminal');
const check = twoAtATime(test);
const KEEP = ['main.tcl', '--keep-alive'];

async function stopAtTerminal(box, flags = []) {
  const { exitCode, stdout } = await box.terminal([...KEEP, ...flags]).ended;
  assert.is(exitCode, PAUSED, stdout);
  assert.match(stdout, /kept alive.*\r\n/);
}

check('the script has a terminal of the size of each client, and Ctrl-C stops it', async () => {
  const box = scratch({
    'main.tcl': `${PIPE}proc size {} {exec stty size </dev/tty}
pause
exec test -t 0 -a -t 1 -a -t 2 <@stdin >@stdout 2>@stderr
puts "size [size]"
puts "got [echo [gets stdin]]"
while {[size] ne "40 55"} {after 10}
puts spinning
while {![file exists done]} {after 5; echo x}
exit 4`,
  });
  await stopAtTerminal(box);
  const screen = box.terminal(
    ['-c', 'tty >name; stty -g >before; trap : INT; "$0" resume; code=$?; stty -g >after; exit $code', CLI],
    { program: 'sh', columns: 77 },
  );
  await screen.waitFor('size 40 77');
  screen.send('hellp\x7fo\r');
  await screen.waitFor('got hello');
  await box.run('stty', ['-F', box.read('name').trim(), 'columns', '55']);
  await screen.waitFor('spinning');
  screen.send('\x03');
  assert.is((await screen.ended).exitCode, PAUSED, screen.stdout);
  assert.is(box.read('after'), box.read('before'));
  assert.is((await box.write({ done: '' }).terminal(['resume']).ended).exitCode, 4);
});

check('a resume without a terminal gets no echo and no carriage returns', async () => {
  const box = scratch({ 'main.tcl': 'pause\nputs [string toupper [read stdin]]\npause\nputs "got [gets stdin]"' });
  await stopAtTerminal(box);
  assert.match(await expectRun(box, ['resume'], PAUSED, 'A\nB\n\n', { input: 'a\nb\n' }), 'joined');
  const screen = box.terminal(['resume']);
  screen.send('c\r');
  await screen.waitFor('got c');
});

check('closing the terminal in mid-run is a stop, and clean ends the terminal too', async () => {
  const box = scratch({ 'main.tcl': `${PIPE}puts spinning\nwhile 1 {after 5; echo x}` });
  const screen = box.terminal(KEEP);
  await screen.waitFor('spinning');
  screen.kill('SIGKILL');
  const keeper = await waitUntil(() => keeperOf(box).catch(() => undefined));
  const script = Number((await box.run('ps', ['-o', 'ppid=', '-p', String(keeper)])).stdout);
  await box.tclrun(['clean', '--all']);
  await ended([keeper, script]);
});

check("Expect's spawned process lives through a stop, and takes interact at a later terminal", async () => {
  const box = scratch({
    'main.tcl': `spawn -noecho env PS1=ready: sh
expect ready:
send "word=remembered\\r"
expect ready:
pause
send "echo back\\r"
interact
exit [lindex [wait] 3]`,
  });
  await stopAtTerminal(box, ['--host', 'expect']);
  const screen = box.terminal(['resume']);
  await screen.waitFor(/back\s+ready:/);
  screen.send('echo $word; sleep 100\r');
  await screen.waitFor('remembered');
  screen.send('\x03');
  await screen.waitFor('ready:');
  screen.send('exit 9\r');
  assert.is((await screen.ended).exitCode, 9, screen.stdout);
});

check("`script` is found when PATH holds only the user's tools", async () => {
  const box = scratch({ 'main.tcl': 'pause', 'bin/.keep': '' });
  symlinkSync(process.execPath, box.path('bin/node'));
  const tclsh = (await box.run('sh', ['-c', 'command -v tclsh'])).stdout.trim();
  const { exitCode, stdout } = await box.terminal([`PATH=${box.path('bin')}`, CLI, ...KEEP, '--host', tclsh], {
    program: 'env',
  }).ended;
  assert.is(exitCode, PAUSED, stdout);
  assert.match((await box.tclrun(['status'])).stdout, 'kept alive');
  assert.is((await box.tclrun(['resume'])).exitCode, 0);
});

test.run();
