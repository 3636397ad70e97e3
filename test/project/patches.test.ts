import { build } from 'esbuild';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { patching } from '../../scripts/lean-start.js';
import { scratch } from '../support/index.js';

const PATCHES = [
  { name: 'no greeting', files: /library\.js$/, edit: (code) => code.replace('greet();', '') },
  { name: 'no check', files: /library\.js$/, edit: (code) => code.replace('check();', '') },
  { name: 'no colours', imports: /^colours$/, stub: 'plain();' },
];

/** The bundle of a library, or the errors of its build. */
function bundle(library) {
  const entryPoints = [scratch({ 'library.js': library }).path('library.js')];
  return build({ entryPoints, bundle: true, write: false, logLevel: 'silent', plugins: [patching(PATCHES)] }).then(
    ({ outputFiles }) => outputFiles[0].text,
    ({ errors }) => errors.map(({ text }) => text),
  );
}

test('every patch is applied to the bundle', async () => {
  const text = await bundle('require("colours"); greet(); check(); work();');
  assert.equal(text.match(/\b(?:plain|greet|check|work)\(\)/g), ['plain()', 'work()']);
});

test('the build fails, and names each patch that no longer matches', async () => {
  assert.equal(await bundle('greet(); verify(); work();'), [
    'A patch in scripts/lean-start.js no longer matches: no check',
    'A patch in scripts/lean-start.js no longer matches: no colours',
  ]);
});

test.run();
