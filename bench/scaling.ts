import type { Folder, Row, Sample } from './measure.js';
import { generatedProcs, testSuite } from './programs.js';
import { constraints } from './running.js';
import { filling } from './saving.js';

async function stopAndResume(folder: Folder, script: string): Promise<Sample> {
  const first = await folder.start(script);
  const second = await folder.resume();
  return { value: first.value + second.value, megabytes: Math.max(first.megabytes!, second.megabytes!) };
}

/** A run that pauses once and is resumed, at a usual size and at ten times that. */
function tenfold(what: string, size: number, script: (size: number) => string): Row {
  return {
    name: `Ten times the ${what}`,
    baseline: size.toLocaleString('en'),
    limit: 12,
    megabyteLimit: (usual) => usual * 12,
    rounds: 3,
    files: () => ({ 'usual.tcl': script(size), 'large.tcl': script(size * 10) }),
    measure: async (folder) => [await stopAndResume(folder, 'large.tcl'), await stopAndResume(folder, 'usual.tcl')],
  };
}

export const scalingRows: Row[] = [
  tenfold('commands', 1000, (size) => `${constraints(size)}pause\n`),
  tenfold('procs', 5000, (size) => `${generatedProcs(size)}pause\n`),
  tenfold('tests', 200, (size) => `${testSuite(size)}pause\n`),
  tenfold('state', 50_000, (size) => `${filling(size)}fill\npause\n`),
  tenfold('checkpoints', 100, (size) => `for {set i 0} {$i < ${size}} {incr i} checkpoint\npause\n`),
  tenfold(
    'stack depth',
    90,
    (size) => `proc sum {n} {if {$n == 0} {pause; return 0}; expr {$n + [sum [expr {$n - 1}]]}}\nsum ${size}\n`,
  ),
];
