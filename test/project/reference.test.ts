// A JSON field can never be taken back, so none may be printed that the reference does not promise.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { JSON_FIELDS } from '../../src/cli/reference.js';
import { scratch } from '../support/index.js';

const SCRIPT = `proc f {n} {foreach i {1 2} {tclrun::log -stack info hello; after 20; pause here}}
set a 1
checkpoint first
set a 2
f 1
error broken`;

/** Their keys are the script's own names. */
const OPAQUE = ['variables', 'locals', 'before', 'after'];

function fieldsOf(value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap(fieldsOf);
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => [key, ...(OPAQUE.includes(key) ? [] : fieldsOf(inner))]);
}

const promised = (command: string) =>
  [...JSON.stringify(JSON_FIELDS[command]).matchAll(/`(\w+)`/g)].map(([, name]) => name);

test('the reference has the fields that are printed', async () => {
  const box = scratch({ 'main.tcl': SCRIPT, 'open.tcl': 'puts {' });
  await box.tclrun(['main.tcl']);
  const paused = await box.json(['show', '--diff']);
  for (const flags of [['--at', 'here'], []]) await box.tclrun(['resume', ...flags]);
  const printed = {
    list: [await box.json(['list', 'main.tcl']), await box.json(['list', 'open.tcl'])],
    status: [await box.json(['status'])],
    show: [paused, await box.json(['show'])],
    hosts: [await box.json(['hosts']), await box.json(['hosts', '--check', 'tclsh'])],
  };
  const unseen = { list: [], status: ['pid'], show: ['coroutine'], hosts: ['problem'] };
  for (const [command, values] of Object.entries(printed)) {
    const fields = fieldsOf(values);
    const inherited = command === 'show' ? promised('status') : command === 'list' ? ['file'] : [];
    assert.equal(
      fields.filter((field) => ![...promised(command), ...inherited].includes(field)),
      [],
      `${command} prints more`,
    );
    assert.equal(
      promised(command).filter((field) => !fields.includes(field!)),
      unseen[command],
      `${command} prints less`,
    );
  }
});

test('help shows them, and the exit codes', async () => {
  assert.match((await scratch().tclrun(['status', '--help'])).stdout, /^ {2}keptAlive +The pid/m);
  assert.match((await scratch().tclrun(['run', '--help'])).stdout, /^ {2}75 +A marker/m);
});

test.run();
