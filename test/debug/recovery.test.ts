import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { lines } from '../support/expectations.js';
import { twoAtATime } from '../support/index.js';
import { editorOf, failure, threadId } from './editor.js';
import { converse, edit } from './support.js';

const check = twoAtATime(test);
const SCRIPT = lines(
  'set first [pid]',
  'proc step {n} {',
  '    puts "begin $n"',
  '    set got [work$n]',
  '    puts "end $n $got"',
  '}',
  'proc work1 {} {return one}',
  'foreach n {1 2 3 4} {step $n}',
  'puts "same [expr {[pid] == $first}] $::note"',
);

check('retry and skip go on at the failed statement, in the same process', async () => {
  const { exitCode, stdout, stderr } = await converse(SCRIPT, [
    ['skip', 'No statement has failed'],
    'b 9',
    ['c', /main.tcl:4, in step 2.*work2/],
    ['retry', /main.tcl:4, in step 2.*work2/],
    'proc ::work2 {} {return two}; set ::note typed',
    ['retry', /in step 3.*work3/],
    ['skip', 'Skipping the statement', /in step 4.*work4/],
    edit('main.tcl', 'set first', 'set other'),
    ['retry', 'Code that already ran has changed.'],
    edit('main.tcl', 'set other', 'set first'),
    edit('main.tcl', 'set got .*', 'set got four\\n    append got !'),
    ['retry', /main.tcl:10/],
    'c',
  ]);
  assert.is(exitCode, 0, stderr);
  const steps = ['1', '1 one', '2', '2 two', '3', '3 ', '4', '4 four!'];
  assert.is(stdout, lines(...steps.map((each, index) => `${index % 2 ? 'end' : 'begin'} ${each}`), 'same 1 typed'));
});

check('an editor retries by restarting the frame, and skips by a request or in its console', async () => {
  const { editor } = await editorOf(SCRIPT);
  await editor.stopAfter(() => editor.run({ program: 'main.tcl', stopOnEntry: true }));
  assert.match(await failure(editor.customRequest('skip')), 'No statement has failed');
  assert.is((await editor.stopAfter(() => editor.continueRequest({ threadId }))).at, 'exception 4 step 2');
  await editor.evaluate('proc ::work2 {} {return two}; set ::note typed', 'repl');
  assert.is((await editor.stopAfter(() => editor.restartFrameRequest({ frameId: 1 }))).at, 'exception 4 step 3');
  await editor.stopAfter(() => editor.customRequest('skip', { value: 'three' }));
  assert.is(await editor.exitAfter(() => editor.evaluate('skip', 'repl')), 0);
  assert.match(editor.output.stdout, /end 2 two\nbegin 3\nend 3 three\nbegin 4\nend 4 \nsame 1 typed\n$/);
});

test.run();
