import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { commandLine } from '../../src/cli/shell-words.js';
import { CLI, PROJECT, REFUSED, scratch, twoAtATime } from '../support/index.js';

const check = twoAtATime(test);

const MISTAKES: [string[], RegExp][] = [
  [['statsu'], /Did you mean: tclrun status/],
  [['help', 'nothing'], /no command named nothing/],
  [['status', '--jsn'], /Did you mean --json\?/],
  [['status', '--store'], /--store expects a value/],
  [['status', 'a', 'b'], /Unexpected argument: b/],
  [['list'], /Missing 1 required arg: script\. See/],
  [['list', 'no\x1b[2J.tcl'], /no\\x1b\[2J\.tcl: no such file/],
  [['show', '--var', 'a', '--diff'], /cannot also be provided/],
  [['show'], /There is no run in/],
];
for (const [args, pattern] of MISTAKES) {
  check(`${JSON.stringify(args)} gets one line and leaves nothing`, async () => {
    const box = scratch();
    const { exitCode, stdout, stderr } = await box.tclrun(args, { input: 'not an argument' });
    assert.equal([exitCode, stdout, box.exists('.tclrun')], [REFUSED, '', false]);
    assert.match(stderr, /^tclrun: [^\n]+\n$/);
    assert.match(stderr, pattern);
  });
}

check('help lists every command, and each has examples', async () => {
  const box = scratch();
  const { stdout } = await box.tclrun(['--help']);
  for (const name of readdirSync(join(PROJECT, 'commands')).map((file) => file.replace('.ts', ''))) {
    assert.match(stdout, new RegExp(`^  ${name} `, 'm'));
    assert.match((await box.tclrun([name, '--help'])).stdout, /EXAMPLES\n.*tclrun /s);
  }
});

check('commands that need no store take --store and --quiet all the same', async () => {
  const box = scratch({ 'f.tcl': 'puts a\n' });
  for (const args of [['hosts'], ['slice', 'f.tcl'], ['dap']]) {
    const { exitCode, stderr } = await box.tclrun([...args, '--store', 'runs', '--quiet'], { input: '' });
    assert.equal([exitCode, stderr], [0, '']);
  }
});

check('shared flags may come before the command', async () => {
  assert.match((await scratch().tclrun(['--store', 'elsewhere', 'status'])).stderr, /No runs in .*elsewhere/);
});

check('a reader that leaves early gets no complaint', async () => {
  const box = scratch({ 'long.tcl': 'puts a\n'.repeat(50_000) });
  const { stdout, stderr, exitCode } = await box.run('bash', [
    '-o',
    'pipefail',
    '-c',
    '"$0" list long.tcl | head -n 1',
    CLI,
  ]);
  assert.equal([exitCode, stderr], [0, '']);
  assert.match(stdout, 'COMMAND');
});

check('colour is for terminals, and follows NO_COLOR', async () => {
  const box = scratch({ 'a.tcl': 'pause' });
  const coloured = async (env = {}) => (await box.terminal(['list', 'a.tcl'], { env }).ended).stdout.includes('\x1b[');
  assert.equal([await coloured(), await coloured({ NO_COLOR: '1' })], [true, false]);
  assert.not.match((await box.tclrun(['list', 'a.tcl'])).stdout, '\x1b[');
});

check('a printed command line gives the shell the same words', async () => {
  const words = ['', 'a b', "it's", '$HOME', '[x]*', '~', '#', 'a\nb', '`id`', 'é', '\\', '=x'];
  const { stdout } = await scratch().run('sh', ['-c', commandLine(['printf', '%s\\0', ...words])]);
  assert.equal(stdout.split('\0').slice(0, -1), words);
});

test.run();
