// Names the files and programs that a script had used by a checkpoint, and that are no longer the same.
import { is } from 'valibot';
import { type Checkpoint, type Inputs, InputsSchema } from '../../checkpoints/format.js';
import type { StoredRun } from '../../checkpoints/index.js';
import { shortPath } from '../cli/shell-words.js';
import { SavedState } from '../inspect/saved-state.js';
import { Refusal } from '../refusal.js';
import { parseDict, parseList } from '../tcl/list.js';
import { listNames } from './environment.js';
import { changedAnswers, changedTargets } from './file-queries.js';
import { hasVersion, programFile, statsOfFile } from './file-versions.js';
import { globMatches, without } from './glob-matches.js';
import { resumeCommand, startCommand } from './messages.js';

/** Undefined for a checkpoint of a release that did not note them. */
export function inputsAt(run: StoredRun, { inputs }: Checkpoint): Inputs | undefined {
  const data: unknown = inputs && JSON.parse(run.read(inputs).toString());
  return is(InputsSchema, data) ? data : undefined;
}

/** For each of the paths, the newest earlier checkpoint at which the script had not read it yet. */
function checkpointsBefore(run: StoredRun, { id }: Checkpoint, paths: string[]): Map<string, Checkpoint> {
  const found = new Map<string, Checkpoint>();
  // A checkpoint with the same inputs as a newer one has nothing more to offer.
  const seen = new Set<string | undefined>();
  for (const earlier of run.checkpoints().reverse()) {
    if (earlier.id >= id || seen.has(earlier.inputs)) continue;
    seen.add(earlier.inputs);
    try {
      const files = inputsAt(run, earlier)?.files;
      for (const path of paths) if (files && !(path in files) && !found.has(path)) found.set(path, earlier);
    } catch (error) {
      // A damaged one is not worth offering.
      if (!(error instanceof Refusal)) throw error;
    }
  }
  return found;
}

function changedFiles(run: StoredRun, checkpoint: Checkpoint, { files, isCutShort }: Inputs): string[] {
  const changed = Object.entries(files).flatMap(([path, version]) => (hasVersion(path, version) ? [] : path));
  const before = changed.length > 0 ? checkpointsBefore(run, checkpoint, changed) : undefined;
  const byRemedy = new Map<string, string[]>();
  for (const path of changed) {
    const earlier = before?.get(path);
    const remedy = earlier ? `${resumeCommand(run)} --at ${earlier.id}` : startCommand(run);
    const names = byRemedy.get(remedy) ?? [];
    names.push(`${shortPath(path)}${statsOfFile(path) ? '' : ' (gone)'}`);
    byRemedy.set(remedy, names);
  }
  const warnings = [...byRemedy].map(([remedy, names]) => {
    const [has, it] = names.length > 1 ? ['have', 'them'] : ['has', 'it'];
    return `${names.join(', ')} ${has} changed since the script read ${it}. The run goes on with what it read. To read ${it} again: ${remedy}`;
  });
  const unchecked = 'The script has used very many files. The later ones are not checked for changes.';
  return isCutShort ? [...warnings, unchecked] : warnings;
}

function changedMatches({ globs = {} }: Inputs): string[] {
  return Object.entries(globs).flatMap(([pattern, before]) => {
    const now = globMatches(pattern);
    const [added, gone] = [without(now, before), without(before, now)].map((paths) =>
      listNames(paths.map((path) => shortPath(path))),
    );
    const changes = [added && `now find ${added} too`, gone && `no longer find ${gone}`].filter(Boolean).join(', and ');
    return changes
      ? `The script's glob of ${shortPath(pattern)} would ${changes}. The run goes on with what it found.`
      : [];
  });
}

/** The script's own files, and those that it read, are named for that reason. */
function queriedFiles({ sources }: Checkpoint, { queries, files }: Inputs): string[] {
  const code = new Set(sources.map(({ path }) => path));
  const isNamedElsewhere = (path: string): boolean =>
    code.has(path) || (files[path] !== undefined && !hasVersion(path, files[path]));
  const names = changedAnswers(queries).flatMap(([path, change]) =>
    isNamedElsewhere(path) ? [] : `${shortPath(path)} (${change})`,
  );
  if (names.length === 0) return [];
  return [
    `The script has asked \`file\` about ${listNames(names)}, and would now get another answer. The run goes on with what it was told.`,
  ];
}

/** The PATH that the script has set, which a resume puts back. */
function savedPath(run: StoredRun, checkpoint: Checkpoint): string | undefined {
  const environment = parseDict(new SavedState(run, checkpoint).part('process')).get('environment');
  return parseList(parseDict(environment ?? '').get('PATH') ?? '')[0];
}

function changedPrograms(run: StoredRun, checkpoint: Checkpoint, { programs }: Inputs, PATH?: string): string[] {
  const entries = Object.entries(programs);
  const isInDoubt = entries.some(([name, { file }]) => programFile(name, PATH) !== file);
  const ownPath = isInDoubt ? savedPath(run, checkpoint) : undefined;
  return entries.flatMap(([name, { file, version, hasOwnPath }]) => {
    const found = [...(hasOwnPath ? [] : [PATH]), ...(ownPath ? [ownPath] : [])].map((each) => programFile(name, each));
    const [now] = found;
    const subject = `The program ${shortPath(name)}`;
    if (found.length > 0 && !found.includes(file))
      return `${subject} was ${file} before the stop, and is ${now ?? 'not found'} now.`;
    // Each node has its own copy of an installed program, with a time of its own.
    const isSame = version.digest ? hasVersion(file, version) : statsOfFile(file)?.size === version.size;
    return isSame ? [] : `${subject}${name === file ? '' : ` (${file})`} has changed since the script ran it.`;
  });
}

/** What to tell the user before a run goes on from this checkpoint. */
export function changedInputs(run: StoredRun, checkpoint: Checkpoint, { PATH }: NodeJS.ProcessEnv): string[] {
  const inputs = inputsAt(run, checkpoint);
  if (!inputs) return [];
  return [
    ...changedFiles(run, checkpoint, inputs),
    ...changedMatches(inputs),
    ...queriedFiles(checkpoint, inputs),
    ...changedTargets(inputs.queries).map(
      ({ name, before, now }) =>
        `${shortPath(name)} was ${shortPath(before)} when the script sourced it, and is ${shortPath(now)} now. The run goes on with the former.`,
    ),
    ...changedPrograms(run, checkpoint, inputs, PATH),
  ];
}
