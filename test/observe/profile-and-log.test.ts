import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { scratch, twoAtATime, tclHas } from '../support/index.js';

const test = suite('profile and log');
const check = twoAtATime(test);

if (tclHas('TclOO', 'coroutines'))
  check('a profile counts the calls of all processes, of procs, methods, packages and tools', async () => {
    const box = scratch({
      'a.tcl': `package require textutil::repeat
proc fib {n} {expr {$n < 2 ? $n : [fib [expr {$n - 1}]] + [fib [expr {$n - 2}]]}}
proc step {} {fib 5; pause; exec sleep 0.2; fib 5; textutil::repeat::blank 2}
proc idle {} {yield; fib 0}
oo::class create Job {method go {} step}
coroutine later idle
[Job new] go
later
`,
    });
    await box.tclrun(['a.tcl', '--profile', 'p.cpuprofile']);
    const { stderr } = await box.tclrun(['resume']);
    for (const row of [
      /^fib +31 .*a\.tcl:2$/m,
      /^step +1 /m,
      /^Job go +1 /m,
      /^exec +1 /m,
      /^idle +1 /m,
      /^textutil::repeat::blank +1 /m,
    ])
      assert.match(stderr, row);

    const { nodes, samples, timeDeltas, startTime, endTime } = JSON.parse(box.read('p.cpuprofile'));
    const pathOf = (node: any): string => {
      const parent = nodes.find(({ children }: any) => children.includes(node.id));
      return (parent ? `${pathOf(parent)}/` : '') + node.callFrame.functionName;
    };
    const exec = nodes.find(({ callFrame }: any) => callFrame.functionName === 'exec');
    assert.is(pathOf(exec), '(root)/(top level)/Job go/step/exec');
    assert.ok(nodes.some((node: any) => pathOf(node) === '(root)/(top level)/(coroutine)/idle/fib'));
    assert.is(samples.length, timeDeltas.length);
    assert.is(samples.filter((id: number) => id === exec.id).length, exec.hitCount);
    // A sleep cannot take less than it was asked to.
    assert.ok((exec.hitCount * (endTime - startTime)) / samples.length >= 199_000);
  });

check('a profile of procs alone goes on across a resume', async () => {
  const box = scratch({ 'a.tcl': 'proc leaf {} {}\nproc step {} {leaf; pause; leaf}\nstep\n' });
  await box.tclrun(['a.tcl', '--profile', 'p.cpuprofile']);
  const { stderr } = await box.tclrun(['resume']);
  for (const row of [/^leaf +2 /m, /^step +1 /m]) assert.match(stderr, row);
});

check('show gives the slowest commands of a run that had no flags', async () => {
  const box = scratch({ 'a.tcl': 'set a 1\nafter 300\npause\nset b 2\n' });
  await box.tclrun(['a.tcl']);
  await box.tclrun(['resume']);
  const slow = (await box.json(['show'])).slowest.find(({ command }: any) => command === 2);
  assert.equal([slow.line, slow.text, slow.seconds > 0.25], [2, 'after 300', true]);
});

check('the log filters, stays text, and keeps hidden messages unless they are lazy', async () => {
  const box = scratch({
    'a.tcl': `set n 0
proc work {item} {
  tclrun::log info {text [incr ::n] $item}
  tclrun::log debug "hidden $item"
  tclrun::log -lazy debug {lazy [incr ::n]}
  tclrun::log warning -lazy -stack {at $item}
  tclrun::vars item ::n absent
}
work one
pause
work two
puts [list $n [catch {tclrun::log loud x} message] $message]
`,
  });
  const untimed = (text: string) =>
    text
      .replace(/^\d\d:\d\d:\d\d\.\d{3} /gm, '')
      .trimEnd()
      .split('\n');
  assert.equal(untimed((await box.tclrun(['a.tcl', '-q'])).stderr), [
    'info work (a.tcl:3): text [incr ::n] $item',
    'warning work (a.tcl:6): at one',
    '  #0 top level at a.tcl:9',
    '  #1 work one at a.tcl:6',
    '      item = one',
    'info work (a.tcl:7): item=one ::n=0 absent is not set',
  ]);
  const second = await box.tclrun(['resume', '--log-level', 'debug']);
  assert.match(second.stderr, 'debug work (a.tcl:5): lazy 1\n');
  assert.is(second.stdout, '1 1 {bad level "loud": must be debug, info, warning or error}\n');
  const { log } = await box.json(['show']);
  assert.equal(
    log.filter(({ level }: any) => level === 'debug').map(({ text }: any) => text),
    ['hidden one', 'hidden two', 'lazy 1'],
  );
});

test.run();
