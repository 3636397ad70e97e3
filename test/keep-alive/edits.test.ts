import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { PAUSED, REFUSED, scratch, twoAtATime, runnableCases, tclHas } from '../support/index.js';
import { assertRebuildsLikeTclsh, edit, expectRun, PIPE } from './kept.js';

const test = suite('edits in a kept process');
const check = twoAtATime(test);
const KEEP = ['main.tcl', '--keep-alive'];

if (tclHas('TclOO', 'try'))
  check('procs, methods and what has not run yet take their new text, and nothing is unwound', async () => {
    const box = scratch({
      'main.tcl': `${PIPE}proc name {} {return old}
oo::class create Thing {method name {} {return older}}
trace add execution name enter {puts traced;#}
proc work {} {
    tclrun::transient secret
    set secret hush
    try {
        pause
        puts "before $secret"
    } finally {puts finally}
}
tclrun::on restore {puts restored}
work
puts [echo "[name] [[Thing new] name]"]`,
    });
    await expectRun(box, KEEP, PAUSED, '');
    edit(box, 'return old}', 'return [added]}\nproc added {} {return new}');
    edit(box, 'older', 'newer');
    edit(box, 'before', 'after');
    await expectRun(box, ['resume'], 0, 'after hush\nfinally\ntraced\nnew newer\n');
  });

check('a refused resume leaves the process waiting, and --force goes on in it', async () => {
  const box = scratch({ 'main.tcl': `${PIPE}set a(1) 1\npause\nputs [echo $a(1)]` });
  await expectRun(box, KEEP, PAUSED, '');
  assert.match(await expectRun(box, ['resume', '--set', 'a=1'], REFUSED, ''), '--set a failed');
  edit(box, 'a(1) 1', 'a(1) 2');
  assert.match(await expectRun(box, ['resume'], REFUSED, ''), 'already ran has changed');
  await expectRun(box, ['resume', '--force'], 0, '1\n');
});

check('breakpoints come and go, also in a running proc', async () => {
  const box = scratch({
    'main.tcl': `${PIPE}proc work {} {\n  pause\n  foreach n {1 2 3} {\n    puts [echo $n]\n  }\n}\nwork`,
  });
  await expectRun(box, KEEP, PAUSED, '');
  await expectRun(box, ['resume', '--break', 'main.tcl:6 if $n > 1'], PAUSED, '1\n');
  await expectRun(box, ['resume', '--no-breaks'], 0, '2\n3\n');
});

check('an edit between commands is taken, and a later checkpoint stands on its own', async () => {
  const box = scratch({ 'main.tcl': 'set n 1\nputs old\ncheckpoint saved\nputs $n\nerror late' });
  await expectRun(box, [...KEEP, '--to', '1'], 0, '');
  edit(box, 'puts old', 'incr n\nputs new');
  assert.match(await expectRun(box, ['resume'], 1, 'new\n2\n'), '"main.tcl" line 6');
  edit(box, 'error late', 'puts fixed');
  await expectRun(box, ['resume', '--at', 'saved'], 0, '2\nfixed\n');
});

if (tclHas('TclOO'))
  check('under a running filter an edit is refused, as the object would skip its filters from then on', async () => {
    const box = scratch({
      'main.tcl':
        'oo::class create A {method guard {} {pause; puts in; next}; method m {} {puts m}; filter guard}\nA create a\na m\nputs old',
    });
    await expectRun(box, KEEP, PAUSED, '');
    edit(box, 'old', 'new');
    assert.match(await expectRun(box, ['resume'], REFUSED, ''), 'filter guard');
    edit(box, 'new', 'old');
    await expectRun(box, ['resume'], 0, 'in\nm\nold\n');
  });

const CASES = {
  nested: ['running-coroutines.tcl', 'finally.tcl', 'procs.tcl'],
  state: ['variable-traces.tcl', 'timers.tcl'],
};
for (const [kind, names] of Object.entries(CASES)) {
  for (const name of runnableCases(kind, names))
    check(`${kind}/${name} runs as under tclsh`, () => assertRebuildsLikeTclsh(`${kind}/${name}`));
}

test.run();
