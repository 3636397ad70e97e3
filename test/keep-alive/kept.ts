import { appendFileSync, readFileSync } from 'node:fs';
import * as assert from 'uvu/assert';
import { copyCase, PAUSED, runPlain, type Scratch, scratch, waitUntil } from '../support/index.js';

/** A program that no checkpoint can hold. `echo` works only in the process that started it. Ctrl-C does not reach it. */
export const PIPE = `set cat [open {|setsid cat} r+]
proc echo {text} {puts $::cat $text; flush $::cat; gets $::cat}
`;

export function lives(pid: number) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'latin1'));
  } catch {
    return false;
  }
}

export const ended = (pids: number[]) => waitUntil(() => !pids.some(lives), `the end of ${pids}`);

export async function keeperOf(box: Scratch): Promise<number> {
  return (await box.json(['status'])).runs[0].keptAlive.pid;
}

export async function expectRun(box: Scratch, args: string[], exitCode: number, stdout: string, options = {}) {
  const result = await box.tclrun(args, options);
  assert.equal(
    [result.exitCode, result.stdout],
    [exitCode, stdout],
    `${args.join(' ')}: exit ${result.exitCode}\n${result.stderr}`,
  );
  return result.stderr;
}

export function edit(box: Scratch, from: string, to: string) {
  assert.ok(box.read('main.tcl').includes(from));
  box.write({ 'main.tcl': box.read('main.tcl').replace(from, to) });
}

/** An edit at every stop has the kept process rebuild its stacks each time. */
export async function assertRebuildsLikeTclsh(name: string) {
  const [kind, file] = name.split('/');
  const fill = (box: Scratch) => copyCase(box.empty(), kind, file);
  const box = fill(scratch());
  const want = await runPlain(box, file);
  let last = await fill(box).tclrun([file, '--keep-alive', '--', 'one', 'two words']);
  let { stdout } = last;
  let stops = 0;
  for (; last.exitCode === PAUSED; stops++) {
    assert.match(last.stderr, 'is kept alive');
    appendFileSync(box.path(file), `\n# edit ${stops}\n`);
    last = await box.tclrun(['resume']);
    stdout += last.stdout;
  }
  assert.is(last.exitCode, 0, last.stderr);
  assert.fixture(stdout, want.stdout);
  assert.is(stops, want.pauses);
}
