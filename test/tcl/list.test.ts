import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { escapeWord, formatValue, parseList, quote } from '../../src/tcl/list.js';
import { scratch, tclHas } from '../support/index.js';
import { askTclsh } from './oracle.js';

const PIECES = [
  ...' \t\n\r\v\f{}[]"\\$#;ab0é\0\x1a\u20ac'.split(''),
  '\\\n',
  '{*}',
  '\\u',
  '\\0',
  ...(tclHas('wide escapes') ? ['\\x4', '\\U41'] : []),
  '\\8',
];
const texts = fc
  .sample(fc.array(fc.constantFrom(...PIECES), { maxLength: 7 }), { seed: 3, numRuns: 6000 })
  .map((pieces) => pieces.join(''));
const lists = Array.from({ length: texts.length / 3 }, (_, index) => texts.slice(index * 3, index * 3 + 3));

test('any text splits as it does in tclsh, or is no list in both', () => {
  const answers = askTclsh(
    'split-list',
    texts.map((text) => [text]),
  );
  const split = (text: string) => {
    try {
      return ['valid', ...parseList(text)];
    } catch {
      return ['invalid'];
    }
  };
  texts.forEach((text, index) => assert.equal(split(text), answers[index], JSON.stringify(text)));
});

test('lists that tclsh writes are read back', () => {
  askTclsh('make-list', lists).forEach(([text], index) =>
    assert.equal(parseList(text!), lists[index], JSON.stringify(text)),
  );
});

test('lists that tclrun writes are read back by tclsh', () => {
  const answers = askTclsh(
    'split-list',
    lists.map((list) => [formatValue(list)]),
  );
  assert.equal(
    answers,
    lists.map((list) => ['valid', ...list]),
  );
});

for (const write of [quote, escapeWord]) {
  test(`${write.name} makes one word with that value, also inside braces`, () => {
    askTclsh(
      'word',
      texts.map((text) => [write(text)]),
    ).forEach((values, index) => assert.equal(values, [texts[index], texts[index]]));
  });

  test(`${write.name} keeps the value in a sourced file`, async () => {
    const box = scratch({
      'words.tcl': texts
        .map((text) => `binary scan [encoding convertto utf-8 ${write(text)}] H* hex; puts $hex\n`)
        .join(''),
    });
    const { stdout, stderr } = await box.tclsh(['words.tcl']);
    assert.is(stderr, '');
    assert.equal(
      stdout
        .split('\n')
        .slice(0, -1)
        .map((hex) => Buffer.from(hex, 'hex').toString()),
      texts,
    );
  });
}

test.run();
