import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { findMarkers } from '../../src/tcl/markers.js';
import { resolvePosition } from '../../src/tcl/position.js';
import { Source } from '../../src/tcl/source.js';

const source = new Source('# head\na; b\nproc p {} {\n  x\n}; c\n\n# tclrun: pause here\nd');

test('--to line:N and --from line:N+1 divide a script at every line', () => {
  const lines = [1, 2, 3, 4, 5, 6, 7, 8];
  const last = [0, 2, 3, 3, 4, 4, 4, 5];
  assert.equal(
    lines.map((line) => resolvePosition(source, `line:${line}`, 'to')),
    last.map((command) => ({ command })),
  );
  assert.equal(
    lines.map((line) => resolvePosition(source, `line:${line + 1}`, 'from')),
    last.map((command) => ({ command: command + 1 })),
  );
});

test('a number is a command, and other text a label', () => {
  assert.equal(resolvePosition(source, '5', 'to'), { command: 5 });
  assert.equal(resolvePosition(source, '2nd pass', 'from'), { label: '2nd pass' });
});

test('positions out of range are refused', () => {
  for (const text of ['0', '6', '-1', '1.5', '', 'line:0', 'line:9', 'line:x'])
    assert.throws(() => resolvePosition(source, text, 'to'), /out of range/, text);
});

test('markers are found at any depth, and not in text', () => {
  const script = `checkpoint top
    proc p {} { foreach x $y { switch $x { a { tclrun::pause "in switch" } } } }
    set r "[pause {in word}] pause no"
    # pause no
    if 1 {
      # tclrun: bp comment
    }`;
  const found = findMarkers(new Source(script)).map(({ name, label, topLevel }) => [name, label, topLevel]);
  assert.equal(found, [
    ['checkpoint', 'top', true],
    ['pause', 'in switch', false],
    ['pause', 'in word', false],
    ['bp', 'comment', false],
  ]);
});

test.run();
