import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { CLI, PAUSED, scratch, twoAtATime } from '../support/index.js';
import { expect, expectRefusal, lines, offered } from '../support/expectations.js';

const check = twoAtATime(test);
const COUNTING = lines('set n 0', 'proc step {} {', '  puts [incr ::n]', '}', 'step; step', '', 'step', 'step');

check('numbers and lines divide a script, and a position can be gone on from twice', async () => {
  const box = scratch({ 'f.tcl': COUNTING });
  const first = expect(await box.tclrun(['f.tcl', '--to', '3']), 0, '1\n', 'Stopped after command 3 of 6 (f.tcl:5)');
  expect(await box.tclrun([...offered(first), '--to', 'line:6']), 0, '2\n');
  expectRefusal(await box.tclrun(['resume', '--to', '2']), 'lies before command 5');
  assert.is(expect(await box.tclrun(['f.tcl', '--from', 'line:7']), 0, '3\n4\n').stderr, '');
  expect(await box.tclrun(['f.tcl', '--from', '4', '--to', '4']), 0, '2\n', 'stays as it is');
});

check('labels work at depth and as comments, and --value answers a pause', async () => {
  const box = scratch({
    'f.tcl': lines(
      'proc go {} {foreach i {1 2} {puts $i; checkpoint pass$i}}',
      'go',
      '# tclrun: checkpoint mid',
      'puts [pause ask]',
    ),
  });
  expect(await box.tclrun(['f.tcl', '--to', 'pass1']), 0, '1\n', 'Stopped at pass1');
  expect(await box.tclrun(['f.tcl', '--from', 'pass1', '--to', 'mid']), 0, '2\n');
  assert.is(expect(await box.tclrun(['f.tcl', '--from', 'mid', '--quiet']), PAUSED, '').stderr, '');
  expect(await box.tclrun(['resume', '--value', '[exit] $x']), 0, '[exit] $x\n');
});

check('--from with no checkpoint takes definitions only, and --bare nothing', async () => {
  const box = scratch({
    'f.tcl': lines('set a 1; set b 1', 'proc say {} {puts "$::a [info exists ::b]"}', 'set b [exec touch ran]', 'say'),
  });
  expect(await box.tclrun(['f.tcl', '--from', '5', '--bare']), 1, '', 'invalid command name "say"');
  expect(await box.tclrun(['f.tcl', '--from', '5']), 0, '1 0\n', 'no checkpoint at command 5', /Left unset.*: b\./);
  assert.not(box.exists('ran'));
});

check('an edited init file and a moved folder are named', async () => {
  const box = scratch({
    'old/f.tcl': lines('puts $v', 'pause', 'pause', 'puts [info exists v]'),
    'init.tcl': 'set v 1',
  });
  expect(await box.tclrun(['old/f.tcl', '--init', 'init.tcl']), PAUSED, '1\n');
  expect(await box.write({ 'init.tcl': 'set v 2' }).tclrun(['resume']), PAUSED, '', 'init.tcl is not as it was');
  await box.run('mv', ['old', 'new']);
  expect(await box.tclrun(['new/f.tcl', '--from', '4']), 0, '0\n', 'old/f.tcl, which is gone');
});

check('--set, --init and --store hold across processes, and another host is reported', async () => {
  const box = scratch({
    'f.tcl': lines('puts "[tool] $x"', 'pause', 'puts "[tool] $x $a(k)"'),
    'init.tcl': 'proc tool {} {return v1}',
  });
  const paused = expect(
    await box.tclrun(['f.tcl', '--init', 'init.tcl', '--store', 'kept', '--set', 'x=[1]', '--set', 'a(k)=b=c']),
    PAUSED,
    'v1 [1]\n',
  );
  await box
    .write({ 'init.tcl': 'proc tool {} {return v2}' })
    .run('sh', ['-c', 'ln -s "$(command -v tclsh)" other-tclsh']);
  expect(
    await box.tclrun([...offered(paused), '--set', 'x=2', '--host', './other-tclsh']),
    0,
    'v2 2 b=c\n',
    /made by .*other-tclsh/,
  );
  assert.not(box.exists('.tclrun'));
});

check('the --from of a stop still holds when a proc is added above, and a piped script resumes', async () => {
  const box = scratch({ 'f.tcl': lines('puts one', 'puts two') });
  await box.tclrun(['f.tcl', '--to', '1']);
  box.write({ 'f.tcl': lines('proc new {} {return 2}', 'puts one', 'puts [new]') });
  expect(await box.tclrun(['f.tcl', '--from', '2']), 0, '2\n', 'is command 3');
  expect(await box.run('sh', ['-c', 'echo "pause; puts on" | "$0" /dev/stdin', CLI]), PAUSED, '');
  expect(await box.tclrun(['resume']), 0, 'on\n');
});

check('wrong usage gets one line and leaves no store', async () => {
  const box = scratch({ 'f.tcl': COUNTING });
  for (const [message, ...args] of [
    ['from 1 to 6', 'f.tcl', '--from', '7'],
    ['no marker labelled nope', 'f.tcl', '--to', 'nope'],
    ['Add --from', 'f.tcl', '--bare'],
    ['no command at or after', 'f.tcl', '--break', 'f.tcl:99'],
    ['There is no run', 'resume'],
  ]) {
    expectRefusal(await box.tclrun(args), message);
  }
  assert.not(box.exists('.tclrun'));
});

const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');
const TEXT = 'set s "é\nb"\npause\nputs [string length "$s é"][scan $s %c]';
for (const [kind, bytes, ...flags] of [
  ['CRLF after a UTF-8 mark, and ^Z', `\ufeff${TEXT.replaceAll('\n', '\r\n')}\x1a{`],
  ['UTF-16 with CR', utf16(TEXT.replaceAll('\n', '\r')).swap16()],
  ['Latin-1', Buffer.from(TEXT, 'latin1'), '--encoding', 'iso8859-1'],
  ['UTF-8', TEXT],
] as [string, string | Buffer, ...string[]][]) {
  check(`${kind}, at an odd path, resumes under another locale`, async () => {
    const name = 'a [b] $c/{é} "f.tcl';
    const box = scratch({ [name]: bytes });
    expect(await box.tclrun([name, ...flags]), PAUSED, '');
    expect(await box.tclrun(['resume'], { env: { LC_ALL: 'C' } }), 0, '5233\n');
  });
}

check(
  'the command printed at a stop goes on with that run, whatever the script is called and whichever stopped last',
  async () => {
    const box = scratch({ status: lines('set corner $argv', 'puts $corner') });
    const stops = [];
    for (const args of [['slow'], ['--', '-fast'], ['typical']])
      stops.push(await box.tclrun(['run', 'status', '--to', '1', ...args]));
    expect(await box.tclrun(offered(stops[0])), 0, 'slow\n');
    expect(await box.tclrun(offered(stops[1])), 0, '-fast\n');
  },
);

test.run();
