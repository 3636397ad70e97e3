import { cpSync, mkdirSync, readdirSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { findProgram } from '../../src/hosts/programs.js';
import { CLI, PAUSED, PROJECT, REFUSED, type Scratch, scratch, twoAtATime } from '../support/index.js';

const check = twoAtATime(test);

async function must(box: Scratch, program: string, args: string[], cwd?: string) {
  const { exitCode, stdout, stderr } = await box.run(program, args, { cwd, timeout: 240_000 });
  assert.is(exitCode, 0, `${program} ${args.join(' ')}\n${stderr}`);
  return stdout;
}

/** The files of the checkout as they are now, without what git ignores. */
async function copyCheckout() {
  const box = scratch({ 'work/flow.tcl': 'set a 20\nproc next {} {incr ::a}\nputs [next]\n' });
  const names = await must(box, 'git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], PROJECT);
  for (const name of names.split('\0'))
    if (name && box.exists(join(PROJECT, name))) cpSync(join(PROJECT, name), box.path('checkout', name));
  return box;
}

/** One package from each bundle, one that only another package asks for, and none that only builds or tests. */
function assertHasNotices(text: string) {
  for (const name of ['execa', 'iconv-lite', 'wrap-ansi', 'human-signals'])
    assert.match(text, new RegExp(`^${name} \\d.*\\n=+\\n\\n.*(License|Copyright)`, 'm'));
  assert.not.match(text, /^(typescript|uvu) \d/m);
}

async function assertInstallDoesTheMainJob(box: Scratch, from: string) {
  await must(box, 'npm', [
    'install',
    '--global',
    '--prefix',
    box.path('prefix'),
    '--prefer-offline',
    '--no-audit',
    '--no-fund',
    from,
  ]);
  await must(box, 'rm', ['-rf', 'checkout']);
  const tclrun = (...args: string[]) => must(box, box.path('prefix/bin/tclrun'), args, 'work');
  assert.match(await tclrun('show', '--help'), '--var');
  assert.match(await tclrun('list', 'flow.tcl', '--encoding', 'cp1252'), 'puts [next]');
  assert.is(await tclrun('flow.tcl', '--to', '2'), '');
  assert.is(await tclrun('flow.tcl', '--from', '3'), '21\n');
  assertHasNotices(box.read('prefix/lib/node_modules/tclrun/dist/THIRD-PARTY-NOTICES.txt'));
}

check('installed from `npm pack`, it stops and resumes', async () => {
  const box = await copyCheckout();
  symlinkSync(join(PROJECT, 'node_modules'), box.path('checkout/node_modules'));
  const tarball = await must(box, 'npm', ['pack', '--silent', '--pack-destination', box.folder], 'checkout');
  await assertInstallDoesTheMainJob(box, box.path(tarball.trim()));
});

check('installed from a git URL, it stops and resumes', async () => {
  const box = await copyCheckout();
  const git = (...args: string[]) =>
    must(box, 'git', ['-c', 'user.name=test', '-c', 'user.email=test@localhost', ...args], 'checkout');
  await git('init', '-q');
  await git('add', '.');
  await git('commit', '-q', '--no-verify', '--no-gpg-sign', '-m', 'Copy');
  await assertInstallDoesTheMainJob(box, `git+file://${box.path('checkout')}`);
});

check('the archive, unpacked anywhere, stops and resumes with only tclsh on PATH', async () => {
  const box = scratch({
    'work/flow.tcl': 'set a 20\npause\nputs [incr a]\nputs [lsort [array names env BASH_FUNC*]]\nputs $env(PATH)\n',
  });
  // Compressing Node would take most of this test's time.
  await must(box, process.execPath, [join(PROJECT, 'scripts/archive.js'), box.path('tclrun.tar')]);
  for (const folder of ['unpacked', 'tools']) mkdirSync(box.path(folder));
  await must(box, 'tar', ['-xf', 'tclrun.tar', '-C', 'unpacked']);
  renameSync(box.path('unpacked', readdirSync(box.path('unpacked'))[0]!), box.path("Bo's tclrun"));
  symlinkSync(findProgram('tclsh')!, box.path('tools/tclsh'));
  symlinkSync("Bo's tclrun/bin/tclrun", box.path('link'));

  const environment = ['-i', `PATH=${box.path('tools')}`, 'BASH_FUNC_module%%=() { :; }'];
  const run = (program: string, ...args: string[]) =>
    box.run('env', [...environment, box.path(program), ...args], { cwd: 'work' });
  for (const flags of [[], ['--keep-alive']]) {
    assert.is((await run("Bo's tclrun/bin/tclrun", 'flow.tcl', ...flags)).exitCode, PAUSED);
    const { exitCode, stdout } = await run('link', 'resume');
    assert.equal([exitCode, stdout], [0, `21\nBASH_FUNC_module%%\n${box.path('tools')}\n`]);
  }
  const [, program, ...words] = /Go on with: '(.*)' (\w+) (\w+)/.exec((await run('link', 'flow.tcl')).stderr)!;
  assert.is((await run(program!.replace(`'\\''`, "'"), ...words)).exitCode, 0);
  assert.match((await run('link', 'show', '--help')).stdout, '--var');
  const notices = box.read("Bo's tclrun/THIRD-PARTY-NOTICES.txt");
  assertHasNotices(notices);
  assert.match(notices, /^Node\.js \d.*\n=+\n\nNode\.js is licensed for use as follows/m);
});

check('an old Node can read the entry script, and gets one line that says what is needed', async () => {
  const box = scratch({ 'old.cjs': "Object.defineProperty(process.versions, 'node', { value: '18.20.8' });" });
  const [forOld, forNew] = ['es2016', 'esnext'].map((target) => transformSync(box.read(CLI), { target }).code);
  assert.is(forOld, forNew);
  const { exitCode, stdout, stderr } = await box.run(process.execPath, ['--require', './old.cjs', CLI, '--help']);
  assert.equal([exitCode, stdout], [REFUSED, '']);
  assert.match(stderr, /^tclrun: Node 20 or later is needed, .* 18\.20\.8\..*\n$/);
});

test.run();
