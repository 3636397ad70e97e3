import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { expect, lines } from '../support/expectations.js';
import { PAUSED, type Scratch, scratch, twoAtATime } from '../support/index.js';

const check = twoAtATime(test);
/** Lists quote this in every way that they have. Any form of it holds the mark. */
const MARK = 'horse7';
const SECRET = `a {${MARK} $b"\\`;
const LINE_FROM_STDIN = { input: `${SECRET}\n` };

async function isOnDisk(box: Scratch) {
  return (await box.run('grep', ['-rl', MARK, '.tclrun'])).stdout !== '';
}

async function assertUnseen(box: Scratch) {
  assert.not.ok(await isOnDisk(box), 'the store holds the secret');
  const shown = [await box.tclrun(['show']), await box.tclrun(['report', '--output', 'r.html'])];
  assert.equal(
    shown.map(({ exitCode }) => exitCode),
    [0, 0],
  );
  assert.not.match(`${shown[0]!.stdout}${box.read('r.html')}`, MARK);
}

const COPIES = lines(
  'tclrun::transient pw',
  'gets stdin pw',
  'set url "ssh://me:$pw@host"; set nested [list a [dict create key [list $pw b]]]; set byKey($pw) 1',
  'set large [string repeat x 20000]$pw; set env(COPY) $pw; interp alias {} aliased {} list $pw',
  'proc made {} [list return $pw]',
  'proc login {word args} {foreach each [list 1 $word] {if {$each eq 1} pause}; return $each$word$args}',
  'puts [list $pw [eval [list login $pw "-p$pw"]]]',
  'puts [list $url $nested [array names byKey] [string range $large 19999 end] $env(COPY) [aliased] [made]]',
);

check('no copy of a transient value is stored or shown, and all come back with it', async () => {
  const box = scratch({
    'f.tcl': COPIES,
    'plain.tcl': `namespace eval tclrun {proc transient args {}}; proc pause {} {}\n${COPIES}`,
  });
  expect(await box.tclrun(['f.tcl', '--autosave', '0'], LINE_FROM_STDIN), PAUSED, '', 'the copy of pw in variable url');
  await assertUnseen(box);
  assert.is((await box.json(['show'])).variables.url, 'ssh://me:<transient>@host');
  const same = await box.tclsh(['plain.tcl'], LINE_FROM_STDIN);
  expect(await box.tclrun(['resume', '--set', `pw=${SECRET}`]), 0, same.stdout);
  assert.not.ok(await isOnDisk(box));
});

check('copies that are not given again are named and unset, and a restore hook may give them', async () => {
  const script = (hook: string) =>
    lines(
      'tclrun::transient pw',
      hook,
      'gets stdin pw',
      'set url "x:$pw"',
      'proc f {copy} {pause; puts $copy$::url}',
      'f $pw',
    );
  const box = scratch({ 'lost.tcl': script(''), 'hook.tcl': script('tclrun::on restore {gets stdin pw}') });
  expect(await box.tclrun(['lost.tcl'], LINE_FROM_STDIN), PAUSED, '');
  expect(
    await box.tclrun(['resume', '-q']),
    1,
    '',
    /copies are lost: variable url, variable copy/,
    `can't read "copy"`,
  );
  expect(await box.tclrun(['hook.tcl'], LINE_FROM_STDIN), PAUSED, '');
  expect(await box.tclrun(['resume'], { input: 'new one\n' }), 0, 'new onex:new one\n');
  assert.not.ok(await isOnDisk(box));
});

check(
  'a value that was saved before it became transient is taken out of expect_out and older checkpoints',
  async () => {
    const box = scratch({
      'f.exp': lines(
        '#!/usr/bin/expect -f',
        'tclrun::transient pw',
        'log_user 0; expect_user -re "(.*)\\n"',
        'checkpoint read',
        'set pw $expect_out(1,string)',
        'pause',
        'puts $expect_out(1,string)',
      ),
    });
    expect(await box.tclrun(['f.exp'], LINE_FROM_STDIN), PAUSED, '');
    await assertUnseen(box);
    expect(await box.tclrun(['resume', '--at', 'read', '--set', `pw=${SECRET}`]), PAUSED, '');
    expect(await box.tclrun(['resume', '--set', `pw=${SECRET}`]), 0, `${SECRET}\n`);
    assert.not.ok(await isOnDisk(box));
  },
);

check("a transient value among the script's arguments is not stored, and --resume gives it again", async () => {
  const box = scratch({
    'f.tcl': lines('tclrun::transient pw', 'set pw [string range [lindex $argv 1] 3 end]', 'pause', 'puts $pw$argv'),
  });
  const args = (word: string) => ['f.tcl', '--resume', '--', 'me', `pw=${word}`];
  expect(await box.tclrun(args(MARK)), PAUSED, '');
  await assertUnseen(box);
  expect(await box.tclrun(args('other')), PAUSED, '');
  expect(await box.tclrun(args(MARK)), 0, `${MARK}me pw=${MARK}\n`);
});

check('a variable that has had many values does not push a password out of sight', async () => {
  const box = scratch({
    'f.tcl': lines(
      'tclrun::transient pw busy',
      'gets stdin pw; set copy [list [list x$pw]]',
      'for {set i 0} {$i < 1500} {incr i} {set busy "value($i)"}',
      'pause',
    ),
  });
  expect(await box.tclrun(['f.tcl'], LINE_FROM_STDIN), PAUSED, '', 'the copy of pw in variable copy');
  assert.not.ok(await isOnDisk(box));
});

check('generated code that still needs a transient value puts the stop off', async () => {
  const box = scratch({
    'f.tcl': lines('tclrun::transient pw', 'gets stdin pw', 'eval "pause; puts $pw"', 'puts end'),
  });
  expect(await box.tclrun(['f.tcl'], { input: `${MARK}\n` }), PAUSED, `${MARK}\n`, 'generated code');
  assert.not.ok(await isOnDisk(box));
});

check('a password from the environment is told of once, and goes when the run finishes', async () => {
  const box = scratch({
    'f.tcl': lines(
      'checkpoint before',
      'set header [list "Bearer $env(API_TOKEN)"]',
      'pause',
      'pause',
      'puts [llength $header]',
    ),
    'unkept.tcl': lines('exec true $env(API_TOKEN)', 'set width $env(TOKEN_WIDTH)', 'pause'),
  });
  const env = { API_TOKEN: SECRET, TOKEN_WIDTH: '1024' };
  expect(
    await box.tclrun(['f.tcl', '-q'], { env }),
    PAUSED,
    '',
    /holds the value of env\(API_TOKEN\).*tclrun::transient/,
  );
  assert.not.match(expect(await box.tclrun(['resume'], { env }), PAUSED, '').stderr, 'API_TOKEN');
  expect(await box.tclrun(['resume']), 0, '1\n');
  await assertUnseen(box);
  assert.ok((await box.json(['show'])).checkpoints.some(({ label }: { label: string }) => label === 'before'));
  assert.not.match(expect(await box.tclrun(['unkept.tcl'], { env }), PAUSED, '').stderr, 'holds');
});

const PROMPTS = {
  'f.tcl': 'exec stty -echo <@stdin; puts ready; gets stdin pw; exec stty echo <@stdin',
  'g.tcl': 'set pw [exec bash -c {echo ready >/dev/tty; read -rs typed; echo "$typed"} <@stdin]',
  'f.exp': '#!/usr/bin/expect -f\nstty -echo; puts ready; expect_user -re "(.*)\\n"; stty echo',
};
for (const [name, prompt] of Object.entries(PROMPTS)) {
  check(`so does one that was typed with echo off, in ${name}`, async () => {
    const box = scratch({ [name]: lines(prompt, 'pause') });
    const terminal = box.terminal([name]);
    await terminal.waitFor('ready');
    terminal.send(`${MARK}\r`);
    await terminal.waitFor('holds what was typed with echo off');
    await terminal.ended;
    assert.ok(await isOnDisk(box));
    expect(await box.tclrun(['resume']), 0, '');
    assert.not.ok(await isOnDisk(box));
  });
}

check('and so does the answer to a prompt for one, but not the next answer', async () => {
  const box = scratch({
    'f.tcl': lines('puts "Password for admin:"; gets stdin pw', 'gets stdin host', 'pause', 'unset pw; checkpoint'),
    'g.tcl': lines('puts "Password:"; gets stdin', 'gets stdin host', 'pause'),
  });
  const input = `${MARK}\nrouter-7\n`;
  expect(await box.tclrun(['f.tcl'], { input }), PAUSED, 'Password for admin:\n', 'holds the answer to a prompt');
  expect(await box.tclrun(['resume']), 0, '');
  assert.not.ok(await isOnDisk(box));
  assert.not.match(expect(await box.tclrun(['g.tcl'], { input }), PAUSED, 'Password:\n').stderr, 'holds');
});

check('a transient value is not stored as the name of an input, even one from before it was transient', async () => {
  const box = scratch({
    'f.tcl': lines(
      'gets stdin word; file exists $word',
      'checkpoint',
      'proc hide {} {tclrun::transient ::word}; hide',
      'glob -nocomplain $word*',
      'pause',
    ),
  });
  expect(await box.tclrun(['f.tcl'], { input: `${MARK}\n` }), PAUSED, '');
  await assertUnseen(box);
});

check('a transient value is blanked in what a resume cuts from a log', async () => {
  const box = scratch({
    'f.tcl': lines(
      'tclrun::transient pw',
      'gets stdin pw',
      'set log [open log w]',
      'checkpoint early',
      'puts $log "used $pw"',
      'pause',
    ),
  });
  expect(await box.tclrun(['f.tcl'], { input: `${MARK}\n` }), PAUSED, '');
  expect(await box.tclrun(['resume', '--at', 'early', '--set', `pw=${MARK}`]), PAUSED, '', 'Cut 12 bytes');
  assert.not.ok(await isOnDisk(box));
});

test.run();
