import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { PROJECT, type Scratch, scratch, twoAtATime } from '../support/index.js';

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

test.run();
