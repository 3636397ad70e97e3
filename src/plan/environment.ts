// Tells whether a run belongs to an environment, by hashes of the variables that matter to it. No value is stored.
import { createHash, scryptSync } from 'node:crypto';
import { hostname } from 'node:os';
import { isAbsolute } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { HashedVariables, RunRecord } from '../../checkpoints/format.js';
import type { Move } from '../../checkpoints/moves.js';

type Environment = NodeJS.ProcessEnv;

/** Each scheduler's number for a task of a job array, and what it gives a job that is no such task. */
const TASK_NUMBERS: Record<string, string | undefined> = {
  SLURM_ARRAY_TASK_ID: undefined,
  PBS_ARRAY_INDEX: undefined,
  PBS_ARRAYID: undefined,
  SGE_TASK_ID: 'undefined',
  LSB_JOBINDEX: '0',
  AWS_BATCH_JOB_ARRAY_INDEX: undefined,
  JOB_COMPLETION_INDEX: undefined,
};

/** The other variables of a scheduler that say which work a job is to do, and not where or when it runs. */
const NAMES_WORK =
  /^(?:SLURM_(?:JOB_NAME|PROCID|ARRAY_TASK_(?:COUNT|MIN|MAX|STEP))|PBS_JOBNAME|LSB_JOBNAME|(?:OMPI_COMM_WORLD|PMIX?)_(?:RANK|SIZE))$/;

/** What differs from one start of a job, or one login, to the next. A `*` stands for any text. */
const INCIDENTAL = [
  'SLURM* SRUN_* SBATCH_* PBS_* LSB_* LSF_* LS_* SGE_* _CONDOR_* AWS_BATCH_* KUBERNETES_* PMI* OMPI_* HYDRA_* I_MPI_*',
  'JOB_ID JOBID JOB_SCRIPT QUEUE NHOSTS NQUEUES NSLOTS NCPUS PE_HOSTFILE RESTARTED ENVIRONMENT_BATCH',
  '*_VISIBLE_DEVICES GPU_DEVICE_ORDINAL ZE_AFFINITY_MASK',
  'HOSTNAME REMOTEHOST TMPDIR TEMPDIR XDG_RUNTIME_DIR XDG_SESSION_* KRB5CCNAME',
  'SSH_* DISPLAY XAUTHORITY DBUS_* WINDOW WINDOWID STY TMUX* TERM TERM_PROGRAM* TERM_SESSION_ID COLORTERM COLUMNS LINES GPG_TTY',
  'INVOCATION_ID JOURNAL_STREAM SYSTEMD_EXEC_PID _ SHLVL PWD OLDPWD TCLRUN_*',
  // A resume names each program that PATH now leads elsewhere for.
  'PATH',
];
const IS_INCIDENTAL = new RegExp(`^(?:${INCIDENTAL.join(' ').replaceAll(' ', '|').replaceAll('*', '.*')})$`);

const JOB_IDS = ['SLURM_JOB_ID', 'PBS_JOBID', 'LSB_JOBID', 'JOB_ID'];

/**
 * The system sets these, but users also choose them for a router or a temperature. Each has a test for the system's
 * kind of value, which counts as no value. In a job, HOST may be that of any machine from which it was submitted.
 */
const IS_FROM_SYSTEM: Record<string, (value: string, environment: Environment) => boolean> = {
  HOST: (value, environment) =>
    [hostname(), environment.HOSTNAME].some((name) => name?.split('.')[0] === value.split('.')[0]) ||
    JOB_IDS.some((name) => environment[name]),
  TEMP: isAbsolute,
  TMP: isAbsolute,
};

const SECRET_NAME =
  /PASSW(?:OR)?D|SSHPASS|PASSPHRASE|(?:^|_)(?:SECRET|CREDENTIALS?)(?:_|$)|(?:API|ACCESS|PRIVATE)_?KEY$|(?:TOKEN|(?:^|_)(?:PW|PASS)|_PWD)$/i;

const NAMED_VARIABLE = /\benv\((\w+)\)/g;
/** Tcl fires no trace for a read through a link, for `append`, or for a search among the names. */
const UNTRACED_READS = [
  /\b(?:upvar[ \t][^\n;]*?|append[ \t]+(?:::)?)\benv\((\w+)\)/g,
  /\barray[ \t]+(?:names|get)[ \t]+(?:::)?env[ \t]+(?:-glob[ \t]+)?["{]?(\**\w[\w*]*)(?=["}\]\s]|$)/g,
];
/** Tcl reads HOME by itself, for a path that begins with a tilde and for `file home`. */
const HOME_PATH = /^[^#\n]*?(?:[\s"{]~\/|\bfile[ \t]+(?:join[ \t]+~\s|normalize[ \t]+~[\]\s]|home\b))/m;
const MOST_SOUGHT = 500;
const HASH_LENGTH = 12;

/** Whether a variable's name says that it holds a password or the like. */
export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name) && !/_(?:FILE|PATH|DIR|NAME|URL)$/i.test(name);
}

/** Whether another value of this variable makes another run. */
export function tellsRunsApart(name: string): boolean {
  return name in TASK_NUMBERS || NAMES_WORK.test(name) || !IS_INCIDENTAL.test(name);
}

/** The variables, and patterns of names, that a script may read without the agent's seeing it. */
export function untracedReads(script: string): string[] {
  const mayNameHome = script.includes('~') || script.includes('file home');
  const home = mayNameHome && HOME_PATH.test(script) ? ['HOME'] : [];
  if (!script.includes('env')) return home;
  const names = UNTRACED_READS.flatMap((pattern) => Array.from(script.matchAll(pattern), ([, name = '']) => name));
  return [...home, ...names];
}

/**
 * The patterns of the names that a script may look for when it lists the environment. Nothing tells which it does look
 * for. To count all names would start a new run for any variable that a login adds, so each word in capitals counts.
 * One that names an element of env is left out, since that read is seen when it comes.
 */
export function soughtNames(script: string): string[] {
  const words = new Set(script.match(/(?<!env\()\b[A-Z][A-Z\d_]+\b/g));
  return [...words].slice(0, MOST_SOUGHT).map((word) => `${word}*`);
}

/** A pattern stands for the names that match it. */
function valueOf(name: string, environment: Environment): string | undefined {
  if (!/^\w*\*[\w*]*$/.test(name)) return environment[name];
  const pattern = new RegExp(`^${name.replaceAll('*', '.*')}$`);
  return Object.keys(environment)
    .filter((each) => pattern.test(each) && tellsRunsApart(each))
    .sort()
    .join();
}

const slowHashes = new Map<string, string>();

/** For text that may hold a password. A quick hash would let a reader of the store try them out by the million. */
export function slowHash(text: string): string {
  const hash = slowHashes.get(text) ?? scryptSync(text, 'tclrun', HASH_LENGTH / 2).toString('hex');
  slowHashes.set(text, hash);
  return hash;
}

/** The run's `folder` is left out of the value, so that a copy of the folder finds its run. */
export function hashVariable(name: string, environment: Environment, folder: string): string {
  const value = valueOf(name, environment);
  if (value === undefined || (Object.hasOwn(IS_FROM_SYSTEM, name) && IS_FROM_SYSTEM[name]?.(value, environment)))
    return '';
  const text = `${name}=${`${value}/`.replaceAll(`${folder}/`, '\0')}`;
  if (!isSecretName(name) || name.includes('*'))
    return createHash('sha256').update(text).digest('hex').slice(0, HASH_LENGTH);
  return slowHash(text);
}

function hashAll(names: string[], environment: Environment, folder: string): HashedVariables | undefined {
  if (names.length === 0) return undefined;
  return Object.fromEntries(names.map((name) => [name, hashVariable(name, environment, folder)]));
}

/** A task's number counts even if the script never reads it, because the programs that it runs may. */
function taskVariables(environment: Environment, folder: string): HashedVariables | undefined {
  const names = Object.keys(TASK_NUMBERS).filter(
    (name) => environment[name] && environment[name] !== TASK_NUMBERS[name],
  );
  return hashAll(names, environment, folder);
}

export function namedVariables(script: string): string[] {
  return [...new Set(Array.from(script.matchAll(NAMED_VARIABLE), ([, name = '']) => name))];
}

/** What the record of a new run holds of its environment. */
export function environmentAtStart(script: string, folder: string, environment: Environment): Partial<RunRecord> {
  const telling = namedVariables(script).filter((name) => tellsRunsApart(name) && !isSecretName(name));
  return { namedVariables: hashAll(telling, environment, folder), taskVariables: taskVariables(environment, folder) };
}

/** What a resume changes of that. A run that was no task's becomes that of the first task that goes on with it. */
export function environmentOnResume(
  record: RunRecord,
  readVariables: HashedVariables | undefined,
  environment: Environment,
): Partial<RunRecord> {
  return {
    readVariables,
    namedVariables: hashAll(Object.keys(record.namedVariables ?? {}), environment, record.folder),
    taskVariables: record.taskVariables ?? taskVariables(environment, record.folder),
  };
}

/** The names among `hashed` that have another value in the environment. */
export function differingVariables(hashed: HashedVariables, environment: Environment, folder: string): string[] {
  // The order in which they were noted depends on timing.
  const names = Object.keys(hashed).sort();
  return names.filter((name) => hashed[name] !== hashVariable(name, environment, folder));
}

/** After a move, a variable that still names the old folder has not changed either. */
export function rehashed(
  hashed: HashedVariables | undefined,
  environment: Environment,
  { from, to }: Move,
): HashedVariables | undefined {
  const same = Object.keys(hashed ?? {}).filter((name) => hashed?.[name] === hashVariable(name, environment, from));
  return hashed && { ...hashed, ...hashAll(same, environment, to) };
}

/** Whether two runs may have had the same environment: no variable that matters to both differs. */
export function haveSameEnvironment(one: RunRecord, other: RunRecord): boolean {
  const first = { ...one.namedVariables, ...one.readVariables };
  const second = { ...other.namedVariables, ...other.readVariables };
  return (
    isDeepStrictEqual(one.taskVariables, other.taskVariables) &&
    Object.keys(first).every((name) => first[name] === (second[name] ?? first[name]))
  );
}

/** Whether the run is surely this environment's, and does not merely have no objection to it so far. */
export function wasMadeFor(record: RunRecord, environment: Environment): boolean {
  const { folder, readVariables } = record;
  return (
    isDeepStrictEqual(record.taskVariables, taskVariables(environment, folder)) &&
    differingVariables({ ...record.namedVariables, ...readVariables }, environment, folder).length === 0
  );
}

export function isTask(environment: Environment): boolean {
  return taskVariables(environment, '/') !== undefined;
}

const SHOWN_NAMES = 8;

export function listNames(names: string[]): string {
  const more = names.length - SHOWN_NAMES;
  return `${names.slice(0, SHOWN_NAMES).join(', ')}${more > 0 ? ` and ${more} more` : ''}`;
}

/** What to tell a user who goes on with a run in another environment. `read` is from the checkpoint. */
export function environmentChanges(
  { id, folder, taskVariables: task }: RunRecord,
  read: HashedVariables | undefined,
  environment: Environment,
): string[] {
  const names = differingVariables({ ...task, ...read }, environment, folder);
  if (names.length === 0) return [];
  return [
    `The environment differs from that of run ${id} in ${listNames(names)}. What the script made of the old values stays, and from here on it reads the new ones.`,
  ];
}
