#!/usr/bin/env -S node --inspect-port=[ff00::]:0
// CommonJS, because Node's module loader alone costs a fifth of the start-up time.
// An old Node must get as far as this check, so the file keeps to the syntax that Node 6 knows.
if (parseInt(process.versions.node, 10) < 20) {
  const found = `${process.execPath} is ${process.versions.node}`;
  // oxlint-disable-next-line unicorn/prefer-node-protocol
  require('fs').writeSync(2, `tclrun: Node 20 or later is needed, and ${found}. Put a newer one first on PATH.\n`);
  process.exit(2);
}

// SIGUSR1 makes Node open its inspector, a port on which any user of the machine could run code. Schedulers send that
// signal. A listener takes it from Node, and once that is removed, the signal ends the process as SIGUSR2 would.
process.on('SIGUSR1', () => {}).removeAllListeners('SIGUSR1');
// Before this line, the flag in the first line protects us: it names an address that cannot be listened on. When Node
// was started by hand without it, an inspector that is open by now means that the signal has come.
if (!/--inspect/.test(`${process.execArgv} ${process.env.NODE_OPTIONS}`) && process.features.inspector) {
  const endIfOpen = () =>
    require('node:inspector').url() && process.exit(128 + require('node:os').constants.signals.SIGUSR1);
  endIfOpen();
  // Another thread opens it, and that one may be late.
  setTimeout(endIfOpen, 100).unref();
}

const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const { Script } = require('node:vm');

const bundle = path.join(__dirname, '..', 'dist', 'tclrun.cjs');

function attempt(action) {
  try {
    return action();
    // oxlint-disable-next-line no-unused-vars
  } catch (error) {
    return undefined;
  }
}

const code = attempt(() => fs.readFileSync(bundle, 'latin1'));
if (code === undefined) {
  fs.writeSync(2, 'tclrun: This checkout is not built. Run `npm install` in it.\n');
  process.exit(2);
}

// V8's compiled code is kept beside the bundle. V8 checks only the length of the source, so the name holds its hash.
const [, buildHash] = /^\/\/ (\w+)/.exec(code);
const cache = path.join(__dirname, '..', 'dist', 'cache', `${buildHash}-${process.version}-${process.arch}`);
const script = new Script(code, { filename: bundle, cachedData: attempt(() => fs.readFileSync(cache)) });
const loaded = { exports: {} };
script.runInThisContext()(loaded, loaded.exports, createRequire(bundle), bundle, path.dirname(bundle));

function keepCompiledCode() {
  const draft = `${cache}.${process.pid}`;
  fs.mkdirSync(path.dirname(cache), { recursive: true });
  const file = fs.openSync(draft, 'w');
  fs.writeFileSync(file, script.createCachedData());
  fs.fsyncSync(file);
  fs.renameSync(draft, cache);
}

loaded.exports.main(process.argv.slice(2), loaded.exports.commands, (name) => {
  // The cache holds what has run by then, and `run` is the command whose start-up counts.
  if (name !== 'run' || script.cachedDataRejected === false) return;
  process.on('exit', (exitCode) => exitCode === 2 || attempt(keepCompiledCode));
});
