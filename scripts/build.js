// Bundles the command line into dist/. Files are replaced whole, so a run that is under way never sees half of one.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import ts from 'typescript';
import { HELP_PLUGINS, PROGRAM_PLUGINS } from './lean-start.js';
import { NOTICES_FILE, packageNotices } from './notices.js';
import { installNpmPackages } from './set-up.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
// A pull may have changed the lock file, and the bundle must hold the versions that it names.
installNpmPackages();

const COMMON_JS = {
  supported: { 'dynamic-import': false },
  // Start-up time goes with the size. TCLRUN_DEBUG at build time keeps the names for stack traces.
  minifyIdentifiers: !process.env.TCLRUN_DEBUG,
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  define: { 'import.meta.url': 'bundleUrl' },
  banner: { js: `'use strict'; const bundleUrl = require('node:url').pathToFileURL(__filename).href;` },
};

const written = new Set();
const bundledFiles = new Set();
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());

function emit(name, content) {
  const path = join('dist', name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.new`, content);
  renameSync(`${path}.new`, path);
  written.add(name);
}

async function bundle(options) {
  const common = { bundle: true, write: false, platform: 'node', target: 'node20', format: 'cjs', logLevel: 'warning' };
  const { outputFiles, metafile } = await build({ ...common, metafile: true, ...options }).catch(() => process.exit(1));
  for (const { inputs } of Object.values(metafile.outputs))
    for (const [path, { bytesInOutput }] of Object.entries(inputs)) if (bytesInOutput > 0) bundledFiles.add(path);
  return outputFiles[0].text;
}

/** Each command is a getter, so that only the named one's modules are evaluated. */
function entry() {
  const names = readdirSync('commands')
    .filter((file) => file.endsWith('.ts'))
    .map((file) => basename(file, '.ts'));
  const getters = names.map((name) => `get '${name}'() { return require('./commands/${name}.ts').default; }`);
  return `export { main } from './src/cli/main.ts'; export const commands = { ${getters.join(', ')} };`;
}

const program = await bundle({
  stdin: { contents: entry(), resolveDir: '.' },
  plugins: PROGRAM_PLUGINS,
  ...COMMON_JS,
});
// The entry script reads one byte a character, which is quickest. esbuild escapes all but regular expressions.
const ascii = program.replaceAll(
  /[\u0080-\uffff]/g,
  (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
);
const hash = createHash('sha256').update(ascii).digest('hex').slice(0, 16);
// To oclif it is a module. Run as a script by bin/tclrun.js, it gives a function, with no copy of the text made to wrap it.
const scope = 'module, exports, require, __filename, __dirname';
emit(
  'tclrun.cjs',
  `// ${hash}\n((load) => (typeof module === 'object' ? load(${scope}) : load))(function (${scope}) {${ascii}\n});\n`,
);
emit(
  'help.cjs',
  await bundle({
    entryPoints: ['src/cli/help.ts'],
    plugins: HELP_PLUGINS,
    external: ['typescript', 'ts-node', 'tsx'],
    ...COMMON_JS,
  }),
);
emit('iconv-lite.cjs', await bundle({ entryPoints: ['iconv-lite'], minify: true }));

const js = `import { createRequire as createBundleRequire } from 'node:module'; const require = createBundleRequire(import.meta.url);`;
emit('index.js', await bundle({ entryPoints: ['src/index.ts'], format: 'esm', banner: { js } }));
// All of the library's types are in these two.
for (const name of ['index', 'debug/api'])
  emit(`${name}.d.ts`, ts.transpileDeclaration(readFileSync(`src/${name}.ts`, 'utf8'), {}).outputText);

emit(NOTICES_FILE, packageNotices(bundledFiles));

// Whatever in src/ is not TypeScript is an asset: see src/assets.ts.
for (const name of filesIn('src'))
  if (!name.endsWith('.ts') && !name.startsWith('agent/')) emit(name, readFileSync(join('src', name)));

async function importSource(path) {
  const code = await bundle({
    entryPoints: [path],
    format: 'esm',
    define: { 'import.meta.url': JSON.stringify(pathToFileURL('src/assets.ts')) },
  });
  return import(`data:text/javascript,${encodeURIComponent(code)}`);
}

// Tcl takes time for each byte that it reads, so comments and indentation are left out.
const { agentFiles, JOINED_AGENT } = await importSource('src/protocol/boot-script.ts');
const agent = agentFiles()
  .map((path) => readFileSync(path, 'utf8'))
  .join('');
emit(JOINED_AGENT, process.env.TCLRUN_DEBUG ? agent : agent.replaceAll(/^(?: *(?:#.*)?\n)* */gm, ''));

// The man page is made from the commands as they were just built, so it cannot be stale. They need the assets to load.
const { commands } = createRequire(import.meta.url)('../dist/tclrun.cjs');
const { manPage } = await importSource('scripts/man-page.ts');
emit('tclrun.1', manPage(commands, JSON.parse(readFileSync('package.json', 'utf8'))));

for (const name of filesIn('dist'))
  if (!written.has(name) && !name.includes(hash)) rmSync(join('dist', name), { force: true });
