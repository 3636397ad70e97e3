import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { CLI, PAUSED, REFUSED, scratch, twoAtATime } from '../support/index.js';
import { ended, expectRun, keeperOf, lives, PIPE } from './kept.js';

const test = suite('attaching to a kept process');
const check = twoAtATime(test);
const KEEP = ['main.tcl', '--keep-alive'];
const PIDS = 'puts "[pid] [pid $cat]"; flush stdout\n';
const SPIN = 'puts spinning; flush stdout\nwhile {![file exists done]} {after 5; echo x}\n';
const pidsIn = (text) => text.match(/\d+/g).map(Number);

check('one process serves every kind of stop and of resume', async () => {
  const box = scratch({
    'main.tcl': `${PIPE}puts [echo [pause]]\nputs [echo b]\nputs [echo $c]\nputs stderr [echo d]\nexit 7`,
  });
  assert.match(
    await expectRun(box, [...KEEP, '--break', 'main.tcl:6'], PAUSED, ''),
    /kept alive\. Kept only while it lives: pipe.*\n.*Go on with: tclrun resume/,
  );
  const keeper = await keeperOf(box);
  assert.match((await box.tclrun(['status'])).stdout, `paused, kept alive (process ${keeper})`);
  assert.match((await box.tclrun(['show'])).stdout, `Kept while process ${keeper} lives`);
  await expectRun(box, ['resume', '--value', 'a', '--to', '3'], 0, 'a\n');
  await expectRun(box, ['main.tcl', '--from', '4', '--to', '4'], 0, 'b\n');
  assert.match(await expectRun(box, ['main.tcl', '--resume', '--set', 'c=c'], PAUSED, 'c\n'), 'breakpoint');
  assert.is(await expectRun(box, ['resume', '--quiet'], 7, ''), 'd\n');
  await ended([keeper]);
  assert.is((await box.json(['status'])).runs[0].keptAlive, null);
});

check('a command substitution returns at the stop, and joined streams keep their order', async () => {
  const box = scratch({
    'main.tcl': 'proc both {} {foreach n {1 2 3} {puts o$n; puts stderr e$n}}\nboth\npause\nboth',
  });
  const { stdout } = await box.run('sh', [
    '-c',
    'a=$("$0" main.tcl --keep-alive --quiet 2>&1); b=$("$0" resume 2>&1); echo $a, $b',
    CLI,
  ]);
  assert.is(stdout, 'o1 e1 o2 e2 o3 e3, o1 e1 o2 e2 o3 e3\n');
});

check('each resume brings its own input, and large binary streams pass whole', async () => {
  const box = scratch({
    'main.tcl':
      'puts [gets stdin]\npause\nputs [read stdin]\npause\nforeach c {stdin stdout} {fconfigure $c -translation binary}\nwhile {![eof stdin]} {puts -nonewline [read stdin 999]}',
  });
  await expectRun(box, KEEP, PAUSED, 'a\n', { input: 'a\nunread\n' });
  assert.match(await expectRun(box, ['resume'], PAUSED, 'b\n', { input: 'b' }), 'dropped: 7 characters');
  const bytes = '\x1f\x1e\0\r\n\x04é'.repeat(100_000) + '\x1f';
  assert.ok((await box.tclrun(['resume'], { input: bytes })).stdout === bytes);
});

check('input from the same file or pipe goes on where it was', async () => {
  const lines = Array.from({ length: 60_000 }, (_, index) => `${index}\n`).join('');
  const box = scratch({ 'main.tcl': 'puts [gets stdin]\npause\nputs -nonewline [read stdin]', lines });
  const { stdout } = await box.run('sh', [
    '-c',
    '"$0" main.tcl --keep-alive <lines; "$0" resume <lines; cat lines | { "$0" main.tcl --keep-alive; "$0" resume; }',
    CLI,
  ]);
  assert.ok(stdout === lines + lines);
});

check('a signal stops the run and keeps the process; a second attach is refused', async () => {
  const box = scratch({ 'main.tcl': `${PIPE}pause\n${SPIN}puts [echo end]` });
  await expectRun(box, KEEP, PAUSED, '');
  const attached = box.start(['resume']);
  await attached.waitFor('spinning');
  assert.match(await expectRun(box, ['resume'], REFUSED, ''), 'in use');
  attached.kill('SIGTERM');
  assert.is((await attached.ended).exitCode, PAUSED);
  await expectRun(box.write({ done: '' }), ['resume'], 0, 'end\n');
});

check('killing the attached tclrun ends everything, and leaves the checkpoint', async () => {
  const box = scratch({ 'main.tcl': `${PIPE}${PIDS}pause\n${SPIN}` });
  const pids = [...pidsIn((await box.tclrun(KEEP)).stdout), await keeperOf(box)];
  const attached = box.start(['resume']);
  await attached.waitFor('spinning');
  attached.kill('SIGKILL');
  await ended(pids);
  assert.is((await box.json(['status'])).runs[0].status, 'interrupted');
});

check('clean ends it, and so does deleting the store', async () => {
  const box = scratch({ 'main.tcl': `${PIPE}${PIDS}pause` });
  const pids = [...pidsIn((await box.tclrun(KEEP)).stdout), await keeperOf(box)];
  await box.tclrun(['clean']);
  await box.tclrun(['clean', '--all', '--dry-run']);
  assert.ok(pids.every(lives));
  assert.is((await box.tclrun(['clean', '--all'])).exitCode, 0);
  await ended(pids);
  const more = [...pidsIn((await box.tclrun(KEEP)).stdout), await keeperOf(box)];
  rmSync(box.path('.tclrun'), { recursive: true });
  await ended(more);
});

for (const victim of ['keeper', 'host']) {
  check(`when the ${victim} has died, resume uses the checkpoint and says so`, async () => {
    const box = scratch({ 'main.tcl': `${PIPE}${PIDS}set n 5\npause\nputs $n`, 'tmp/.keep': '' });
    const env = { TMPDIR: box.path('tmp') };
    const pids = [await box.tclrun(KEEP, { env }), await keeperOf(box)].flatMap((each) =>
      each.stdout ? pidsIn(each.stdout) : each,
    );
    process.kill(victim === 'host' ? pids[0] : pids[2], 'SIGKILL');
    await ended([pids[0], pids[2]]);
    assert.match(
      await expectRun(box, ['resume'], 0, '5\n', { env }),
      /is gone, so the run goes on from checkpoint \d+\.\nNot carried over: pipe/,
    );
    assert.equal(readdirSync(box.path('tmp')), ['.keep']);
  });
}

check('the socket and the streams are closed to other users', async () => {
  const box = scratch({ 'main.tcl': 'pause' });
  await expectRun(box, KEEP, PAUSED, '');
  const [{ id }] = (await box.json(['status'])).runs;
  const { folder } = JSON.parse(readFileSync(box.path('.tclrun/runs', id, 'kept.json'), 'utf8'));
  assert.ok(readdirSync(folder).includes('socket'));
  assert.is(statSync(folder).mode & 0o777, 0o700);
  await expectRun(box, ['resume'], 0, '');
});

check('a reader that leaves stops the run', async () => {
  const box = scratch({ 'main.tcl': 'proc say {} {puts y}\nwhile 1 {say}' });
  assert.is((await box.run('sh', ['-c', '"$0" main.tcl --keep-alive | head -1', CLI])).stdout, 'y\n');
  assert.ok(lives(await keeperOf(box)));
});

check('a failure keeps the process, and a run that cannot begin leaves nothing', async () => {
  const box = scratch({ 'main.tcl': 'pause\nerror boom', 'bad.tcl': 'error early' });
  assert.match(await expectRun(box, [...KEEP, '--init', 'bad.tcl'], REFUSED, ''), 'early');
  assert.equal((await box.json(['status'])).runs, []);
  await expectRun(box, KEEP, PAUSED, '');
  const keeper = await keeperOf(box);
  assert.match(await expectRun(box, ['resume'], 1, ''), /^boom[^]*is kept alive/);
  assert.match((await box.tclrun(['status'])).stdout, `failed, kept alive (process ${keeper})`);
  await box.tclrun(['clean', '--all']);
  await ended([keeper]);
});

check('SIGUSR1 to a waiting keeper opens no inspector, and leaves it waiting', async () => {
  const box = scratch({ 'main.tcl': `${PIPE}pause\nputs [echo alive]; pause` });
  await expectRun(box, ['main.tcl', '--keep-alive'], PAUSED, '');
  const keeper = await keeperOf(box);
  process.kill(keeper, 'SIGUSR1');
  assert.not.match(await expectRun(box, ['resume'], PAUSED, 'alive\n'), /inspector|Debugger/);
  const { stdout: descriptors } = await box.run('ls', ['-l', `/proc/${keeper}/fd`]);
  const tcp = box.read('/proc/net/tcp');
  for (const [, inode] of descriptors.matchAll(/socket:\[(\d+)/g)) assert.not.match(tcp, ` ${inode} `);
  await expectRun(box, ['resume'], 0, '');
});

test.run();
