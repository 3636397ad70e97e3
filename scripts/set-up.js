// Makes a fresh clone ready: npm packages, Debian packages and the build. It may import only Node's own modules.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

// npm hands its own settings down to scripts, so those that would change this install are set again.
const NPM_CI =
  'npm ci --prefix=. --global=false --location=project --dry-run=false --include=dev --ignore-scripts --no-audit --no-fund'.split(
    ' ',
  );

const onPath = (program) => () => process.env.PATH.split(':').some((folder) => existsSync(join(folder, program)));

/** Each Debian package, and how to tell that it is there. */
const PACKAGES = {
  tcl: onPath('tclsh'),
  tcllib: () => spawnSync('tclsh', { input: 'exit [catch {package require snit}]' }).status === 0,
  expect: onPath('expect'),
  'tclx8.4': () => spawnSync('tclsh', { input: 'exit [catch {package require Tclx}]' }).status === 0,
  yosys: onPath('yosys'),
  opensta: onPath('sta'),
  magic: onPath('magic'),
  'netgen-lvs': onPath('netgen-lvs'),
  qrouter: onPath('qrouter'),
  'qflow-tech-osu035': () => existsSync('/usr/share/qflow/tech/osu035'),
  tk: onPath('wish'),
  xvfb: onPath('xvfb-run'),
  xauth: onPath('xauth'),
  tmux: onPath('tmux'),
  chromium: onPath('chromium'),
  jimsh: onPath('jimsh'),
  git: onPath('git'),
  zsh: onPath('zsh'),
  fish: onPath('fish'),
  'groff-base': onPath('groff'),
  'environment-modules': () => existsSync('/usr/lib/modulecmd.tcl'),
};

const FOR_TESTS = Object.keys(PACKAGES).filter((name) => name !== 'environment-modules');

function succeeds([program, ...args], stdio = ['ignore', 2, 2]) {
  return spawnSync(program, args, { cwd: ROOT, stdio }).status === 0;
}

export function fail(message) {
  console.error(message);
  process.exit(1);
}

function npmPackagesAreCurrent() {
  const read = (path) => (existsSync(join(ROOT, path)) ? JSON.parse(readFileSync(join(ROOT, path), 'utf8')) : {});
  const wanted = Object.entries(read('package-lock.json').packages);
  return wanted.every(
    ([path, { version, optional }]) => !path || optional || read(`${path}/package.json`).version === version,
  );
}

function installDebianPackages(names) {
  const missing = () => names.filter((name) => !PACKAGES[name]());
  if (missing().length === 0) return;
  const isRoot = process.getuid() === 0;
  const apt = [...(isRoot ? [] : ['sudo', '-n']), 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq'];
  if (succeeds([...apt, '--version'], 'ignore')) {
    console.error(`Installing ${missing().join(', ')}`);
    succeeds([...apt, 'update']);
    succeeds([...apt, 'install', '-y', '--no-install-recommends', ...missing()]);
  }
  if (missing().length > 0)
    fail(`Cannot install what is missing. Run this, and try again:\n  sudo apt-get install -y ${missing().join(' ')}`);
}

export function installNpmPackages() {
  if (!npmPackagesAreCurrent() && !succeeds(NPM_CI)) fail('`npm ci` failed.');
}

export function setUp(debianPackages = FOR_TESTS) {
  installNpmPackages();
  installDebianPackages(debianPackages);
  if (!succeeds([process.execPath, 'scripts/build.js'])) fail('The build failed.');
}
