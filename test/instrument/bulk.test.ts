import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Bulk, BULK_COMMANDS } from '../../src/instrument/bulk.js';
import { Source } from '../../src/tcl/source.js';
import { PAUSED, scratch } from '../support/index.js';

const calls = (count, from = 0) => Array.from({ length: count }, (_, index) => `set_load ${from + index}\n`).join('');
const bulkOf = (text) => new Bulk({ source: new Source(text, '/top.sdc') });

/** Takes commands singly from the start, so that their name becomes familiar. */
function takeFirst(bulk, count) {
  for (let index = 0; index < count; index++) assert.is(bulk.take(index, Infinity, false).next, index + 1);
  return bulk;
}

test('a one-line call or assignment passes through as it is', () => {
  for (const line of ['set_load 1 [get_ports {a[0]}]\n', 'set a [b]\n', 'sta::x 1\n# A comment.\n'])
    assert.equal(bulkOf(`${line}next 1\n`).take(0, 2, true), { text: line, next: 1 });
});

test('a command that may stop, define, link or loop does not', () => {
  const lines = ['pause\n', 'x [checkpoint]\n', 'source a\n', 'proc p {} {}\n', 'x {upvar a b}\n', 'foreach a $b c\n'];
  for (const line of [...lines, 'x {\n  y\n}\n', '$command 1\n'])
    assert.is(bulkOf(line).take(0, 1, true), undefined, line);
});

test('only familiar commands are joined, up to a limit and never past another command', () => {
  const text = `${calls(1000)}report 1\n${calls(10)}`;
  assert.is(bulkOf(text).take(0, 1011, true).next, 1);
  const bulk = takeFirst(bulkOf(text), 600);
  assert.equal(bulk.take(600, 1011, true), { text: calls(250, 600), next: 850 });
  assert.is(bulk.take(850, 900, true).next, 900);
  assert.is(bulk.take(900, 1011, true).next, 1000);
});

test('a line of a joined script leads back to its command', () => {
  const bulk = takeFirst(bulkOf(`${calls(602)}\n# A comment.\n${calls(10)}`), 600);
  bulk.take(600, 612, true);
  assert.equal(
    [1, 2, 5, 6].map((line) => bulk.indexAtLine(600, line)),
    [600, 601, 602, 603],
  );
  assert.is(bulk.indexAtLine(10, 3), 10);
});

test('a huge file stops at its marker, runs each command once, and fails where tclsh does', async () => {
  const half = BULK_COMMANDS / 2 + 1;
  const box = scratch({
    'flow.tcl': 'proc set_load {n} {incr ::sum $n}\ncatch {source top.sdc}\nputs $sum\nputs $errorInfo\n',
    'top.sdc': `${calls(half)}# tclrun: pause\n${calls(half)}set_load many\n${calls(10)}`,
  });
  assert.is((await box.tclrun(['flow.tcl'])).exitCode, PAUSED);
  const { stdout } = await box.tclsh(['flow.tcl']);
  assert.match(stdout, `"top.sdc" line ${2 * half + 2}`);
  assert.is((await box.tclrun(['resume'])).stdout, stdout);
});

test.run();
