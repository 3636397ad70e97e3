import { offer } from '../src/cli/offers.js';
import { Refusal } from '../src/refusal.js';
import type { Store } from './api.js';
import { type Blobs, blobsOf } from './blobs.js';
import type { Checkpoint, RecordFile } from './format.js';
import type { Entry, History } from './history.js';

const LISTED = 10;

function findEntry(entries: Entry[], history: History, at: string): Entry | undefined {
  return (
    entries.find((entry) => String(entry.id) === at) ?? entries.findLast((entry) => history.read(entry)?.label === at)
  );
}

function unknown(run: string, entries: Entry[], history: History, at: string): Refusal {
  const names = entries.slice(-LISTED).map((entry) => {
    const label = history.read(entry)?.label;
    return label ? `${entry.id} (${label})` : entry.id;
  });
  const known =
    names.length === 0
      ? 'It has none.'
      : `${entries.length > LISTED ? 'Its newest are' : 'It has'} ${names.join(', ')}.`;
  return new Refusal(`Run ${run} has no checkpoint ${at}. ${known}`);
}

function readWhole(history: History, blobs: Blobs, entry: Entry | undefined): Checkpoint | undefined {
  const checkpoint = entry && history.read(entry);
  return checkpoint && [...blobsOf(checkpoint)].every((id) => blobs.isWhole(id)) ? checkpoint : undefined;
}

export function newestWhole(history: History, blobs: Blobs, before = Infinity): Checkpoint | undefined {
  const found = history.entries().findLast((entry) => entry.id < before && readWhole(history, blobs, entry));
  return found && history.read(found);
}

/** The checkpoint with an id or label, else the newest. Damage is refused, never passed over. */
export function selectCheckpoint(
  store: Store,
  { run, newest }: RecordFile,
  history: History,
  blobs: Blobs,
  at?: string,
): Checkpoint | undefined {
  const entries = history.entries();
  const wanted = at === undefined ? Math.max(newest, entries.at(-1)?.id ?? 0) : findEntry(entries, history, at)?.id;
  if (wanted === undefined) throw unknown(run.id, entries, history, at ?? '');
  if (wanted === 0) return undefined;

  const found = readWhole(
    history,
    blobs,
    entries.find((entry) => entry.id === wanted),
  );
  if (found) return found;

  const earlier = newestWhole(history, blobs, wanted);
  const remedy = earlier
    ? `The newest whole one before it: ${offer(['resume', run.id], store)} --at ${earlier.id}`
    : 'None before it is whole, so start a new run.';
  throw new Refusal(
    `Checkpoint ${wanted} of run ${run.id} is damaged: a file of it fails its checksum or is malformed. ${remedy}`,
    { code: 'STORE_DAMAGED' },
  );
}
