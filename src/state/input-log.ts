// Notes what the script takes in from outside, so that a resume can tell what has changed.
import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { orNothing, sha256 } from '../../checkpoints/disk.js';
import type { BlobId, FileFact, FileVersion, HashedVariables, Inputs, OpenFile } from '../../checkpoints/format.js';
import { isUnder } from '../../checkpoints/moves.js';
import type { Sources } from '../instrument/sources.js';
import { inputsAt } from '../plan/changed-inputs.js';
import { hashVariable, soughtNames, tellsRunsApart, untracedReads } from '../plan/environment.js';
import { answersNow } from '../plan/file-queries.js';
import { programFile, statsOfFile, versionOf } from '../plan/file-versions.js';
import { globMatches, without } from '../plan/glob-matches.js';
import type { Plan } from '../plan/plan.js';
import type { Agent } from '../protocol/connection.js';
import type { MessageWords } from '../protocol/index.js';
import { Refusal } from '../refusal.js';
import type { Source } from '../tcl/source.js';
import { readCommandLine } from './command-line.js';
import type { Secrets } from './secrets.js';
import { inputsWithoutSecrets } from './stored-secrets.js';

const MOST_FILES = 10_000;
/** How many values of one input are remembered. Snapshots are recent, so they need only the last few. */
const VALUES_KEPT = 8;
/** A script often reads many variables in a row, and the record is written once for all. Each write waits longer. */
const RECORD_DELAY_MS = { first: 10, longest: 1000 };
/** A file's time comes from a clock that lags behind the one that the agent reads. */
const CLOCK_LAG_MS = 20;
const SEARCH_INTERVAL_MS = 200;
const SYSTEM_FILE = /^\/(?:proc|sys|dev(?!\/shm))\//;

const absolute = (name: string): string => resolve(name.replace(/^~(?=\/)/, homedir));

/** The values that inputs of one kind have had, each with the count of inputs at which it was taken. */
class Readings<Value> {
  readonly byName = new Map<string, { count: number; value: Value }[]>();

  constructor(inherited: Record<string, Value> = {}) {
    for (const [name, value] of Object.entries(inherited)) this.add(name, value, 0);
  }

  add(name: string, value: Value, count: number): void {
    const readings = this.byName.get(name) ?? [];
    if (readings.push({ count, value }) > VALUES_KEPT) readings.splice(1, 1);
    this.byName.set(name, readings);
  }

  latest(name: string): Value | undefined {
    return this.byName.get(name)?.at(-1)?.value;
  }

  upTo(count: number, isWanted: (name: string) => boolean = () => true): Record<string, Value> {
    const pairs = [...this.byName].flatMap(([name, readings]) => {
      const reading = readings.findLast((each) => each.count <= count);
      return reading && isWanted(name) ? [[name, reading.value] as const] : [];
    });
    return Object.fromEntries(pairs);
  }
}

interface InputLogParts {
  agent: Agent;
  plan: Plan;
  isCopy: boolean;
  sources: Pick<Sources, 'files'>;
  secrets: Secrets;
  passwords: { noteVariable(name: string): void };
  /** The private folder that tclrun shares with the host. */
  hostFolder: string;
}

export class InputLog {
  /** How many inputs there are so far. A snapshot knows only those from before it. */
  count = 0;
  private readonly variables: Readings<string>;
  private readonly files: Readings<FileVersion>;
  private readonly programs: Readings<Inputs['programs'][string]>;
  /** By pattern: the files that came to match it during a stop, and that the script has therefore not seen. */
  private readonly globs: Readings<string[]>;
  private readonly queries: Readings<FileFact[]>;
  private readonly outputs: Set<string>;
  /** The files that were opened for both reading and writing, each with the count of inputs at that time. */
  private readonly updated = new Map<string, number>();
  /** When each program was last looked for. */
  private readonly searchTimes = new Map<string, number>();
  private readonly failedPrograms = new Map<string, MessageWords<'programTried'>>();
  private isCutShort?: boolean;
  /** The variables that the run's record does not have yet. */
  private unrecorded: HashedVariables = {};
  private readonly scanned = new Set<Source>();
  private hasListedEnvironment = false;
  private timer?: NodeJS.Timeout;
  private recordDelayMs = RECORD_DELAY_MS.first;

  constructor(private readonly parts: InputLogParts) {
    const { agent, plan } = parts;
    const inherited = plan.resumption && inputsAt(plan.run, plan.resumption.checkpoint);
    this.variables = new Readings(inherited?.variables);
    this.files = new Readings(inherited?.files);
    this.programs = new Readings(inherited?.programs);
    const globs = Object.entries(inherited?.globs ?? {});
    this.globs = new Readings(
      Object.fromEntries(globs.map(([pattern, seen]) => [pattern, without(globMatches(pattern), seen)])),
    );
    const queries = Object.entries(inherited?.queries ?? {});
    this.queries = new Readings(
      Object.fromEntries(queries.map(([path, answers]) => [path, Object.keys(answers) as FileFact[]])),
    );
    this.outputs = new Set(inherited?.outputs);
    this.isCutShort = inherited?.isCutShort;
    this.noteProgram(plan.profile.program, '');
    for (const name of this.variables.byName.keys()) parts.passwords.noteVariable(name);
    agent.on('variableRead', (name) => this.noteVariable(name));
    agent.on('environmentListed', () => {
      this.hasListedEnvironment = true;
      this.scanned.clear();
      this.noteUntracedReads();
    });
    agent.on('fileOpened', (name, use) => {
      const path = absolute(name);
      if (use === 'read') return this.noteFile(path);
      if (use === 'copy') return this.noteCopied(path);
      const wasRead = this.files.byName.has(path) || this.updated.has(path);
      this.noteOutput(path);
      if (use === 'update' || (use === 'append' && wasRead)) this.updated.set(path, ++this.count);
    });
    agent.on('fileQueried', (name, fact) => {
      const path = absolute(name);
      if (this.isInput(path))
        this.queries.add(path, [...(this.queries.latest(path) ?? []), fact as FileFact], ++this.count);
    });
    agent.on('inputsCutShort', () => void (this.isCutShort = true));
    agent.on('globbed', (pattern) => this.globs.add(absolute(pattern), [], ++this.count));
    agent.on('programRan', (...commandLine) => this.noteCommandLine(...commandLine));
    agent.on('programTried', (...commandLine) => {
      if (this.failedPrograms.size < MOST_FILES)
        this.failedPrograms.set(commandLine.slice(0, 2).join('\0'), commandLine);
    });
  }

  /**
   * A program that has failed is likely to run again, with what the user has mended meanwhile. So what it has read counts
   * only from the next safe point, which shows that the script has gone on.
   */
  noteSafePoint(): void {
    for (const commandLine of this.failedPrograms.values()) this.noteCommandLine(...commandLine);
    this.failedPrograms.clear();
  }

  /** Puts the first `count` inputs into the store. `newest` is the blob that the newest checkpoint has for them. */
  store(count: number | undefined, openFiles: OpenFile[], newest: BlobId | undefined): BlobId {
    const upTo = count ?? this.count;
    this.updateRecord();
    const written = new Set(openFiles.flatMap(({ path, mode }) => (mode === 'read' ? [] : path)));
    // These count as they are at the save, with what the script has written into them.
    for (const [path, opened] of this.updated) if (!written.has(path)) this.noteFile(path, Infinity, opened);
    // What is gone by now was a temporary file of the script's.
    const exists = (path: string): boolean => statsOfFile(path) !== undefined;
    const inputs: Inputs = {
      variables: this.variables.upTo(upTo),
      files: this.files.upTo(upTo, (path) => !written.has(path) && exists(path)),
      programs: this.programs.upTo(upTo, (name) => !name.includes('/') || exists(name)),
      globs: this.matchesNow(upTo),
      queries: this.answersNow(upTo, written),
      outputs: this.outputs.size > 0 ? [...this.outputs] : undefined,
      isCutShort: this.isCutShort,
    };
    const text = JSON.stringify(inputsWithoutSecrets(inputs, this.parts.secrets));
    return sha256(text) === newest ? newest : this.parts.plan.run.put(text);
  }

  /** The folders are listed at the save and not at the `glob`, so that the script's own outputs are never new files. */
  private matchesNow(count: number): Inputs['globs'] {
    const entries = Object.entries(this.globs.upTo(count)).map(
      ([pattern, unseen]) => [pattern, without(globMatches(pattern), unseen)] as const,
    );
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  }

  /** These too are looked at when the run is saved. A file that is open for writing goes on changing. */
  private answersNow(count: number, written: Set<string>): Inputs['queries'] {
    const queries = Object.entries(this.queries.upTo(count, (path) => !written.has(path)));
    const entries = queries.map(([path, facts]) => [path, answersNow(path, facts)] as const);
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  }

  /** A script that has failed for want of a file or a variable has made nothing of it, and may go on once it is there. */
  noteError(message: string): void {
    const words = new Set(message.split(/[\s"'`:,/]+/));
    for (const path of this.queries.byName.keys())
      if (words.has(basename(path)) && !existsSync(path)) this.queries.byName.delete(path);
    const [, name = ''] = /^can't read "(?:::)?env\((.*)\)": no such/.exec(message) ?? [];
    if (this.variables.latest(name) !== '') return;
    const { run } = this.parts.plan;
    this.updateRecord();
    this.variables.byName.delete(name);
    this.record(Object.fromEntries(Object.entries(run.record.readVariables ?? {}).filter(([each]) => each !== name)));
  }

  /** Writes the variables that the script has read into the run's record, where other processes see them. */
  updateRecord(): void {
    this.noteUntracedReads();
    if (!this.timer) return;
    clearTimeout(this.timer);
    this.timer = undefined;
    this.recordDelayMs = Math.min(this.recordDelayMs * 4, RECORD_DELAY_MS.longest);
    this.record({ ...this.parts.plan.run.record.readVariables, ...this.unrecorded });
    this.unrecorded = {};
  }

  private record(readVariables: HashedVariables): void {
    try {
      if (!this.parts.isCopy) this.parts.plan.run.update({ readVariables });
    } catch (error) {
      // The run goes on without its store, and the next save says what is wrong with that.
      if (!(error instanceof Refusal)) throw error;
    }
  }

  /** Nothing tells when these happen, so they count from the start. */
  private noteUntracedReads(): void {
    for (const source of this.parts.sources.files()) {
      if (this.scanned.has(source)) continue;
      this.scanned.add(source);
      const names = [...untracedReads(source.text), ...(this.hasListedEnvironment ? soughtNames(source.text) : [])];
      for (const name of names) if (!this.variables.byName.has(name)) this.noteVariable(name, 0);
    }
  }

  private noteVariable(name: string, count = ++this.count): void {
    const { run, profile } = this.parts.plan;
    this.parts.passwords.noteVariable(name);
    if (!tellsRunsApart(name)) return;
    const hash = hashVariable(name, profile.environment, run.record.folder);
    this.variables.add(name, hash, count);
    if (run.record.readVariables?.[name] === hash) return;
    this.unrecorded[name] = hash;
    this.timer ??= setTimeout(() => this.updateRecord(), this.recordDelayMs);
  }

  private noteCommandLine(folder: string, words: string, startTime: string, ownPath: string): void {
    const { programs, operands, outputs } = readCommandLine(words);
    for (const name of programs) this.noteProgram(name.includes('/') ? resolve(folder, name) : name, ownPath);
    for (const name of operands) this.noteFile(resolve(folder, name), Number(startTime) - CLOCK_LAG_MS);
    for (const name of outputs) this.noteOutput(resolve(folder, name));
  }

  /** A folder that is copied is read as a whole. */
  private noteCopied(path: string): void {
    if (this.isCutShort || !this.isInput(path)) return;
    this.noteFile(path);
    const entries = orNothing(() => readdirSync(path, { withFileTypes: true })) ?? [];
    for (const entry of entries) if (!entry.isSymbolicLink()) this.noteCopied(join(path, entry.name));
  }

  private noteOutput(path: string): void {
    if (this.outputs.size < MOST_FILES && !SYSTEM_FILE.test(path)) this.outputs.add(path);
    this.files.byName.delete(path);
    this.updated.delete(path);
  }

  private isInput(path: string): boolean {
    const { hostFolder, plan } = this.parts;
    return !SYSTEM_FILE.test(path) && ![hostFolder, plan.run.store.folder].some((folder) => isUnder(path, folder));
  }

  /** A file that has changed since `start` is the output of the program that was started then. */
  private noteFile(path: string, start = Infinity, count?: number): void {
    const stats = this.isInput(path) && statsOfFile(path);
    if (!stats) return;
    const known = this.files.latest(path);
    if (known?.size === stats.size && known.modified === stats.mtimeMs) return;
    if (stats.mtimeMs >= start) this.files.byName.delete(path);
    else if (!known && this.files.byName.size >= MOST_FILES) this.isCutShort = true;
    else this.files.add(path, versionOf(path, stats), count ?? ++this.count);
  }

  private noteProgram(name: string, ownPath: string): void {
    // A script may run one program hundreds of times a second, and a search of PATH costs a good part of that.
    const key = `${name}\0${ownPath}`;
    if (!name.includes('/') && Date.now() - (this.searchTimes.get(key) ?? 0) < SEARCH_INTERVAL_MS) return;
    this.searchTimes.set(key, Date.now());
    const file = programFile(name, ownPath || this.parts.plan.profile.environment.PATH);
    const stats = file && statsOfFile(file);
    if (!stats) return;
    const known = this.programs.latest(name);
    if (known?.file === file && known.version.modified === stats.mtimeMs) return;
    const hasOwnPath = (ownPath !== '' && !name.includes('/')) || undefined;
    this.programs.add(name, { file, version: versionOf(file, stats), hasOwnPath }, ++this.count);
  }
}
