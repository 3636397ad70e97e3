import { Folder, type Row } from './measure.js';

/** A script that prints how long its last command takes. */
function timed(setUp: string, work: string): string {
  return `${setUp}\nset start [clock microseconds]\n${work}\nputs "ms [expr {([clock microseconds] - $start) / 1000.0}]"\n`;
}

const FIB = 'proc fib {n} {if {$n < 2} {return $n}; expr {[fib [expr {$n - 1}]] + [fib [expr {$n - 2}]]}}';
const NOTHING = 'proc nothing {x} {return $x}\nset items [lrepeat 200000 1]';
const EACH = `${NOTHING}
proc each {name items body} {upvar 1 $name item; foreach item $items {uplevel 1 $body}}
proc main {} {each item $::items {nothing $item}}`;

function against(name: string, script: string): Row {
  return {
    name,
    baseline: 'tclsh',
    files: () => ({ 'work.tcl': script }),
    measure: async (folder) => [
      Folder.figure(await folder.start('work.tcl'), 'ms'),
      Folder.figure(await folder.run('tclsh', 'work.tcl'), 'ms'),
    ],
  };
}

/** Scripts that do nothing but call, where what tclrun adds to a call shows most. */
export const callRows: Row[] = [
  {
    name: '150,000 calls under --profile',
    baseline: "tcllib's profiler",
    limit: 1,
    rounds: 3,
    files: () => ({
      'work.tcl': timed(FIB, 'fib 24'),
      'tcllib.tcl': timed(`package require profiler\nprofiler::init\n${FIB}`, 'fib 24'),
    }),
    measure: async (folder) => [
      Folder.figure(await folder.start('work.tcl', '--profile', 'work.cpuprofile'), 'ms'),
      Folder.figure(await folder.run('tclsh', 'tcllib.tcl'), 'ms'),
    ],
  },
  against('Calls of an empty proc from a top-level foreach', timed(NOTHING, 'foreach item $items {nothing $item}')),
  against('The same from a home-made loop, through uplevel', timed(EACH, 'main')),
  { ...against('The same in a script that has a marker', timed(`${EACH}\n# tclrun: checkpoint`, 'main')), rounds: 1 },
];
