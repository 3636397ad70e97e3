// The further interpreters that TCLRUN_TEST_TCLSH names, and the environment in which a test file runs on each.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const FIND_TCLLIB = `package require snit
puts [file dirname [file dirname [file dirname [lindex [package ifneeded snit [package present snit]] end]]]]`;

/** What a script prints, or nothing if it fails. */
function ask(tclsh, script, env) {
  const { status, stdout } = spawnSync(tclsh, { input: `exit [catch {${script}}]`, encoding: 'utf8', env });
  return status === 0 ? stdout.trim() : undefined;
}

function fail(message) {
  console.error(`TCLRUN_TEST_TCLSH: ${message}`);
  process.exit(1);
}

/** Tests and tclrun both start `tclsh`, so a folder with a link of that name goes first on PATH. */
function prepare(tclsh) {
  const version = ask(tclsh, 'puts [info patchlevel]') ?? fail(`${tclsh} is not a tclsh that can be started.`);
  const folder = mkdtempSync(join(tmpdir(), 'tclrun-tclsh-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  symlinkSync(tclsh, join(folder, 'tclsh'));
  const env = { ...process.env, PATH: `${folder}:${process.env.PATH}`, TCLRUN_TEST_IS_OTHER: '1' };
  // An interpreter with no tcllib of its own borrows that of the tclsh on PATH.
  if (ask(tclsh, FIND_TCLLIB) === undefined) env.TCLLIBPATH = ask('tclsh', FIND_TCLLIB);
  if (ask(tclsh, FIND_TCLLIB, env) === undefined)
    fail(`${tclsh} cannot load tcllib. Install one for it; Tcl 9 needs tcllib 2.0 or later.`);
  return { version, env };
}

export function otherTcls() {
  const paths = (process.env.TCLRUN_TEST_TCLSH ?? '').split(':').filter(Boolean);
  return paths.map((path) => prepare(resolve(path)));
}
