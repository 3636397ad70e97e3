// Opt-in: `npm run test:slurm`, as root, with Debian's slurm-wlm, munge and iproute2.
import { readdirSync, symlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { CLI, PROJECT, type Scratch, scratch, waitUntil } from '../support/index.js';

const PATIENCE = 180_000;
const FLOW = `
set step 1
set home [pwd]
set out [open steps.txt w]
checkpoint placed
for {set i 1} {![file exists enough]} {incr i} {
    exec sleep 0.2
    incr total $step
    if {$i == 1} {set step [expr {$step * 10}]}
    puts $out "$i $total"
    flush $out
    if {[file exists crash]} {file delete crash; exec sh -c {kill -KILL $(cut -d' ' -f4 /proc/$PPID/stat)}; after 60000}
    set restarts [expr {[info exists env(SLURM_RESTART_COUNT)] ? $env(SLURM_RESTART_COUNT) : 0}]
    exec hostname > $home/node.draft
    file rename -force $home/node.draft $home/node.$restarts
}
close $out
puts "done after [expr {$i - 1}]"
`;

/** A folder with the flow, from which jobs are submitted. */
class Cluster {
  readonly box: Scratch;

  constructor(script: string) {
    assert.ok(
      process.env.SLURM_CONF && process.ppid === 1,
      'This test runs only against its own cluster: npm run test:slurm',
    );
    this.box = scratch({ [script]: FLOW });
    symlinkSync(CLI, this.box.path('tclrun'));
  }

  async run(program: string, ...args: string[]) {
    const env = { PATH: `${this.box.folder}:${process.env.PATH}` };
    const { exitCode, stdout, stderr } = await this.box.run(program, args, { env });
    assert.is(exitCode, 0, stderr);
    return stdout.trim();
  }

  /** Waits until the flow in a folder works again after so many restarts, and returns the node that it is on. */
  async nodeOf(folder: string, restarts: number) {
    await waitUntil(() => this.box.exists(`${folder}/node.${restarts}`), `restart ${restarts} in ${folder}`, PATIENCE);
    return this.box.read(`${folder}/node.${restarts}`).trim();
  }

  async reaches(job: string, state: string) {
    const hasState = async () => (await this.run('scontrol', 'show', 'job', job)).includes(`JobState=${state}`);
    await waitUntil(async () => (await sleep(200), hasState()), `job ${job} to be ${state}`, PATIENCE);
  }

  /** Keeps new jobs from a node while the action runs. */
  async without<Result>(node: string, action: () => Promise<Result>) {
    await this.run('scontrol', 'update', `nodename=${node}`, 'state=drain', 'reason=test');
    return action().finally(() => this.run('scontrol', 'update', `nodename=${node}`, 'state=resume'));
  }

  /** The flow must have written each step once, whatever happened to it. */
  assertSteps(folder: string, log: string, step: number) {
    const steps = Array.from({ length: Number(/done after (\d+)/.exec(this.box.read(log))![1]) }, (_, index) => index);
    assert.is(this.box.read(`${folder}/steps.txt`), steps.map((i) => `${i + 1} ${step + 10 * step * i}\n`).join(''));
  }
}

test('a job survives preemption, the warning of the time limit, and SIGKILL, and changes nodes', async () => {
  const cluster = new Cluster('flow.tcl');
  const { box } = cluster;
  const job = await cluster.run(
    'sbatch',
    '--parsable',
    '--output=job.log',
    `${PROJECT}examples/resumable.sbatch`,
    'flow.tcl',
  );
  const first = await cluster.nodeOf('.', 0);
  await cluster.run(
    'sbatch',
    '--partition=high',
    `--nodelist=${first}`,
    '--exclusive',
    '--output=/dev/null',
    '--wrap=true',
  );
  const second = await cluster.nodeOf('.', 1);
  const third = await cluster.without(second, async () => {
    await cluster.run('scancel', '--batch', '--signal=USR2', job);
    return cluster.nodeOf('.', 2);
  });
  box.write({ crash: '' });
  await cluster.reaches(job, 'FAILED');
  const fourth = await cluster.without(third, async () => {
    await cluster.run('scontrol', 'requeue', job);
    return cluster.nodeOf('.', 3);
  });
  box.write({ enough: '' });
  await cluster.reaches(job, 'COMPLETED');

  assert.ok(second !== third && third !== fourth, [second, third, fourth].join());
  cluster.assertSteps('.', 'job.log', 1);
  assert.is(box.read('job.log').match(/Stopped by a signal/g)!.length, 2, box.read('job.log'));
  assert.equal(
    (await box.json(['status'])).runs.map((run) => run.status),
    ['finished'],
  );
});

test('a job array goes on from one checkpoint, and a task is requeued onto the other node', async () => {
  const cluster = new Cluster('placed/flow.tcl');
  const { box } = cluster;
  assert.is((await box.tclrun(['flow.tcl', '--to', 'placed'], { cwd: 'placed' })).exitCode, 0);
  const steps = [2, 3, 5];
  const sweep = [`${PROJECT}examples/sweep.sbatch`, 'placed', 'step', ...steps.map(String)];
  const job = await cluster.run('sbatch', '--parsable', '--array=0-2', '--output=task.%a.log', ...sweep);
  for (const task of [0, 1]) {
    await cluster.nodeOf(`placed.step.${task}`, 0);
    box.write({ [`placed.step.${task}/enough`]: '' });
    await cluster.reaches(`${job}_${task}`, 'COMPLETED');
  }
  const before = await cluster.nodeOf('placed.step.2', 0);
  const after = await cluster.without(before, async () => {
    await cluster.run('scancel', '--batch', '--signal=USR2', `${job}_2`);
    return cluster.nodeOf('placed.step.2', 1);
  });
  box.write({ 'placed.step.2/enough': '' });
  await cluster.reaches(`${job}_2`, 'COMPLETED');

  assert.is.not(after, before);
  steps.forEach((step, task) => cluster.assertSteps(`placed.step.${task}`, `task.${task}.log`, step));
  assert.equal(readdirSync(box.path('placed')).sort(), ['.tclrun', 'flow.tcl', 'steps.txt']);
  assert.is(box.read('placed/steps.txt'), '');
});

test.run();
