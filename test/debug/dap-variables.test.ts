import { createRequire } from 'node:module';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { collectionOf } from '../../src/debug/dap/collections.js';
import { PROJECT, twoAtATime } from '../support/index.js';
import { editorOf, failure, pairs } from './editor.js';

const check = twoAtATime(test);

const DESIGN = String.raw`set ran 0
set keys [list clk {data[0]} {x[incr ::ran]} {$ran} {a b} "\{" "\}\[incr ::ran\]" f(x) ) "\\" "" "two\nlines" é]
foreach key $keys {set slack($key) [incr n].50; dict set nested $key [list $n {p q}]}
set {odd [incr ran]} 0x10
namespace eval cfg {variable period 2.0; array set lib {a 1}}
proc cfg::go {pin} {
    set d {a 1 b {c 2}}; set ran local; set long [lrepeat 1500 {x y}]
    puts "$d [info exists ::env(GONE)]"
}
cfg::go clk
`;

async function stopped() {
  const { editor } = await editorOf(DESIGN, { GONE: '1' });
  await editor.breakAt({ line: 8 });
  await editor.stopAfter(() => editor.run({ program: 'main.tcl', env: { GONE: null } }));
  return editor;
}

check('every evaluateName gives its value in the frame, and runs no data', async () => {
  const editor = await stopped();
  const names = new Set();
  const visit = async (reference: number) => {
    for (const { name, value, evaluateName, variablesReference } of await editor.children(reference)) {
      if (name === 'long') continue;
      names.add(evaluateName);
      assert.is((await editor.evaluate(evaluateName, 'watch')).result, value, evaluateName);
      // It is a word of Tcl, so it can also be pasted into a command.
      if (!value.startsWith('array of'))
        assert.is((await editor.evaluate(`format %s ${evaluateName}`, 'repl')).result, value, evaluateName);
      if (variablesReference) await visit(variablesReference);
    }
  };
  for (const scope of ['Locals', 'Globals']) await visit((await editor.find(scope)).variablesReference);
  for (const name of ['$::cfg::lib(a)', '${::slack(data[0])}', '[::dict get [::dict get $d b] c]'])
    assert.ok(names.has(name), name);
  assert.is((await editor.evaluate('$::ran')).result, '0');
  await editor.disconnectRequest();
});

check('hovers show arrays and elements, completions fit their word, and parts of values can be set', async () => {
  const editor = await stopped();
  const hover = async (text: string) => (await editor.evaluate(text, 'hover')).result;
  const hovered = ['$::slack', '::slack', '::cfg::lib', '${pin}', '$::slack($pin)', '$::slack(data[0])'];
  assert.equal(await Promise.all(hovered.map(hover)), [
    'array of 13',
    'array of 13',
    'array of 1',
    'clk',
    '1.50',
    '2.50',
  ]);
  for (const text of ['incr ::ran', '[incr ::ran]', '$::slack([incr ::ran])', '$::slack($d([incr ::ran]))'])
    assert.match(await failure(hover(text)), 'no such variable');
  assert.is(await hover('::ran'), '0');
  const { variablesReference } = await editor.evaluate('::cfg::lib', 'hover');
  assert.equal(pairs(await editor.children(variablesReference)), ['a=1']);
  const made = await editor.evaluate('dict get $d b');
  assert.equal(pairs(await editor.children(made.variablesReference)), ['c=2']);

  const complete = async (text: string, column: number, line?: number) =>
    (await editor.send('completions', { text, column, line, frameId: 1 })).body.targets;
  assert.equal(await complete('puts $pi ok', 9), [{ label: 'pin', type: 'variable', start: 7, length: 2 }]);
  assert.equal(await complete('x\ncfg::g', 7, 2), [{ label: 'cfg::go', type: 'function', start: 1, length: 6 }]);

  assert.equal(
    pairs(await editor.children((await editor.find('Locals', 'long', '[1000..1499]', '1499')).variablesReference)),
    ['0=x', '1=y'],
  );
  const inner = await editor.find('Locals', 'd', 'b');
  await editor.children(inner.variablesReference);
  await editor.setVariableRequest({ variablesReference: inner.variablesReference, name: 'c', value: '[exit] $x' });
  await editor.exitAfter(() => editor.continueRequest({ threadId: 1 }));
  assert.is(editor.output.stdout, 'a 1 b {c {[exit] $x}} 0\n');
});

test('a value is taken for a dict or a list by its text', () => {
  const kind = (text: string, hint?) => ({ true: 'dict', false: 'list' })[collectionOf(text, hint)?.isDict] ?? 'text';
  for (const text of ['clk 0.3 rst 0.1', 'a {1 2} b c', '-fill both -side left', 'u1/A 0.3 u2/B 0.1'])
    assert.is(kind(text), 'dict', text);
  for (const text of ['clk rst', '1 2 3 4', 'a 1 a 2', 'a 1 b', '{a b}', 'a.v b.v', 'clk data[0]'])
    assert.is(kind(text), 'list', text);
  for (const text of ['', 'word', '{word}', 'a {b', '"a"b c']) assert.is(kind(text), 'text', text);
  assert.is(kind('name alu', 'dict'), 'dict');
});

test('the extension finds the variable under the pointer', () => {
  const { variableAt } = createRequire(import.meta.url)(`${PROJECT}/editors/vscode/variable-at.js`);
  const line = 'puts "${my pin} $::slack($pin,max)"';
  const at = (text: string) => line.slice(...variableAt(line, line.indexOf(text)));
  assert.equal(['my', 'slack', 'pin,', 'max'].map(at), [
    '${my pin}',
    '$::slack($pin,max)',
    '$pin',
    '$::slack($pin,max)',
  ]);
});

test.run();
