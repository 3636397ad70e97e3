// Generated programs with no marker and no flag meet an error or a signal at a random statement. After the resume, each
// line has been printed exactly once. FUZZ_SEED and FUZZ_COUNT work as in generated.test.ts.
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { runToEnd, scratch, tclHas, twoAtATime } from '../support/index.js';
import { randomTree, writeProgram } from './generated/program.js';
import { dice } from './generated/tree.js';
import { observe } from './generated/trial.js';

const FIRST_SEED = Number(process.env.FUZZ_SEED ?? 1);
const COUNT = Number(process.env.FUZZ_COUNT ?? 8);
const STATEMENTS = 24;

// In a coroutine only programs are sure not to run again, and these programs only print. The last test covers that.
const NEEDS_LICENCE = 'if {[catch {info coroutine} name] || $name eq ""} {exec cat licence}';
// tclrun is the parent of the interpreter. The wait lets it hear of the signal before the program ends.
const SIGNALS_TCLRUN = `exec sh -c {kill -TERM $(cut -d ' ' -f 4 /proc/$PPID/stat); sleep 0.2}`;

const test = suite(`unmarked programs, seeds ${FIRST_SEED} to ${FIRST_SEED + COUNT - 1}`);
const check = twoAtATime(test);

function withStatement(tree, { site, visit }, statement) {
  return writeProgram(tree, (each) => (each === site ? `if {$::visits(${site}) == ${visit - 1}} {${statement}}` : ''))
    .files;
}

for (let seed = FIRST_SEED; seed < FIRST_SEED + COUNT; seed++) {
  check(`seed ${seed}, with an error`, async () => {
    const roll = dice(seed);
    const tree = randomTree(roll, STATEMENTS);
    const { stdout, visits } = await observe(tree);
    // A program may catch the error, so this looks for a place where it does not. The first visit is one.
    for (;;) {
      const [visit] = visits.splice(roll(visits.length), 1);
      const box = scratch(withStatement(tree, visit, NEEDS_LICENCE));
      const plain = await box.tclsh(['main.tcl']);
      if (!plain.stderr.startsWith('cat: licence')) continue;
      const failed = await box.tclrun(['main.tcl']);
      assert.equal([failed.exitCode, failed.stdout], [1, plain.stdout]);
      const resumed = await box.write({ licence: '' }).tclrun(['resume']);
      assert.is(resumed.exitCode, 0, resumed.stderr);
      return assert.fixture(resumed.stdout, stdout.slice(visit.offset), failed.stderr);
    }
  });

  check(`seed ${seed}, with a signal`, async () => {
    const roll = dice(seed);
    const tree = randomTree(roll, STATEMENTS);
    const { stdout, visits } = await observe(tree);
    const visit = visits[roll(visits.length)];
    const got = await runToEnd(scratch(withStatement(tree, visit, SIGNALS_TCLRUN)), ['main.tcl'], 2);
    assert.is(got.exitCode, 0, got.stderr);
    assert.fixture(got.stdout, stdout);
    assert.is(got.stops, 1);
  });
}

if (tclHas('coroutines'))
  check('no program runs twice after an error in a coroutine', async () => {
    const box = scratch({
      'f.tcl':
        'proc steps {} {for {set i 0} {$i < 60} {incr i} {exec echo $i >> log}; exec cat licence}\ncoroutine c steps\n',
    });
    assert.is((await box.tclrun(['f.tcl'])).exitCode, 1);
    assert.is((await box.write({ licence: '' }).tclrun(['resume'])).exitCode, 0);
    assert.equal(box.read('log').trim().split('\n').map(Number), [...Array(60).keys()]);
  });

test.run();
