import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { accepts, edit, refuses } from './marked.js';

/** Each body in ‹ › must be found at the ‹ › of the new text with the given index. */
function relocates(before, after, order = [0]) {
  const { relocate, old, now } = accepts(before, after);
  const found = old.frames.slice(1).map(({ code }) => relocate(code));
  assert.equal(
    found.map((each) => each?.code),
    order.map((index) => now.frames[index + 1].code),
    after,
  );
  return found;
}

test('a changed proc gives its new body and formals', () => {
  assert.is(relocates('proc f {a} {‹x›}\nf 1\n▶g', 'proc f {a {b 2}} {‹y›}\nf 1\n▶g')[0].formals, 'a {b 2}');
  assert.is(relocates('proc f {a} {‹x›}\n▶g', '\nproc f {a} {‹x›}\n▶g')[0].formals, undefined);
});

test('procs are found wherever they are defined', () => {
  relocates('proc f {} {‹1›}\na\nproc g {} {‹2›}\nc\n▶b', 'proc g {} {‹3›}\na\nproc f {} {‹4›}\nc\n▶b', [1, 0]);
  relocates(
    'namespace eval a {variable v; proc f {} {‹1›}}\nproc f {} {‹2›}\nc\n▶b',
    'proc f {} {‹3›}\nnamespace eval a {variable v}\nproc a::f {} {‹4›}\nc\n▶b',
    [1, 0],
  );
  relocates(
    'if {$a} {proc f {} {‹1›}} else {proc f {} {‹2›}}\n▶b',
    'if {$a} {proc f {} {‹3›}} else {proc f {} {‹4›}}\n▶b',
    [0, 1],
  );
  relocates('proc f {} {‹proc g {} {‹1›}›}\n▶b', 'proc f {} {‹x; proc g {} {‹2›}›}\n▶b', [0, 1]);
  relocates('foreach n {a b} {proc $n {} {‹1›}}\n▶b', 'foreach n {a b} {proc $n {} {‹2›}}\n▶b');
  relocates('stage x {\nproc f {} {‹1›}\n}\n▶b', 'stage x {\nproc f {} {‹2›}\n}\n▶b');
  relocates('proc f {} {‹1›}\nproc f {} {‹2›}\n▶b', 'proc f {} {‹3›}\nproc f {} {‹4›}\n▶b', [0, 1]);
  relocates('proc f {} {‹1›}\na\n▶b', 'a\n▶proc f {} {‹2›}\nb');
});

test('methods', () => {
  relocates(
    'oo::class create A {\nvariable v\nconstructor {} {‹1›}\nmethod m {} {‹2›}\ndestructor {‹3›}\n}\noo::class create B {method m {} {‹4›}}\n▶b',
    'oo::class create A {\nvariable v\nmethod m {x} {‹5›}\nconstructor {} {‹6›}\ndestructor {‹7›}\n}\noo::class create B {method m {} {‹8›}}\n▶b',
    [1, 0, 2, 3],
  );
  relocates(
    'oo::define A method m {} {‹1›}\noo::objdefine $o {method m {} {‹2›}}\n▶b',
    'oo::define A method m {} {‹3›}\noo::objdefine $o {method m {} {‹4›}}\n▶b',
    [0, 1],
  );
  refuses('oo::class create A {method m {} {}}\n▶b', 'oo::class create A {method m {} {}; method n {} {}}\n▶b');
  refuses('oo::class create A {superclass B}\n▶b', 'oo::class create A {superclass C}\n▶b');
  refuses('snit::type A {\nproc p {} {1}\n}\n▶b', 'snit::type A {\nproc p {} {2}\n}\n▶b');
});

test('a lambda in a value moves with it', () => {
  relocates('set f {x {‹a›}}\n▶b', '# moved\nset  f {x {‹a›}}\n▶b');
  const { relocate, old } = refuses('set f {x {‹a›}}\n▶b', 'set f {x {c}}\n▶b');
  assert.is(relocate(old.frames[1].code), undefined);
});

test('added procs', () => {
  const added = (before, after) => {
    const { addedProcs, textOf } = accepts(before, after);
    return addedProcs.map(({ namespace, name, formals, code }) => [namespace, name, formals, textOf(code)]);
  };
  assert.equal(added('a\n▶b', 'proc f {x} {1}\nnamespace eval n {namespace eval m {proc g {} {2}}}\na\n▶b'), [
    ['::', 'f', 'x', '1'],
    ['::n::m', 'g', '', '2'],
  ]);
  assert.equal(
    added(
      'namespace eval n {}\na\n▶b',
      'namespace eval n {proc f {} {1}}\nnamespace eval o {}\nproc o::g {} {2}\na\n▶b',
    ),
    [
      ['::n', 'f', '', '1'],
      ['::o', 'g', '', '2'],
    ],
  );
  assert.equal(added('a\n▶b\nproc f {} {1}', 'proc f {} {1}\na\n▶b'), [['::', 'f', '', '1']]);
  assert.equal(added('a\nproc f {} {}\n▶b', 'a\nproc e {} {1}\nproc f {} {}\n▶proc g {} {}\nb'), [
    ['::', 'e', '', '1'],
  ]);
  assert.equal(added('a', 'a\nproc f {} {1}'), [['::', 'f', '', '1']]);
});

test('definitions that cannot be carried over are conflicts', () => {
  for (const [old, now] of [
    ['proc f {} {}\na\n▶b', 'a\n▶b'],
    ['proc f {} {1}\na\n▶proc f {} {2}', 'a\n▶proc f {} {2}'],
    ['if {$a} {b}\n▶c', 'if {$a} {b; proc f {} {}}\n▶c'],
    ['a\n▶c', 'if {$a} {proc f {} {}}\na\n▶c'],
    ['a\n▶c', 'proc $name {} {}\na\n▶c'],
    ['a\n▶c', 'namespace eval n {}\na\n▶c'],
    ['proc f {} "return $a"\n▶c', 'proc f {} "return $b"\n▶c'],
  ]) {
    assert.is(refuses(old, now).conflicts.length, 1, now);
  }
  refuses('if {$a} {proc f {} {}} else {}\n▶c', 'if {$a} {} else {proc f {} {}}\n▶c');
});

test('a running proc moves to its new body when what ran of it is the same', () => {
  accepts('proc f {} {‹a; ☎pause; b›}\n☎f', 'proc f {} {‹\n a\n ☎pause\n c\n›}\n☎f', 'proc');
  accepts('proc f {} {‹☎each {‹a; ▶b›}›}\n☎f', 'proc f {} {‹☎each {‹a; ▶c›}›}\n☎f', 'proc', 'block');
  accepts('oo::define A method m {} {‹a; ▶b›}\n☎$o m', 'oo::define A method m {} {‹a; ▶c›}\n☎$o m', 'method');
});

test('otherwise it finishes with the old one, and so do its blocks', () => {
  for (const now of [
    'proc f {} {each {x; b}}',
    'proc f {{y 1}} {each {a; b}}',
    'proc f {} {proc g {} {}; each {a; b}}',
  ]) {
    const { frames, was, conflicts, notes, relocate, expected } = edit(
      'proc f {} {‹☎each {‹a; ▶b›}›}\n☎f',
      `${now}\n☎f`,
      'proc',
      'block',
    );
    assert.equal(conflicts, []);
    assert.equal(frames, [expected[0], was[1], was[2]]);
    assert.equal(notes, [
      'The running call of f (/flow.tcl:1) finishes with the old body; later calls take the new one.',
    ]);
    assert.ok(relocate(was[1].code));
  }
});

test.run();
