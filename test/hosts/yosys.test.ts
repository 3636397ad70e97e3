import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { converse } from '../debug/support.js';
import { PAUSED, REFUSED, runToEnd, type Scratch, twoAtATime } from '../support/index.js';
import { runCutByCut, withDesign } from './support.js';

const check = twoAtATime(test);
const QUIET = ['--host', 'yosys -q'];
const DUMP = { env: { TCLRUN_YOSYS_RESUME: 'dump' } };
const NETLIST = 'out/tally.netlist.v';
const ELABORATE = 'yosys -import\nread_verilog tally.v\nhierarchy -top tally\nprocs\n';

async function plain(box: Scratch, script = 'synth.tcl') {
  const result = await box.run('yosys', ['-q', '-c', script]);
  assert.is(result.exitCode, 0, result.stderr);
  return result.stdout;
}

/** Has yosys prove that two netlists give the same outputs for 8 cycles from an all-zero state. */
async function areEquivalent(gold: string, gate: string) {
  const read = (name: string) =>
    `read_liberty toy.lib; read_verilog ${name}.v; hierarchy -top tally; proc; flatten; rename tally ${name}; design -stash ${name}`;
  const proof = `${read('gold')}; ${read('gate')}; design -copy-from gold gold; design -copy-from gate gate; miter -equiv -flatten -make_assert gold gate miter; sat -verify -prove-asserts -set-init-zero -seq 8 miter`;
  const { exitCode, stdout, stderr } = await withDesign({ 'gold.v': gold, 'gate.v': gate }).run('yosys', ['-p', proof]);
  assert.match(stdout + stderr, /no model found: SUCCESS|proof did fail/);
  return exitCode === 0;
}

const reference = (async () => {
  const box = withDesign();
  return { stdout: await plain(box), netlist: box.read(NETLIST) };
})();

check('resumed at every cut, the flow gives the same netlist', async () => {
  const box = withDesign();
  const { stdout, netlist } = await reference;
  assert.is(await runCutByCut(box, 'synth.tcl', 'yosys -q'), stdout);
  assert.is(box.read(NETLIST), netlist);
});

check('the proof tells a wrong netlist from a right one', async () => {
  const box = withDesign();
  await plain(box.write({ 'tally.v': box.read('tally.v').replace('a - b', 'a ^ b') }));
  assert.not.ok(await areEquivalent((await reference).netlist, box.read(NETLIST)));
});

check(
  'from dumps inside a loop and a proc, the netlist is equivalent, and each stop says that it may differ',
  async () => {
    const box = withDesign();
    const got = await runToEnd(
      box,
      ['synth.tcl', ...QUIET, '--break', 'synth.tcl:21', '--break', 'synth.tcl:12'],
      20,
      DUMP,
    );
    assert.match(got.stderr, /area may differ.*TCLRUN_YOSYS_RESUME=replay/);
    assert.equal([got.exitCode, got.stops, got.stdout], [0, 10, (await reference).stdout], got.stderr);
    assert.ok(await areEquivalent((await reference).netlist, box.read(NETLIST)));
  },
);

check('saving at every safe point changes no byte', async () => {
  const box = withDesign();
  const got = await box.tclrun(['synth.tcl', ...QUIET, '--autosave', '0'], DUMP);
  assert.equal([got.exitCode, got.stderr], [0, '']);
  assert.is(box.read(NETLIST), (await reference).netlist);
});

check('after an error that kills yosys, a fixed script goes on at that command', async () => {
  const script = `${ELABORATE}set log [open log w]\nputs $log one\nputs before\nflaten_it\nputs $log two\nselect -assert-none p:*\nputs after\n`;
  const box = withDesign({ 'f.tcl': script.replace('flaten_it', 'puts -nonewline part; yosys flaten') });
  const failed = await box.tclrun(['f.tcl', ...QUIET]);
  assert.equal([failed.exitCode, failed.stdout], [1, 'before\npart']);
  assert.match(failed.stderr, /No such command: flaten[^]*Command 9 will run again/);
  const resumed = await box.write({ 'f.tcl': box.read('f.tcl').replace('flaten', 'flatten') }).tclrun(['resume']);
  assert.equal([resumed.exitCode, resumed.stdout, box.read('log')], [0, 'after\n', 'one\ntwo\n'], resumed.stderr);
});

check('in a flow that is one main, a fixed pass goes on with the design, and no program runs twice', async () => {
  const steps = 'yosys read_verilog tally.v\nyosys rename tally top\nexec echo once >> log\nyosys flaten';
  const script = `proc main {} {\n${steps}\nyosys select -assert-any top\n}\nmain\n`;
  const box = withDesign({ 'f.tcl': script });
  assert.match((await box.tclrun(['f.tcl', ...QUIET])).stderr, 'goes on at f.tcl:5');
  const resumed = await box.write({ 'f.tcl': script.replace('flaten', 'flatten') }).tclrun(['resume']);
  assert.equal([resumed.exitCode, box.read('log')], [0, 'once\n'], resumed.stderr);
});

check('output keeps its order in a pipe, and a resume prints nothing twice', async () => {
  const box = withDesign({
    'f.tcl':
      'yosys read_verilog tally.v\nputs <1>\nyosys log <2>\nputs -nonewline <3>\nyosys log <4>\npause\nyosys log <5>\nputs <6>\n',
  });
  const { parts, stdout } = await runToEnd(box, ['f.tcl', '--host', 'yosys']);
  assert.is(stdout.match(/<\d>/g)!.join(''), '<1><2><3><4><5><6>');
  assert.not.match(parts[1]!, /Verilog|Open SYnthesis/);
});

check('keeps what RTLIL has no place for, and writes no report again', async () => {
  const script = `yosys -import
    verilog_defaults -add -DFROM_DEFAULTS
    read_verilog macros.v tally.v; pause
    hierarchy -top tally -chparam W 2
    scratchpad -set my.key 7; pause
    read_verilog late.v; scratchpad -assert my.key 7
    select -assert-count 1 =late/s:5
    yosys "proc; design -save early; tee -q -a early.rpt stat"
    hierarchy -top tally; select -set ins tally/i:*; yosys cd tally; pause
    select -assert-count 1 w:busy
    yosys cd; select -assert-count 6 @ins
    design -load early; select -assert-any =late; puts done`;
  const box = withDesign({
    'f.tcl': script,
    'macros.v': '`define TOP(n) (n + 1)\n',
    'late.v': '`ifdef FROM_DEFAULTS\nmodule late(input [`TOP(3):0] a); endmodule\n`endif\n',
  });
  const got = await runToEnd(box, ['f.tcl', ...QUIET, '--autosave', '0'], 20, DUMP);
  assert.equal([got.exitCode, got.stops, got.stdout], [0, 3, 'done\n'], got.stderr);
  assert.is(box.read('early.rpt').match(/Printing statistics/g)!.length, 1);
});

check("stops between the stages of a vendor's flow", async () => {
  const box = withDesign({
    'f.tcl':
      'yosys read_verilog tally.v\nyosys synth_ice40 -abc9 -run :map_luts\npause\nyosys synth_ice40 -abc9 -run map_luts:\nyosys select -assert-any t:SB_LUT4\n',
  });
  const got = await runToEnd(box, ['f.tcl', ...QUIET], 20, DUMP);
  assert.equal([got.exitCode, got.stops], [0, 1], got.stderr);
});

check('a changed source is refused from a dump too, and --force goes on with the saved design', async () => {
  const box = withDesign({ 'f.tcl': `${ELABORATE}pause\nselect -assert-count 1 tally/w:busy\n` });
  assert.is((await box.tclrun(['f.tcl', ...QUIET], DUMP)).exitCode, PAUSED);
  const refused = await box.write({ 'tally.v': 'gone' }).tclrun(['resume']);
  assert.is(refused.exitCode, REFUSED);
  assert.match(refused.stderr, /made from tally\.v.*--force/);
  const resumed = await box.tclrun(['resume', '--force']);
  assert.is(resumed.exitCode, 0, resumed.stderr);
});

check('past the limit on a replay there is a dump, and a resume can still choose the replay', async () => {
  const box = withDesign();
  const choosing = (choice: string) => ({ env: { TCLRUN_YOSYS_RESUME: choice } });
  assert.match((await box.tclrun(['synth.tcl', ...QUIET], choosing('fast'))).stderr, 'takes replay, dump or a number');
  const stopped = await box.tclrun(['synth.tcl', ...QUIET, '--to', 'line:24'], choosing('0.001'));
  assert.match(stopped.stderr, 'may differ');
  assert.is((await box.tclrun(['resume'], choosing('replay'))).exitCode, 0);
  assert.is(box.read(NETLIST), (await reference).netlist);
});

check('a replay writes no file again, and one that the script has deleted leads to a dump', async () => {
  const box = withDesign({
    'f.tcl': `${ELABORATE}write_verilog -noattr early.v\nyosys json -o early.json\npause\nfile delete tally.v\npause\nselect -assert-any tally\n`,
  });
  assert.not.match((await box.tclrun(['f.tcl', ...QUIET])).stderr, 'Not carried over');
  const second = await box.write({ 'early.v': 'mine', 'early.json': 'mine' }).tclrun(['resume']);
  assert.match(second.stderr, 'may differ');
  assert.equal([box.read('early.v'), box.read('early.json')], ['mine', 'mine']);
  assert.is((await box.tclrun(['resume'])).exitCode, 0);
});

check("logger's checks give the exit codes of plain yosys", async () => {
  for (const [expectation, exitCode] of [
    ['-expect warning "has no driver" 1', 0],
    ['-expect-no-warnings', 1],
  ] as const) {
    const box = withDesign({
      'd.v': 'module top(input a, output z); wire u; assign z = u & a; endmodule\n',
      'f.tcl': `yosys logger ${expectation}\nyosys read_verilog d.v\nyosys hierarchy -top top\nyosys check\npause\nyosys opt_clean\n`,
    });
    const got = await runToEnd(box, ['f.tcl', ...QUIET], 20, DUMP);
    assert.equal([got.exitCode, got.stops], [exitCode, 1], got.stderr);
  }
});

check('stops in a file that yosys tcl runs, and replays one under a yosys script in its order', async () => {
  const files = {
    'f.tcl':
      'proc run {} {yosys tcl sub.tcl a b; puts "after $argv"}\nrun\nyosys script s.ys\nlist\nyosys select -assert-any last\n',
    'sub.tcl': 'yosys read_verilog tally.v\nputs "$argv0 $argc $argv"\n',
    's.ys': 'hierarchy -top tally; rename tally first; tcl rename.tcl\nrename second last\n',
    'rename.tcl': 'yosys rename first second\n',
  };
  const got = await runToEnd(withDesign(files), ['f.tcl', ...QUIET, '--break', 'sub.tcl:2', '--break', 'f.tcl:4']);
  assert.equal([got.exitCode, got.stops, got.stdout], [0, 2, await plain(withDesign(files), 'f.tcl')], got.stderr);
});

check('a mistyped command at the debugger, which ends yosys, leads back to the stop', async () => {
  const box = withDesign({ 'f.tcl': 'yosys read_verilog tally.v\nyosys select -assert-any tally\nputs done\n' });
  const { exitCode, stdout } = await converse(
    box,
    ['n', ['yosys nonesuch', /Returning to this stop/, 'Back at f.tcl:2'], 'c'],
    ['f.tcl', ...QUIET],
  );
  assert.equal([exitCode, stdout], [0, 'done\n']);
});

check('in a folder of any name the log goes on, and a host that would drop the design is refused', async () => {
  const box = withDesign({
    'f.tcl': `${ELABORATE}log before the stop\npause\nyosys select -assert-any tally\nlog after the stop\n`,
  });
  const options = { env: { TCLRUN_STORE: 'café [1]', TMPDIR: box.path('café [1]') } };
  assert.is((await box.tclrun(['f.tcl', '--host', 'yosys -q -l flow.log'], options)).exitCode, PAUSED);
  assert.match((await box.tclrun(['resume', '--host', 'tclsh'], options)).stderr, 'holds the state of yosys');
  assert.is((await box.tclrun(['resume'], options)).exitCode, 0);
  assert.match(box.read('flow.log'), /before the stop[^]*after the stop/);
});

check('a changed include file is not read again unasked', async () => {
  for (const reading of [
    'read_verilog -Iinc "top.v"',
    'verilog_defaults -add -I inc; read_verilog top.v',
    'read -incdir inc; read -sv top.v',
  ]) {
    const box = withDesign({
      'f.tcl': `yosys {${reading}}\npause\n`,
      'top.v': '`include "width.vh"\nmodule top(input [`W:0] a); endmodule\n',
      'inc/width.vh': '`define W 3\n',
    });
    assert.is((await box.tclrun(['f.tcl', ...QUIET])).exitCode, PAUSED);
    const refused = await box.write({ 'inc/width.vh': '`define W 7\n' }).tclrun(['resume']);
    assert.is(refused.exitCode, REFUSED, reading);
    assert.match(refused.stderr, 'inc/width.vh');
  }
});

check('a source that the script has deleted is named at the stop', async () => {
  const got = await withDesign({ 'f.tcl': 'yosys read_verilog tally.v\nfile delete tally.v\npause\n' }).tclrun([
    'f.tcl',
    ...QUIET,
  ]);
  assert.match(got.stderr, /Not carried over: the file \S*tally\.v/);
});

check('a SystemVerilog name that the dump lacks is an error, not a wrong netlist, until it is read again', async () => {
  for (const [declaration, name] of [
    ['package sizes; parameter W = 3; endpackage', 'sizes::W'],
    ['module other; endmodule /* wide */ localparam W = 3;', 'W'],
  ]) {
    const script = `yosys read_verilog -sv sizes.sv\n${ELABORATE}pause\nread_verilog -sv late.sv\n`;
    const box = withDesign({
      'sizes.sv': `${declaration}\n`,
      'late.sv': `module late(output [7:0] y); assign implicit = 1; assign y = ${name}; endmodule\n`,
      'f.tcl': script,
    });
    const got = await runToEnd(box, ['f.tcl', ...QUIET], 20, DUMP);
    assert.is(got.exitCode, 1);
    assert.match(got.stderr, new RegExp(`ERROR: .*${name}' is implicitly declared`));
    const mended = await box.write({ 'f.tcl': script.replace('late.sv', 'sizes.sv late.sv') }).tclrun(['resume']);
    assert.is(mended.exitCode, 0, mended.stderr);
  }
});

check('a yosys script that has changed since it ran is named', async () => {
  const box = withDesign({ 'f.tcl': 'yosys script read.ys\npause\n', 'read.ys': 'read_verilog tally.v\n' });
  assert.is((await box.tclrun(['f.tcl', ...QUIET])).exitCode, PAUSED);
  const resumed = await box.write({ 'read.ys': 'read_verilog -sv tally.v\n' }).tclrun(['resume']);
  assert.is(resumed.exitCode, 0, resumed.stderr);
  assert.match(resumed.stderr, 'read.ys has changed');
});

test.run();
