// Every command that a message offers works as printed. The first tests read the source, so they hold for messages
// that no test provokes. The others paste the commands into a shell.
import { readdirSync, readFileSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { CLI, PAUSED, PROJECT, type Scratch, scratch, twoAtATime } from '../support/index.js';

const check = twoAtATime(test);
const { commands } = JSON.parse(readFileSync(join(PROJECT, 'oclif.manifest.json'), 'utf8'));
/** Help speaks of commands in general, and offers none for pasting. */
const HELP_FILES = ['src/cli/reference.ts', 'src/cli/offers.ts'];
const HELP_FIELDS = ['examples', 'summary', 'description'];
const WRITTEN_OUT = new RegExp(`(?:[:\`]|\\bwith|^) ?\`?tclrun (?:(?:${Object.keys(commands).join('|')})\\b|--\\w|$)`);

function faultsOfOffer({ arguments: [list, store] }: ts.CallExpression): string[] {
  if (!list || !ts.isArrayLiteralExpression(list)) return [];
  const [name, ...rest] = list.elements.map((word) => (ts.isStringLiteral(word) ? word.text : ''));
  if (name === '--help' || rest.includes('--help')) return [];
  const flags = commands[name || 'run']?.flags;
  if (!flags) return [`there is no command ${name}`];
  const readsRuns = name && name !== 'list' && !flags.store.hidden;
  return [
    ...rest.filter((word) => word.startsWith('--') && !flags[word.slice(2)]).map((word) => `there is no flag ${word}`),
    ...(readsRuns && !store ? ['the store is not given'] : []),
  ];
}

function faultsIn(name: string, text: string): string[] {
  const file = ts.createSourceFile(name, text, ts.ScriptTarget.Latest);
  const faults: string[] = [];
  const visit = (node: ts.Node) => {
    const report = (fault: string) =>
      faults.push(`${name}:${file.getLineAndCharacterOfPosition(node.getStart(file)).line + 1}: ${fault}`);
    const isField = ts.isPropertyDeclaration(node) || ts.isPropertyAssignment(node);
    if (isField && HELP_FIELDS.includes(node.name.getText(file))) return;
    const isText = ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node);
    if (isText && WRITTEN_OUT.test(node.text) && node.text !== 'tclrun ') report('make this command with offer()');
    if (ts.isCallExpression(node) && node.expression.getText(file) === 'offer') faultsOfOffer(node).forEach(report);
    if (ts.isCallExpression(node) && /^commandLine\(\s*\[\s*'tclrun'/.test(node.getText(file))) report('use offer()');
    ts.forEachChild(node, visit);
  };
  visit(file);
  return faults;
}

const sources = (ending: string) =>
  ['commands', 'checkpoints', 'src']
    .flatMap((top) => readdirSync(join(PROJECT, top), { recursive: true }).map((name) => `${top}/${name}`))
    .filter((name) => name.endsWith(ending) && !HELP_FILES.includes(name))
    .map((name) => [name, readFileSync(join(PROJECT, name), 'utf8')] as const);

test('every offered command is made by offer(), with real words and with its store', () => {
  assert.equal(
    sources('.ts').flatMap(([name, text]) => faultsIn(name, text)),
    [],
  );
});

test('the agent, which does not know the store, offers no command', () => {
  // In a tool's own console, tclrun is a Tcl command with no store to name.
  const files = sources('.tcl').filter(([name]) => !name.includes('console'));
  const lines = files.flatMap(([name, text]) => text.split('\n').map((line) => [name, line.trim()] as const));
  assert.equal(
    lines.filter(([, line]) => !line.startsWith('#') && /"/.test(line) && WRITTEN_OUT.test(line)),
    [],
  );
});

test('that check finds each kind of mistake', () => {
  for (const code of [
    'say(`Go on with: tclrun resume ${id}`)',
    'say(`Try: tclrun ${script}`)',
    "say('See `tclrun status`.')",
    "commandLine(['tclrun', 'show'])",
    "offer(['resume', id])",
    "offer(['resume', id, '--skipp'], store)",
    "offer(['restart'], store)",
  ])
    assert.is(faultsIn('a.ts', code).length, 1, code);
});

const STORE = ['--store', "Bo's $store"];

/** Pastes the first command of a message into a shell. */
async function follow(box: Scratch, { stderr }: { stderr: string }, options = {}) {
  const [, line] = /: (tclrun .*)$/m.exec(stderr) ?? assert.unreachable(`No command is offered in: ${stderr}`)!;
  return box.run('bash', ['-c', `tclrun() { "$0" "$@"; }; ${line}`, CLI], options);
}

async function pausedRun(name = 'my flow.tcl') {
  const box = scratch({ [name]: 'set a 1\ncheckpoint\nset big [string repeat y 200000]\npause\nputs "$a $argv"\n' });
  const stop = await box.tclrun([name, ...STORE, '--', '-x', 'a b']);
  const [id] = readdirSync(box.path(STORE[1]!, 'runs'));
  return { box, stop, id: id!, folder: box.path(STORE[1]!, 'runs', id!) };
}

check('after a stop, with a store and a script that need quoting', async () => {
  const { box, stop } = await pausedRun();
  assert.is((await follow(box, stop)).stdout, '1 -x {a b}\n');
  assert.match((await follow(box, await box.tclrun(['my flow.tcl', '--to', '99']))).stdout, 'string repeat');
});

check(
  'after --to, for a script named like a command, with a store from the environment of that one command',
  async () => {
    const box = scratch({ show: Buffer.from('set a [exec echo 1]\nputs "$a $argv"\n', 'utf16le') });
    const words = ['./show', '--to', '1', '--encoding', 'unicode', '--', '-x'];
    const stop = await box.tclrun(words, { env: { TCLRUN_STORE: 'elsewhere' } });
    assert.is((await follow(box, stop)).stdout, '1 -x\n');
  },
);

check('for a damaged checkpoint', async () => {
  const { box, folder } = await pausedRun();
  const blobs = readdirSync(join(folder, 'blobs')).map((name) => join(folder, 'blobs', name));
  truncateSync(blobs.sort((a, b) => statSync(b).size - statSync(a).size)[0]!, 100);
  assert.is((await follow(box, await box.tclrun(['resume', ...STORE]))).exitCode, PAUSED);
});

check('for an unknown run, an unknown variable and a damaged record', async () => {
  const { box, id, folder } = await pausedRun();
  for (const words of [['show', 'nothing'], ['clean', 'nothing'], ['show', '--var', 'nothing'], ['statsu']])
    assert.match((await follow(box, await box.tclrun([...words, ...STORE]))).stdout, id, String(words));
  truncateSync(join(folder, 'record.json'), 50);
  const [listed, refused] = [await box.tclrun(['status', ...STORE]), await box.tclrun(['resume', ...STORE])];
  assert.is(/tclrun clean.*/.exec(listed.stderr)![0], /tclrun clean.*/.exec(refused.stderr)![0]);
  assert.match((await follow(box, refused)).stdout, `Removed ${id}`);
});

const SLIPS: [typed: string[], said: RegExp, output: string][] = [
  [['flwo.tcl', 'in.v'], /no such file\. Did you mean/, 'one\nin.v\n'],
  [['flow'], /no command or script named flow/, 'one\n\n'],
  [['flow.tcl', '-line', '2'], /To start at line 2.*\n.*--to line:2\n/, '\n'],
  [['flow.tcl', '-top', 'cpu', '--from', '2', 'in.v'], /no flag -top\./, '-top cpu in.v\n'],
  [['-top', 'cpu', 'flow.tcl'], /no flag -top\. If/, 'one\n-top cpu\n'],
  [['flow.tcl', '-quiet'], /no flag -quiet\. Did you mean --quiet\?/, 'one\n-quiet\n'],
  [['flow.tcl', 'in.v', '--force'], /took --force as its own/, 'one\nin.v --force\n'],
  [['flow.tcl', '--help'], /For the script's/, 'one\n--help\n'],
  [['header', 'in.v', '-q', '--to', '1'], /took -q, --to as its own\..*env -S tclrun --/, 'in.v -q --to 1\n'],
  [['options.tcl', '--trace', 'off', '--autosave', '5'], /took --trace as its own/, 'off\n'],
];
for (const [typed, said, output] of SLIPS) {
  check(`for ${typed.join(' ')}`, async () => {
    const box = scratch({
      'flow.tcl': 'puts one\nputs $argv\n',
      header: '#!/usr/bin/env tclrun\nputs $argv\n',
      'options.tcl': 'if {[dict exists $argv --trace]} {puts [lindex $argv 1]}\n',
    });
    const refusal = await box.tclrun(typed);
    assert.match(refusal.stderr, said);
    const { exitCode, stdout } = await follow(box, refusal);
    assert.equal([exitCode, stdout], [0, output]);
  });
}

test.run();
