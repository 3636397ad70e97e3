import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execaSync } from 'execa';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readSource } from '../../src/tcl/decode.js';
import { MAX_NESTING, NestingTooDeep, parseScript } from '../../src/tcl/parse.js';
import { Source } from '../../src/tcl/source.js';
import type { Command, Span, Substitution } from '../../src/tcl/tree.js';
import { inside, literal, unescape } from '../../src/tcl/words.js';
import { isAtLeast, tclHas } from '../support/tcl-version.js';
import { askTclsh } from './oracle.js';

const VARIABLES = new Map(Object.entries({ a: 'A', 'a b': 'B', 'v(R)': 'V', 'v(A)': 'W', 'v()': 'E', 'n::c': 'C' }));
const PIECES = [
  ...' ;\n\t"{}[]#()\\$\v\f\r'.split(''),
  'x',
  'y',
  'é',
  ' ',
  ' ',
  '\n',
  '\\\n',
  '\\\n  ',
  '\\\\',
  '\\;',
  '\\"',
  '\\{',
  '\\}',
  '\\]',
  '\\x41',
  '\\u00e9',
  '\\101',
  // Tcl 8.5 takes all three digits, and drops the bit that does not fit a byte.
  ...(tclHas('wide escapes') ? ['\\400'] : []),
  '\\n',
  '$a ',
  '${a b}',
  '$v([x])',
  '$v($a)',
  '$v()',
  '$n::c ',
  '${',
  '$v(',
  '{*}{p q}',
  '{*}',
  '[x y]',
  '[x;y]',
  '[#]\n]',
  '{x {y}}',
  '"x {"',
  '# c\n',
  '# c\\\nx\n',
];
const scripts = fc
  .sample(fc.array(fc.constantFrom(...PIECES), { maxLength: 12 }), { seed: 2, numRuns: 12_000 })
  .map((pieces) => pieces.join(''))
  // Tcl 9 matches the braces in a variable's name, and refuses quotes, braces and parentheses in an index.
  .filter(
    (script) => !tclHas('strict variable syntax') || !/\$(?!\{a b\}|v\((?:\[x\]|\$a|)\))(?:\{|[\w:]*\()/.test(script),
  );

/** What oracle.tcl's `calls` records, worked out from the tree. Undefined when that takes more than syntax. */
function callsOf(text: string) {
  const calls: string[] = [];
  let knowable = true;
  const substitute = ({ start, end }: Span, substitutions: Substitution[]): string => {
    let value = '';
    let at = start;
    for (const each of substitutions) {
      value += unescape(text.slice(at, each.start)) + resolve(each);
      at = each.end;
    }
    return value + unescape(text.slice(at, end));
  };
  const resolve = (each: Substitution) => {
    if (each.kind === 'command') return each.commands.map(run).at(-1) ?? '';
    const braced = text[each.start + 1] === '{';
    const value = VARIABLES.get(
      braced ? text.slice(each.start + 2, each.end - 1) : substitute({ ...each, start: each.start + 1 }, each.index),
    );
    knowable &&= value !== undefined;
    return value ?? '';
  };
  const run = (command: Command) => {
    const words = command.words.flatMap((word) => {
      const value = literal(text, { ...word, expand: false }) ?? substitute(inside(word), word.substitutions);
      knowable &&= !word.expand || /^\w+( \w+)*$/.test(value);
      return word.expand ? value.split(' ') : value;
    });
    calls.push(command.error ? `error: ${command.error.message}` : words.join('|'));
    return 'R';
  };
  parseScript(text).forEach(run);
  return knowable ? calls : undefined;
}

test('generated scripts have the commands, words and syntax errors that tclsh sees', () => {
  const cases = scripts.filter(callsOf);
  assert.ok(cases.length > scripts.length / 2);
  const answers = askTclsh(
    'calls',
    cases.map((script) => [script]),
  );
  const ours = (script: string) => callsOf(script)!;
  const theirs = (index: number) =>
    answers[index]!.map((call) => call.replace(/: possible unbalanced brace in comment$/, ''));
  cases.forEach((script, index) => assert.equal(ours(script), theirs(index), JSON.stringify(script)));
});

test('a generated script is incomplete when `info complete` says so', () => {
  // A last backslash-newline runs, though `info complete` waits for more.
  const all = scripts.map((script) => `${script}\n\n`);
  // In Tcl 9 it also waits after a comment that is continued on an empty line, though that runs too.
  const cases = isAtLeast('9') ? all.filter((script) => !/#.*\\\n\s*\n/s.test(script)) : all;
  const answers = askTclsh(
    'complete',
    cases.map((script) => [script]),
  );
  cases.forEach((script, index) =>
    assert.is(parseScript(script).at(-1)?.error?.incomplete ? '0' : '1', answers[index]![0], JSON.stringify(script)),
  );
});

test('every file of tcllib splits where `info complete` does', () => {
  const snit = execaSync('tclsh', { input: 'puts [lindex [package ifneeded snit [package require snit]] end]' }).stdout;
  const root = dirname(dirname(snit));
  const files = readdirSync(root, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.tcl'))
    .map((name) => join(root, name));
  assert.ok(files.length > 500, `only ${files.length} files in ${root}`);
  const answers = execaSync('tclsh', [fileURLToPath(new URL('split.tcl', import.meta.url))], {
    input: files.join('\n'),
    lines: true,
  }).stdout;
  files.forEach((file, index) => {
    const { text } = readSource(file, { encoding: 'iso8859-1' }).source;
    const sizes = parseScript(text).map(({ start, end }) =>
      Buffer.byteLength(text.slice(start, end).replace(/[ \t\\]+$/, '')),
    );
    assert.is(sizes.join(' '), answers[index], file);
  });
});

test('comment markers take no number', () => {
  const source = new Source('a; b\n# tclrun: pause one two\n# tclrun: other\nc\n#tclrun: checkpoint\n');
  assert.is(source.commandCount, 3);
  assert.equal(source.entry(2)!.marker, { name: 'pause', label: 'one two' });
  assert.equal(
    [0, 1, 2, 3, 4].map((index) => source.numberOf(index)),
    [1, 2, 3, 3, 4],
  );
  assert.equal(
    [1, 2, 3].map((number) => source.indexOf(number)),
    [0, 1, 3],
  );
});

test('nesting is read up to the limit and refused past it', () => {
  const nested = (depth: number) => `x ${'"[x '.repeat(depth)}${']"'.repeat(depth)}`;
  assert.is(parseScript(nested(MAX_NESTING))[0]!.words.length, 2);
  assert.throws(
    () => parseScript(nested(MAX_NESTING + 1)),
    (error: unknown) => error instanceof NestingTooDeep,
  );
});

test.run();
