// What one terminal does to a kept process's input must not reach the next.
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { PAUSED, type Scratch, scratch, twoAtATime, waitUntil } from '../support/index.js';
import { keeperOf, PIPE } from './kept.js';

const test = suite("a kept process's input");
const check = twoAtATime(test);
const KEEP = ['main.tcl', '--keep-alive'];
const WAIT = 'puts started; while {![file exists go]} {after 10}';
const ASK = 'puts -nonewline "name? "; flush stdout; puts "got <[echo [gets stdin]]> eof [eof stdin]"';

async function answerAtNewTerminal(box: Scratch) {
  const screen = box.write({ go: '' }).terminal(['resume']);
  await screen.waitFor('name? ');
  screen.send('Ada\r');
  assert.match((await screen.ended).stdout, 'got <Ada> eof 0');
}

for (const [when, script, sign] of [
  ['before a question', `${WAIT}\n${ASK}`, 'started'],
  ['at a question', ASK, 'name? '],
])
  check(`a terminal that closes ${when} is no end of input`, async () => {
    const box = scratch({ 'main.tcl': PIPE + script });
    const screen = box.terminal(KEEP);
    await screen.waitFor(sign);
    screen.kill('SIGKILL');
    await waitUntil(() => keeperOf(box).catch(() => {}));
    await answerAtNewTerminal(box);
  });

check('a script that cannot stop without its terminal is given that of the next resume', async () => {
  const box = scratch({
    'main.tcl': `${PIPE}puts started; puts "got <[echo [exec head -1 <@stdin]]>"; puts [echo on]`,
  });
  const closed = box.terminal(KEEP);
  await closed.waitFor('started');
  closed.send('half a li');
  await closed.waitFor('half a li');
  closed.kill('SIGKILL');
  const [{ id }] = (await box.json(['status'])).runs;
  await waitUntil(() => box.exists(`.tclrun/runs/${id}/kept.json`));
  const screen = box.terminal(['resume']);
  await screen.waitFor('has come to no stop since its terminal closed');
  screen.send('Ada\r');
  const { exitCode, stdout } = await screen.ended;
  assert.match(stdout, /got <Ada>\s+on/);
  assert.is(exitCode, 0);
});

check('lines that were typed ahead answer nothing at the next resume, finished or not', async () => {
  const box = scratch({ 'main.tcl': `${PIPE}${WAIT}\npause\n${ASK}` });
  const screen = box.terminal(KEEP);
  await screen.waitFor('started');
  screen.send('ls\rrm');
  await screen.waitFor('rm');
  box.write({ go: '' });
  assert.is((await screen.ended).exitCode, PAUSED);
  await answerAtNewTerminal(box);
});

check('Ctrl-C at a question keeps the process, and the resume asks again', async () => {
  const box = scratch({ 'main.tcl': PIPE + ASK });
  const screen = box.terminal(KEEP);
  await screen.waitFor('name? ');
  screen.send('Bo\x03');
  assert.match((await screen.ended).stdout, 'is kept alive');
  await answerAtNewTerminal(box);
});

test.run();
