import { readFile } from 'node:fs/promises';

const TOP_LEVEL_REQUIRE = /^(?:const|var) (\w+_\d+) = ((?:__importDefault\()?require\("[^"]+"\)\)?);$/gm;
const STDOUT_LISTENER = /^process\.stdout\.on\('error'.*?^\}\);$/ms;
const NODE_VERSION_CHECK = /^checkNodeVersion\(\);$/m;
const DEFAULT_IMPORT = /^import (\w+) from ('node:\w+');$/gm;
const SILENT_DEBUG = 'module.exports = () => Object.assign(() => {}, { extend: module.exports });';

/** Moves each top-level `require` of a file that tsc compiled to the places that use it. */
function deferRequires(code) {
  let result = code;
  for (const [statement, name, load] of code.matchAll(TOP_LEVEL_REQUIRE)) {
    result = result.replace(statement, '').replaceAll(new RegExp(`\\b${name}\\.`, 'g'), `(${load}).`);
  }
  return result;
}

/** An esbuild plugin that keeps the libraries from working at start-up for what a run never uses. */
export const leanStart = {
  name: 'lean-start',
  setup(build) {
    const amend = (filter, change) =>
      build.onLoad({ filter }, async ({ path }) => ({ contents: change(await readFile(path, 'utf8')) }));
    // oclif loads its help, plugin and terminal code, opens process.stdout, and loads semver to check Node's version.
    amend(/@oclif\/core\/lib\/.*\.js$/, (code) =>
      deferRequires(code).replace(STDOUT_LISTENER, '').replace(NODE_VERSION_CHECK, ''),
    );
    // For each default import, esbuild would copy every property of the module.
    amend(/node_modules\/execa\/.*\.js$/, (code) => code.replace(DEFAULT_IMPORT, 'const $1 = require($2);'));
    amend(/human-signals\/.*\/main\.js$/, (code) =>
      code.replace('=getSignalsByNumber()', '=/* @__PURE__ */getSignalsByNumber()'),
    );
    // oclif would speak when the script's environment has DEBUG.
    build.onResolve({ filter: /^debug$/ }, () => ({ path: 'debug', namespace: 'silent' }));
    build.onLoad({ filter: /.*/, namespace: 'silent' }, () => ({ contents: SILENT_DEBUG }));
  },
};

/** Leaves src/cli/help.ts to a bundle of its own, with the large parts of oclif that only it uses. */
export const helpApart = {
  name: 'help-apart',
  setup(build) {
    build.onResolve({ filter: /^\.\/help\.js$/ }, ({ importer }) =>
      importer.endsWith('src/cli/main.ts') ? { path: './help.cjs', external: true } : undefined,
    );
    build.onResolve(
      { filter: /^(\.\.?\/(config|help|main|execute|module-loader)(\/.*)?|semver|cli-spinners)$/ },
      ({ path, importer }) => {
        return /@oclif\/core\/lib\/(?!parser)/.test(importer) ? { path, namespace: 'absent' } : undefined;
      },
    );
    build.onLoad({ filter: /.*/, namespace: 'absent' }, () => ({ contents: 'module.exports = {};' }));
  },
};
