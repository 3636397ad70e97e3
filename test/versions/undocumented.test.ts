// Each thing that the agent relies on and Tcl does not document is taken away, and its fallback must carry the run.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { expect, lines } from '../support/expectations.js';
import {
  assertFileResumesLikeTclsh,
  assertResumesLikeTclsh,
  copyCase,
  PAUSED,
  runnableCases,
  scratch,
  tclHas,
  twoAtATime,
} from '../support/index.js';
import { disguisedTclsh } from './disguised.js';

const check = twoAtATime(test);
const without = (...commands: string[]) =>
  disguisedTclsh(`foreach name {${commands.join(' ')}} {if {[info commands $name] ne ""} {rename $name {}}}`);

const FALLBACKS = [
  ['::tcl::unsupported::corotype', 'nested', 'coroutines.tcl'],
  ['::tcl::unsupported::representation', 'nested', 'reentered.tcl'],
  ['::tcl::unsupported::representation', 'state', 'precision.tcl'],
];
for (const [command, kind, file] of FALLBACKS) {
  for (const name of runnableCases(kind, [file]))
    check(`${name} without ${command}`, () =>
      assertFileResumesLikeTclsh(name, (box) => copyCase(box, kind, name), { env: without(command) }),
    );
}

check('the commands behind `info` have other names', () =>
  assertResumesLikeTclsh(
    'proc p {a} {pause; puts [list [info locals] [info body p]]}\np 1',
    {},
    {
      env: disguisedTclsh(`foreach name {body locals vars frame} {
        rename ::tcl::info::$name ::tcl::info::new-$name
        namespace ensemble configure info -map [dict replace [namespace ensemble configure info -map] $name ::tcl::info::new-$name]
      }`),
    },
  ),
);

if (tclHas('coroutines'))
  check('with no way into a coroutine, it alone is lost', async () => {
    const env = without('::tcl::unsupported::inject', '::coroprobe', '::coroinject');
    const box = scratch({ 'f.tcl': lines('coroutine job yield', 'set x 1', 'pause', 'puts $x') });
    expect(await box.tclrun(['f.tcl'], { env }), PAUSED, '', 'command job');
    expect(await box.tclrun(['resume'], { env }), 0, '1\n');
  });

if (tclHas('TclOO'))
  check('no object is asked for in a namespace that exists, which fails from Tcl 8.6.15 on', () =>
    assertResumesLikeTclsh(
      'oo::object new\n[oo::object new] destroy\npause\nputs [oo::object new]',
      {},
      {
        env: disguisedTclsh(`oo::class create Strict {method createWithNamespace {name namespace} {
          if {[namespace exists $namespace]} {error "$namespace already exists"}
          next $name $namespace
        }}
        oo::objdefine oo::class mixin Strict`),
      },
    ),
  );

check('a part of the state that cannot be read is named at once, and the rest is saved', async () => {
  const env = disguisedTclsh(`rename after real_after
    proc after {args} {if {$args eq "info" && [info exists ::broken]} {error "no list"}; real_after {*}$args}`);
  const box = scratch({ 'f.tcl': lines('set broken 1', 'set x 1', 'pause', 'puts $x') });
  expect(await box.tclrun(['f.tcl'], { env }), PAUSED, '', 'A stop would lose the timers');
  assert.equal((await box.json(['show'])).lost, ['the timers, which could not be read: no list']);
  expect(await box.tclrun(['resume']), 0, '1\n');
});

check('a run says at its start that no stop can be saved, and still finishes', async () => {
  const env = disguisedTclsh(`rename encoding real_encoding
    proc encoding {args} {if {$args eq "dirs" && [namespace exists ::tclrun]} {error "no folders"}; real_encoding {*}$args}`);
  const result = await scratch({ 'f.tcl': 'puts stderr first\n' }).tclrun(['f.tcl'], { env });
  expect(result, 0, '', /No stop can be saved on this Tcl: no folders/);
});

test.run();
