import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { edit, ended } from '../keep-alive/kept.js';
import { expect, lines } from '../support/expectations.js';
import { scratch, tclHas, twoAtATime, waitUntil } from '../support/index.js';
import { ToolPrompt, withTclrunOnPath } from './prompt.js';

const check = twoAtATime(test);
const FAILS = { fails: true };

async function open(script: string, files = {}) {
  const box = scratch({ 'main.tcl': script, ...files });
  return { box, prompt: await ToolPrompt.open(box) };
}

/** The process of tclrun that the console is waiting for. */
async function helperOf(pid: string) {
  return Number(await waitUntil(() => readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ')[0]));
}

check('runs a part, and goes on with the live state and the edited file', async () => {
  const { box, prompt } = await open(
    lines('proc twice {x} {expr {$x * 2}}', 'set n 1', 'puts a$n', 'puts b[twice $n]'),
  );
  assert.match(await prompt.expect('tclrun main.tcl --to 2', 'paused'), 'Go on with: tclrun main.tcl --from 3');
  await prompt.expect('incr n 4', '5');
  assert.match((await box.tclrun(['show'])).stdout, 'n = 1');
  await prompt.expect('tclrun show', /paused[^]*n = 1/);
  edit(box, '$x * 2', '$x * 3');
  assert.is(await prompt.expect('tclrun main.tcl --from 3', 'finished'), 'a5\nb15\n');
  // At any other place too, nothing is restored, and the procs are today's.
  await prompt.expect('set n 7', '7');
  edit(box, '$x * 3', '$x * 10');
  assert.match(await prompt.expect('tclrun main.tcl --from 4 --break twice', 'paused'), 'main.tcl:1');
  assert.is(await prompt.expect('tclrun resume', 'finished'), 'b70\n');
  assert.is(await prompt.close(), 0);
});

check('a stop at any depth is unseen by catch, traces and what was under way', async () => {
  const script = lines(
    'proc step {n} {',
    '    set guard 1; trace add variable guard unset {lappend ::cleaned x;#}',
    '    while 1 {if {[catch {set got [pause]}]} {puts caught} else break}',
    '    return $n$got$::extra',
    '}',
    'set codes {}; set cleaned {}; set extra {}',
    'foreach n {1 2} {lappend codes [catch {step $n} result]; puts $result}',
    'puts "$codes $cleaned"',
  );
  const { prompt } = await open(script);
  assert.is(await prompt.expect('tclrun main.tcl -q', 'paused'), '');
  await prompt.expect('list $codes $cleaned [info exists result] [set extra !]', '{} {} 0 !');
  assert.is(await prompt.expect('tclrun resume -q --value {a "b}', 'paused'), '1a "b!\n');
  assert.is(await prompt.expect('tclrun resume -q --value >x', 'finished'), '2>x!\n0 0 x x\n');
  await prompt.close();
});

check('an error is the error of the command, and a resume goes on at the failed statement', async () => {
  const script = lines(
    'set log [open log.txt w]',
    'proc main {} {',
    '    foreach n {1 2 3} {',
    '        puts $::log "begin $n"',
    '        if {$n == 2} {typo}',
    '        if {$n == 3} {puts [nothing]}',
    '    }',
    '}',
    'set status good',
    'if {[catch main problem]} {set status bad; puts $log failed; close $log; exit 3}',
    'close $log; puts $status; bad',
    'exit',
  );
  const { box, prompt } = await open(script);
  await prompt.expect('tclrun main.tcl', 'The script exited with code 3.', FAILS);
  edit(box, 'typo', 'puts fixed');
  assert.match(await prompt.expect('tclrun resume', /code 3/, FAILS), 'fixed\n');
  const printed = await prompt.expect('tclrun resume -q --skip --value skipped', 'invalid command name "bad"', FAILS);
  assert.match(printed, /^skipped\ngood\n/);
  await prompt.expect('proc bad {} {puts mended}', '');
  assert.is(await prompt.expect('tclrun resume -q', 'finished'), 'mended\n');
  assert.is(box.read('log.txt'), 'begin 1\nbegin 2\nbegin 3\n');
  await prompt.expect('tclrun resume', /^tclrun: .*finished/, FAILS);
  await prompt.expect('tclrun main.tcl --nonsense', /--nonsense/, FAILS);
  await prompt.expect('tclrun shell', /Use it in a shell/, FAILS);
  assert.is(await prompt.close('exit 4'), 4);
});

if (tclHas('TclOO'))
  check('neither a stop nor an uncaught error runs finally, or destroys an object under construction', async () => {
    const script = lines(
      'oo::class create Link {',
      '    constructor {} {variable state open; try {pause; typo} finally {puts closed}}',
      '    destructor {puts destroyed}',
      '    method state {} {variable state; return $state}',
      '}',
      'puts [[Link create link] state]',
    );
    const { box, prompt } = await open(script);
    assert.is(await prompt.expect('tclrun main.tcl -q', 'paused'), '');
    await prompt.expect('link state', 'open');
    assert.not.match(await prompt.expect('tclrun resume -q', /typo/, FAILS), /^closed/m);
    edit(box, 'typo', 'puts on');
    assert.is(await prompt.expect('tclrun resume -q', 'finished'), 'on\nclosed\nopen\n');
    await prompt.close();
  });

check('an event-driven script stops in vwait, and its exit in a handler comes back to the prompt', async () => {
  const script = lines(
    'proc tick {} {if {[incr ::n] == 2} pause; if {$::n == 4} exit; after 10 tick}',
    'after 10 tick',
    'vwait forever',
  );
  const { prompt } = await open(script);
  await prompt.expect('tclrun main.tcl', 'paused');
  assert.is(await prompt.expect('list [tclrun resume] $n [update]', 'finished 4 {}'), '');
  await prompt.close();
});

check('between calls the console is as it was', async () => {
  const body = '\n    set total 0\n    foreach x $items {incr total [exec echo $x]}\n    return $total\n';
  const { prompt } = await open(lines(`proc sum {items} {${body}}`, 'set n [sum {1 2}]', 'pause', 'incr n'));
  const look = [
    'set seen [list [interp bgerror {}] [interp recursionlimit {}] [info script] $tcl_interactive [chan names]]',
    'foreach c {proc exec open puts exit interp source trace apply pause} {' +
      'lappend seen [interp alias {} $c] [if {[info commands $c] ne ""} {trace info execution $c}]}',
    'lappend seen [namespace ensemble configure info -map] [namespace ensemble exists file] [trace info variable errorInfo]',
  ].join('; ');
  const before = (await prompt.type(look)).result;
  await prompt.expect('tclrun main.tcl --break sum --watch n --trace calls --profile p.json', 'paused');
  await prompt.expect(look, before);
  assert.match(await prompt.expect('tclrun resume', 'paused'), /n = 3|n.*3/);
  await prompt.expect(look, before);
  await prompt.expect('list [::tcl::info::body sum] [trace info variable n] [sum 4]', `{${body}} {} 4`);
  await prompt.expect('tclrun resume', 'finished');
  await prompt.close();
});

check('two runs wait in one console, each with its arguments, wherever they have changed the folder to', async () => {
  const files = { 'other.tcl': lines('cd elsewhere', 'pause', 'cd ..; puts "other $argv"'), 'elsewhere/.keep': '' };
  const { prompt } = await open(lines('pause', 'puts "main $argv"'), files);
  await prompt.expect('tclrun main.tcl {a b} c', 'paused');
  await prompt.expect('tclrun other.tcl d', 'paused');
  assert.is(await prompt.expect('tclrun resume', 'finished'), 'other d\n');
  assert.is(await prompt.expect('tclrun resume', 'finished'), 'main {a b} c\n');
  await prompt.close();
});

check('a stop is a checkpoint for a shell and for another console', async () => {
  const { box, prompt } = await open(lines('proc f {x} {pause; pause; puts [greet $x]$::corner}', 'f 1'));
  await prompt.expect('set corner slow; proc greet {x} {return hello$x}', '');
  await prompt.expect('tclrun main.tcl', 'paused');
  await prompt.close();
  const other = await ToolPrompt.open(box);
  await other.expect('tclrun resume', 'paused');
  await other.expect('set corner', 'slow');
  await other.close();
  expect(await box.tclrun(['resume']), 0, 'hello1slow\n');
});

check('a shell can stop a run, and its resume names what the console had before', async () => {
  const { box, prompt } = await open(lines('puts begun', 'while {![file exists go]} {after 10}', 'puts over'));
  await prompt.expect('namespace eval site {variable corner slow}', '');
  prompt.begin('tclrun main.tcl');
  await prompt.screen.waitFor('begun');
  expect(await box.tclrun(['stop']), 0, '');
  assert.is((await prompt.end()).result, 'paused');
  await prompt.close();
  expect(await box.write({ go: '' }).tclrun(['resume']), 0, 'over\n', 'in its console before its first tclrun');
});

check('the debugger takes its commands at the same terminal', async () => {
  const { prompt } = await open(
    lines('proc f {x} {', '    incr x', '    typo', '    puts x=$x', '}', 'f 1', 'puts end'),
  );
  prompt.begin('tclrun debug main.tcl');
  for (const command of ['b 7', 'c', 'back', 'skip', 'q']) {
    await prompt.screen.waitFor(/\(tclrun\) [^\n]*$/);
    prompt.screen.send(`${command}\r`);
    await prompt.screen.waitFor('\n');
  }
  const { result } = await prompt.end();
  assert.is(result, 'paused');
  assert.match(prompt.screen.stdout, /needs a new process[^]*x=2/);
  assert.is(await prompt.expect('tclrun resume', 'finished'), 'end\n');
  await prompt.close();
});

check('without a terminal, and where puts is a proc as in a window, all goes by way of the console', async () => {
  const box = scratch({ 'main.tcl': lines('set n 1', 'incr n') });
  const input = lines(
    'rename puts shown; proc puts {args} {shown -nonewline "<[lindex $args end]>"}',
    'eval [exec tclrun console]',
    'shown [tclrun debug main.tcl]',
    'n',
    'p n',
    'q',
    'shown [tclrun resume]$n',
  );
  const { stdout, stderr } = await box.tclsh([], { input, env: withTclrunOnPath(box) });
  assert.is(stderr, '');
  assert.match(stdout, /<\(tclrun\) >[^]*1\n>[^]*Go on with: tclrun resume \w+\n>paused\nfinished2\n$/);
});

check('where the tool survives Ctrl-C, a killed program runs again, and a second Ctrl-C leaves at once', async () => {
  const script = lines(
    'proc main {} {catch {exec sh -c {echo begun; [ -e again ] || sleep 30} >@stdout} ::problem}',
    'main; puts "after <$problem>"',
    'lsort -command {apply {{a b} {puts sorting; while {![file exists go]} {after 10}; return 0}}} {1 2}',
  );
  const box = scratch({ 'main.tcl': script });
  const prompt = await ToolPrompt.open(box, ['sh', '-c', 'trap "" INT; exec tclsh']);
  prompt.begin('tclrun main.tcl');
  await prompt.screen.waitFor('begun');
  prompt.screen.send('\x03');
  assert.is((await prompt.end()).result, 'paused');
  box.write({ again: '' });
  prompt.begin('tclrun resume');
  assert.match(await prompt.screen.waitFor('sorting'), /begun\s+after <>/);
  prompt.screen.send('\x03');
  await prompt.screen.waitFor('Press Ctrl-C again');
  prompt.screen.send('\x03');
  assert.is((await prompt.end()).result, 'The script was interrupted.');
  box.write({ go: '' });
  await prompt.expect('tclrun resume', 'finished');
  await prompt.close();
});

check('the tool outlives tclrun, and tclrun does not outlive the tool', async () => {
  const script = lines('set n 0', 'catch {while {![file exists go]} {incr n; puts tick; after 20}}', 'puts over$n');
  const { box, prompt } = await open(script);
  const pid = (await prompt.type('pid')).result;
  prompt.begin('tclrun main.tcl');
  await prompt.screen.waitFor('tick');
  process.kill(await helperOf(pid), 'SIGKILL');
  const { result, hasFailed, printed } = await prompt.end();
  assert.ok(hasFailed);
  assert.match(result, "tclrun's process has ended");
  assert.not.match(printed, 'over');
  await prompt.expect('expr {$n > 0}', '1');

  prompt.begin('tclrun resume');
  await prompt.screen.waitFor('tick');
  const helper = await helperOf(pid);
  process.kill(Number(pid), 'SIGKILL');
  await ended([helper]);
  assert.not.match((await box.tclrun(['status'])).stdout, 'running');
});

test.run();
