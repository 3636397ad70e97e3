// The asking side of `tclrun stop`.
import { setTimeout as sleep } from 'node:timers/promises';
import { findRuns, requireRun, type StoredRun, type StoreOptions } from '../../checkpoints/index.js';
import { StopRequestFiles } from '../../checkpoints/stop-request.js';
import { describePosition, describeRun } from '../inspect/runs.js';
import { resumeCommand } from '../plan/messages.js';
import { Refusal } from '../refusal.js';
import type { Reporter } from '../reporter.js';
import { offer } from './offers.js';

const POLL_MS = 100;
/** After this long, a wait without a word would look like a hang. */
const PATIENCE_MS = 3000;
/** A run that passes from one process to another, as under --keep-alive, looks dead for a moment. */
const HANDOVER_MS = 1000;

/** The one live run that is meant. Stopping the wrong one would cost it its sockets and pipes, so none is guessed. */
export function requireLiveRun(options: StoreOptions, target: string | undefined): StoredRun {
  const [run, ...others] = findRuns(options, target).filter((each) => each.isLive());
  if (run && others.length === 0) return run;
  if (run) {
    const choices = [run, ...others].map(
      ({ record, store }) => `  ${describeRun(record)}: ${offer(['stop', record.id], store)}`,
    );
    throw new Refusal([`${choices.length} runs are live. Name the one to stop:`, ...choices].join('\n'));
  }
  const { record } = requireRun(options, target);
  throw new Refusal(
    target === record.id
      ? `Run ${describeRun(record)} is not running, so there is nothing to stop.`
      : `No run is live, so there is nothing to stop. The newest is ${describeRun(record)}.`,
  );
}

function reread({ store, record: { id } }: StoredRun): StoredRun {
  const run = store.run(id);
  if (!run) throw new Refusal(`Run ${id} ended before it could stop, and is no longer in the store.`);
  return run;
}

async function hasEnded(run: StoredRun): Promise<boolean> {
  if (run.isLive()) return false;
  if (reread(run).record.status === 'interrupted') await sleep(HANDOVER_MS);
  return !run.isLive();
}

/** Tells how the run's process ended, and gives the exit code. */
function reportEnd(run: StoredRun, reporter: Reporter): number {
  const { id, status, position } = run.record;
  const goOn = `Go on with: ${resumeCommand(run)}`;
  if (status === 'paused') reporter.note(`Run ${id} is saved and stopped at ${describePosition(position)}. ${goOn}`);
  else if (status === 'finished') reporter.note(`Run ${id} finished before it could stop.`);
  else if (status === 'failed')
    reporter.error(`Run ${id} failed before it could stop. See why with: ${offer(['show', id], run.store)}`);
  else throw new Refusal(`Run ${id} died before its stop was saved. Earlier checkpoints are safe. ${goOn}`);
  return status === 'failed' ? 1 : 0;
}

/** Asks a run to stop, and waits until its process has let go of it, or only until it has heard. Gives the exit code. */
export async function stopRun(run: StoredRun, waits: boolean, reporter: Reporter): Promise<number> {
  const { id } = run.record;
  const files = new StopRequestFiles(run);
  const start = performance.now();
  let explained: string | undefined;
  do {
    const state = files.state();
    if (state === 'none') files.ask();
    else if (state === 'heard' && !waits) {
      reporter.note(`Run ${id} will stop at its next safe point.`);
      return 0;
    } else if (state !== explained && performance.now() - start > PATIENCE_MS) {
      explained = state;
      reporter.note(
        state === 'heard'
          ? `Run ${id} stops when its running command ends. It does so even if you end this wait with Ctrl-C.`
          : `Run ${id} has not answered yet. Its process may be suspended, or its node may be down.`,
      );
    }
    await sleep(POLL_MS);
  } while (!(await hasEnded(run)));
  files.clear();
  return reportEnd(reread(run), reporter);
}
