import { chmodSync, rmSync, symlinkSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { expect, lines, offered } from '../support/expectations.js';
import { CLI, PAUSED, scratch, twoAtATime } from '../support/index.js';

const check = twoAtATime(test);
const SLURP = 'proc slurp {name} {set f [open $name]; set text [read $f]; close $f; return $text}';

check('each changed file is named at every resume, with the checkpoint that reads it again', async () => {
  const box = scratch({
    'f.tcl': lines(
      SLURP,
      'set a [slurp early.cfg][slurp touched.cfg]',
      'checkpoint',
      'cd sub; set b [slurp {late one.cfg}]; cd ..',
      'set b $b[exec cat operand.txt][exec cat <input.txt]',
      'pause',
      'pause',
      'puts $a$b',
    ),
    'early.cfg': 'a',
    'touched.cfg': 't',
    'sub/late one.cfg': 'b',
    'operand.txt': 'c',
    'input.txt': 'd',
  });
  expect(await box.tclrun(['f.tcl', '--autosave', 'off']), PAUSED, '');
  box.write({ 'early.cfg': 'A', 'touched.cfg': 't', 'sub/late one.cfg': 'B', 'operand.txt': 'C', 'input.txt': 'D' });
  const named = /^sub\/late one.cfg, operand.txt, input.txt have changed.* again: tclrun (resume \w+ --at \d+)$/m;
  const first = expect(
    await box.tclrun(['resume', '-q']),
    PAUSED,
    '',
    /^early.cfg has changed.*: tclrun f.tcl$/m,
    named,
  );
  assert.not.match(first.stderr, 'touched');
  rmSync(box.path('touched.cfg'));
  expect(await box.tclrun(['resume']), 0, 'atbcd\n', named, 'touched.cfg (gone)');
  const again = expect(await box.tclrun(offered(first, named)), PAUSED, '');
  assert.not.match(again.stderr, 'operand');
  expect(await box.tclrun(['resume']), PAUSED, '');
  expect(await box.tclrun(['resume']), 0, 'atBCD\n');
});

check('files that the script wrote or removed itself, or that a failed program read, are not named', async () => {
  const box = scratch({
    'f.tcl': lines(
      SLURP,
      'foreach name {count scratch sorted replaced} {slurp $name}',
      'set f [open count w]; puts $f 2; close $f',
      'file delete scratch',
      'exec echo new > sorted; exec cp count copied',
      'file copy -force count replaced',
      'exec grep yes answer',
    ),
    ...Object.fromEntries(['count', 'scratch', 'sorted', 'replaced', 'answer'].map((name) => [name, '1'])),
  });
  expect(await box.tclrun(['f.tcl']), 1, '');
  const { stderr } = expect(await box.write({ answer: 'yes', copied: 'x' }).tclrun(['resume']), 0, '');
  assert.not.match(stderr, 'changed');
});

check('a new match of a glob is named at every resume, unless the script made it', async () => {
  const box = scratch({
    'f.tcl': lines(
      'set found [glob rtl/*.{v,sv}]; lappend found {*}[glob -nocomplain -type f -directory {ip [1]} -join * ?.lib]',
      'close [open rtl/own.v w]',
      'pause',
      'pause',
      'puts $found',
    ),
    'rtl/alu.v': '',
  });
  expect(await box.tclrun(['f.tcl']), PAUSED, '');
  box.write({ 'rtl/fpu.sv': '', 'rtl/.hidden.v': '', 'rtl/notes.txt': '', 'ip [1]/ram/a.lib': '' });
  const named = ['would now find rtl/fpu.sv too', 'would now find ip [1]/ram/a.lib too'];
  expect(await box.tclrun(['resume']), PAUSED, '', ...named);
  expect(await box.tclrun(['resume']), 0, 'rtl/alu.v\n', ...named);
});

check('a file that the script has updated in place is named only when someone else has changed it', async () => {
  const update = 'foreach name {kept edited} {set f [open $name r+]; set n [gets $f]; puts $f more; close $f}';
  const box = scratch({ 'f.tcl': lines(update, 'pause'), kept: '1\n', edited: '1\n' });
  expect(await box.tclrun(['f.tcl']), PAUSED, '');
  expect(await box.write({ edited: '2\nmore\n' }).tclrun(['resume']), 0, '', /^edited has changed/m);
});

check('a program is named when PATH or a link leads elsewhere, or when it was rewritten', async () => {
  const names = ['v1/router', 'v2/router', 'v1/placer', 'v2/placer', 'v1/filter', 'v2/filter', 'step.sh'];
  const box = scratch({
    'f.tcl': lines('exec true | filter', 'close [open |router]', 'exec tools/placer', 'exec ./step.sh', 'pause'),
    ...Object.fromEntries(names.map((name) => [name, '#!/bin/sh\n'])),
  });
  for (const name of names) chmodSync(box.path(name), 0o755);
  symlinkSync('v1', box.path('tools'));
  const path = (folder: string) => ({ env: { PATH: `${box.path(folder)}:${process.env.PATH}` } });
  expect(await box.tclrun(['f.tcl'], path('v1')), PAUSED, '');
  rmSync(box.path('tools'));
  symlinkSync('v2', box.path('tools'));
  box.write({ 'step.sh': '#!/bin/sh\ntrue\n' });
  const moved = ['filter', 'router', 'tools/placer'].map(
    (name) => new RegExp(`program ${name} was .*/v1/.* is .*/v2/`),
  );
  const { stderr } = expect(await box.tclrun(['resume'], path('v2')), 0, '', ...moved, 'step.sh has changed');
  assert.not.match(stderr, 'program true');
});

check('so is a file that was copied, or named in the command of a shell', async () => {
  const box = scratch({
    'f.tcl': lines('file copy -force -- copied work; exec sh -c {cat "named" >> log}', 'pause'),
    copied: 'a',
    named: 'a',
  });
  expect(await box.tclrun(['f.tcl']), PAUSED, '');
  box.write({ copied: 'b', named: 'b', work: 'b', log: 'b' });
  expect(await box.tclrun(['resume']), 0, '', /^copied, named have changed/);
});

check('what a child interpreter has read is named too, also through its parent', async () => {
  const names = ['opened', 'sourced', 'deeper', 'hidden', 'hiddenToo'];
  const box = scratch({
    'f.tcl': lines(
      'interp create c; c eval {close [open opened]; source sourced; set env(CORNER)}',
      'c eval {interp create d; d eval {source deeper}}',
      'interp create -safe s; interp invokehidden s source hidden; s invokehidden source hiddenToo',
      'interp delete c s',
      'pause',
    ),
    ...Object.fromEntries(names.map((name) => [name, 'set x 1'])),
  });
  expect(await box.tclrun(['f.tcl'], { env: { CORNER: 'slow' } }), PAUSED, '');
  box.write(Object.fromEntries(names.map((name) => [name, 'set x 22'])));
  expect(await box.tclrun(['resume']), 0, '', `${names.join(', ')} have changed`, 'CORNER');
});

check('a file that the script only asked about is named when the answer would be another', async () => {
  const box = scratch({
    'f.tcl': lines(
      'file exists comes; file isfile goes; file size grows; file exists edited; file readlink link',
      'file stat restamped status; if {![file exists own]} {close [open own w]}',
      'pause',
      'if {![file exists needed]} {error "needed is missing"}',
    ),
    ...Object.fromEntries(['goes', 'grows', 'edited', 'restamped'].map((name) => [name, '1'])),
  });
  symlinkSync('goes', box.path('link'));
  expect(await box.tclrun(['f.tcl']), PAUSED, '');
  box.write({ comes: '', grows: '22', edited: '22' });
  await box.run('sh', ['-c', 'rm goes; ln -sf grows link; touch -d yesterday restamped']);
  const named = 'about comes (new), goes (gone), grows (changed), link (changed), restamped (changed), and would';
  expect(await box.tclrun(['resume']), 1, '', named);
  box.write({ needed: '' });
  assert.not.match(expect(await box.tclrun(['resume']), 0, '').stderr, 'another answer');
});

check('a link that leads to other code, a match that is gone, an appended file and other input are named', async () => {
  const box = scratch({
    'f.tcl': lines(SLURP, 'source current/s.tcl; glob *.v; slurp list; close [open list a]; gets stdin', 'pause'),
    ...Object.fromEntries(
      ['v1/s.tcl', 'v2/s.tcl', 'a.v', 'b.v', 'list', 'answers'].map((name) => [name, `# ${name}\n`]),
    ),
  });
  symlinkSync('v1', box.path('current'));
  expect(await box.run('sh', ['-c', '"$0" f.tcl <answers', CLI]), PAUSED, '');
  await box.run('sh', ['-c', 'ln -sfn v2 current; rm b.v; echo more >>list']);
  const named = [
    'current/s.tcl was v1/s.tcl',
    'no longer find b.v',
    'list has changed',
    /Standard input was .*answers/,
  ];
  expect(await box.tclrun(['resume']), 0, '', ...named);
});

check('a program behind a wrapper or a shell is checked too', async () => {
  const tools = ['first', 'second'];
  const box = scratch({ 'f.tcl': lines('exec env X=1 timeout 5 first', 'exec sh -c {true && second}', 'pause') });
  for (const name of tools.flatMap((tool) => [`old/${tool}`, `new/${tool}`]))
    chmodSync(box.write({ [name]: '#!/bin/sh\n' }).path(name), 0o755);
  const from = (folder: string) => ({ env: { PATH: `${box.path(folder)}:${process.env.PATH}` } });
  expect(await box.tclrun(['f.tcl'], from('old')), PAUSED, '');
  expect(await box.tclrun(['resume'], from('new')), 0, '', ...tools.map((tool) => `The program ${tool} was`));
});

check(
  'so is the input of a failure that was caught, of a copied folder, and of a shell that changes folder',
  async () => {
    const box = scratch({
      'f.tcl': lines(
        'catch {exec grep -c ERROR log}',
        'file copy kit work',
        'exec sh -c {cd kit && cat ../notes}',
        'pause',
      ),
      log: 'a',
      'kit/cells/nand': 'a',
      notes: 'a',
    });
    expect(await box.tclrun(['f.tcl']), PAUSED, '');
    box.write({ log: 'b', 'kit/cells/nand': 'b', notes: 'b' });
    expect(await box.tclrun(['resume']), 0, '', /\blog\b/, 'kit/cells/nand', 'notes');
  },
);

test.run();
