import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { PAUSED, runToEnd, scratch, twoAtATime } from '../support/index.js';

const check = twoAtATime(test);

for (const host of ['yosys -q', 'sta', 'expect']) {
  const run = ['f.tcl', '--host', host];

  check(`${host}: arguments, input, open files, a partial line and the exit code`, async () => {
    const box = scratch({
      'f.tcl':
        'set out [open out w]\nputs $out [gets stdin]\nputs -nonewline "$argv "\npause\nputs $out two\nputs -nonewline end\nexit 3\n',
    });
    const got = await runToEnd(box, [...run, '--', '-x', 'a b'], 1, { input: 'one\n' });
    assert.equal([got.exitCode, got.stdout, box.read('out')], [3, '-x {a b} end', 'one\ntwo\n'], got.stderr);
  });

  check(`${host}: an error exits with 1, and the fixed script ends its partial line`, async () => {
    const box = scratch({ 'f.tcl': 'puts one\nerror boom\nputs -nonewline two\n' });
    const failed = await box.tclrun(run);
    assert.equal([failed.exitCode, failed.stdout], [1, 'one\n']);
    assert.match(failed.stderr, /boom[^]*f\.tcl:2/);
    const resumed = await box.write({ 'f.tcl': box.read('f.tcl').replace('error', 'list') }).tclrun(['resume']);
    assert.equal([resumed.exitCode, resumed.stdout], [0, 'two']);
  });

  check(`${host}: signals to the whole group stop it at a safe point`, async () => {
    const box = scratch({ 'f.tcl': 'while {![file exists done]} {puts tick; after 20}\nputs end\n' });
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGUSR2'] as const) {
      const running = box.start([...run, '--resume']);
      await running.waitFor('tick');
      running.killGroup(signal);
      assert.is((await running.ended).exitCode, PAUSED, `${signal}: ${running.stderr}`);
    }
    assert.match((await box.write({ done: '' }).tclrun(['resume'])).stdout, /end\n$/);
  });

  check(`${host}: passes hosts --check`, async () => {
    const { passed, problem, coversToolState } = await scratch().json(['hosts', '--check', host]);
    assert.equal([passed.length, problem, coversToolState], [2, undefined, true]);
  });
}

test.run();
