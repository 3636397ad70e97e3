import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { type Files, PAUSED, REFUSED, runToEnd, scratch, twoAtATime } from '../support/index.js';
import { addPrograms, here } from './support.js';

const check = twoAtATime(test);
const START = 'program tclsh mock-tool.tcl\narguments -f %file\nfinish exit\nhandles {_sel\\d+}\n';
const JOURNAL = `${START}replay load_library new_cell set_*\nreads load_library\nloses attach_licence\nfails-with-0 compile\n`;
const SAVING = `${START}save {if {[has_design] && ![save_db $dir]} {error "save_db failed"}}\nrestore {open_db $dir}\nreplay load_library\nreplay-after set_effort\n`;
const RUN = ['f.tcl', '--host', 'mock.host'];

const withMock = (profile: string, script: string, files: Files = {}) =>
  scratch({
    'mock-tool.tcl': readFileSync(here('mock-tool.tcl')),
    'mock.host': profile,
    lib: 'slow',
    'f.tcl': script,
    ...files,
  });

check('a journal alone: quiet replay, and handles from replayed commands, stop after stop', async () => {
  const box = withMock(
    JOURNAL,
    'load_library lib\nset a [new_cell a]\npause\nset_big $a\nset_effort high\npause\nset_big $a\npause\nreport\n',
  );
  const got = await runToEnd(box, RUN);
  assert.equal([got.exitCode, got.stdout], [0, 'loaded lib\nmade a\nslow high: a big-a big-a\n'], got.stderr);
  assert.not.match(got.stderr, 'Not carried over');
});

check('save and journal together, before and after there is a design', async () => {
  const box = withMock(
    SAVING,
    'load_library lib\npause\nnew_cell a\nset_effort high\nforeach name {b c} {pause; new_cell $name}\nreport\n',
  );
  const got = await runToEnd(box, RUN);
  assert.equal([got.exitCode, got.stdout], [0, 'loaded lib\nmade a\nmade b\nmade c\nslow high: a b c\n'], got.stderr);
});

check('describe and find give a handle back', async () => {
  const box = withMock(
    `${SAVING}queries select_cell\ndescribe {name_of $handle}\nfind {select_cell $description}\n`,
    'load_library lib\nnew_cell a\nset a [select_cell a]\npause\nputs [name_of $a]\n',
  );
  assert.match((await runToEnd(box, RUN)).stdout, /\na\n$/);
});

check('a stale handle fails by the name of its variable, in a proc too', async () => {
  const box = withMock(SAVING, 'load_library lib\nproc grow {} {set mine [new_cell a]; pause; set_big $mine}\ngrow\n');
  const got = await runToEnd(box, RUN);
  assert.is(got.exitCode, 1);
  assert.match(got.stderr, /Not carried over: the tool's handle in variable mine[^]*variable mine was lost/);
});

check('names what a profile cannot keep, and fails a command that returns 0', async () => {
  const got = await runToEnd(withMock(JOURNAL, 'attach_licence\npause\ncompile\nputs after\n'), RUN);
  assert.equal([got.exitCode, got.stdout], [1, '']);
  assert.match(got.stderr, /the effect of attach_licence[^]*compile failed/);
});

check('a transient value stays out of the journal', async () => {
  const box = withMock(JOURNAL, 'tclrun::transient key\nset key [string reverse terces]\nnew_cell $key\npause\n');
  assert.match((await box.tclrun(RUN)).stderr, 'the effect of new_cell');
  assert.is((await box.run('grep', ['-r', 'secret', '.tclrun'])).exitCode, 1);
});

check("a failed save shows the tool's words, and the checkpoint before it stays good", async () => {
  const box = withMock(SAVING, 'load_library lib\nnew_cell a\npause\nnew_cell b\npause\nreport\n');
  assert.is((await box.tclrun(RUN)).exitCode, PAUSED);
  const failed = await box.write({ 'disk-full': '' }).tclrun(['resume']);
  assert.is(failed.exitCode, REFUSED);
  assert.match(failed.stderr, /save_db failed[^]*E-42: no space/);
  await box.run('rm', ['disk-full']);
  assert.is((await runToEnd(box, ['resume'])).stdout, 'made b\nslow low: a b\n');
});

check("after an error, Tcl's state and the tool's are of one instant, even with no automatic saves", async () => {
  const script = 'load_library lib\nnew_cell a\ncheckpoint\nset name b\nnew_cell $name\nerror boom\nreport\n';
  const box = withMock(SAVING, script);
  assert.match((await box.tclrun([...RUN, '--autosave', 'off'])).stderr, 'Command 6 will run again');
  const resumed = await box.write({ 'f.tcl': script.replace('error', 'list') }).tclrun(['resume']);
  assert.is(resumed.stdout, 'slow low: a b\n');
});

for (const [failure, steps, ending] of [
  ['a command that fails half done', 'new_cells b oops', 'main'],
  ['a handler that changes the design', 'new_cell b; error oops', 'if {[catch main]} {new_cell junk; exit 1}'],
] as const) {
  check(`after ${failure}, the run goes back to a checkpoint with the tool's state, and says so`, async () => {
    const script = `proc main {} {\nload_library lib\nnew_cell a\ncheckpoint\n${steps}\nreport\n}\n${ending}\n`;
    const box = withMock(`${SAVING}saved new_cell*\nreports report\n`, script);
    const failed = await box.tclrun([...RUN, '--autosave', 'off']);
    assert.match(failed.stderr, /tool's state from just before the failure is gone.*will run again/s, failed.stderr);
    const resumed = await box.write({ 'f.tcl': script.replace(/(; error)? oops/, '') }).tclrun(['resume']);
    assert.is(resumed.stdout, 'made b\nslow low: a b\n', resumed.stderr);
  });
}

check("extra arguments and the tool's own source options reach it", async () => {
  const got = await withMock(JOURNAL, 'source -echo -verbose more.tcl\nputs later\n', {
    'more.tcl': 'set a 1\npause\nputs more\n',
  }).tclrun(['f.tcl', '--host', "mock.host -log 'my log'"]);
  assert.equal(
    [got.exitCode, got.stdout],
    [PAUSED, 'started with -log {my log}\noptions: -echo -verbose\nset a 1\n1\npause\n'],
    got.stderr,
  );
});

check('hosts --check tells a profile that keeps the design from one that does not', async () => {
  const probe = 'probe {has_design}\n';
  const box = withMock(`${SAVING}${probe}saved new_cell\nqueries has_design\n`, 'load_library lib\nnew_cell a\n', {
    'forgetful.host': `${START}${probe}reports *\n`,
    'partial.host': `${START}${probe}replay new_cell\nqueries has_design\n`,
    'empty.host': START,
  });
  assert.match((await box.tclrun(['hosts', '--check', 'mock.host'])).stdout, 'was not checked');
  assert.match(
    (await box.tclrun(['hosts', '--check', 'mock.host', '--design', 'f.tcl'])).stdout,
    "and the tool's state",
  );
  const failed = await box.tclrun(['hosts', '--check', 'forgetful.host', '--design', 'f.tcl']);
  assert.is(failed.exitCode, 1);
  assert.match(failed.stderr, /made a[^]*state was not restored/);
  const { problem } = JSON.parse(
    (await box.tclrun(['hosts', '--check', 'partial.host', '--design', 'f.tcl', '--json'])).stdout,
  ) as { problem: string };
  assert.match(problem, 'would lose the effect of load_library');
  const empty = await box.tclrun(['hosts', '--check', 'empty.host']);
  assert.is(empty.exitCode, 1);
  assert.match(empty.stderr, 'no profile says how');
});

for (const name of ['openroad', 'vivado', 'dc_shell', 'pt_shell', 'innovus', 'genus']) {
  check(`the profile ${name} saves and restores a stand-in`, async () => {
    const box = scratch({
      'mock.tcl': readFileSync(here('mock-vendor.tcl')),
      'load.tcl': `${name === 'innovus' ? 'init_design' : 'create_clock'} chip\n`,
    });
    addPrograms(box, { [name]: '#!/bin/sh\nexec tclsh mock.tcl "$@"\n' });
    const { problem, coversToolState } = await box.json(['hosts', '--check', `./${name}`, '--design', 'load.tcl']);
    assert.equal([problem, coversToolState], [undefined, true]);
  });
}

check('a resume leaves out the options that load a design, and restores the last part last', async () => {
  const profile = `${SAVING}start-options -db\nrestore-last {set_effort [Store set effort]-last}\n`;
  const box = withMock(profile, 'load_library lib\nnew_cell a\nset_effort high\npause\nreport\n');
  const { parts } = await runToEnd(box, ['f.tcl', '--host', 'mock.host -db chip.db -quiet']);
  assert.match(parts[0] ?? '', 'started with -db chip.db -quiet');
  assert.is(parts[1], 'started with -quiet\nslow high-last: a\n');
});

check('the state of a tool that has no profile is named as lost', async () => {
  const got = await addPrograms(withMock('', 'load_library lib\npause\n'), {
    tool: '#!/bin/sh\nexec tclsh mock-tool.tcl -f "$1"\n',
  }).tclrun(['f.tcl', '--host', './tool']);
  assert.is(got.exitCode, PAUSED, got.stderr);
  assert.match(got.stderr, /Not carried over: .*for want of a profile/);
});

test.run();
