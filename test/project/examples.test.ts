// The manual's examples run, and print what it says.
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { CLI, PROJECT, runToEnd, type Scratch, scratch, twoAtATime } from '../support/index.js';

const check = twoAtATime(test);
const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(PROJECT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

const read = (page: string) => readFileSync(join(PROJECT, page), 'utf8');
const blocks = (page: string, language: string) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms'))].map(([, text]) => text!);

/** Runs a shell's line in a copy of the checkout's examples, with both streams as one. */
function typeLine(box: Scratch, line: string, cwd = '.') {
  if (!box.exists('bin')) {
    const names = readdirSync(join(PROJECT, 'examples'));
    box.write({
      'bin/.keep': '',
      ...Object.fromEntries(names.map((name) => [`examples/${name}`, read(`examples/${name}`)])),
    });
    symlinkSync(CLI, box.path('bin/tclrun'));
  }
  return box.run('sh', ['-c', `exec 2>&1; ${line}`], { cwd, env: { PATH: `${box.path('bin')}:${process.env.PATH}` } });
}

/** A line of three dots stands for any lines. Ids, channel names and ages vary. */
function pattern(shown: string) {
  const exact = shown.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
  const loose = exact
    .replace(/^(?:\\\.){3}\n/gm, '(?:.*\\n)*')
    .replace(/r4k2x9|4711|file5|(?<=checkpoint )\d+/g, '\\w+')
    .replace('just now', '.*');
  return new RegExp(`^${loose}$`);
}

async function assertSession(box: Scratch, session: string, cwd?: string) {
  for (const step of session.split(/^\$ /m).slice(1)) {
    const [line, ...shown] = step.split('\n');
    const { stdout } = await typeLine(box, line!, cwd);
    assert.match(stdout, pattern(shown.join('\n')), `${line} printed:\n${stdout}`);
  }
}

check("the README's session", async () => {
  const sessions = blocks('README.md', 'console');
  assert.ok(sessions.length > 0);
  for (const session of sessions) await assertSession(scratch(), session);
});

check('the tutorial, which ends with the netlists of plain yosys', async () => {
  const box = scratch();
  for (const session of blocks('docs/tutorial.md', 'console')) await assertSession(box, session, 'examples');
  const netlists = () => ['NAND', 'gates', 'simple'].map((name) => box.read(`examples/${name}.v`));
  const resumed = netlists();
  assert.is((await typeLine(box, 'rm NAND.v gates.v simple.v; yosys -q -c synth.tcl', 'examples')).exitCode, 0);
  assert.equal(resumed, netlists());
});

check('the session with a kept process', async () => {
  const box = scratch({ 'helper.tcl': blocks('docs/keep-alive.md', 'tcl')[0]! });
  await assertSession(box, blocks('docs/keep-alive.md', 'console')[0]!).finally(() => box.tclrun(['clean', '--all']));
});

// The profile's times vary, and the report's failure is long.
for (const session of blocks('docs/observing.md', 'console').filter((text) => /--trace|--watch/.test(text))) {
  check(session.split('\n')[0]!, () => assertSession(scratch(), session, 'examples'));
}

check("the debugger's lines for a shell", async () => {
  const scripts = blocks('docs/debugger.md', 'sh').filter((text) => text.includes('examples/'));
  const results = await Promise.all(scripts.map((script) => typeLine(scratch(), `set -e; ${script}`)));
  assert.equal(
    results.map(({ exitCode }) => exitCode),
    [0, 0],
  );
  assert.match(results[0]!.stdout, 'counter is done');
  assert.match(results[1]!.stdout, /\bstage\b/);
});

for (const page of PAGES) {
  // Profiles are no scripts, and helper.tcl needs its process kept.
  for (const script of blocks(page, 'tcl').filter((text) => !/^# (?:\w+\.host|helper\.tcl)/.test(text))) {
    check(`${page}: ${script.split('\n')[0]}`, async () => {
      const { exitCode, stdout, stderr } = await runToEnd(scratch({ 'main.tcl': script }), ['main.tcl']);
      assert.is(exitCode, 0, stderr);
      assert.is(stdout, [...script.matchAll(/;# prints (.*\n)/g)].map(([, line]) => line).join(''));
    });
  }
}

check('links lead to files and headings', () => {
  const anchors = (page: string) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title!
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)].flatMap(([link, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return existsSync(join(PROJECT, target)) && (!anchor || anchors(target).includes(anchor))
        ? []
        : `${page}: ${link}`;
    }),
  );
  assert.equal(broken, []);
});

test.run();
