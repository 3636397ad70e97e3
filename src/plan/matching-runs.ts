import { dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { findRun, findRuns, type StoredRun } from '../../checkpoints/index.js';
import type { RunRequest } from './request.js';

/**
 * Jobs often share one script and have a folder each. Such a job must not take the run of the folder above for its
 * own. Someone who has only gone down into the script's folder does mean that run.
 */
function belongsToFolderAbove({ store, record }: StoredRun): boolean {
  const [here, home] = [`${process.cwd()}/`, `${dirname(store.folder)}/`];
  return (
    here !== home && here.startsWith(home) && `${dirname(record.script)}/` !== home && !record.script.startsWith(here)
  );
}

/** The runs that `--resume` takes for the same as the request: those of its script and arguments, newest first. */
export function matchingRuns({ store: named, script, args }: RunRequest): StoredRun[] {
  // `findRun` refuses a damaged record, which must not pass for no run at all.
  findRun({ named }, script, { unfinished: true });
  return findRuns({ named }, script).filter(
    (run) => isDeepStrictEqual(run.record.args, args) && (Boolean(named) || !belongsToFolderAbove(run)),
  );
}
