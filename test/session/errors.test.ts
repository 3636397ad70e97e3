import { appendFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { PAUSED, scratch, twoAtATime } from '../support/index.js';
import { isAtLeast } from '../support/tcl-version.js';
import { expect, lines, offered } from '../support/expectations.js';

const check = twoAtATime(test);
const FAIL_ONCE = 'if {![file exists failed]} {close [open failed w]; error once}';

check('a file that may have been overwritten in place is named', async () => {
  const box = scratch({
    'f.tcl': lines('set f [open count w+]; puts $f 0', `if 1 {seek $f 0; puts $f 1; flush $f; ${FAIL_ONCE}}`),
  });
  expect(await box.tclrun(['f.tcl']), 1, '');
  expect(await box.tclrun(['resume']), 0, '', 'Bytes of count that the script overwrote in place');
});

check('when an edit sends the run back, only the file that is not appended to is cut', async () => {
  const script = lines(
    'puts start; set total 0',
    'proc size {f} {',
    '  if {$f eq "c"} {return [strng length $f]}',
    '  return 10',
    '}',
    'set out [open out.txt w]; set log [open log.txt a]; puts $out head',
    'foreach f {a b c d} {puts $out $f; puts $log $f; incr total [size $f]}',
    'puts $total',
  );
  const box = scratch({ 'f.tcl': script });
  const trace = (await box.tclsh(['f.tcl'])).stderr;
  box.write({ 'log.txt': '' });
  const failed = expect(
    await box.tclrun(['f.tcl', '--autosave', 'off']),
    1,
    'start\n',
    trace,
    '> 3 |   if {$f',
    'goes on at f.tcl:3, inside command 7',
  );
  box.write({ 'f.tcl': script.replace('strng', 'string').replace('a b c d', 'A B c d') });
  const resumed = expect(
    await box.tclrun(offered(failed)),
    0,
    '31\n',
    'Cut 6 bytes from out.txt',
    /log.txt is open for appending.* 6 bytes/,
  );
  assert.is(box.read('out.txt'), 'head\nA\nB\nc\nd\n');
  assert.is(box.read('log.txt'), 'a\nb\nc\nA\nB\nc\nd\n');
  assert.is(box.read(/kept in (.*)/.exec(resumed.stderr)![1]!), 'a\nb\nc\n');
});

check(
  'a failed statement that changed a variable or drew a random number on its way starts from the state before it',
  async () => {
    const cases = [
      ['package require cmdline; set words {-x 1 -y 2}', 'cmdline::getoptions words {{x.arg 0} {z.arg 0}}', 'z.', 'y.'],
      ['proc tcl::mathfunc::tick {} {incr ::n}', 'expr {tick() + [set nothing]}', '[set nothing]', '1'],
      [
        'for {set i 0} {$i < 400} {incr i} {proc p$i x "incr ::n $i; if {!\\$x} {return -code error no}; set ::n"; p$i 1}',
        'p399 false',
        'false',
        'true',
      ],
      ...(isAtLeast('8.6')
        ? [
            [
              'proc count x {incr ::n; if {!$x} {return -code error {wrong # args: should be "count x"}}; set ::n}',
              'count false',
              'false',
              'true',
            ] as const,
          ]
        : []),
      ['expr {srand(3)}', 'expr {rand() + $nothing}', '$nothing', '1'],
    ] as const;
    for (const [start, failing, wrong, right] of cases) {
      const script = lines(start, `if 1 {exec echo once >> log; puts [${failing}]}`);
      const box = scratch({ 'f.tcl': script });
      expect(await box.tclrun(['f.tcl']), 1, '');
      const { stdout } = await box.write({ 'f.tcl': script.replace(wrong, right) }).tclrun(['resume']);
      assert.is(box.read('log'), 'once\n');
      assert.is(stdout, (await box.tclsh(['f.tcl'])).stdout);
    }
  },
);

check('an error that a callee hands on is retried where it happened, however the callee was reached', async () => {
  const handsOn = (name: string): string =>
    `incr ::n; exec echo $::n >> log; if {[catch {${name}} why]} {return -code error $why}`;
  const box = scratch({
    'f.tcl': lines(
      `proc one {} {${handsOn('typo1')}}`,
      `proc old {} {${handsOn('typo2')}}`,
      'rename old two',
      'one; two; source three.tcl',
    ),
    'three.tcl': handsOn('typo3'),
  });
  expect(await box.tclrun(['f.tcl']), 1, '');
  for (const [index, file] of ['f.tcl', 'f.tcl', 'three.tcl'].entries()) {
    box.write({ [file]: box.read(file).replace(`typo${index + 1}`, 'list') });
    expect(await box.tclrun(['resume']), index < 2 ? 1 : 0, '');
  }
  assert.is(box.read('log'), '1\n2\n3\n');
});

check('a clean-up that ran after the error is named', async () => {
  const box = scratch({
    'f.tcl': lines('file mkdir work', 'catch {exec false} why', 'if {$why ne ""} {file delete work; exit 1}'),
  });
  expect(await box.tclrun(['f.tcl']), 1, '', 'After the error, the script still ran programs or changed files');
});

check('in a sourced file the failing command alone runs again, after edits around it', async () => {
  const box = scratch({
    'f.tcl': lines('set x 1', 'foreach s {one two} {source $s.tcl}', 'puts end'),
    'one.tcl': 'puts one',
    'two.tcl': lines('puts two', 'incr x', 'puts $y'),
  });
  expect(await box.tclrun(['f.tcl']), 1, 'one\ntwo\n', 'goes on at two.tcl:3, inside command 2');
  box.write({ 'two.tcl': lines('# new', 'puts   two', 'incr x', 'set y $x', 'puts $y') });
  expect(await box.tclrun(['resume']), 0, '2\nend\n');
});

check('a syntax error and an exit code other than 0 can be resumed from', async () => {
  const script = lines('puts a', 'if {![file exists ok]} {exit 3}', 'puts b', 'if 1 {puts c');
  const box = scratch({ 'f.tcl': script });
  assert.is(expect(await box.tclrun(['f.tcl']), 3, 'a\n').stderr, '');
  expect(await box.write({ ok: '' }).tclrun(['resume']), 1, 'b\n', 'missing close-brace');
  expect(await box.write({ 'f.tcl': `${script}}` }).tclrun(['resume']), 0, 'c\n');
});

check('with save hooks too, earlier commands do not run again', async () => {
  const box = scratch({
    'f.tcl': lines(
      'tclrun::on save {set f [open [tclrun::dir]/n w]; puts $f $n; close $f}',
      'tclrun::on restore {set f [open [tclrun::dir]/n]; puts "restored [gets $f]"; close $f}',
      'set n 1; puts [incr n]',
      `if 1 {incr n; ${FAIL_ONCE}}`,
      'puts "$n [lsort [chan names]]"',
    ),
  });
  expect(await box.tclrun(['f.tcl']), 1, '2\n');
  expect(await box.tclrun(['resume']), 0, 'restored 3\n3 stderr stdin stdout\n');
});

check('what the user adds during a pause is not cut, even after a later error', async () => {
  const box = scratch({
    'f.tcl': lines(
      `proc main {} {set f [open out w]; puts $f one; pause; puts $f two; ${FAIL_ONCE}; close $f}`,
      'main',
    ),
  });
  expect(await box.tclrun(['f.tcl']), PAUSED, '');
  appendFileSync(box.path('out'), 'mine\n');
  expect(await box.tclrun(['resume']), 1, '', 'out was changed while the run was stopped');
  expect(await box.tclrun(['resume']), 0, '');
  assert.is(box.read('out'), 'one\nmine\ntwo\n');
});

check('an edit to code that ran is refused with the difference, and each way on works', async () => {
  const box = scratch({
    'f.tcl': lines('puts start', 'checkpoint', 'source cfg.tcl', 'proc say {} {puts "old $::x"}', 'pause', 'say'),
    'cfg.tcl': 'set x 1\n',
  });
  await box.tclrun(['f.tcl']);
  box.write({ 'cfg.tcl': 'set x 2\n', 'f.tcl': box.read('f.tcl').replace('old', 'new') });
  const refused = expect(
    await box.tclrun(['f.tcl', '--from', '6']),
    2,
    '',
    'cfg.tcl:1',
    '-set x 1\n+set x 2',
    'a new run: tclrun f.tcl',
  );
  expect(await box.tclrun(offered(refused, /tclrun (.*--at.*)/)), PAUSED, '');
  expect(await box.tclrun(['resume']), 0, 'new 2\n');
  expect(await box.tclrun(offered(refused, /tclrun (.*--force)/)), 0, 'new 1\n');
});

check('a running call whose past was edited keeps its body, and the way to the new one is given', async () => {
  const box = scratch({ 'f.tcl': lines('proc main {} {puts a; checkpoint; oops}', 'checkpoint', 'main') });
  await box.tclrun(['f.tcl']);
  box.write({ 'f.tcl': lines('proc main {} {puts A; checkpoint; puts fixed}', 'checkpoint', 'main') });
  const again = expect(
    await box.tclrun(['resume']),
    1,
    '',
    'main (f.tcl:1) finishes with the old body',
    '> 1 | proc main {} {puts a; checkpoint; oops}',
  );
  expect(await box.tclrun(offered(again, /go back to .*: tclrun (.*)/)), 0, 'A\nfixed\n');
});

check('going back sees nothing of what came later, however often, and leaves the old run whole', async () => {
  const box = scratch({
    'f.tcl': lines(
      'set f [open out w]; puts $f one',
      'checkpoint early',
      'puts $f two; puts [info exists later]; set later 1',
      'pause',
      'puts "end $later"',
    ),
  });
  const resume = offered(await box.tclrun(['f.tcl']));
  expect(await box.tclrun([...resume, '--set', 'later=7']), 0, 'end 7\n');
  for (const _ of [1, 2]) expect(await box.tclrun([...resume, '--at', 'early']), PAUSED, '0\n', 'Cut 4 bytes');
  assert.is(box.read('out'), 'one\ntwo\n');
  assert.equal(
    (await box.json(['status'])).runs.map((run) => run.status),
    ['paused', 'paused', 'finished'],
  );
});

check('a loop at the top level is saved at each iteration, and old automatic checkpoints go', async () => {
  const box = scratch({
    'f.tcl': lines(
      `proc step {i} {if {$i == 12} {${FAIL_ONCE}}; puts -nonewline "$i "}`,
      'for {set i 0} {$i < 14} {incr i} {step $i}',
    ),
  });
  expect(await box.tclrun(['f.tcl', '--autosave', '0']), 1, '0 1 2 3 4 5 6 7 8 9 10 11 ', 'inside command 2');
  assert.ok((await box.json(['show'])).checkpoints.length <= 8, 'only the newest, and those that an edit may need');
  expect(await box.tclrun(['resume']), 0, '12 13 ');
});

for (const autosave of ['0', '0.3']) {
  check(`with --autosave ${autosave}, an edit of a long loop's list goes back to its start`, async () => {
    const script = lines(
      'puts setup',
      'proc size {f} {after 50; string length $f}',
      'foreach f {a b c d e f g h i j k l m n o p oops} {',
      '  incr total [size $f]',
      '  if {$f eq "oops"} {error $f}',
      '}',
      'puts $total',
    );
    const box = scratch({ 'f.tcl': script });
    expect(await box.tclrun(['f.tcl', '--autosave', autosave]), 1, 'setup\n', 'inside command 3');
    assert.ok((await box.json(['show'])).checkpoints.length <= 10);
    box.write({ 'f.tcl': script.replace(/\{a b.*oops\} /, '{xx yy} ') });
    expect(await box.tclrun(['resume']), 0, '4\n', 'goes back to f.tcl:3');
  });
}

check('the changes that each command makes to a large array are kept up to the failure, in their order', async () => {
  const change =
    'proc change {} {foreach n [lrepeat 40 x] {set k [expr {int(rand() * 4000)}]; if {rand() < 0.3} {unset -nocomplain ::big($k)} else {lappend ::big($k) $k}}}';
  const script = (last: string) =>
    lines(
      'expr {srand(1)}',
      change,
      'for {set i 0} {$i < 3000} {incr i} {set big($i) $i}',
      ...Array(30).fill('change'),
      `change; ${last}`,
      'puts [array get big]',
    );
  const box = scratch({ 'f.tcl': script('if 1 {change; oops}'), 'whole.tcl': script('change') });
  expect(await box.tclrun(['f.tcl', '--autosave', 'off']), 1, '', 'Only the statement that failed will run again');
  expect(
    await box.write({ 'f.tcl': script('if 1 {change}') }).tclrun(['resume']),
    0,
    (await box.tclsh(['whole.tcl'])).stdout,
  );
});

check('in a burst of quick commands, a resume goes back a little, says how far, and counts nothing twice', async () => {
  const box = scratch({ 'f.tcl': `puts start\n${'incr n\n'.repeat(30_000)}${FAIL_ONCE}\nputs $n\n` });
  const { stderr } = expect(
    await box.tclrun(['f.tcl']),
    1,
    'start\n',
    /Commands? (\d+ (to|and) )?30002 will run again/,
  );
  const from = Number(/goes on at command (\d+)/.exec(stderr)![1]);
  expect(await box.tclrun(['resume']), 0, `${from === 1 ? 'start\n' : ''}30000\n`, `Going on at command ${from} `);
});

const STAGE = 'proc stage {name} {if {$name eq "b"} {exec cat needed}; exec echo $name >> log}';
for (const [way, script] of Object.entries({
  break: lines(
    'set code 0',
    'foreach name {a b c} {if {[catch {stage $name} why]} {set code 1; break}}',
    'exec true',
    'exit $code',
  ),
  return: lines(
    'proc main {} {foreach name {a b c} {if {[catch {stage $name} why]} {exec true; return 1}}; return 0}',
    'exit [main]',
  ),
}))
  check(`a handler that gives up by ${way} leads back to its error, though a program has run since`, async () => {
    const box = scratch({ 'f.tcl': lines(STAGE, script) });
    expect(await box.tclrun(['f.tcl']), 1, '');
    expect(await box.write({ needed: '' }).tclrun(['resume']), 0, '');
    assert.is(box.read('log'), 'a\nb\nc\n');
  });

check('but a loop that has gone on after a failure is not run again', async () => {
  const box = scratch({
    'f.tcl': lines(
      STAGE,
      'proc fails {name} {if {[catch {stage $name} why]} {return 1}; return 0}',
      'foreach name {a b c} {incr failures [fails $name]}',
      'exit $failures',
    ),
  });
  expect(await box.tclrun(['f.tcl']), 1, '');
  expect(await box.write({ needed: '' }).tclrun(['resume']), 1, '');
  assert.is(box.read('log'), 'a\nc\n');
});

test.run();
