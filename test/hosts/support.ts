import { chmodSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import * as assert from 'uvu/assert';
import { type Files, type Scratch, scratch } from '../support/index.js';

export const here = (name: string) => fileURLToPath(new URL(name, import.meta.url));

/** A folder with the small design and its two flows. */
export const withDesign = (files: Files = {}) => scratch().copy(here('design')).write(files);

export function addPrograms(box: Scratch, programs: Record<string, string>) {
  box.write(programs);
  for (const name of Object.keys(programs)) chmodSync(box.path(name), 0o755);
  return box;
}

/** Runs a script with each command in a process of its own. Returns all that it printed. */
export async function runCutByCut(box: Scratch, script: string, host: string) {
  const { commands } = await box.json(['list', script]);
  let stdout = '';
  for (const { number } of commands) {
    const result = await box.tclrun([
      ...(number === 1 ? [script, '--host', host] : ['resume']),
      '--to',
      String(number),
    ]);
    assert.is(result.exitCode, 0, `command ${number}: ${result.stderr}`);
    assert.not.match(result.stderr, 'Not carried over');
    stdout += result.stdout;
  }
  assert.is((await box.json(['status'])).runs[0].status, 'finished');
  return stdout;
}
