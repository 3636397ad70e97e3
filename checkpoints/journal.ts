import { join } from 'node:path';
import { array, type GenericSchema } from 'valibot';
import type { StoredRun } from './api.js';
import { readSealed, seal, writeWhole } from './disk.js';
import { type Journal, JournalSchema, type ProfileNode, ProfileNodeSchema } from './format.js';

/** The files that record what was observed of a run. */
interface Notes {
  journal: Journal;
  profile: ProfileNode[];
}

const SCHEMAS: { [Name in keyof Notes]: GenericSchema<Notes[Name]> } = {
  journal: JournalSchema,
  profile: array(ProfileNodeSchema),
};

/** Undefined when the file is missing or damaged, as no resume depends on it. */
export function readNotes<Name extends keyof Notes>(run: StoredRun, name: Name): Notes[Name] | undefined {
  return readSealed(join(run.folder, `${name}.json`), SCHEMAS[name]);
}

export function writeNotes<Name extends keyof Notes>(run: StoredRun, name: Name, notes: Notes[Name]): void {
  try {
    writeWhole(join(run.folder, `${name}.json`), seal(notes), false);
  } catch {
    // A full disk must not end the run over a note.
  }
}

export function readJournal(run: StoredRun): Journal {
  return readNotes(run, 'journal') ?? { log: [], spans: [] };
}
