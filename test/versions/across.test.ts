// A checkpoint resumes on another Tcl: on each that TCLRUN_TEST_TCLSH names, and on a copy of the one on PATH.
import { cpSync, realpathSync, symlinkSync } from 'node:fs';
import { execaSync } from 'execa';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { expect, lines } from '../support/expectations.js';
import { PAUSED, runPlain, scratch, tclHas, tclVersion, twoAtATime } from '../support/index.js';
import { disguisedTclsh } from './disguised.js';

const check = twoAtATime(test);

const FLOW = String.raw`lappend auto_path [pwd]/lib
tcl::tm::path add [pwd]/modules
package require msgcat
package require early
msgcat::mcset de done fertig
msgcat::mclocale de
namespace ensemble configure string -map [dict replace [namespace ensemble configure string -map] shout ::shout]
proc shout {text} {string toupper $text}
namespace eval flow {namespace export *; namespace ensemble create; proc name {} {return flow}}
set file3 [open report.txt w]
set logs(main) [open run.log a+]
set in [open cells.txt rb]
set names($in) cells
set name file3.txt
after 0 [list puts $file3 timer]
array set slack {u1 -0.1}
parray slack
proc stage {out} {
    foreach cell [list [gets $::in] next] {
        puts $out "[clock format 0 -gmt 1 -format %Y] $cell"
        if {$cell ne "next"} pause
    }
}
stage $file3
update
puts $logs(main) "[gets $in] $names($in) $name"
parray slack
puts [list [msgcat::mc done] [string shout [flow name]] [string length abc] [early::hello] [package require late] [package require module]]
puts [clock format [clock scan 2001-02-03 -gmt 1] -gmt 1 -format {%d %b %Y} -locale de]
`;
const FILES = {
  'cells.txt': 'nand\nnor\n',
  'lib/pkgIndex.tcl': lines(
    'package ifneeded early 1 {package provide early 1; namespace eval early {proc hello {} {return hello}}}',
    'package ifneeded late 1 {package provide late 1}',
  ),
  'modules/module-2.tm': '',
};
const OBJECTS = `oo::class create Base {variable n; constructor {} {set n 1}; method run {} {pause; incr n}}
oo::class create Job {superclass Base; method run {} {set name [my varname n]; next; set $name}}
set jobs [list [Job new] [Job new]]
coroutine turns apply {{} {yield; yield first}}
puts [list [[lindex $jobs 1] run] [turns] [llength [info class instances Job]] [info object class [Job new]]]
`;

type Env = Record<string, string>;

async function assertMoves(script: string, from: Env, to: Env) {
  const files = { ...FILES, 'f.tcl': script };
  const box = scratch(files);
  const want = await runPlain(box, 'f.tcl');
  const first = await box.empty().write(files).tclrun(['f.tcl'], { env: from });
  assert.is(first.exitCode, PAUSED, first.stderr);
  const second = await box.tclrun(['resume'], { env: to });
  expect(second, 0, want.stdout.slice(first.stdout.length));
  assert.equal(box.contents(), want.contents);
  return second;
}

check('files and objects come back in a host that has used their handles and numbers', async () => {
  const busy = disguisedTclsh(`foreach n {1 2} {open /dev/null}
    if {[namespace exists ::oo]} {foreach name {a b c} {oo::object create ::$name}}`);
  assert.match((await assertMoves(FLOW, {}, busy)).stderr, /old handle: file\d is file\d.* changed in .*file3, logs/);
  if (tclHas('TclOO')) assert.match((await assertMoves(OBJECTS, {}, busy)).stderr, /Obj\d+ is ::oo::Obj\d+ now/);
});

check("the old installation's library code does not come back", async () => {
  const old = scratch();
  execaSync('tclsh', { input: `file copy [info library] {${old.path('original')}}` });
  cpSync(old.path('original'), old.path('library'), { recursive: true, dereference: true });
  old.write({ 'library/parray.tcl': 'proc parray {name} {puts "old parray"}' });
  const box = scratch({ 'f.tcl': lines('array set a {k v}', 'parray a', 'pause', 'parray a', 'puts [info library]') });
  expect(await box.tclrun(['f.tcl'], { env: { TCL_LIBRARY: old.path('library') } }), PAUSED, 'old parray\n');
  const library = execaSync('tclsh', { input: 'puts [info library]' }).stdout;
  expect(await box.tclrun(['resume']), 0, lines('a(k) = v', library));
});

for (const path of (process.env.TCLRUN_TEST_TCLSH ?? '').split(':').filter(Boolean)) {
  const version = execaSync(path, { input: 'puts [info patchlevel]' }).stdout;
  if (version === tclVersion()) continue;
  const folder = scratch();
  symlinkSync(realpathSync(path), folder.path('tclsh'));
  const there = { PATH: `${folder.folder}:${process.env.PATH}` };
  const scripts = tclHas('TclOO') && !version.startsWith('8.5') ? { FLOW, OBJECTS } : { FLOW };
  for (const [name, script] of Object.entries(scripts)) {
    check(`${name} goes on in ${version}`, () => assertMoves(script, {}, there));
    check(`${name} goes on from ${version}`, () => assertMoves(script, there, {}));
  }
}

test.run();
