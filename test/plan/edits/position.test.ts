import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { accepts, edit, refuses } from './marked.js';

test('the failing command may be rewritten, deleted or inserted before', () => {
  const old = 'set a 1\nwork $a\n▶ptus $a\ndone\n';
  for (const rest of [
    'puts $a\ndone\n',
    'done\n',
    'fix\nptus $a\ndone\n',
    '',
    'proc ptus x {}\nptus $a\n',
    '# tclrun: pause\ndone',
    'puts {',
  ]) {
    assert.equal(accepts(old, `set a 1\nwork $a\n▶${rest}`).addedProcs, []);
  }
  accepts('▶a\nb', '# new\n▶c');
  accepts('a\n▶', 'a\n▶b');
});

test('repeated commands are counted', () => {
  accepts('step\nstep\n▶step\nstep', 'step\nstep\n▶step');
  accepts('step\n▶step', '# x\nstep\n▶step\nstep\nstep');
  refuses('set a 1\nstep\nstep\n▶step', 'set a 2\nstep\nstep\n▶step\nstep');
  refuses('step\nstep\n▶step\nend', 'other\nstep\n▶step\nend');
});

test('comments, spacing and comment markers are free', () => {
  accepts('a 1 2; b\n▶c', '# why\na  1 \\\n  2\n\n# tclrun: checkpoint\nb ;# so\n▶c');
  accepts('if {$a>1&&[f  x]} {b;c} else {d}\n▶e', 'if { $a > 1 && [f x] } {\n  # note\n  b\n  c\n} else {\n  d\n}\n▶e');
  accepts('switch $a {x {b} y - z {c}}\n▶e', 'switch $a {\n x { b }\n y -\n z { c }\n}\n▶e');
  accepts(
    'namespace eval n {variable a 1}\nstage x {\n b\n}\n▶e',
    'namespace eval n {\n variable  a 1\n}\nstage x {\n    # c\n    b\n}\n▶e',
  );
  accepts('set a "x[f  1]"\napply {x {a;b}} 1\n▶e', 'set a "x[ f 1 ]"\napply {x {\na\nb\n}} 1\n▶e');
});

test('spacing in data is a change', () => {
  for (const [old, now] of [
    ['set x {a b}', 'set x {a  b}'],
    ['puts "a $b"', 'puts "a  $b"'],
    ['set x {\n a\n}', 'set x {\n  a\n}'],
    ['set x {\n# a\n}', 'set x {\n# b\n}'],
    ['tool {a b}', 'tool {a  b}'],
    ['if {$a eq "x y"} {b}', 'if {$a eq "x  y"} {b}'],
    ['if {$a in {x {y z}}} {b}', 'if {$a in {x {y  z}}} {b}'],
    ['if {$a(x y)} {b}', 'if {$a(xy)} {b}'],
    ['foreach a {\n"x y"\n} {b}', 'foreach a {\n"x  y"\n} {b}'],
    ['f {*}{a b}', 'f {a b}'],
    ['f {$a}', 'f $a'],
  ]) {
    refuses(`${old}\n▶go`, `${now}\n▶go`);
  }
});

test('a conflict says where and what', () => {
  const { conflicts } = refuses('a\nset x 1\nb\nc\n▶d', '# new\na\nset x 2\nb\nnew\nc\n▶e');
  assert.equal(conflicts, [
    { path: '/flow.tcl', line: 2, offset: 2, diff: '@@ -2 +3 @@\n-set x 1\n+set x 2' },
    { path: '/flow.tcl', line: 4, offset: 12, diff: '@@ -4 +5 @@\n+new' },
  ]);
});

test('a forced resume finds its place', () => {
  refuses('a\nset x 1\n▶b\nc', 'a\nset x 2\n▶new\nb\nc');
  refuses('a\nb\n▶c', 'a\n▶c');
  refuses('a\nb\n▶c\nd', 'a\nx\n▶y\nd');
  assert.is(edit('a\nb\n▶c', 'x\ny\nz').placed, false);
  assert.is(edit('a\n↻foreach x $l {b}\nc', 'a\nc').placed, false);
});

test('a file that is on no stack ran to its end', () => {
  accepts('set a 1\n', '# settings\nset a 1');
  for (const now of ['set a 2\n', 'set a 1\nset b 2\n', '', 'set a 1\nreturn'])
    assert.is(refuses('set a 1\n', now).conflicts.length, 1);
});

test('a comment marker that ran does not run again', () => {
  accepts('a\n# tclrun: pause\n▶b', '\na\n# tclrun: pause review\n▶c');
  accepts('a\n☎# tclrun: pause\nb', '\na\n☎# tclrun: pause\nc');
  accepts('a\n☎# tclrun: pause\nb', 'a\n▶b');
  accepts('# tclrun: pause\na\n▶b', '# tclrun: pause\na\n▶# tclrun: pause\nb');
  refuses('a\n☎pause\nb', 'a\n▶b');
});

test('loops', () => {
  accepts('a\n↻foreach x $l {b}\nc', '#\na\n↻foreach x $l {new; c}');
  accepts('↻while {$i<3} {b}', '↻while {$i < 3} {c}');
  accepts('foreach x $l {a; ☎pause; b}', 'foreach x $l {\n a\n ☎pause\n c\n}');
  accepts('foreach x $l {a; ▶b}', 'foreach x $l {a; ▶}');
  refuses('↻foreach x {1 2} {b}', '↻foreach x {1 2 3} {b}');
  refuses('↻for {set i 0} {$i<3} {incr i} {b}', '↻for {set i 0} {$i<4} {incr i} {b}');
  refuses('foreach x $l {a; ▶b}', 'foreach x $l {a 1; ▶b}');
  refuses('↻foreach x $l {b}', 'foreach y $m {b}\n↻foreach x $l {b}');
  refuses('↻foreach x $l {b}\nforeach x $l {c}', '↻foreach x $m {b}\nforeach x $l {c}');
});

test('branches that were not taken are free, their conditions are not', () => {
  accepts('if {$a} {x} elseif {$b} {y; ▶z} else {w}', 'if {$a} {new} elseif {$b} {y; ▶fixed} elseif {$c} {v}');
  accepts('switch $a {p {x} q {▶y} r {z}}', 'switch $a {p {new} q {▶w} s {z} t {}}');
  accepts('try {a} on ok {} {b} on error {} {▶c}', 'try {a} on ok {} {new} on error {} {▶d} finally {e}');
  refuses('if {$a} {x} else {▶y}', 'if {$b} {x} else {▶y}');
  refuses('switch $a {p {x} q {▶y}}', 'switch $a {o {w} p {x} q {▶y}}');
  refuses('try {a} on error {} {b} finally {▶c}', 'try {a} on error {} {new} finally {▶c}');
  refuses('if {$a} {x} else {y}\n▶z', 'if {$a} {x} else {w}\n▶z');
});

test('sites in brackets and expressions', () => {
  accepts('set a [f $b [☎pause] old]', 'set  a [f  $b [☎pause] new]');
  accepts('if {$a&&[☎pause]>1} {x}', 'if {$a && [☎pause] > 2} {y}');
  accepts('puts "a $b([☎pause]) c"', '\nputs "a $b([☎pause]) d"');
  refuses('puts "a [☎pause]"', 'puts "b [☎pause]"');
  refuses('set a [☎pause one]', 'set a [☎pause two]');
});

test('blocks are free after their site', () => {
  accepts('☎stage x {‹\n a\n ▶b\n›}', '#\n☎stage x {‹\n  a\n  ▶c\n  d\n›}', 'block');
  accepts('set r [☎stage x {‹a; ☎eval {‹b; ▶c›}; d›}]', 'set r [☎stage x {‹a; ☎eval {‹b; ▶e›}›}]', 'block', 'block');
  accepts('☎namespace eval n {‹a; ▶b›}', '☎namespace eval n {‹a; ▶proc b {} {}›}', 'block');
  accepts(
    '☎namespace eval n {‹proc a {} {}; ▶proc b {} {}›}',
    '\n☎namespace eval n {‹proc a {} {}; ▶proc b {} {x}›}',
    'block',
  );
  accepts('☎apply {x {‹a; ▶b›}} 1', '☎apply {x {‹a; ▶c›}} 1', 'lambda');
  accepts('☎each {x {‹a; ▶b›}} 1', '☎each {x {‹a; ▶c›}} 1', 'lambda');
  refuses('☎stage x {‹a; ▶b›}', '☎stage x {‹c; ▶b›}', 'block');
  refuses('☎stage x {‹a; ▶b›} {undo}', '☎stage x {‹a; ▶b›} {other}', 'block');
  refuses('☎stage x {‹proc f {} {a}; ▶b›}', '☎stage x {‹proc f {} {c}; ▶b›}', 'block');
});

test('an edit is a conflict exactly when the commands that ran are no longer the first ones', () => {
  const commands = fc.array(fc.constantFrom('a', 'b', 'a 1', 'set x 1', 'if {$x} {a}'), { maxLength: 6 });
  const property = fc.property(commands, commands, commands, fc.boolean(), (ran, rest, other, keeps) => {
    const now = keeps ? [...ran, ...other] : other;
    const lines = (list) => list.map((command) => `${command}\n`).join('');
    const old = `${lines(ran)}▶${lines(rest)}`;
    if (ran.every((command, index) => now[index] === command))
      accepts(old, `#\n${lines(ran)}▶${lines(now.slice(ran.length))}`);
    else refuses(old, lines(now));
  });
  fc.assert(property, { seed: 4, numRuns: 2000 });
});

test.run();
