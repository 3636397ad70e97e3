import { truncateSync } from 'node:fs';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Refusal } from '../../src/refusal.js';
import { MAX_SCRIPT_BYTES, readSource } from '../../src/tcl/decode.js';
import { decodeTclUtf8, encodeTclUtf8 } from '../../src/tcl/utf8.js';
import { scratch, tclHas } from '../support/index.js';

const REPORT = `foreach {encoding file} $argv {
    if {[catch {source -encoding $encoding $file} text]} {puts unreadable; continue}
    binary scan [encoding convertto unicode $text] tu* codes
    puts $codes
}`;

/** Each case is the bytes between the braces of `return {...}`. */
async function assertDecodedLikeTclsh(cases: [string, number[]][]) {
  const box = scratch({ 'report.tcl': REPORT });
  cases.forEach(([, bytes], index) =>
    box.write({ [index]: Buffer.from([...Buffer.from('return {'), ...bytes, ...Buffer.from('}')]) }),
  );
  const { stdout, stderr } = await box.tclsh([
    'report.tcl',
    ...cases.flatMap(([encoding], index) => [encoding, String(index)]),
  ]);
  assert.is(stderr, '');
  const want = stdout.split('\n');
  assert.ok(want.filter((line) => line !== 'unreadable').length > cases.length / 8);
  const differing = cases.flatMap(([encoding, bytes], index) => {
    // Tcl 9 refuses invalid bytes, and 8.5 lacks some encodings. tclrun leaves such a file to Tcl's own `source`.
    if (want[index] === 'unreadable') return [];
    const value = readSource(box.path(String(index)), { encoding }).source.text.slice('return {'.length, -1);
    const got = value
      .split('')
      .map((unit) => unit.charCodeAt(0))
      .join(' ');
    return got === want[index]
      ? []
      : `${encoding} ${Buffer.from(bytes).toString('hex').slice(0, 40)}: ${got.slice(0, 60)} for ${want[index]!.slice(0, 60)}`;
  });
  assert.equal(differing, []);
}

test('valid and invalid UTF-8, and line ends, read as in tclsh', async () => {
  const pieces = [
    '41',
    '0d',
    '0a',
    '0d0a',
    '00',
    'c080',
    'c3a9',
    'e9',
    '80',
    '9f',
    'a0',
    'ff',
    'c3',
    'e282ac',
    'e282',
    // Older releases take these bytes one by one or as overlong forms.
    ...(tclHas('recent Unicode') ? ['f09f9880', 'c1bf', 'e08080'] : []),
    'efbbbf',
  ];
  const samples = fc.sample(fc.array(fc.constantFrom(...pieces), { maxLength: 5 }), { seed: 4, numRuns: 600 });
  await assertDecodedLikeTclsh(samples.map((sample) => ['utf-8', [...Buffer.from(sample.join(''), 'hex')]]));
});

test('every high byte of the common one-byte encodings reads as in tclsh', async () => {
  const names =
    `ascii koi8-r tis-620 macRoman macCyrillic macCentEuro cp437 cp737 cp775 cp850 cp852 cp855 cp857 cp860 cp861 cp862 cp863 cp865 cp866 cp869 cp874
    cp1250 cp1251 cp1252 cp1253 cp1254 cp1255 cp1256 cp1257 cp1258`.split(/\s+/);
  const iso = [1, 2, 3, 4, 5, 6, ...(tclHas('recent Unicode') ? [7] : []), 8, 9, 10, 11, 13, 14, 15, 16].map(
    (part) => `iso8859-${part}`,
  );
  await assertDecodedLikeTclsh(
    [...names, ...iso].map((name) => [name, Array.from({ length: 128 }, (_, index) => 128 + index)]),
  );
});

test('East Asian encodings read as in tclsh', async () => {
  const samples = {
    shiftjis: '93fa967b81608191',
    cp932: '93fa967b8160',
    'euc-jp': 'c6fccbdca1c1',
    'euc-kr': 'c7d1b1db',
    'euc-cn': 'd6d0cec4a1a4a1aa',
    cp936: 'd6d0',
    big5: 'a4a4a4e5',
  };
  await assertDecodedLikeTclsh(Object.entries(samples).map(([name, hex]) => [name, [...Buffer.from(hex, 'hex')]]));
});

test('a byte-order mark wins over the system encoding, and the answer holds under any other', () => {
  const little = Buffer.from('\ufeffputs é\r\n', 'utf16le');
  const box = scratch({
    eight: '\ufeffputs é\r\n',
    little,
    big: Buffer.from(little).swap16(),
    latin: Buffer.from('puts é\r', 'latin1'),
  });
  for (const name of ['eight', 'little', 'big', 'latin']) {
    const { source, encoding } = readSource(box.path(name), { systemEncoding: 'iso8859-1' });
    assert.is(source.text, 'puts é\n', name);
    assert.is(readSource(box.path(name), { encoding, systemEncoding: 'cp1251' }).source.text, source.text, name);
  }
});

test('^Z ends a script', () => {
  assert.is(readSource(scratch({ a: 'puts a\n\x1aputs b' }).path('a')).source.text, 'puts a\n');
});

test('lone surrogates survive the store', () => {
  for (const text of ['\ud800', 'a\udfffé\ud83d\ude00\ud83d']) assert.is(decodeTclUtf8(encodeTclUtf8(text)), text);
});

test('what cannot be read is refused', () => {
  const box = scratch({ a: 'puts a', huge: '' });
  truncateSync(box.path('huge'), MAX_SCRIPT_BYTES + 1);
  const refused = (name: string, pattern: RegExp, encoding?: string) =>
    assert.throws(
      () => readSource(box.path(name), { encoding }),
      (error: Error) => error instanceof Refusal && pattern.test(error.message),
    );
  refused('missing', /no such file/);
  refused('.', /is a folder/);
  refused('/dev/zero', /is a device/);
  refused('huge', /256 MB/);
  refused('a', /klingon is unknown/, 'klingon');
});

test.run();
