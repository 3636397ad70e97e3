import { Folder, less, type Row } from './measure.js';

const TIMED = 'proc timed {name script} {puts "$name [expr {[lindex [time {uplevel 1 $script}] 0] / 1000.0}]"}';

export function filling(count: number): string {
  return `proc fill {} {for {set i 0} {$i < ${count}} {incr i} {set ::slack(u$i/D) [expr {$i * 0.001}]}}\n`;
}

// The saves are inside one command, so that no snapshot before them has done a part of their work.
const SAVES = `${filling(1_000_000)}
# Not du: after a fork, each page that the save touches would fault.
proc kilobytes {{path .tclrun}} {
    set total [expr {[file size $path] / 1000.0}]
    foreach child [glob -nocomplain -directory $path *] {set total [expr {$total + [kilobytes $child]}]}
    return $total
}
proc save {name} {
    set before [kilobytes]
    set start [clock microseconds]
    checkpoint
    puts "$name [expr {([clock microseconds] - $start) / 1000.0}]"
    puts "$name-size [expr {[kilobytes] - $before}]"
}
proc main {} {fill; save first; incr ::small; save second; pause}
main`;

const files = (): Record<string, string> => ({
  'saves.tcl': SAVES,
  'empty.tcl': 'pause\n',
  'dump.tcl': `${filling(1_000_000)}${TIMED}\nfill\ntimed ms {set f [open dump w]; puts $f [array get slack]; close $f}`,
  'load.tcl': `${TIMED}\ntimed ms {set f [open dump]; array set slack [read $f]; close $f}`,
});

async function secondSave(folder: Folder, suffix: string): ReturnType<Row['measure']> {
  const run = await folder.start('saves.tcl', '--autosave', 'off');
  return [Folder.figure(run, `second${suffix}`), Folder.figure(run, `first${suffix}`)];
}

function longRun(turns: number): string {
  return `proc step {i} {set ::latest $i; if {$i % 1000 == 0} {checkpoint}}\nfor {set i 0} {$i < ${turns}} {incr i} {step $i}\npause\n`;
}

export const savingRows: Row[] = [
  {
    name: 'First save of an array of a million',
    baseline: 'array get and puts',
    limit: 1.5,
    files,
    measure: async (folder) => [
      Folder.figure(await folder.start('saves.tcl', '--autosave', 'off'), 'first'),
      Folder.figure(await folder.run('tclsh', 'dump.tcl'), 'ms'),
    ],
  },
  {
    name: 'Its restore, less start-up',
    baseline: 'read and array set',
    limit: 1.5,
    files,
    async measure(folder) {
      await folder.run('tclsh', 'dump.tcl');
      await folder.start('empty.tcl');
      const startUp = await folder.resume();
      await folder.start('saves.tcl', '--autosave', 'off');
      return [less(await folder.resume(), startUp), Folder.figure(await folder.run('tclsh', 'load.tcl'), 'ms')];
    },
  },
  {
    name: 'Saving again after one small change: time',
    baseline: 'the first save',
    limit: 0.1,
    rounds: 3,
    files,
    measure: (folder) => secondSave(folder, ''),
  },
  {
    name: 'Saving again after one small change: bytes',
    baseline: 'the first save',
    unit: 'kB',
    limit: 0.01,
    rounds: 1,
    files,
    measure: (folder) => secondSave(folder, '-size'),
  },
  {
    name: 'Resuming after a million turns and 1,000 checkpoints',
    baseline: 'after 1,000 turns',
    limit: 1.2,
    files: () => ({ 'late.tcl': longRun(1_000_000), 'early.tcl': longRun(1000) }),
    async measure(folder) {
      await folder.start('late.tcl');
      const late = await folder.resume();
      await folder.start('early.tcl');
      return [late, await folder.resume()];
    },
  },
];
