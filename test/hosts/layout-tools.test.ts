import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { type Files, PAUSED, REFUSED, runToEnd, type Scratch, scratch, twoAtATime } from '../support/index.js';

const check = twoAtATime(test);
const MAGIC = ['magic', '-T', 'scmos', '-dnull', '-noconsole'];
const IN_MAGIC = ['f.tcl', '--host', 'magic -T scmos'];
const LEF = '/usr/share/qflow/tech/osu035/osu035_stdcells.lef';

/** In a cell's file: when it was saved, and the area that magic has yet to check. */
const BOOKKEEPING = /timestamp \d+|<< checkpaint >>\n(?:rect .*\n)+/g;

/** The script's own lines, without the tool's banner. */
const marked = (output: string) => output.match(/^>.*/gm);

/** Runs f.tcl with its stops under tclrun, and without them in the plain tool. Both must print and write the same. */
async function assertResumesLike([program = '', ...args]: string[], host: string, files: Files, outputs: string[]) {
  const [box, plain] = [scratch(files), scratch(files)];
  plain.write({ 'f.tcl': plain.read('f.tcl').replaceAll(/\bpause\b/g, 'list') });
  const want = await plain.run(program, [...args, 'f.tcl']);
  const got = await runToEnd(box, ['f.tcl', '--host', host]);
  assert.equal([got.exitCode, got.stops], [0, box.read('f.tcl').match(/\bpause\b/g)?.length], got.stderr);
  assert.not.match(got.stderr, 'Not carried over');
  assert.ok(marked(want.stdout));
  assert.equal(marked(got.stdout), marked(want.stdout));
  const written = (folder: Scratch) => outputs.map((name) => folder.read(name).replace(BOOKKEEPING, ''));
  assert.equal(written(box), written(plain));
  return box;
}

const LEAF = 'magic\ntech scmos\ntimestamp 1\n<< metal1 >>\nrect 0 0 4 4\n<< end >>\n';

check('magic: cells that are read, made, saved and edited again end as in a plain run', async () => {
  const script = `array set layer {low poly high metal2}
    load leaf; box 0 0 4 4; select area; move e 3; label in; save
    pause
    proc draw {} {box 0 0 2 12; paint $::layer(low); box -4 3 6 7; paint ndiff; select area; pause; copy n 20}
    load top; draw; box 30 0 31 1; getcell leaf; save
    ext2spice scale off; ext2spice format hspice; flush stdout
    box 0 40 9 49; paint $layer(high); save out/final
    pause
    puts "> [lsort [cellname list allcells]] [cellname list modified] [box values] [array size layer]"
    select top cell; move e 1; writeall force; extract all; ext2spice -o final.spice
    quit -noprompt`;
  const files = { 'f.tcl': script, 'leaf.mag': LEAF, 'out/keep': '' };
  const outputs = ['leaf.mag', 'top.mag', 'out/final.mag', 'final.spice'];
  const box = await assertResumesLike(MAGIC, 'magic -T scmos', files, outputs);
  assert.match(box.read('out/final.mag'), 'use leaf');
  assert.match(box.read('final.spice'), 'nfet');
});

check('magic: a library and a parent that writeall writes along are no obstacle', () => {
  const top =
    'magic\ntech scmos\ntimestamp 1\nuse leaf leaf_0\ntimestamp 1\ntransform 1 0 0 0 1 0\nbox 0 0 4 4\n<< end >>\n';
  const script = `lef read ${LEF}; load top; select top cell; expand
    load leaf; box 0 0 4 4; select area; copy e 9; writeall force
    pause
    load top; select top cell; puts "> [box values]"; writeall force; quit -noprompt`;
  const files = { 'f.tcl': script, 'leaf.mag': LEAF, 'top.mag': top, 'core.mag': LEAF };
  return assertResumesLike(MAGIC, 'magic -T scmos', files, ['leaf.mag', 'top.mag']).then(() => {});
});

check('magic: a replay writes no file, and a cell that somebody else has changed is refused', async () => {
  const script = 'load leaf\nload made\nbox 0 0 5 5\npaint metal1\nsave\ngds write made.gds\npause\n';
  const box = scratch({ 'f.tcl': script, 'leaf.mag': LEAF });
  assert.is((await box.tclrun(IN_MAGIC)).exitCode, PAUSED);
  const mine = { 'made.mag': 'mine', 'made.gds': 'mine' };
  const refused = await box.write({ ...mine, 'leaf.mag': LEAF.replace('4 4', '5 5') }).tclrun(['resume']);
  assert.is(refused.exitCode, REFUSED);
  assert.match(refused.stderr, /leaf\.mag.*--force/);
  assert.is((await box.tclrun(['resume', '--force'])).exitCode, 0);
  assert.equal([box.read('made.mag'), box.read('made.gds')], ['mine', 'mine']);
});

const inverter = (name: string, gate: string) =>
  `.subckt ${name} a y vdd gnd\nM1 y ${gate} gnd gnd nfet w=2u l=1u\nM2 vdd a y vdd pfet w=4u l=1u\n.ends\n`;

check('netgen: a comparison goes on, also after lvs, and an included netlist is an input', async () => {
  const script = `set one [readnet spice one]; set two [readnet spice two.spice]
    permute transistors; compare "inv $one" "inv $two"
    pause
    run converge; puts "> $one $two [verify equivalent]"
    lvs "one.spice inv" "bad.spice inv" nosetup first.out
    pause
    puts "> [verify equivalent] [canonical bad.spice]"
    lvs "inv $one" "inv $two" nosetup second.out`;
  const files = {
    'f.tcl': script,
    'one.spice': '* One\n.include cells.spice\n',
    'cells.spice': inverter('inv', 'a'),
    'two.spice': `* Two\n${inverter('inv', 'a')}`,
    'bad.spice': `* Bad\n${inverter('inv', 'y')}`,
  };
  await assertResumesLike(['netgen-lvs', '-batch', 'source'], 'netgen', files, ['first.out', 'second.out']);
  const box = scratch({ ...files, 'f.tcl': 'readnet spice one\nlog file l\nlog start\npause\n' });
  assert.match((await box.tclrun(['f.tcl', '--host', 'netgen'])).stderr, 'Not carried over: the open log');
  const refused = await box.write({ 'cells.spice': inverter('inv', 'y') }).tclrun(['resume']);
  assert.match(refused.stderr, /cells\.spice.*--force/);
});

const PLACED = `VERSION 5.6 ;
DESIGN chain ;
UNITS DISTANCE MICRONS 100 ;
DIEAREA ( -480 -400 ) ( 4000 2400 ) ;
TRACKS Y -400 DO 15 STEP 200 LAYER metal1 ;
TRACKS X -480 DO 29 STEP 160 LAYER metal2 ;
TRACKS Y -400 DO 15 STEP 200 LAYER metal3 ;
COMPONENTS 3 ;
- u1 INVX1 + PLACED ( 80 100 ) N ;
- u2 NAND2X1 + PLACED ( 1040 100 ) N ;
- u3 INVX1 + PLACED ( 2320 100 ) N ;
END COMPONENTS
NETS 3 ;
- a
  ( u1 Y ) ( u2 A ) ;
- b
  ( u2 Y ) ( u3 A ) ;
- c
  ( u3 Y ) ( u1 A ) ( u2 B ) ;
END NETS
END DESIGN
`;

check('qrouter: stops between the stages give the same routes', async () => {
  const script = `read_lef ${LEF}; layers 3; vdd vdd; gnd gnd; read_def chain.def
    pause
    puts "> [stage1]"; write_def early.def
    pause
    puts "> [stage3]"; cleanup all; write_def routed.def; quit`;
  const files = { 'f.tcl': script, 'chain.def': PLACED };
  const box = await assertResumesLike(['qrouter', '-nog', '-s'], 'qrouter', files, ['early.def', 'routed.def']);
  assert.is(box.read('early.def').match(/ROUTED/g)?.length, 3);
});

for (const host of ['magic', 'netgen', 'qrouter']) {
  check(`${host}: passes hosts --check, and an error exits with 1`, async () => {
    const { problem, coversToolState } = await scratch().json(['hosts', '--check', host]);
    assert.equal([problem, coversToolState], [undefined, true]);
    assert.is((await scratch({ 'f.tcl': 'error boom\n' }).tclrun(['f.tcl', '--host', host])).exitCode, 1);
  });
}

test.run();
