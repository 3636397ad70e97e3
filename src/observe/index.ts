import type { StoredRun } from '../../checkpoints/api.js';
import type { Extension } from '../session/extension.js';
import { observeFlags, type ObserveFlags } from './flags.js';

/** The extensions for a run's kept flags and these. A run without any loads nothing more. */
export async function observersFor(run: StoredRun, flags: ObserveFlags): Promise<Extension[]> {
  if (!run.record.observing && Object.keys(observeFlags).every((name) => !flags[name as keyof ObserveFlags])) return [];
  return [new (await import('./observer.js')).Observer(flags)];
}
