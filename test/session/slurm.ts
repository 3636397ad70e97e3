// Opt-in: `npm run test:slurm`, as root, with Debian's slurm-wlm, munge and iproute2.
import { symlinkSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { CLI, PROJECT, scratch, waitUntil } from '../support/index.js';

const PATIENCE = 120_000;
const FLOW = `
set out [open steps.txt w]
for {set i 1} {![file exists enough]} {incr i} {
    exec sleep 0.2
    incr total $i
    puts $out "$i $total"
    flush $out
    if {[file exists crash]} {file delete crash; exec sh -c {kill -KILL $(cut -d' ' -f4 /proc/$PPID/stat)}; after 60000}
    close [open started.$env(SLURM_JOB_ID).[expr {[info exists env(SLURM_RESTART_COUNT)] ? $env(SLURM_RESTART_COUNT) : 0}] w]
}
close $out
puts "done after [expr {$i - 1}]"
`;

test('the sbatch example survives preemption, the warning of the time limit, and SIGKILL', async () => {
  assert.ok(
    process.env.SLURM_CONF && process.ppid === 1,
    'This test runs only against its own cluster: npm run test:slurm',
  );
  const box = scratch({ 'flow.tcl': FLOW });
  symlinkSync(CLI, box.path('tclrun'));
  const slurm = async (program: string, ...args: string[]) => {
    const { exitCode, stdout, stderr } = await box.run(program, args, {
      env: { PATH: `${box.folder}:${process.env.PATH}` },
    });
    assert.is(exitCode, 0, stderr);
    return stdout.trim();
  };
  const job = await slurm(
    'sbatch',
    '--parsable',
    '--output=job.log',
    `${PROJECT}examples/resumable.sbatch`,
    'flow.tcl',
  );
  const started = (restarts: number) =>
    waitUntil(() => box.exists(`started.${job}.${restarts}`), `restart ${restarts}`, PATIENCE);

  await started(0);
  await slurm('sbatch', '--partition=high', '--exclusive', '--output=/dev/null', '--wrap=true');
  await started(1);
  await slurm('scancel', '--batch', '--signal=USR2', job);
  await started(2);
  box.write({ crash: '' });
  await waitUntil(
    async () => (await slurm('scontrol', 'show', 'job', job)).includes('JobState=FAILED'),
    'the job to die',
    PATIENCE,
  );
  await slurm('scontrol', 'requeue', job);
  await started(3);
  box.write({ enough: '' });
  await waitUntil(
    async () => (await slurm('scontrol', 'show', 'job', job)).includes('JobState=COMPLETED'),
    'the job to end',
    PATIENCE,
  );

  const log = box.read('job.log');
  const steps = Array.from({ length: Number(/done after (\d+)/.exec(log)![1]) }, (_, index) => index + 1);
  assert.is(box.read('steps.txt'), steps.map((i) => `${i} ${(i * (i + 1)) / 2}\n`).join(''));
  assert.is(log.match(/Stopped by a signal/g)!.length, 2, log);
  assert.equal(
    (await box.json(['status'])).runs.map((run) => run.status),
    ['finished'],
  );
});

test.run();
