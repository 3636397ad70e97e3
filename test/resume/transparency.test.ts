// With no stop, a script cannot tell that it runs under tclrun.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import {
  assertRunsLikeTclsh,
  canRun,
  PROJECT,
  readCase,
  runnableCases,
  scratch,
  twoAtATime,
} from '../support/index.js';

const test = suite('transparency');
const check = twoAtATime(test);

const FOLDER = path.join(PROJECT, 'test', 'cases', 'transparent');
const read = (name) => readFileSync(path.join(FOLDER, name));
const library = Object.fromEntries(
  readdirSync(path.join(FOLDER, 'lib')).map((name) => [`lib/${name}`, read(`lib/${name}`)]),
);

for (const name of runnableCases('transparent')) {
  check(name, async () => {
    const { exitCode, stderr } = await assertRunsLikeTclsh(readCase('transparent', name), library);
    assert.is(exitCode, 0, stderr);
  });
}

const long = 'word '.repeat(60);
const endings = {
  'an error at the top level': 'puts before\nset x 1; error boom\nputs after',
  'an error in a loop in a proc':
    'proc step {n} {expr {1 / $n}}\nproc main {} {\n  foreach n {1 0} {\n    puts [step $n]\n  }\n}\nmain',
  'an error in a top-level loop':
    'proc step {n} {return $n}\nforeach n {1 2} {\n  step $n\n  if {$n == 2} {\n    mistyped $n\n  }\n}',
  'an error in a sourced file': 'foreach stage {failing} {\n  source lib/$stage.tcl\n}',
  'an error in a long command': `proc take args {error no}\nforeach n {1} {take ${long}; take é${long}}`,
  'an error with a trace of its own':
    'proc p {} {return -code error -errorinfo "my trace" -errorcode {A B} message}\np',
  'a missing sourced file': 'puts before\nsource nowhere.tcl',
  'a wrong call of source': 'source a b c d',
  'a failing child program': 'exec sh -c {echo out; echo err >&2; exit 3}',
  'a top-level return': 'puts before\nif 1 {return 5}\nputs after',
  'a top-level return of an error': 'puts before\nreturn -code error -errorcode X failed\nputs after',
  'a top-level return of another code': 'puts before\nreturn -code 7 odd',
  'a top-level return of two levels': 'puts before\nreturn -level 2 far\nputs after',
  'a top-level break': 'puts before\nbreak\nputs after',
  'a top-level continue': 'proc skip {} {return -code continue}\nputs before\nskip\nputs after',
  'an unclosed brace late in the file': 'puts one\nputs two\nproc p {} {\n  puts three\n',
  'an unclosed quote late in the file': 'puts one; puts "two\nputs three\n',
  'extra characters after a brace': 'puts one\nputs {two}x\nputs three\n',
  'a syntax error in a body': 'proc say {x} {puts $x}\nproc p {} {\n  say one\n  say "two"x\n}\nsay start\np',
  'a syntax error in an expression': 'proc one {} {return 1}\nputs start\nif {[one] +} {puts no}',
  'a syntax error in a sourced file': 'source lib/unclosed.tcl',
  'exit in a proc, with output not flushed':
    'proc p {} {puts -nonewline partial; exit 42; puts no}\nputs -nonewline [open out w] data\ncatch p',
  'exit under try': '# Needs: try\nproc p {} {try {exit 42} finally {puts no}}\ncatch p',
  'exit with the code of a pause': 'puts done; exit 75',
  'exit with a negative code': 'exit -1',
  'exit with no number': 'puts [catch {exit soon} message]$message\nexit 0x10',
  'an empty script': '',
  'closed standard channels': 'puts before; close stdout; close stderr; close stdin\nputs [open out w] after',
  'timers that never fire': 'after 0 {puts never}\nafter idle {puts never}\nproc p {} {}\nforeach n {1 2} p\nputs end',
  'a proc named info': 'proc info {message} {puts $message}\ninfo hello',
  'an error in a timer': 'proc p {} {error late}\nafter 0 p\nafter idle {after 0 {set done 1}}\nvwait done',
};
for (const [name, script] of Object.entries(endings))
  if (canRun(script)) check(name, () => assertRunsLikeTclsh(script, library));

check('standard input is left to the script and its children', () =>
  assertRunsLikeTclsh(
    'puts [exec sh -c {read line; echo $line} <@stdin]\nputs [gets stdin]\nputs [list [read stdin] [eof stdin]]',
    {},
    { input: 'one\ntwo é\r\nrest\0' },
  ),
);

check('arguments arrive as they were typed', () =>
  assertRunsLikeTclsh(
    'puts [list $argc $argv $argv0 $tcl_interactive]',
    {},
    {
      args: [
        '',
        'two words',
        '{',
        '\\',
        '$x [exit 9]',
        '"',
        'a\nb',
        'é中',
        '--to',
        '3',
        '--',
        '-h',
        '--help',
        '-encoding',
        '#',
      ],
    },
  ),
);

check('a terminal stays a terminal', async () => {
  const box = scratch({
    'main.tcl': `puts -nonewline "Name? "; flush stdout; gets stdin name
puts [open seen w] [list $name [fconfigure stdout -buffering] [catch {exec sh -c {test -t 0 -a -t 1 -a -t 2} <@stdin >@stdout 2>@stderr}]]`,
  });
  const terminal = box.terminal(['main.tcl']);
  await terminal.waitFor('Name? ');
  terminal.send('alu\r');
  assert.is((await terminal.ended).exitCode, 0);
  assert.is(box.read('seen'), 'alu line 0\n');
});

test("the agent's stand-ins leave no step in a caught error's stack, and its keys in their order", () =>
  assertRunsLikeTclsh(
    [
      'proc lone {} {uplevel 1}',
      'proc attempt {script} {',
      '  catch $script - options',
      '  if {[dict exists $options -errorstack]} {puts [dict keys $options][lsort -unique [lrange [dict get $options -errorstack] 2 end]]}',
      '}',
      'foreach script {lone {source missing} {glob missing*} vwait} {attempt $script}',
    ].join('\n'),
  ));

test.run();
