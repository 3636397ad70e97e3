// Observing must not change what a script does, nor where it can stop.
// OBSERVE=all tries every case with all flags at once, and OBSERVE=each with each flag alone.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { suite } from 'uvu';
import {
  assertFileResumesLikeTclsh,
  assertRunsLikeTclsh,
  PROJECT,
  scratch,
  twoAtATime,
  copyCase,
  forThisTcl,
  readCase,
  runnableCases,
} from '../support/index.js';

const test = suite('observed scripts');
const check = twoAtATime(test);
const outputs = scratch();
const casesIn = (kind: string) => path.join(PROJECT, 'test', 'cases', kind);

const OPTIONS: Record<string, (name: string) => string[]> = {
  commands: () => ['--trace', 'commands'],
  calls: () => ['--trace', 'calls'],
  watch: () => ['i', 'x', 'n', 'v', 'total', 'result', 'a'].flatMap((name) => ['--watch', name]),
  profile: (name) => ['--profile', outputs.path(`${name}.cpuprofile`)],
};
const flagsFor = (name: string, options: string[]) => [
  '--trace-file',
  outputs.path(`${name}.${options}.txt`),
  ...options.flatMap((option) => OPTIONS[option]!(name)),
];
const all = Object.keys(OPTIONS);
const { OBSERVE } = process.env;

for (const name of runnableCases('nested', OBSERVE ? undefined : ['deep.tcl', 'error-traces.tcl', 'generators.tcl'])) {
  for (const options of OBSERVE === 'each' ? all.map((option) => [option]) : [all]) {
    const flags = options[0] === 'profile' ? OPTIONS.profile!(name) : flagsFor(name, options);
    check(`${name} with ${options}`, () =>
      assertFileResumesLikeTclsh(name, (box) => copyCase(box, 'nested', name), { flags }),
    );
  }
}

const read = (name: string) => readFileSync(path.join(casesIn('transparent'), name));
const library = Object.fromEntries(
  readdirSync(casesIn('transparent/lib')).map((name) => [`lib/${name}`, read(`lib/${name}`)]),
);
// observed.tcl sets step traces, which see the observers' calls, as docs/observing.md says.
const transparent = OBSERVE ? runnableCases('transparent').filter((name) => name !== 'observed.tcl') : [];
for (const name of transparent) {
  check(`transparent/${name}`, () =>
    assertRunsLikeTclsh(readCase('transparent', name), library, { flags: ['--quiet', ...flagsFor(name, all)] }),
  );
}

check('introspection, errors and name resolution are as under tclsh', () =>
  assertRunsLikeTclsh(
    forThisTcl(`
  proc look {n} {
    set v 1
    puts [list [info locals] [info level 0] [dict get [info frame 0] line] [info frame] [info body fail]]
  }
  proc fail {} {
    set x 1
    foreach i {1} { error boom }
  }
  proc leave {} {return -code break}
  proc onward {n} {tailcall list $n}
  look 1
  catch fail message options
  puts [list [dict get $options -errorinfo] [dict get $options -errorline] $::errorInfo]
  foreach each {1 2} {leave; puts never}
  puts [onward 2] ;# Needs: tailcall
  namespace eval inner {set total 5}
  puts [list [info exists total] $inner::total [info vars result] [namespace exists absent]]
  set other 1
  upvar 0 other result
  puts [oo::object new] ;# Needs: TclOO
  puts [list $result [interp create] [trace info variable result] [trace info execution exec] [file channels]]
  proc half {} {
    if 1 {
      expr {1 / 0}
    }
  }
  half
`),
    {},
    { flags: ['--quiet', '--watch', 'absent::v', ...flagsFor('introspection', all)] },
  ),
);

test.run();
