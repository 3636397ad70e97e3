import { readFileSync } from 'node:fs';
import { parseScript } from '../src/tcl/parse.js';
import { Folder, less, type Row } from './measure.js';

const CPU = readFileSync(new URL('cpu.tcl', import.meta.url), 'utf8');
const UNREACHED_LINE = CPU.split('\n').findIndex((line) => line.includes('unreachable')) + 1;
const cpuFiles = (): Record<string, string> => ({
  'cpu.tcl': CPU,
  'one.tcl': 'puts hello\n',
  'break.txt': `b cpu.tcl:${UNREACHED_LINE}\nc\n`,
  'go.txt': 'c\n',
});

export function constraints(count: number): string {
  const header = 'proc get_pins {name} {return $name}\nproc set_load {value pins} {incr ::loads}\n';
  return (
    header +
    Array.from({ length: count }, (_, index) => `set_load 0.0${index % 90} [get_pins {u${index}/D[1]}]\n`).join('')
  );
}

const LONG_COMMAND = `set table {\n${'    {u1/D[0] 0.25 rise}\n'.repeat(50_000)}}\n`;
const APPEND_LINES = `set f [open long.tcl]; set lines [split [read $f] \\n]
puts "ms [expr {[lindex [time {foreach line $lines {append command $line \\n; if {[info complete $command]} {set command {}}}}] 0] / 1000.0}]"`;

async function plainWork(folder: Folder): ReturnType<Folder['run']> {
  const whole = await folder.run('tclsh', 'cpu.tcl');
  return { ...whole, ...less(whole, await folder.run('tclsh', 'one.tcl')) };
}

export const runningRows: Row[] = [
  {
    name: 'A one-line script',
    baseline: "node -e ''",
    limit: 3,
    rounds: 41,
    files: cpuFiles,
    measure: async (folder) => [await folder.start('one.tcl'), await folder.run(process.execPath, '-e', '')],
  },
  {
    name: 'CPU-bound procs and loops, less start-up',
    baseline: 'tclsh',
    limit: 1.15,
    rounds: 15,
    files: cpuFiles,
    measure: async (folder) => [
      less(await folder.start('cpu.tcl'), await folder.start('one.tcl')),
      await plainWork(folder),
    ],
  },
  {
    name: 'The same under debug, with a breakpoint never hit',
    baseline: 'tclsh',
    limit: 1.25,
    rounds: 15,
    files: cpuFiles,
    async measure(folder) {
      const whole = await folder.start('debug', 'cpu.tcl', '--commands', 'break.txt');
      return [less(whole, await folder.start('debug', 'one.tcl', '--commands', 'go.txt')), await plainWork(folder)];
    },
  },
  {
    name: 'A constraints file of a million commands, 40 MB',
    baseline: 'tclsh',
    limit: 3,
    megabyteLimit: () => 600,
    rounds: 5,
    files: () => ({ 'constraints.tcl': constraints(1_000_000) }),
    measure: async (folder) => [await folder.start('constraints.tcl'), await folder.run('tclsh', 'constraints.tcl')],
  },
  {
    name: 'Splitting one 50,000-line command',
    baseline: 'lines until info complete',
    limit: 1 / 20,
    rounds: 1,
    files: () => ({ 'long.tcl': LONG_COMMAND, 'append.tcl': APPEND_LINES }),
    async measure(folder) {
      const start = performance.now();
      parseScript(readFileSync(`${folder.path}/long.tcl`, 'utf8'));
      return [{ value: performance.now() - start }, Folder.figure(await folder.run('tclsh', 'append.tcl'), 'ms')];
    },
  },
];
