import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { CLI, PROJECT, scratch } from '../support/index.js';

const box = scratch({
  'flow.tcl': 'checkpoint placed\npause {wait $(here)}\ncheckpoint routed\n',
  'my scripts/other.tcl': '',
  'my notes': '',
});
let id: string;

test.before(async () => {
  mkdirSync(box.path('bin'));
  symlinkSync(CLI, box.path('bin/tclrun'));
  await box.tclrun(['flow.tcl', '--store', 'kept']);
  id = (await box.json(['status', '--store', 'kept'])).runs[0].id;
});

const SHELLS = {
  bash: { args: ['--norc', '+o', 'history'], load: 'source <(tclrun completion bash)' },
  zsh: { args: ['-f'], load: 'bindkey -e; autoload compinit; compinit -uD; source <(tclrun completion zsh)' },
  fish: {
    args: ['--no-config', '--private', '--init-command', 'set fish_autosuggestion_enabled 0'],
    load: 'tclrun completion fish | source',
  },
};

for (const [program, { args, load }] of Object.entries(SHELLS)) {
  test(`Tab in ${program} completes commands, flags, paths, run ids and labels`, async () => {
    const env = { PATH: `${box.path('bin')}:${process.env.PATH}`, HOME: box.path('home') };
    const shell = box.terminal(args, { program, env, columns: 200 });
    shell.send(`${load}; printf 'load%s\\n' ed\r`);
    await shell.waitFor('loaded');
    for (const [typed, ...expected] of [
      ['resu', 'resume'],
      ['fl', 'flow.tcl'],
      ['flow.tcl --keep', 'flow.tcl', '--keep-alive'],
      ['flow.tcl --to=rou', 'flow.tcl', '--to=routed'],
      ['status --store my', 'status', '--store', 'my scripts/'],
      [`show --store kept ${id.slice(0, 4)}`, 'show', '--store', 'kept', id],
      ['resume --store kept --at wa', 'resume', '--store', 'kept', '--at', 'wait $(here)'],
    ]) {
      // The shell then prints the words of the completed line, and does not run it.
      shell.send(`tclrun ${typed}\t\x01printf '<%s>' \x05; printf 'd%s\\n' one\r`);
      const [, words] = /<tclrun><(.*)>done/.exec(await shell.waitFor(/>done/))!;
      assert.equal(
        words!.split('><').map((word) => word.replace(/\/$/, '')),
        expected.map((word) => word.replace(/\/$/, '')),
      );
    }
    shell.send('exit\r');
    await shell.ended;
  });
}

const offered = async (...words: string[]) =>
  (await box.tclrun(['--complete', ...words])).stdout.split('\n').map((line) => line.split('\t')[0]);

test('what is offered follows the place in the line', async () => {
  assert.equal(await offered('flow.tcl', '--trace', 'c'), ['none', 'commands', 'calls', '']);
  assert.equal(await offered('flow.tcl', '--host', 'yo'), ['files', 'yosys', '']);
  assert.equal(await offered('flow.tcl', '--', '--t'), ['files', '']);
  assert.equal(await offered('--store', 'kept', 'clean', 'flow.tcl', 'r'), ['files', id, '']);
  assert.equal(await offered('show', '--store', 'flow.tcl', 'r'), ['files', '']);
});

test('the man page is sound roff, and has every command and flag that help has', async () => {
  const page = join(PROJECT, 'dist/tclrun.1');
  const { stdout, stderr } = await box.run('groff', ['-man', '-ww', '-Tascii', '-P-cbou', '-rLL=2000n', page]);
  assert.is(stderr, '');
  const { commands } = JSON.parse(box.read(join(PROJECT, 'oclif.manifest.json')));
  const sections = stdout.split(/^ {3}tclrun /m);
  for (const { id: command, flags, examples } of Object.values<any>(commands)) {
    const section = sections.find((text) => text.split(/\s/)[0] === command);
    const shown = Object.values<any>(flags).filter(({ hidden }) => !hidden);
    for (const text of [...shown.map(({ name }) => `--${name}`), ...examples]) assert.ok(section?.includes(text), text);
  }
});

test.run();
