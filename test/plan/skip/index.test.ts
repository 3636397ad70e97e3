import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { takeSkipped } from '../../../src/plan/skip/index.js';
import { tclHas } from '../../support/tcl-version.js';
import { skipAll, start } from './tclsh.js';

/** Nothing is printed or written, and exactly these variables have values. */
async function leaves(script, variables, options) {
  const result = await skipAll(script, options);
  assert.equal(result.variables, variables, script);
  assert.is(result.output, '', script);
  assert.equal(result.contents[1], result.contents[0], script);
  return result;
}

test('it takes constants, pure commands and procs, and says what it did', async () => {
  const script = `set top tally; set n [expr {2 * 3}]; set m [expr $n + 1]
    proc twice {x} {return [list $x $x]}
    # tclrun: pause
    set pair [twice $top]
    puts hello; file mkdir out; set t [clock seconds]; checkpoint; cd ..; exit 3`;
  const { taken, skipped, unset, notes } = await leaves(script, { top: 'tally', n: '6', m: '7', pair: 'tally tally' });
  assert.equal(
    { taken, skipped, unset, notes },
    { taken: 5, skipped: 6, unset: ['t'], notes: ['The cd at main.tcl:5 was not done.'] },
  );
});

test('it stops at the index', async () => {
  const { box, host, variables, stop } = start({ 'main.tcl': 'set a 1; set b 2; set c 3' });
  await takeSkipped(host.read(box.path('main.tcl')), 2, host);
  assert.equal(await variables(), { a: '1', b: '2' });
  await stop();
});

test('packages, namespaces, imports and ensembles', async () => {
  const script = `package require msgcat
    namespace eval n {variable v 1; puts no; proc get {} {variable v; return $v}; namespace export get; namespace ensemble create}
    namespace import n::get
    set a [get]; set b [n get]`;
  const question = 'expr {[package provide msgcat] ne {}}';
  assert.is((await leaves(script, { 'n::v': '1', a: '1', b: '1' }, { question })).answer, '1');
});

if (tclHas('TclOO'))
  test('classes', async () => {
    const script = `oo::class create C {variable x; constructor {} {puts made}; method m {} {return 5}}
    oo::define C method k {} {return 6}
    set o [C new]`;
    const { answer, unset } = await leaves(script, {}, { question: 'lsort [info class methods C]' });
    assert.equal([answer, unset], ['k m', ['o']]);
  });

test('nothing with an outside effect runs, and nothing that varies is taken', async () => {
  const values = [
    '[exec touch made]',
    '[open made w]',
    '[pid]',
    '[expr {rand()}]',
    '[expr rand()*$k]',
    '[glob *]',
    '[file exists main.tcl]',
    '[clock clicks]',
    '[subst {[puts no]}]',
    '[lsort -command loud {a b}]',
    '[apply {{} {puts no}}]',
    '[expr {loud(1)}]',
    '[catch {puts no}]',
    ...(tclHas('lmap') ? ['[lmap i {1} {loud}]'] : []),
    '[eval loud]',
    '[file delete main.tcl]',
  ];
  for (const value of values)
    await leaves(
      `set k 2; proc loud args {puts no; return 0}; proc tcl::mathfunc::loud x {::loud}; set x 0; set x ${value}`,
      { k: '2' },
    );
  await leaves('set e {[puts no]}; set x [expr $e]', {});
  await leaves('proc list args {puts no}; set x [list 1]', {});
  await leaves('rename puts say; rename join {}; rename say join; set x [join no]', {});
  await leaves(
    'if {[info commands tool] eq ""} {proc tool {} {}}; set x [tool]',
    {},
    { before: 'proc tool {} {puts no}' },
  );
  await leaves('proc f {} {}; foreach p {f} {proc $p {} {puts no}}; f', { p: 'f' });
  await leaves('proc f {} {}; if {1} {proc f {} {puts no}; f}', {});
  await leaves('namespace eval n {proc format x {puts no}; set y [format 1]}', {});
});

test('a variable that a skipped command may have changed is unset', async () => {
  const changes = [
    'set x [exec true]',
    'gets stdin x',
    'catch {exec true} x',
    'regexp . [pid] x',
    'scan [pid] %d x',
    'lassign [pid] x',
    'foreach x [glob *] {}',
    'if {[pid]} {incr x}',
    'tool_loop $items {\n incr x\n}',
    'tool -variable x',
    'eval {puts a; incr x}',
    'proc p {} {global x; puts [incr x]}; p',
    'proc p {} {puts [incr ::x]}; proc q {} p; q',
    'proc p {v} {upvar 1 $v w; puts [incr w]}; p x',
    'proc p {v} {upvar $v w; q w}; proc q {u} {upvar $u z; set z [pid]}; p x',
    'proc p {} {upvar #0 x w; set w [pid]}; p',
    'proc stage {n body} {puts $n; uplevel 1 $body}; stage a {incr x}',
    'apply {{} {set ::x [pid]}}',
    'upvar 0 x y; set y [pid]',
    ...(tclHas('TclOO') ? ['oo::class create C {method m {} {incr ::x}}; C create o; o m'] : []),
    ...(tclHas('globals seen from namespaces') ? ['namespace eval n {set x [pid]}'] : []),
    'after 0 {set x 2}',
    'proc p {} {set ::x [pid]}; interp alias {} q {} p; q',
    'proc p {} {set ::x [pid]}; rename p q; q',
    'bump x',
    'if {[pid]} {proc p {} {incr ::x}}; p',
    'proc p {n} {if {$n} {p 0} else {set ::x [pid]}}; p 1',
  ];
  for (const change of changes) {
    const { unset } = await leaves(
      `set keep 1; set x 1; ${change}`,
      { keep: '1' },
      { before: 'proc bump v {upvar $v w; incr w}' },
    );
    assert.ok(unset.includes('x'), change);
  }
  await leaves('namespace eval n {variable v 1 w 2; proc p {} {variable v; set v [pid]}}; n::p', { 'n::w': '2' });
  await leaves('set x 1; proc p {} {set x [pid]}; p; tool x $x; eval tool $x; puts "set x 2"', { x: '1' });
});

test('a computed name unsets all, with those of --set, until they are set again', async () => {
  for (const change of ['set [exec echo a] 2', 'eval [exec echo]', 'source [exec echo]', 'source missing.tcl']) {
    const script = `set a 1; foreach n {made} {set $n 1}; ${change}; set b 2; set c [info exists z]; set d [llength $argv]`;
    const { unset } = await leaves(
      script,
      { b: '2', d: '0', hosts: '1' },
      { before: 'set given 1; set hosts 1', given: ['given'] },
    );
    assert.equal(unset, ['a', 'c', 'given', 'made', 'n']);
  }
});

test('what depends on an unset variable is unset, and a plain set makes it good', async () => {
  await leaves(
    'set x [pid]; incr x; lappend x 1; set y [info exists x]; set z 0; if {$x} {set z 1}; catch {set w $x}',
    {},
  );
  await leaves('set x [pid]; set x 1; incr x', { x: '2' });
  await leaves('set x [pid]; if {1} {set x 1}; incr x', { x: '2' });
  await leaves('foreach f {a} {puts $f}; foreach f {a b} {lappend l $f}', { f: 'b', l: 'a b' });
  await leaves(
    'if {![info exists mode]} {set mode slow}; set copy $mode',
    { mode: 'fast', copy: 'fast' },
    { before: 'set mode fast' },
  );
});

test('array elements are told apart', async () => {
  const { unset } = await leaves('array set c {a 1 b 2}; set c(b) [pid]; set x $c(a); set n [array size c]', {
    'c(a)': '1',
    x: '1',
  });
  assert.equal(unset, ['c(b)', 'n']);
  await leaves('array set c {a 1}; set c([pid]) 2; set c(k) 3; set x $c(k); set y [info exists c(a)]', {
    'c(k)': '3',
    x: '3',
  });
});

test('the environment and auto_path stay whole', async () => {
  const { notes, answer } = await leaves(
    'lappend auto_path [exec pwd]; set env([pid]) 1',
    {},
    { question: 'list [info exists auto_path] [info exists env(PATH)]' },
  );
  assert.equal([answer, notes.length], ['1 1', 2]);
});

test('sourced files', async () => {
  const files = {
    'lib/a.tcl':
      'if {[info exists loaded]} return\nset loaded 1; incr count; puts no\nsource [file join [file dirname [info script]] b.tcl]',
    'lib/b.tcl': 'proc b {} {return 2}; set y [b]',
    'lib/c.tcl': 'set c 1; if {[pid]} return; set d 2',
  };
  const loaded = { loaded: '1', count: '1', y: '2' };
  await leaves('source lib/a.tcl; source lib/a.tcl', loaded, { files });
  await leaves('cd lib; source a.tcl', loaded, { files });
  await leaves('foreach f {a b} {source lib/$f.tcl}', { ...loaded, f: 'b' }, { files });
  await leaves('namespace eval n {source lib/b.tcl}', { 'n::y': '2' }, { files });
  await leaves('set d 1; source lib/c.tcl', { c: '1' }, { files });
  await leaves('set k lib; set y 1; if {[file exists $k/b.tcl]} {source $k/b.tcl}', { k: 'lib' }, { files });
});

test('a pure command that fails is skipped, and the others run once', async () => {
  const script =
    'set n 0; set l {}; incr n; lappend l a; incr n; set x 1; set x [expr {1/0}]; incr n; lappend l b; set y $x';
  const { notes, taken, unset } = await leaves(script, { n: '3', l: 'a b' });
  assert.equal([notes, taken, unset], [['main.tcl:1 failed, so it was skipped: divide by zero'], 8, ['x', 'y']]);
});

test('many commands take few calls', async () => {
  const { calls } = await leaves(`${'incr n\n'.repeat(10_000)}set x [error no]\n${'incr n\n'.repeat(10_000)}`, {
    n: '20000',
  });
  assert.ok(calls < 300, `${calls} calls`);
});

test('every value that is left is that of a full run, and every other is named', async () => {
  const name = fc.constantFrom('a', 'b', 'c', 'r(1)', 'r(2)', 'n::v');
  const simple = fc
    .tuple(name, name, fc.nat(11))
    .map(
      ([x, y, kind]) =>
        [
          `set ${x} 1`,
          `incr ${x}`,
          `set ${x} [outside]`,
          `set ${x} [info exists ${y}]`,
          `catch {set ${x} $${y}}`,
          `unset -nocomplain ${x}`,
          `bump ${x}`,
          `loud ${x}`,
          `set ${x} [array size r]`,
          'array unset r',
          `set r([outside]) 4`,
          `set [lindex {${x}} 0] 9`,
        ][kind],
    );
  const command = fc.oneof(
    simple,
    simple,
    fc
      .tuple(name, simple, simple, fc.nat(3))
      .map(
        ([x, one, two, kind]) =>
          [
            `if {[info exists ${x}]} {${one}} else {${two}}`,
            `foreach i {1 2} {${one}; ${two}}`,
            `stage {${one}; ${two}}`,
            `namespace eval n {variable v; ${one.replaceAll('n::v', 'v')}}`,
          ][kind],
      ),
  );
  const head = `namespace eval n {}; proc outside {} {pid; return 2}; proc bump v {upvar $v w; incr w}
    proc loud v {upvar $v w; incr w [outside]}; proc stage body {uplevel 1 $body}\n`;
  const property = fc.asyncProperty(fc.array(command, { minLength: 4, maxLength: 14 }), async (commands) => {
    const script = head + commands.join('\n');
    const full = start({});
    assert.ok((await full.host.evaluate(script)).ok);
    const expected = await full.variables();
    await full.stop();
    const { variables, unset, notes } = await skipAll(script);
    for (const [key, value] of Object.entries(variables)) assert.is(value, expected[key], key);
    if (notes.some((note) => note.includes('any variable'))) return;
    for (const key of Object.keys(expected))
      assert.ok(key in variables || unset.includes(key) || unset.includes(key.split('(')[0]), key);
  });
  await fc.assert(property, { seed: 7, numRuns: Number(process.env.SKIP_RUNS ?? 100) });
});

test.run();
