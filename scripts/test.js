// Runs each test file in a process of its own, one for each core. Arguments choose the files whose path holds one of them.
// They run on the tclsh on PATH and on each that TCLRUN_TEST_TCLSH names; with --other-tcls, on those alone.
import { spawn } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { otherTcls } from './other-tcls.js';
import { ROOT, setUp } from './set-up.js';

const FILE_TIMEOUT_MS = 10 * 60 * 1000;
const TIMES = join(ROOT, 'node_modules/.cache/test-seconds.json');

/** These start no tclsh, or only a tool with a Tcl of its own, or need C libraries that are built for the system's. */
const WITHOUT_TCLSH = [
  /^test\/(?:session\/fork|state\/libraries)\./,
  /^test\/checkpoints\/(?:store|processes)\./,
  /^test\/hosts\/(?:expect|sta|wish|yosys)\./,
  /^test\/plan\/edits\//,
  /^test\/project\/(?:imports|install|lint-tcl)\./,
];

function chooseFiles(filters) {
  const all = readdirSync(join(ROOT, 'test'), { recursive: true }).filter((name) => name.endsWith('.test.ts'));
  return all
    .map((name) => `test/${name}`)
    .filter((file) => filters.length === 0 || filters.some((filter) => file.includes(filter)));
}

function earlierSeconds() {
  try {
    return JSON.parse(readFileSync(TIMES, 'utf8'));
  } catch {
    return {};
  }
}

function runFile(file, env) {
  return new Promise((resolve, reject) => {
    let output = '';
    const child = spawn(process.execPath, ['--import', 'tsx', file], {
      cwd: ROOT,
      env,
      stdio: ['ignore', 'pipe', 'pipe'],
      timeout: FILE_TIMEOUT_MS,
    });
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding('utf8').on('data', (text) => (output += text));
    // A process that a test left behind may keep the pipes open.
    child.on('exit', () =>
      setTimeout(() => [child.stdout, child.stderr].map((stream) => stream.destroy()), 2000).unref(),
    );
    child.on('error', reject).on('close', (code) => resolve({ code, output }));
  });
}

/** From uvu's summary. A file that crashes, skips a test or has none counts a failure. */
function count({ code, output }) {
  const summary = /Total: +(\d+)\s+Passed: +(\d+)\s+Skipped: +(\d+)/.exec(stripVTControlCharacters(output));
  const [total, passed, skipped] = summary?.slice(1).map(Number) ?? [0, 0, 0];
  return { passed, failed: Math.max(total - passed + skipped, Number(code !== 0 || total === 0)) };
}

setUp();
const filters = process.argv.slice(2).filter((word) => word !== '--other-tcls');
const skipsOwnTcl = process.argv.includes('--other-tcls');
const files = chooseFiles(filters);
if (files.length === 0) {
  console.error(`No test file matches ${filters.join(' or ')}.`);
  process.exit(1);
}

// The slowest go first, so that no core waits for one at the end.
const seconds = earlierSeconds();
files.sort((a, b) => (seconds[b] ?? 0) - (seconds[a] ?? 0) || a.localeCompare(b));
const tcls = [...(skipsOwnTcl ? [] : [{}]), ...otherTcls()].map((tcl) => ({ ...tcl, passed: 0, failed: 0 }));
const jobs = tcls.flatMap((tcl) =>
  files
    .filter((file) => !tcl.version || !WITHOUT_TCLSH.some((pattern) => pattern.test(file)))
    .map((file) => ({ file, tcl })),
);
if (jobs.length === 0) {
  console.error('Nothing to run: TCLRUN_TEST_TCLSH names no tclsh, or the chosen files use none.');
  process.exit(1);
}
const failedFiles = [];

async function work() {
  for (let job = jobs.shift(); job; job = jobs.shift()) {
    const { file, tcl } = job;
    const name = tcl.version ? `${file} on ${tcl.version}` : file;
    const started = Date.now();
    const result = await runFile(file, tcl.env);
    const { passed, failed } = count(result);
    seconds[file] = (Date.now() - started) / 1000;
    tcl.passed += passed;
    tcl.failed += failed;
    console.log(
      `${failed ? 'FAIL' : 'ok  '} ${name}: ${passed} of ${passed + failed} in ${seconds[file].toFixed(1)} s`,
    );
    if (failed) failedFiles.push(name);
    if (failed) console.log(result.output);
  }
}

await Promise.all(Array.from({ length: availableParallelism() }, work));
mkdirSync(dirname(TIMES), { recursive: true });
writeFileSync(TIMES, JSON.stringify(seconds));
if (failedFiles.length > 0) console.log(`Failed: ${failedFiles.join(', ')}`);
for (const { version, passed, failed } of tcls.length > 1 ? tcls : [])
  console.log(`${version ? `Tcl ${version}` : 'The tclsh on PATH'}: ${passed} of ${passed + failed}`);
const total = (key) => tcls.reduce((sum, tcl) => sum + tcl[key], 0);
console.log(`${total('passed')} passed, ${total('failed')} failed`);
process.exitCode = Number(total('failed') > 0);
