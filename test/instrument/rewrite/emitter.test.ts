import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Effects } from '../../../src/instrument/rewrite/effects.js';
import { emitBody, emitContinuation } from '../../../src/instrument/rewrite/emitter.js';
import { originalTrace } from '../../../src/instrument/rewrite/error-trace.js';
import { readMark, withoutMarks } from '../../../src/instrument/rewrite/marks.js';
import { Source } from '../../../src/tcl/source.js';

// The procs that the samples call only compute, so they need no safe points. `tool` is not known, and may do anything.
const effects = new Effects();
effects.addSource(new Source('f g work stop first last'.replace(/\w+/g, 'proc $& {} {}\n')));

const POLICY = {
  effects,
  shadowed: new Set(),
  hasCoroutines: true,
  countsIterations: () => false,
  hookBefore: () => undefined,
};

const unitOf = (text, kind = 'proc') => ({
  id: 7,
  kind,
  name: '::p',
  source: new Source(text, '/flow.tcl'),
  start: 0,
  end: text.length,
  direct: false,
});

/** Emitted code without its marks and namespaces. A temporary reads as `%` and its slot. */
const readable = (code) =>
  withoutMarks(code)
    .replace(/tclrun'\d+/g, '%')
    .replace(/::tclrun::(?:\w+::)*|::/g, '');

const emitted = (text, policy = {}) => readable(emitBody(unitOf(text), { ...POLICY, ...policy }));

/** The continuation of a body that stopped in the call of `stop`. */
function continued(text) {
  const { text: code, needs } = emitContinuation(unitOf(text), POLICY, { offset: text.indexOf('stop'), phase: 'call' });
  const body = readable(code)
    .replace('if {$rebuilding} Enter; ', '')
    .replace('if {$rebuilding} {{*}[Next]} else {stop}', 'RESUME');
  return { body, saved: [...needs.records.keys()], obstacle: needs.obstacle };
}

test('code that cannot stop is left exactly as it is', () => {
  const text = 'set a [expr {$b + abs($c)}]\nif {$x} {lappend ys [string length $x]} ;# done';
  assert.is(emitBody(unitOf(text), POLICY), text);
});

test('a call gets a mark that leads back to it, and nothing else', () => {
  const code = emitBody(unitOf('set a 1; work $a'), POLICY);
  assert.is(withoutMarks(code), 'set a 1; work $a');
  assert.equal(readMark(code.slice(9)), { unit: 7, offset: 9, role: 'call' });
});

test('a core command that the script has redefined is a call', () => {
  assert.ok(readMark(emitBody(unitOf('join a'), { ...POLICY, shadowed: new Set(['join']) })));
  assert.not(readMark(emitBody(unitOf('join a'), POLICY)));
});

test('only the values that are computed before a call are spilled, and they are released after it', () => {
  assert.is(emitted('list $a [f] $b; g'), 'list [set %o0 $a] [f] $b; unset -nocomplain %o0; g');
});

test('a loop that may stop counts its iterations and keeps its list', () => {
  assert.is(emitted('foreach x $xs {f}'), 'set %c 0; foreach x [set %w2 $xs] {if {!([incr %c] & 31)} {Tick}; f}');
});

test('a safe point stands before and after a statement that may act on the outside', () => {
  const poll = 'if {[tclclockmilliseconds] >= $due} {Poll}; ';
  assert.is(emitted('set a 1; tool $a; set b 2; set c 3'), `set a 1; ${poll}tool $a; ${poll}set b 2; set c 3`);
});

test('an inner loop that only computes has no safe point', () => {
  assert.match(emitted('while {$a} {foreach x $xs {incr a -1}}'), '; foreach x $xs {incr a -1}}');
});

test('hooks go before statements, but not into the header of a loop', () => {
  assert.is(
    emitted('for {set i 0} {$i < 2} {incr i} {puts $i}', { hookBefore: () => 'hook' }),
    'hook; for {set i 0} {$i < 2} {incr i} {if {[tclclockmilliseconds] >= $due} {Iteration 7_0}; hook; puts $i}',
  );
});

test('a comment marker becomes a call that does not replace the result', () => {
  assert.is(emitted('list a\n# tclrun: pause here\n'), 'set %r [if 1 {list a}]\npause here; set %r\n');
});

test('a continuation skips what has run', () => {
  assert.is(continued('first; stop; last').body, 'if {$rebuilding} {} else {first; }; RESUME; last');
});

test('a continuation takes the same branch without testing again', () => {
  assert.is(
    continued('if {$a} {f} elseif {$b} {stop}').body,
    'if {$rebuilding ? 0 : ($a)} {f} elseif {$rebuilding ? 1 : ($b)} {RESUME}',
  );
});

test('a continuation reloads the words that were evaluated', () => {
  assert.is(continued('list [f] [stop]').body, 'list [if {$rebuilding} {set %o0} else {set %o0 [f]}] [RESUME]');
});

test('the keys of saved temporaries are those that stored checkpoints hold', () => {
  const saved = {
    'list [f] [stop]': ['1o0'],
    'foreach x $xs {foreach y {1 2} {stop}}': ['1c', '1w2', '2c', '2w2'],
    'lmap x $xs {stop}': ['1c', '1w2', '1a'],
    'while 1 {stop}': ['1shown'],
    'switch $x {a {stop}}': ['1w1'],
    'dict with d {stop}': ['1d'],
    'expr {[f] + [stop]}': ['1w1e0'],
    'try {f} finally {stop}': ['1v', '1p'],
  };
  for (const [text, keys] of Object.entries(saved)) assert.equal(continued(text).saved, keys, text);
});

test('what cannot be rebuilt is named', () => {
  assert.match(continued('catch {tailcall f}; stop').obstacle, 'tailcall');
  assert.is(emitContinuation(unitOf('first; second'), POLICY, { offset: 2, phase: 'call' }), undefined);
});

test('every line keeps its number', () => {
  const text = 'try {\n  f1 [f2]\n} on error {m o} {\n  lmap x [f3] {\n    f4\n  }\n} finally {\n  stop\n}\nf5';
  const lines = (code) => code.split('\n').map((line) => line.match(/f\d/g));
  assert.equal(lines(emitted(text)), lines(text));
  assert.equal(lines(continued(text).body), lines(text));
});

test('code that is nested too deeply runs as it is', () => {
  const text = `${'f ['.repeat(5000)}g${']'.repeat(5000)}`;
  assert.is(emitBody(unitOf(text), POLICY), text);
});

test('an error trace quotes the original command', () => {
  const unit = unitOf('f $a [g]');
  const trace = (command) => `oops\n    while executing\n"${command}"\n    (procedure "p" line 1)`;
  assert.is(
    originalTrace(trace(emitBody(unit, POLICY)), () => unit),
    trace('f $a [g]'),
  );
});

test('a loop that counts its turns reads the clock before an inner loop, unless that has only a few', () => {
  const inLoop = (inner) => emitted(`foreach x $xs {if {$y} {${inner}}}`);
  assert.match(inLoop('foreach z $zs {incr n}'), /milliseconds\] != .*Tick\}; foreach z/);
  assert.match(inLoop('foreach z {a b} {incr n}'), 'if {$y} {foreach z');
});

test.run();
