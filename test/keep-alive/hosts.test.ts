import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { scratch, twoAtATime } from '../support/index.js';
import { edit } from './kept.js';

const test = suite('kept tools');
const check = twoAtATime(test);
const DESIGN = { 'top.v': 'module top(a, y); input a; output y; endmodule\n', 'empty.lib': 'library (empty) {}\n' };

/** The tool must be the same process after an edit, and end as it should. */
async function keptOver(host, before, after) {
  const box = scratch({ ...DESIGN, 'main.tcl': `set first [pid]\n${before}\npause\nputs old\n${after}` });
  await box.tclrun(['main.tcl', '--keep-alive', '--host', host]);
  edit(box, 'puts old', 'puts "same: [expr {[pid] == $first}]"');
  const { exitCode, stdout, stderr } = await box.tclrun(['resume']);
  assert.is(exitCode, 0, stderr);
  assert.match(stdout, 'same: 1');
  assert.is((await box.json(['status'])).runs[0].status, 'finished');
  return stdout;
}

check('yosys keeps its design', async () =>
  assert.match(
    await keptOver('yosys', 'yosys read_verilog -noblackbox top.v', 'yosys write_verilog'),
    'module top(a, y)',
  ),
);

check('OpenSTA keeps its handles', async () => {
  const load = 'read_liberty empty.lib\nread_verilog top.v\nlink_design top\nset port [get_ports a]';
  assert.match(await keptOver('sta', load, 'puts "port [get_full_name $port]"'), 'port a');
});

test.run();
