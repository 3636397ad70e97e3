import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { type Files, PAUSED, REFUSED, runToEnd, twoAtATime } from '../support/index.js';
import { runCutByCut, withDesign } from './support.js';

const check = twoAtATime(test);
const STA = ['--host', 'sta'];
const LOAD =
  'read_liberty toy.lib\nread_verilog tally.netlist.v\nlink_design tally\ncreate_clock -name core -period 2 [get_ports clk]\n';

async function plain(script: string, files?: Files) {
  const box = withDesign(files);
  const { stdout } = await box
    .write({ [script]: box.read(script).replaceAll(/\bpause\b/g, 'list') })
    .run('sta', ['-no_init', '-no_splash', '-exit', script]);
  assert.not.match(stdout, 'Error');
  return { stdout, box };
}

async function assertResumesLikeSta(text: string, files: Files = {}) {
  const all = { ...files, 'f.tcl': LOAD + text };
  const got = await runToEnd(withDesign(all), ['f.tcl', ...STA]);
  assert.is(got.exitCode, 0, got.stderr);
  assert.ok(got.stops > 0);
  assert.not.match(got.stderr, 'Not carried over');
  assert.fixture(got.stdout, (await plain('f.tcl', all)).stdout);
}

const reports = (box: ReturnType<typeof withDesign>) => [box.read('out/paths.rpt'), box.read('out/tally.sdc')];

check('resumed at every cut, the flow gives the same reports and SDC', async () => {
  const [box, want] = [withDesign(), await plain('timing.tcl')];
  assert.is(await runCutByCut(box, 'timing.tcl', 'sta'), want.stdout);
  assert.equal(reports(box), reports(want.box));
});

check('stops inside a loop and a proc, saving at every safe point', async () => {
  const [box, want] = [withDesign(), await plain('timing.tcl')];
  const got = await runToEnd(box, [
    'timing.tcl',
    ...STA,
    '--autosave',
    '0',
    '--break',
    'timing.tcl:22',
    '--break',
    'record',
  ]);
  assert.equal([got.exitCode, got.stops, got.stdout], [0, 8, want.stdout], got.stderr);
  assert.equal(reports(box), reports(want.box));
});

check('finds objects of each kind again, wherever their handles are', () =>
  assertResumesLikeSta(`
    set cell [lindex [lsort -command {apply {{a b} {string compare [get_full_name $a] [get_full_name $b]}}} [all_registers -cells]] 0]
    set edge [lindex [get_timing_edges -of_objects $cell] 0 0]
    array set held [list pin [lindex [get_pins -of_objects $cell] 0] net [get_nets clk] clock [get_clocks core] lib [get_libs *]]
    set nested [dict create a [list [lindex [get_lib_cells */*] 0] [lindex [get_lib_pins toy/INV/*] 0]]]
    set large [lrepeat 2000 $cell]
    proc walk {ports} {foreach port $ports {pause; set_load 0.3 $port; puts [get_full_name $port]}}
    set_disable_timing $edge
    walk [get_ports {past[0] busy}]
    foreach key [lsort [array names held]] {puts [get_name $held($key)]}
    foreach each [concat [dict get $nested a] [lindex $large end]] {puts [get_full_name $each]}
    puts [$edge role]
    report_disabled_edges`),
);

check('keeps units, variables, netlist edits, and what sourced files and SDC did', () =>
  assertResumesLikeSta(
    `set_cmd_units -time ps
    set sta_crpr_enabled 0
    set sta_report_default_digits 4
    make_net extra
    set delay 123.456789
    read_sdc f.sdc
    set delay 0
    set_load 1 [get_ports nonesuch]
    proc include {} {source settings.tcl}
    include
    source more.tcl
    puts "$sta_crpr_enabled $from_file [get_name [get_nets extra]]"
    get_ports neither
    report_checks -from go`,
    {
      'f.sdc': 'set_input_delay -clock core $delay go\n',
      'settings.tcl': 'set from_file global\n',
      'more.tcl': 'set_clock_uncertainty 20 core\n# tclrun: pause\n',
    },
  ),
);

check('a handle that cannot be rebuilt is named, and never reaches the tool', async () => {
  const box = withDesign({
    'f.tcl': `${LOAD}set worst [lindex [find_timing_paths] 0]\npause\nputs alive\nget_property $worst slack\n`,
  });
  assert.match((await box.tclrun(['f.tcl', ...STA])).stderr, /Not carried over: the tool's handle in variable worst\./);
  const resumed = await box.tclrun(['resume']);
  assert.equal([resumed.exitCode, resumed.stdout], [1, 'alive\n']);
  assert.match(resumed.stderr, 'variable worst was lost');
});

check('a replay leaves an edited report alone, and refuses a changed netlist', async () => {
  const box = withDesign({ 'f.tcl': `${LOAD}report_checks > paths.rpt\npause\npause\nputs [llength [all_clocks]]\n` });
  await box.tclrun(['f.tcl', ...STA]);
  assert.is((await box.write({ 'paths.rpt': 'mine' }).tclrun(['resume'])).exitCode, PAUSED);
  const refused = await box.write({ 'tally.netlist.v': `${box.read('tally.netlist.v')}\n` }).tclrun(['resume']);
  assert.is(refused.exitCode, REFUSED);
  assert.match(refused.stderr, /tally\.netlist\.v.*changed.*--force/);
  assert.equal([(await box.tclrun(['resume', '--force'])).stdout, box.read('paths.rpt')], ['1\n', 'mine']);
});

for (const failing of ['link_design nonesuch', 'read_sdc bad.sdc', 'source bad.sdc > log', 'set_load 1']) {
  check(`${failing} stops the run, and a fix goes on from there`, async () => {
    const script = `${LOAD}${failing}\nputs "clocks [llength [all_clocks]]"\n`;
    const box = withDesign({ 'f.tcl': script, 'bad.sdc': 'create_clock -name other -period 1\nnonesuch\n' });
    const failed = await box.tclrun(['f.tcl', ...STA]);
    assert.is(failed.exitCode, 1);
    assert.not.match(failed.stdout, 'clocks');
    assert.is((await box.write({ 'f.tcl': script.replace(failing, 'list') }).tclrun(['resume'])).stdout, 'clocks 1\n');
  });
}

check('in a flow that is one main, a resume retries or skips the failed command and repeats no other', async () => {
  const script = `proc main {} {\n${LOAD}report_tns\nmake_net once\nset_load -bogus 1 busy\nreport_checks\n}\nmain\n`;
  for (const [flags, mended, oracle] of [
    [[], 'set_load 1 busy', 'set_load 1 busy'],
    [['--skip'], 'set_load -bogus 1 busy', 'list'],
  ] as const) {
    const having = (statement: string) => ({ 'f.tcl': script.replace('set_load -bogus 1 busy', statement) });
    const box = withDesign({ 'f.tcl': script });
    const failed = await box.tclrun(['f.tcl', ...STA]);
    assert.match(failed.stderr, /goes on at f\.tcl:8.*Only the statement that failed/);
    const resumed = await box.write(having(mended)).tclrun(['resume', ...flags]);
    assert.is(failed.stdout + resumed.stdout, (await plain('f.tcl', having(oracle))).stdout, resumed.stderr);
  }
});

check("a tool's failure is traced to the script's own command and line", async () => {
  const { stderr } = await withDesign({
    'f.tcl': `proc link {name} {\n  link_design $name\n}\nlink nonesuch\n`,
  }).tclrun(['f.tcl', ...STA]);
  assert.match(stderr, 'failed at f.tcl:2');
  assert.not.match(stderr, 'tclrun::');
});

check('a redirection is named as lost while it lasts', async () => {
  const box = withDesign({
    'f.tcl': 'sta::redirect_file_begin a.rpt\nsta::redirect_file_end\npause\nsta::redirect_file_begin b.rpt\npause\n',
  });
  assert.not.match((await box.tclrun(['f.tcl', '--host', 'sta'])).stderr, 'Not carried over');
  assert.match((await box.tclrun(['resume'])).stderr, 'Not carried over: the redirection of reports');
});

check('source -echo -verbose in a proc stops at breakpoints, and prints what OpenSTA does', async () => {
  const files = {
    'f.tcl': `${LOAD}proc step {name} {source -echo -verbose $name.tcl; puts "$name $::load"}\nstep loads\n`,
    'loads.tcl':
      '# Loads\nset port go; set load 0.25\n\nforeach n {1 2} {\n  set_load $load $port\n}\nreport_tns\n# End\n',
  };
  const breaks = ['--break', 'loads.tcl:5', '--break', 'loads.tcl:7'];
  const got = await runToEnd(withDesign(files), ['f.tcl', ...STA, ...breaks]);
  assert.equal([got.exitCode, got.stops], [0, 3], got.stderr);
  assert.fixture(got.stdout, (await plain('f.tcl', files)).stdout);
});

check('the log of log_begin goes on, and errors pass once the script asks for that', async () => {
  const script = `${LOAD}log_begin s.log\nputs café\nset sta_continue_on_error 1\npause\nset_load 1; puts no\nreport_tns\nlog_end\n`;
  const [box, want] = [withDesign({ 'f.tcl': script }), withDesign({ 'f.tcl': script.replace('pause', 'list') })];
  const got = await runToEnd(box, ['f.tcl', ...STA]);
  const { stdout } = await want.run('sta', ['-no_init', '-no_splash', '-exit', 'f.tcl']);
  assert.match(want.read('s.log'), /café\nError: f.tcl, 9 .*\ntns/);
  assert.equal([got.exitCode, got.stdout, box.read('s.log')], [0, stdout, want.read('s.log')], got.stderr);
  assert.not.match(got.stderr, 'Not carried over');
});

check('a long run of quick commands is replayed, with internal ones that the script or an SDC file calls', () =>
  assertResumesLikeSta(
    `proc load_all {} {for {set n 0} {$n < 300} {incr n} {set_load [expr {$n / 1000.0}] [get_ports busy]}}
    load_all
    set pin [lindex [get_pins */D] 0]
    read_sdc f.sdc
    sta::set_input_slew_cmd [get_ports go] rise_fall all 1e-10
    make_net extra; delete_net [get_nets extra]
    pause
    puts [get_full_name $pin]
    write_sdc -no_timestamp out.sdc; puts [exec cat out.sdc]`,
    { 'f.sdc': 'load_all\nsta::set_port_pin_cap [get_ports go] rise_fall all 2e-13\n' },
  ),
);

check('names a command that the profile does not know, but not one that a report calls', async () => {
  const box = withDesign({ 'f.tcl': `${LOAD}report_checks\nreport_power\npause\nsta::delete_verilog_reader\npause\n` });
  assert.not.match((await box.tclrun(['f.tcl', ...STA])).stderr, 'Not carried over');
  assert.match((await box.tclrun(['resume'])).stderr, 'Not carried over: the effect of sta::delete_verilog_reader.');
});

test.run();
