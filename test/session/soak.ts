import { setTimeout as sleep } from 'node:timers/promises';
import * as assert from 'uvu/assert';
import { type Background, type Scratch, scratch, forThisTcl } from '../support/index.js';

const FLAGS = ['soak.tcl', '--resume', '--autosave', '0'];

/** Every step changes a variable, an array, an object, the random sequence and an open file, so none can be lost or repeated unseen. */
const FILES = {
  'soak.tcl': forThisTcl(`
expr {srand(7)}
set out [open steps.txt w]
proc tally {add n} {incr ::sum $n}
[oo::class create Tally {variable sum; method add {n} {incr sum $n}}] create counter ;# Needs: TclOO
proc tally args {counter {*}$args} ;# Needs: TclOO
set history {}
proc step {name} {
    set n [expr {int(rand() * 1000)}]
    incr ::counts([expr {$n % 7}])
    append ::history [string repeat "$name " 400]
    puts $::out "$name $n [tally add $n]"
    if {$n % 2} {flush $::out}
}
proc main {} {
    foreach round {a b c} {
        step $round
        source stage.tcl
    }
    for {set i 0} {$i < 12} {incr i} {step $i}
    close $::out
    set final [open final.txt w]
    puts $final [list [array get ::counts] [string map {{ } {}} $::history] [tally add 0] [expr {rand()}]]
    close $final
}
main
`),
  'stage.tcl': 'step "$round first"\nforeach j {1 2} {step $round$j}\nstep "$round last"\n',
};

function randomNumbers(seed: number) {
  let state = (Math.abs(seed) % 2147483646) + 1;
  const next = () => (state = (state * 48271) % 2147483647) / 2147483647;
  next();
  return next;
}

/** Returns whether the kill came while the process still ran. */
async function killAfter(running: Background, milliseconds: number, wholeGroup: boolean) {
  await Promise.race([sleep(milliseconds), running.ended]);
  if (wholeGroup) running.killGroup('SIGKILL');
  else running.kill('SIGKILL');
  const { signal, exitCode, stderr } = await running.ended;
  assert.ok(signal === 'SIGKILL' || exitCode === 0, `exit ${exitCode}\n${stderr}`);
  return signal === 'SIGKILL';
}

async function finish(box: Scratch) {
  const { exitCode, stderr } = await box.tclrun(FLAGS, { env: { TMPDIR: scratch().folder } });
  assert.is(exitCode, 0, stderr);
  return stderr;
}

/** Kills runs at random instants, some again while they resume, and compares the files of each with tclsh's. */
export async function soak({
  kills,
  seed,
  onRun,
}: {
  kills: number;
  seed: number;
  onRun?: (killsSoFar: number) => void;
}) {
  const random = randomNumbers(seed);
  const box = scratch(FILES);
  const env = { TMPDIR: scratch().folder };
  await box.tclsh(['soak.tcl']);
  const want = box.contents();
  const start = performance.now();
  await finish(box.empty().write(FILES));
  const duration = performance.now() - start;
  const counts = { kills: 0, runs: 0, fromCheckpoint: 0, withCut: 0 };
  while (counts.kills < kills) {
    box.empty().write(FILES);
    const before = counts.kills;
    do {
      if (!(await killAfter(box.start(FLAGS, { env }), random() * duration, random() < 0.5))) break;
    } while (++counts.kills < kills && random() < 0.3);
    if (counts.kills === before) continue;
    const said = await finish(box);
    assert.equal(box.contents(), want, `wrong files after kill ${counts.kills} of seed ${seed}\n${said}`);
    counts.runs++;
    counts.fromCheckpoint += Number(/Going on (?!.*no checkpoint)/.test(said));
    counts.withCut += Number(said.includes('Cut '));
    onRun?.(counts.kills);
  }
  return counts;
}
