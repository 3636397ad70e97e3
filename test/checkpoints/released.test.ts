// A store that a release wrote opens, whole, in every later one. Each format-N folder is kept as it is for good.
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { runPlain } from '../support/oracle.js';
import { scratch, tclHas } from '../support/index.js';

test(`a checkpoint of format 1 is shown, and ${tclHas('TclOO') ? 'resumed' : 'refused for its objects'}`, async () => {
  const fixture = fileURLToPath(new URL('format-1', import.meta.url));
  // A run knows its script and files by their absolute paths.
  const home = '/tmp/tclrun-format-1';
  rmSync(home, { recursive: true, force: true });
  cpSync(fixture, home, { recursive: true });
  try {
    const box = scratch();
    const { stack, variables, checkpoints } = await box.json(['show', '--store', `${home}/store`]);
    assert.is(checkpoints.at(-1).label, 'deep');
    assert.is(variables.slack.u2499, '2499');
    assert.ok(stack.some((frame) => frame.locals.turn === '1'));

    const { exitCode, stdout, stderr } = await box.tclrun(['resume', '--store', `${home}/store`]);
    if (!tclHas('TclOO')) return assert.match(`${exitCode} ${stderr}`, /^2 [^]*needs Tcl 8\.6/);
    const plain = scratch().copy(fixture);
    const want = await runPlain(plain, 'flow.tcl');
    assert.is(exitCode, 0, stderr);
    assert.fixture(stdout, want.stdout);
    assert.is(readFileSync(`${home}/run.log`, 'utf8'), plain.read('run.log'));
  } finally {
    rmSync(home, { recursive: true });
  }
});

test.run();
