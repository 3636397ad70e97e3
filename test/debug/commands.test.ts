import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { PAUSED, PROJECT, REFUSED, scratch, twoAtATime, copyCase, runnableCases, tclHas } from '../support/index.js';
import { converse, edit, FLOW } from './support.js';

const check = twoAtATime(test);

check('steps in, over and out, and shows frames', async () => {
  const { stdout, exitCode } = await converse(FLOW, [
    ['n', 'At main.tcl:6'],
    ['', 'At main.tcl:9'],
    '',
    ['s', 'At main.tcl:10, in outer {1 2 3}'],
    'n',
    'n',
    ['n', 'At main.tcl:12'],
    ['s', 'At main.tcl:7, in middle 2'],
    's',
    'n',
    [
      'w',
      '> #0 inner 2 at main.tcl:3',
      '  #1 middle 2 at main.tcl:7',
      '  #2 outer {1 2 3} at main.tcl:12',
      '  #3 source main.tcl at main.tcl:16',
    ],
    ['i', /^seen x$/],
    ['d', 'seen(a) = 1', 'seen(b) = 2', 'x = 2'],
    ['set x 100', '100'],
    ['down', 'This is the innermost'],
    ['up 2', '> #2 outer'],
    ['l', '  11 |     foreach', '> 12 |'],
    ['list $item $total', '2 2'],
    ['error oops', 'oops'],
    ['up x', 'Write it as: up [N]'],
    ['r', 'At main.tcl:17'],
    'c',
  ]);
  assert.is(stdout, 'total 208\n');
  assert.is(exitCode, 0);
});

if (tclHas('TclOO', 'coroutines'))
  check('steps through sourced files, methods, coroutines, home-made loops and recursion', async () => {
    const lib = 'oo::class create C {method m {} {\n  return 1\n}}\n';
    const main = `source lib.tcl
[C new] m
proc gen {} {
  yield
  set in 1
}
coroutine co gen
co
proc twice {body} {uplevel 1 $body; uplevel 1 $body}
twice {
  incr n
}
proc down {n} {
  if {$n > 0} {list [down 0] [down 0]}
  set done $n
}
down 1
`;
    await converse({ 'main.tcl': main, 'lib.tcl': lib }, [
      ['s', 'At lib.tcl:1'],
      ['n', 'At main.tcl:2'],
      ['s', /^At lib.tcl:2, in .* m$/],
      ['r', 'At main.tcl:3'],
      'n',
      ['s', 'At main.tcl:4, in gen'],
      ['n', 'At main.tcl:8'],
      ['s', 'At main.tcl:5, in gen'],
      ['n', 'At main.tcl:9'],
      'n',
      ['n', 'At main.tcl:11'],
      ['up', '> #1 twice'],
      ['i', 'body'],
      ['string trim $body', 'This runs on a copy', 'incr n'],
      'down',
      ['n', 'At main.tcl:11'],
      ['n', 'At main.tcl:13'],
      'b 15',
      ['c', 'Breakpoint 1 at main.tcl:15, in down 0'],
      'delete 1',
      ['n', 'At main.tcl:15, in down 1'],
    ]);
  });

check('breakpoints, counts and watches', async () => {
  await converse(`${FLOW}set a(k) 1\nunset sum\n`, [
    ['b main.tcl:99', 'There is no command at or after main.tcl:99'],
    ['b main.tcl:7', 'Breakpoint 1 at main.tcl:7'],
    ['b inner if $x == 3', 'Breakpoint 2'],
    ['g 2', 'Breakpoint 1 at main.tcl:7, in middle 2', 'x = 2'],
    ['b', '1  main.tcl:7  (hits: 2)', '2  inner if $x == 3'],
    'delete 1',
    ['delete 1', 'There is no breakpoint 1'],
    'up',
    'watch total',
    ['c', 'Watch 3: total changed from 2 to 6', 'Stopped at main.tcl:12'],
    'delete 3',
    ['c', 'Breakpoint 2 at main.tcl:2, in inner 3'],
    'watch ::sum',
    'watch ::a',
    ['c', 'Watch 4: ::sum changed from (unset) to 12'],
    ['c', 'Watch 5: ::a(k) changed from (unset) to 1'],
    ['c', 'Watch 4: ::sum changed from 12 to (unset)'],
    ['c', 'The script has ended.'],
  ]);
});

check('a watch stops at the next statement, however long the write took', async () => {
  const script = 'proc add {x} {incr ::sum [after 30; set x]}\nforeach v {1 2 3} {\n  add $v\n}\nputs $sum\n';
  await converse(script, [
    'watch sum',
    ['c', /to 1$/, 'Stopped at main.tcl:3'],
    ['c', /to 3$/, 'Stopped at main.tcl:3'],
    ['c', /to 6$/, 'Stopped at main.tcl:5'],
  ]);
});

check('the observing flags work beside watches, and after back', async () => {
  const { stderr } = await converse(
    'set n 1\nincr n\nincr n\n',
    ['watch n', 'c', ['c', 'Watch 1: n changed from 1 to 2'], 'back', ['c', 'Watch 1: n changed from 1 to 2']],
    ['main.tcl', '--watch', 'n'],
  );
  assert.match(stderr.replace(/^(?:Watch|Stopped|Back|>|\(tclrun\)).*\n/gm, ''), /\bn\b.*2/);
});

check('a plain loop at the top can be entered after a continue', async () => {
  const main = 'pause\nforeach i {1 2} {\n  set a $i\n}\npause\nforeach i {3 4} {\n  set b $i\n}\n';
  await converse(main, [
    ['c', 'Paused at main.tcl:1'],
    'n',
    ['n', 'At main.tcl:3'],
    ['c', 'Paused at main.tcl:5'],
    'b 7',
    ['g 2', 'Breakpoint 1 at main.tcl:7', 'b = 3'],
  ]);
});

check('a breakpoint set at the prompt reaches a package that is loaded already', async () => {
  const files = {
    'pkg/pkgIndex.tcl': 'package ifneeded twice 1 [list source [file join $dir twice.tcl]]',
    'pkg/twice.tcl': 'package provide twice 1\nproc twice {x} {\n  set y $x\n  expr {2 * $y}\n}\n',
    'main.tcl': 'lappend auto_path pkg\npackage require twice\nputs [twice 4]\n',
  };
  const { stdout } = await converse(files, [
    'n',
    'n',
    ['info', 'packages:', /^ +twice +1$/],
    'b pkg/twice.tcl:4',
    ['c', 'Breakpoint 1 at pkg/twice.tcl:4, in twice 4'],
    'incr y',
    'c',
  ]);
  assert.is(stdout, '10\n');
});

check('the end of the commands saves, with edits and breakpoints', async () => {
  const { box, exitCode } = await converse(FLOW, ['b inner', 'c', 'set x 10']);
  assert.is(exitCode, PAUSED);
  const [{ id }] = (await box.json(['status'])).runs;
  const again = await converse(
    box,
    [['set x', '10'], ['n', 'At main.tcl:3'], ['c', 'Breakpoint 1 at main.tcl:2, in inner 2'], 'delete 1', 'q'],
    [id],
  );
  assert.match(again.stderr, /^Stopped at main.tcl:2, in inner 1/);
  assert.is((await box.tclrun(['resume'])).stdout, 'total 30\n');
});

check('back returns to earlier stops with their state, also from an error', async () => {
  const { stdout, exitCode, stderr } = await converse(
    'set n 0\nincr n\nproc f {z} {\n  set q 5\n  expr {$q / $z}\n}\nputs [f [expr {$n - 1}]]\n',
    [
      ['back', 'There is no earlier stop'],
      'n',
      'n',
      ['back', 'Back at main.tcl:2'],
      ['set n', '0'],
      ['n', 'At main.tcl:3'],
      ['c', 'Error at main.tcl:5, in f 0: divide by zero'],
      ['d', 'q = 5', 'z = 0'],
      ['back', 'Back at main.tcl:3'],
      'incr n',
      'c',
    ],
  );
  assert.is(stdout, '5\n');
  assert.is(exitCode, 0);
  assert.not.match(stderr, 'failed at');
});

check('reload takes up edits of running code, and moves breakpoints along', async () => {
  const { stdout } = await converse(FLOW, [
    'b 4',
    'c',
    ['reload', 'No file has changed.'],
    edit('main.tcl', 'return $y', 'return [incr y]'),
    edit('main.tcl', '^proc inner', '# new\\n&'),
    ['reload', 'Reloaded. At main.tcl:5'],
    ['c', 'Breakpoint 1 at main.tcl:5, in inner 2'],
    'delete 1',
    'c',
  ]);
  assert.is(stdout, 'total 15\n');
});

if (tclHas('TclOO'))
  check('reload keeps what a new process would lose, and the run still resumes', async () => {
    const main =
      'interp create kid\nproc f {} {\n  return old\n}\noo::class create C {method m {} {return old}}\nputs [f]\nputs [f][interp exists kid][[C new] m]\nputs [f]\n';
    const { box, stdout } = await converse(main, [
      'b 7',
      'c',
      edit('main.tcl', 'old', 'new'),
      ['reload', 'Reloaded f, m.'],
      'n',
      'delete 1',
      'b 3',
      ['c', 'Breakpoint 2 at main.tcl:3'],
      'delete 2',
    ]);
    assert.is(stdout, 'old\nnew1new\n');
    assert.is((await box.tclrun(['resume'])).stdout, 'new\n');
  });

check('a stop that cannot be saved is still a stop, and q runs on to one that can', async () => {
  const { box, exitCode, stdout } = await converse(
    'proc tick {n} {\n  set ::done $n\n}\nafter 1 tick 7\nvwait done\nputs $done\n',
    [
      'b tick',
      ['c', 'Breakpoint 1 at main.tcl:2, in tick 7', 'This stop is not saved: an event handler'],
      ['w', '> #0 tick 7 at main.tcl:2', '  #1 source main.tcl at main.tcl:5'],
      'incr n',
      ['q', 'This stop cannot be saved', 'Stopped at main.tcl:6'],
    ],
  );
  assert.equal([exitCode, stdout], [PAUSED, '']);
  assert.is((await box.tclrun(['resume'])).stdout, '8\n');
});

check('what is typed neither stops at breakpoints nor disturbs the script', async () => {
  const main =
    'proc f {} {return 1}\ncatch {error mine}\nset v 1\ntrace add variable v read {puts read;#}\nputs [lindex [split $errorInfo \\n] 0]/[gets stdin]\n';
  const files = { 'main.tcl': main, 'more.tcl': 'checkpoint\nf\n' };
  const { stdout } = await converse(
    files,
    ['b 5', 'c', 'b f', ['source more.tcl', '1'], 'error theirs', ['d', 'v = 1'], 'c'],
    undefined,
    'input\n',
  );
  assert.is(stdout, 'mine/input\n');
});

check('output and error traces are those of tclsh, at every step', async () => {
  const main =
    'proc f {n} {\n  set a 1\n  foreach i {1 2} {\n    while {$n} {error "bad $i"}\n  }\n}\ncatch {f 1} - o\nputs [dict get $o -errorinfo]\nputs [info body f]\nf 1\n';
  const want = await scratch({ 'main.tcl': main }).tclsh(['main.tcl']);
  for (const commands of [['c', 'c'], Array(30).fill('s'), ['b 2', 'c', 'n', 'c', 'n', 'c', 'c']]) {
    const { stdout, stderr, exitCode } = await converse(main, commands);
    assert.fixture(stdout, want.stdout);
    assert.ok(stderr.includes(want.stderr), stderr);
    assert.is(exitCode, 1);
  }
});

for (const name of runnableCases('nested', ['running-coroutines.tcl', 'hidden-frames.tcl', 'methods.tcl'])) {
  check(`stepping through ${name} changes nothing`, async () => {
    const box = copyCase(scratch(), 'nested', name);
    const want = await box.tclsh([`${PROJECT}/test/support/plain.tcl`, name], { env: { PAUSE_LOG: '/dev/null' } });
    const { stdout, exitCode } = await converse(box, [...Array(15).fill(['s', 'd', 'n']).flat(), 'c 1000'], [name]);
    assert.fixture(stdout, want.stdout);
    assert.is(exitCode, 0);
  });
}

check('a FIFO drives it, and a signal at the prompt saves', async () => {
  const box = scratch({ 'main.tcl': FLOW });
  await box.run('mkfifo', ['fifo']);
  const debug = box.start(['debug', 'main.tcl', '--commands', 'fifo']);
  await debug.waitFor('Stopped at main.tcl:1', 'stderr');
  const writer = box.start(['-c', 'cat > fifo'], { program: 'sh' });
  writer.send('b inner\nc\nif 1 {\n  set x 5\n}\n');
  await debug.waitFor('> }\n5\n', 'stderr');
  debug.kill('SIGTERM');
  assert.is((await debug.ended).exitCode, PAUSED);
  writer.closeInput();
  assert.is((await box.tclrun(['resume', '--no-breaks'])).stdout, 'total 20\n');
});

check('bad input is refused, and leaves no run', async () => {
  const box = scratch({ 'main.tcl': FLOW });
  for (const args of [['main.tcl', '--commands', 'absent'], ['absent.tcl'], []]) {
    const { exitCode, stderr } = await box.tclrun(['debug', ...args]);
    assert.is(exitCode, REFUSED);
    assert.match(stderr, /^tclrun: .*\n$/);
  }
  assert.equal(readdirSync(box.folder), ['main.tcl']);
});

check('the manual lists every command that h does', async () => {
  const { stderr } = await converse(FLOW, ['h']);
  const usages = [...stderr.matchAll(/^([a-z]+)\b.*  \w/gm)]
    .map(([, name]) => name)
    .filter((name) => name !== 'anything');
  const manual = readFileSync(`${PROJECT}/docs/debugger.md`, 'utf8');
  assert.ok(usages.length > 15);
  assert.equal(
    usages.filter((name) => !new RegExp(`\`${name}[ \`]`).test(manual)),
    [],
  );
});

if (tclHas('TclOO'))
  check('a method that `next` called has its own locals', async () => {
    const script =
      'oo::class create A {method m {x} {\n  puts $x\n}}\noo::class create B {superclass A; method m {y} {next $y$y}}\n[B new] m 1\n';
    assert.is((await converse(script, ['b 2', ['c', /main.tcl:2/], ['d', 'x = 11'], 'set x 5', 'c'])).stdout, '5\n');
  });

test.run();
