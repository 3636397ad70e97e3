import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { CLI, scratch, waitUntil } from '../support/index.js';
import { lines } from '../support/expectations.js';

test('at a terminal the status line keeps clear of a prompt, and goes at Ctrl-Z and at Ctrl-C', async () => {
  const box = scratch({
    'f.tcl': lines(
      'for {set i 1} {$i <= 20} {incr i} {puts $i}',
      'puts -nonewline "Name? "; flush stdout',
      'puts "hi [gets stdin]"',
      'foreach corner {slow fast} {',
      '  while 1 {exec sleep 0.05}',
      '}',
    ),
  });
  const tmux = async (...args: string[]) =>
    (await box.run('tmux', ['-f', '/dev/null', '-S', box.path('socket'), ...args], { env: { CLI, PS1: '$ ' } })).stdout;
  const screenWith = (pattern: RegExp) =>
    waitUntil(async () => pattern.exec(await tmux('capture-pane', '-p'))?.input, String(pattern));
  await tmux('new-session', '-d', '-x', '100', '-y', '8', 'bash --norc +o history');
  try {
    await tmux('send-keys', '"$CLI" f.tcl', 'Enter');
    await screenWith(/command 4 of 5/);
    await tmux('send-keys', 'Bo');
    assert.match(
      await screenWith(/Bo/),
      /^15\n16\n17\n18\n19\n20\nName\? Bo\n\d+:\d\d  command 4 of 5  f\.tcl:3  puts "hi \[gets stdin\]"\n$/,
    );
    await tmux('send-keys', 'Enter');
    await screenWith(/hi Bo[^]*command 5 of 5, iteration 1 of 2\b.*  f\.tcl:5 .*exec sleep/);
    await tmux('send-keys', 'C-z');
    assert.not.match(await screenWith(/Stopped/), 'command 5 of 5');
    await tmux('send-keys', 'fg', 'Enter');
    await screenWith(/command 5 of 5/);
    await tmux('send-keys', 'C-c');
    assert.not.match(await screenWith(/Go on with|tclrun resume/), /\d:\d\d  command/);
  } finally {
    await tmux('kill-server');
  }
});

test.run();
