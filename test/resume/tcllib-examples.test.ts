// Programs that were not written for tclrun, cut after each command and resumed in a new process.
import { readFileSync } from 'node:fs';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { scratch, twoAtATime } from '../support/index.js';

const test = suite('tcllib examples');
const check = twoAtATime(test);

const EXAMPLES = '/usr/share/doc/tcllib/examples';
const MANUAL = `[manpage_begin flow n 1.0]
[titledesc {A flow}]
[description]
It has [emph two] stages.
[list_begin itemized][item] place [item] route [list_end]
[manpage_end]
`;
const programs = [
  {
    path: `${EXAMPLES}/csv/csvsort`,
    args: ['-n', '-r', '-skip', '1', '1', 'in.csv', 'out.csv'],
    files: { 'in.csv': 'cell,area\nnand,4\n"flip, flop",20\ninv,2\n' },
    exits: 1,
  },
  {
    path: `${EXAMPLES}/struct/diff.tcl`,
    args: ['old', 'new'],
    files: { old: 'a\nb\nc\nd\n', new: 'a\nc\nx\nd\ny\n' },
    exits: 1,
  },
  { path: '/usr/bin/dtplite', args: ['-o', '-', 'text', 'flow.man'], files: { 'flow.man': MANUAL }, exits: 2 },
];

// `exits` counts the commands from the first `exit` on: no cut can come after that.
for (const { path, args, files, exits } of programs) {
  check(path, async () => {
    const all = { ...files, program: readFileSync(path) };
    const box = scratch(all);
    const want = await box.tclsh(['program', ...args]);
    assert.is(want.exitCode, 0, want.stderr);
    const contents = box.contents();
    assert.ok(want.stdout || contents['out.csv'], 'the program made nothing to compare');

    const { commands } = await box.empty().write(all).json(['list', 'program']);
    const last = commands.length - exits + 1;
    assert.match(commands[last - 1].text, /^exit/);
    let stdout = '';
    for (let number = 1; number <= last; number++) {
      const from = number > 1 ? ['--from', String(number)] : [];
      const to = number < last ? ['--to', String(number)] : [];
      const got = await box.tclrun(['program', ...from, ...to, '--', ...args]);
      assert.is(got.exitCode, 0, `command ${number}: ${got.stderr}`);
      stdout += got.stdout;
    }
    assert.fixture(stdout, want.stdout);
    assert.equal(box.contents(), contents);
  });
}

test.run();
