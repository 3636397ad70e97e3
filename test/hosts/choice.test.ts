import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { findHost, hostOfScript } from '../../src/hosts/index.js';
import { listProfiles } from '../../src/hosts/listing.js';
import { builtIn, builtInNames, readProfile } from '../../src/hosts/profile.js';
import { Refusal } from '../../src/refusal.js';
import { parseScript } from '../../src/tcl/parse.js';
import { Source } from '../../src/tcl/source.js';
import { REFUSED, runToEnd, scratch } from '../support/index.js';
import { addPrograms, withDesign } from './support.js';

const refusal = (pattern: RegExp) => (error: Error) => error instanceof Refusal && pattern.test(error.message);

test('reads the host from a header', () => {
  const headers = {
    'puts hi': 'tclsh',
    '#!/usr/bin/expect -f': '/usr/bin/expect -f',
    '#!/usr/bin/env -S yosys -c': 'yosys -c',
    '#!/no/such/folder/tclsh': 'tclsh',
    '#!/usr/bin/env tclrun': 'tclsh',
    '#!/usr/bin/env -S tclrun --quiet --host=yosys': 'yosys',
    '#!/bin/sh\n# restart \\\nexec expect -f "$0" ${1+"$@"}': 'expect -f',
    '#!/bin/bash\n\n#\\\nexec ${TCLRUN_TEST_UNSET:-sta} -exit $0': 'sta -exit',
    '#!/bin/sh\n# \\\nexec "$(which tclsh)" "$0"': 'tclsh',
    '#!/bin/sh\nputs hi\n# \\\nexec expect "$0"': 'tclsh',
  };
  for (const [header, host] of Object.entries(headers))
    assert.is(hostOfScript(new Source(`${header}\nputs hi\n`)), host, header);
});

test("joins the user's arguments with the profile's", () => {
  const box = addPrograms(scratch(), { 'my tools/sta-2.1': '#!/bin/sh\n', vivado: '#!/bin/sh\n' });
  const line = (host: string) =>
    findHost(host).command(box.path('boot'), false).slice(1).join(' ').replace(join(box.folder, 'tclrun.tcl'), 'F');
  assert.is(line(box.path('my tools/sta-2.1')), '-no_init -no_splash -exit F');
  assert.is(line('opensta -threads 2 -exit'), '-threads 2 -exit -no_init -no_splash F');
  assert.is(line('expect -f'), '-- F');
  assert.is(line('env A=1 expect -d'), 'A=1 expect -d -- F');
  assert.is(line('sta %file -exit'), 'F -exit');
  assert.is(line(`${box.path('vivado')} -mode tcl -source`), '-mode tcl -notrace -source F');
});

test('refuses a host that is missing, misspelt or Jim', () => {
  assert.throws(() => findHost('yosis'), refusal(/Did you mean --host yosys/));
  assert.throws(() => findHost('./no/yosys'), refusal(/no program \.\/no\/yosys/));
  assert.throws(() => findHost('none.host'), refusal(/no profile file/));
  assert.throws(() => findHost("yosys 'x"), refusal(/quote/));
  assert.throws(() => findHost(' '), refusal(/needs a name/));
  for (const name of ['jimsh', '/usr/bin/openocd']) assert.throws(() => findHost(name), refusal(/Jim/));
});

test('names the line and the fault of a bad profile', () => {
  const faults = {
    'program x\nreplya a': /line 2.*Did you mean replay/,
    'program x\nsave {a': /line 2.*brace/,
    'program $x': /no substitutions/,
    'program x\nsave a b': /one value/,
    'program x\nsave a': /save needs a line with restore/,
    'program x\narguments -f': /%file/,
    'program x\nbase sta': /first/,
    'base none': /no profile none/,
    '': /program/,
  };
  for (const [text, fault] of Object.entries(faults))
    assert.throws(() => readProfile(scratch({ 'p.host': text }).path('p.host')), refusal(fault), text);
});

test('the built-in profiles hold complete Tcl, and the commercial ones are marked untried', () => {
  for (const { name, settings } of builtInNames().map(builtIn)) {
    const scripts = (['setup', 'save', 'restore', 'quietly', 'probe', 'sample'] as const).flatMap(
      (key) => settings[key] ?? [],
    );
    assert.equal(
      scripts.flatMap((script) => parseScript(script)).filter((command) => command.error),
      [],
      name,
    );
  }
  assert.equal(
    listProfiles().flatMap(({ name, support }) => (support === 'untried' ? name : [])),
    ['dc_shell', 'genus', 'innovus', 'openroad', 'pt_shell', 'vivado'],
  );
});

test('lists the profiles, and which are on PATH', async () => {
  const box = addPrograms(scratch(), { 'bin/genus': '#!/bin/sh\n' });
  const { stdout } = await box.tclrun(['hosts'], { env: { PATH: `${box.path('bin')}:${process.env.PATH}` } });
  assert.match(stdout, /^genus +\S+\/bin\/genus .*untried/m);
  assert.match(stdout, /^innovus +not on PATH/m);
});

test('keeps the design behind a wrapper of any name, and behind a profile that builds on another', async () => {
  const box = withDesign({
    'f.tcl': 'yosys read_verilog tally.v\npause\nyosys select -assert-any tally\nputs $env(SITE)\n',
    'site/my.host': 'base yosys\nprogram ./plain -q\n',
  });
  addPrograms(box, {
    synthesise: '#!/bin/sh\nSITE=one exec yosys -q -c "$@"\n',
    'site/plain': '#!/bin/sh\nSITE=two yosys "$@"\n',
  });
  assert.is((await runToEnd(box, ['f.tcl', '--host', './synthesise'])).stdout, 'one\n');
  assert.is((await runToEnd(box, ['f.tcl', '--host', 'site/my.host'])).stdout, 'two\n');
});

test('a tool that never starts the agent is refused, with its own words', async () => {
  const programs = {
    quits: 'echo no licence >&2; exit 0',
    sits: 'echo waiting for a licence >&2; sleep 50',
    disguised: 'exec jimsh "$@"',
  };
  const words = {
    quits: /no licence[^]*without starting/,
    sits: /waiting for a licence[^]*did not start.*TCLRUN_START_TIMEOUT/,
    disguised: /Jim/,
  };
  for (const [name, text] of Object.entries(programs)) {
    const box = addPrograms(scratch({ 'f.tcl': 'puts hi\n' }), { [name]: `#!/bin/sh\n${text}\n` });
    const got = await box.tclrun(['f.tcl', '--host', `./${name}`], {
      env: { TCLRUN_START_TIMEOUT: name === 'sits' ? '1' : undefined },
    });
    assert.equal([got.exitCode, got.stdout], [REFUSED, '']);
    assert.match(got.stderr, words[name as keyof typeof words]);
  }
});

test.run();
