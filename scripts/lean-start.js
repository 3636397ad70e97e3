// Patches the bundled libraries, so that they do no work at start-up for what a run never uses. An upgrade could leave
// a patch without effect and tclrun silently slower, so the build fails when one no longer matches.
import { readFile } from 'node:fs/promises';

const TOP_LEVEL_REQUIRE = /^(?:const|var) (\w+_\d+) = ((?:__importDefault\()?require\("[^"]+"\)\)?);$/gm;

/** Moves each top-level `require` of a file that tsc compiled to the places that use it. */
function deferRequires(code) {
  let result = code;
  for (const [statement, name, load] of code.matchAll(TOP_LEVEL_REQUIRE)) {
    result = result.replace(statement, '').replaceAll(new RegExp(`\\b${name}\\.`, 'g'), `(${load}).`);
  }
  return result;
}

const OCLIF = /@oclif\/core\/lib\/.*\.js$/;

/** A patch either has `edit` change the text of some `files`, or puts a `stub` in the place of some `imports`. */
const OCLIF_PATCHES = [
  { name: 'oclif loads its help, plugin and terminal code only when needed', files: OCLIF, edit: deferRequires },
  {
    name: 'oclif does not open process.stdout',
    files: OCLIF,
    edit: (code) => code.replace(/^process\.stdout\.on\('error'.*?^\}\);$/ms, ''),
  },
  {
    name: "oclif does not load semver to check Node's version",
    files: OCLIF,
    edit: (code) => code.replace(/^checkNodeVersion\(\);$/m, ''),
  },
  {
    name: "oclif stays silent when the script's environment has DEBUG",
    imports: /^debug$/,
    stub: 'module.exports = () => Object.assign(() => {}, { extend: module.exports });',
  },
];

const EXECA_PATCHES = [
  {
    name: "execa's default imports do not copy every property of Node's modules",
    files: /node_modules\/execa\/.*\.js$/,
    edit: (code) => code.replace(/^import (\w+) from ('node:\w+');$/gm, 'const $1 = require($2);'),
  },
  {
    name: 'human-signals does not build its unused table of signals by number',
    files: /human-signals\/.*\/main\.js$/,
    edit: (code) => code.replace('=getSignalsByNumber()', '=/* @__PURE__ */getSignalsByNumber()'),
  },
];

/** The large parts of oclif that only the help uses, which has a bundle of its own. */
const HELP_ONLY_PATCHES = [
  ...['config', 'help', 'main', 'execute', 'module-loader'].map((part) => [part, `\\.\\.?/${part}(/.*)?`]),
  ...['semver', 'cli-spinners'].map((library) => [library, library]),
].map(([part, pattern]) => ({
  name: `oclif's ${part} is left out`,
  imports: new RegExp(`^${pattern}$`),
  importers: /@oclif\/core\/lib\/(?!parser)/,
  stub: 'module.exports = {};',
}));

/** An esbuild plugin that applies patches, and reports an error for each that changed nothing. */
export function patching(patches) {
  return {
    name: 'patches',
    setup(build) {
      const unmatched = new Set(patches);
      for (const patch of patches.filter(({ stub }) => stub)) {
        build.onResolve({ filter: patch.imports }, ({ path, importer }) => {
          if (patch.importers && !patch.importers.test(importer)) return undefined;
          unmatched.delete(patch);
          return { path, namespace: 'stub', pluginData: patch.stub };
        });
      }
      build.onLoad({ filter: /.*/, namespace: 'stub' }, ({ pluginData }) => ({ contents: pluginData }));

      // esbuild takes the first answer for a file, so that one must hold all its edits.
      for (const { files } of patches.filter(({ edit }) => edit)) {
        build.onLoad({ filter: files, namespace: 'file' }, async ({ path }) => {
          let contents = await readFile(path, 'utf8');
          for (const patch of patches.filter((each) => each.files?.test(path))) {
            const edited = patch.edit(contents);
            if (edited !== contents) unmatched.delete(patch);
            contents = edited;
          }
          return { contents };
        });
      }

      build.onEnd(() => ({
        errors: [...unmatched].map(({ name }) => ({
          text: `A patch in scripts/lean-start.js no longer matches: ${name}`,
        })),
      }));
    },
  };
}

/** Leaves src/cli/help.ts to a bundle of its own. */
const helpApart = {
  name: 'help-apart',
  setup(build) {
    build.onResolve({ filter: /^\.\/help\.js$/ }, ({ importer }) =>
      importer.endsWith('src/cli/main.ts') ? { path: './help.cjs', external: true } : undefined,
    );
  },
};

export const PROGRAM_PLUGINS = [helpApart, patching([...OCLIF_PATCHES, ...EXECA_PATCHES, ...HELP_ONLY_PATCHES])];
export const HELP_PLUGINS = [patching(OCLIF_PATCHES)];
