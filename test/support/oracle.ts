import { fileURLToPath } from 'node:url';
import * as assert from 'uvu/assert';
import { type Files, PAUSED, type RunOptions, Scratch, scratch } from './scratch.js';

const PLAIN = fileURLToPath(new URL('plain.tcl', import.meta.url));
const ARGS = ['one', 'two words'];

export type OracleOptions = RunOptions & {
  /** The script's arguments. */
  args?: string[];
  /** Flags for the first tclrun. */
  flags?: string[];
  /** How often tclrun must stop, where that is not how often the script calls `pause`. */
  stops?: number;
};

/** Runs a script under tclsh with markers that do nothing. Throws if it fails there. */
export async function runPlain(box: Scratch, name: string, options: OracleOptions = {}) {
  const log = scratch({ pauses: '' });
  const env = { ...options.env, PAUSE_LOG: log.path('pauses') };
  const { exitCode, stdout, stderr } = await box.tclsh([PLAIN, name, ...(options.args ?? ARGS)], { ...options, env });
  if (exitCode !== 0) throw new Error(`${name} fails under plain tclsh:\n${stderr}`);
  return { stdout, contents: box.contents(), pauses: log.read('pauses').length };
}

/** Runs tclrun, then resumes it in a new process each time it pauses, at most `limit` times. `parts` is what each printed. */
export async function runToEnd(box: Scratch, args: string[], limit = 100, options?: RunOptions) {
  let last = await box.tclrun(args, options);
  const parts = [last.stdout];
  let { stderr } = last;
  while (last.exitCode === PAUSED && parts.length <= limit) {
    last = await box.tclrun(['resume'], options);
    parts.push(last.stdout);
    stderr += last.stderr;
  }
  return { exitCode: last.exitCode, stdout: parts.join(''), stderr, stops: parts.length - 1, parts };
}

/**
 * The rule: stopped at every `pause` and resumed, script `name` prints the same and leaves the same files as under
 * tclsh. Both runs use one folder, so that paths agree; `fill` puts the files there.
 */
export async function assertFileResumesLikeTclsh(
  name: string,
  fill: (box: Scratch) => unknown,
  options: OracleOptions = {},
) {
  const box = scratch();
  fill(box);
  const want = await runPlain(box, name, options);
  fill(box.empty());
  const stops = options.stops ?? want.pauses;
  const got = await runToEnd(box, [name, ...(options.flags ?? []), '--', ...(options.args ?? ARGS)], stops, options);
  assert.is(got.exitCode, 0, `${name}: exit ${got.exitCode} after ${got.stops} of ${stops} stops\n${got.stderr}`);
  assert.fixture(got.stdout, want.stdout, `${name}: output differs from tclsh's`);
  assert.is(got.stops, stops, `${name}: stopped ${got.stops} times, not ${stops}`);
  assert.equal(box.contents(), want.contents, `${name}: files differ from tclsh's`);
  return { ...got, box };
}

/** The same for the text of a script, which is saved as main.tcl beside `files`. */
export function assertResumesLikeTclsh(script: string, files: Files = {}, options?: OracleOptions) {
  return assertFileResumesLikeTclsh('main.tcl', (box) => box.write({ ...files, 'main.tcl': script }), options);
}

/** With no stop: the same output, exit code and files as tclsh. After a failure tclrun may add to standard error. */
export async function assertRunsLikeTclsh(script: string | Uint8Array, files: Files = {}, options: OracleOptions = {}) {
  const all = { ...files, 'main.tcl': script };
  const args = options.args ?? [];
  const box = scratch(all);
  const want = await box.tclsh(['main.tcl', ...args], options);
  const contents = box.contents();
  const got = await box
    .empty()
    .write(all)
    .tclrun(['main.tcl', ...(options.flags ?? []), '--', ...args], options);
  assert.fixture(got.stdout, want.stdout, `output differs from tclsh's\n${got.stderr}`);
  assert.fixture(
    want.exitCode === 0 ? got.stderr : got.stderr.slice(0, want.stderr.length),
    want.stderr,
    "standard error differs from tclsh's",
  );
  assert.is(got.exitCode, want.exitCode, `exit ${got.exitCode}, but tclsh gives ${want.exitCode}`);
  assert.equal(box.contents(), contents, "files differ from tclsh's");
  return { ...got, box };
}
