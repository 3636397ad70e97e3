import { readFileSync } from 'node:fs';
import type { Folder, Row, Sample } from './measure.js';

const STA = ['sta', '-no_init', '-no_splash', '-exit'];
const IN_STA = ['--host', 'sta'];

/** Each turn has a query, two constraints and a report. `middle` runs once, halfway. */
function flow(middle: string): string {
  return `read_liberty toy.lib
read_verilog tally.netlist.v
link_design tally
create_clock -name core -period 2 [get_ports clk]
proc constrain {turns} {
    for {set turn 0} {$turn < $turns} {incr turn} {
        if {$turn == $turns / 2} {${middle}}
        set port [get_ports busy]
        set_load [expr {$turn * 1e-6}] $port
        set_output_delay -clock core [expr {$turn * 1e-5}] $port
        set name [get_full_name $port]
    }
}
constrain 25000
report_checks -to busy
`;
}

function files(): Record<string, string> {
  const read = (name: string): string => readFileSync(new URL(`../test/hosts/design/${name}`, import.meta.url), 'utf8');
  return {
    'toy.lib': read('toy.lib'),
    'tally.netlist.v': read('tally.netlist.v'),
    'flow.tcl': flow(''),
    'paused.tcl': flow('pause'),
    'one.tcl': 'puts hello\n',
  };
}

function both(first: Sample, second: Sample): Sample {
  return { value: first.value + second.value, megabytes: Math.max(first.megabytes ?? 0, second.megabytes ?? 0) };
}

const oneStart = (folder: Folder): Promise<Sample> => folder.start('one.tcl', ...IN_STA);

function assertSame(ours: string, wanted: string): void {
  if (ours !== wanted) throw new Error(`The reports differ:\n${ours}\n${wanted}`);
}

/** Scripts that spend their time in the commands of a real tool. */
export const toolRows: Row[] = [
  {
    name: '100,000 quick OpenSTA commands in a proc',
    baseline: 'sta and one start',
    limit: 1.5,
    files,
    measure: async (folder) => {
      const [ours, plain] = [await folder.start('flow.tcl', ...IN_STA), await folder.run(...STA, 'flow.tcl')];
      assertSame(ours.output, plain.output);
      return [ours, both(plain, await oneStart(folder))];
    },
  },
  {
    name: 'A stop halfway through those OpenSTA commands, and a resume',
    baseline: 'no stop, and one start',
    limit: 1.5,
    files,
    measure: async (folder) => {
      const [stopped, resumed] = [await folder.start('paused.tcl', ...IN_STA), await folder.resume()];
      const whole = await folder.start('flow.tcl', ...IN_STA);
      assertSame(resumed.output, whole.output);
      return [both(stopped, resumed), both(whole, await oneStart(folder))];
    },
  },
];
