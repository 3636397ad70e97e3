import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { PAUSED, REFUSED, scratch, twoAtATime, forThisTcl, tclHas } from '../support/index.js';

const test = suite('trace and watch');
const check = twoAtATime(test);
const lines = (text: string) => text.trimEnd().split('\n');

const CALLS = forThisTcl(`proc inner {n} {if {$n > 1} {error "too big"}; pause; return <$n>}
proc outer {n} {inner $n}
oo::class create Job {method go {text} {string length $text}} ;# Needs: TclOO
Job create job ;# Needs: TclOO
outer 1
catch {outer 2}
job go "a b" ;# Needs: TclOO
`);

check('commands show their place, result and error, across a resume', async () => {
  const box = scratch({
    'a.tcl':
      'proc twice {n} {\n  pause\n  expr {$n * 2}\n}\nforeach i {1 2} {if {$i == 1} continue; set x [twice $i]}\ncatch {error boom}\n',
  });
  assert.is((await box.tclrun(['a.tcl', '--trace-file', 'log'])).exitCode, PAUSED);
  assert.equal(await box.tclrun(['resume']), { exitCode: 0, signal: undefined, stdout: '', stderr: '' });
  assert.equal(lines(box.read('log')), [
    '+ a.tcl:1: proc twice {n} { ...',
    '+ a.tcl:5: foreach i {1 2} {if {$i == 1} continue; set x [twice $i]}',
    '++ a.tcl:5: if {$i == 1} continue',
    '+++ a.tcl:5: continue',
    '++ a.tcl:5: if {$i == 1} continue',
    '++ a.tcl:5: set x [twice $i]',
    '+++ a.tcl:2: pause',
    '+ a.tcl:5: foreach i {1 2} {if {$i == 1} continue; set x [twice $i]} (resumed)',
    '++ a.tcl:5: set x [twice $i] (resumed)',
    '+++ a.tcl:2: pause (resumed)',
    '+++ a.tcl:3: expr {$n * 2}',
    '+++ a.tcl:3 => 4',
    '++ a.tcl:5 => 4',
    '+ a.tcl:6: catch {error boom}',
    '++ a.tcl:6: error boom',
    '++ a.tcl:6 error: boom',
    '+ a.tcl:6 => 1',
  ]);
});

check('calls make a tree, and rebuilt frames return in it', async () => {
  const box = scratch({ 'a.tcl': CALLS });
  assert.equal(lines((await box.tclrun(['a.tcl', '--trace', 'calls', '-q'])).stderr), ['> outer 1', '  > inner 1']);
  assert.equal(lines((await box.tclrun(['resume', '-q'])).stderr), [
    '> outer 1 (resumed)',
    '  > inner 1 (resumed)',
    '  < inner => <1>',
    '< outer => <1>',
    '> outer 2',
    '  > inner 2',
    '  < inner error: too big',
    '< outer error: too big',
    ...(tclHas('TclOO') ? ['> job go {a b} (Job go)', '< Job go => 3'] : []),
  ]);
});

check('a depth and a filter limit the trace, and a resume can end it', async () => {
  const box = scratch({ 'a.tcl': `${CALLS}pause\nouter 1` });
  assert.is((await box.tclrun(['a.tcl', '--trace', 'calls', '--trace-depth', '1', '-q'])).stderr, '> outer 1\n');
  const filtered = await box.tclrun(['resume', '--trace-depth', 'off', '--trace-filter', 'in*', '-q']);
  assert.equal(lines(filtered.stderr), [
    '  > inner 1 (resumed)',
    '  < inner => <1>',
    '  > inner 2',
    '  < inner error: too big',
  ]);
  assert.is((await box.tclrun(['resume', '--trace', 'off', '-q'])).stderr, '');
});

check('after a crash the last line names the running command', async () => {
  const box = scratch({ 'a.tcl': 'proc me {} {\n  pid\n}\nexec kill -KILL [me]\nafter 5000\n' });
  await box.tclrun(['a.tcl', '--trace', 'commands', '--trace-file', 'log']);
  assert.match(lines(box.read('log')).at(-1)!, /a\.tcl:4: exec kill -KILL \[me\]$/);
});

check('huge values are cut, control characters escaped and transient values blanked', async () => {
  const box = scratch({
    'a.tcl':
      'tclrun::transient key\nset key [string reverse terces]\nset v [string repeat x 5000]\nset v [lrepeat 900 y]\nset v "\\x1b\\[2J $key"\n',
  });
  const { stderr } = await box.tclrun(['a.tcl', '--trace', 'commands', '--watch', 'v']);
  assert.match(stderr, `a.tcl:3 => ${'x'.repeat(200)}... (5000 characters)\n`);
  assert.match(stderr, tclHas('representation') ? 'y y... (900 elements)\n' : 'y ... (1799 characters)\n');
  assert.match(stderr, 'watch a.tcl:5: v = \\x1b[2J <transient>\n');
  assert.not.match(stderr, /\x1b|secret/);
});

check('a watch sees each write, by any way, and across a resume', async () => {
  const box = scratch({
    'a.tcl': `proc bump {name} {upvar 1 $name v; incr v}
bump total
set a(k) 1
bump a(k)
pause
unset total
set total 7
namespace eval ns {variable v 1
  incr v}
proc own {} {set total 8}
own
`,
  });
  const first = await box.tclrun(['a.tcl', '--watch', 'total', '--watch', 'a', '--watch', 'ns::v', '-q']);
  assert.equal(lines(first.stderr + (await box.tclrun(['resume', '-q'])).stderr), [
    'watch a.tcl:1 in bump: total = 1',
    'watch a.tcl:3: a(k) = 1',
    'watch a.tcl:1 in bump: a(k) = 2',
    'watch a.tcl:6: total is unset',
    'watch a.tcl:7: total = 7',
    'watch a.tcl:8: ns::v = 1',
    'watch a.tcl:9: ns::v = 2',
    'watch a.tcl:10 in own: total = 8',
  ]);
});

check('a file that cannot be written is refused before the script starts', async () => {
  const box = scratch({ 'a.tcl': 'puts ran\n' });
  for (const flags of [
    ['--trace-file', 'absent/log'],
    ['--profile', '.'],
    ['--profile', 'a.tcl'],
  ]) {
    const { exitCode, stdout, stderr } = await box.tclrun(['a.tcl', ...flags]);
    assert.equal([exitCode, stdout, lines(stderr).length], [REFUSED, '', 1]);
    assert.match(stderr, 'Cannot write');
  }
  assert.is(box.read('a.tcl'), 'puts ran\n');
  assert.equal((await box.json(['status'])).runs, []);
});

test.run();
