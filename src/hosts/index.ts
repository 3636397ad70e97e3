import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { assetPath } from '../assets.js';
import { offer } from '../cli/offers.js';
import { commandLine } from '../cli/shell-words.js';
import { nearest } from '../nearest.js';
import { moduleFiles } from '../protocol/boot-script.js';
import { Refusal } from '../refusal.js';
import { quote } from '../tcl/list.js';
import {
  builtInNames,
  FILE_WORD,
  NAME_WORD,
  PROFILE_ENDING,
  type Profile,
  profileFor,
  readProfile,
  type Settings,
} from './profile.js';
import { findProgram, isFile, isTclrun } from './programs.js';
import { splitWords } from './words.js';

export { hostOfScript } from './header.js';

/** The name of a host that no profile knows. The agent may yet find a known tool behind it. */
export const UNKNOWN = 'other';

/** What headers put before the script's name. The profile has its own. */
const FILE_OPTIONS = new Set(['-f', '-file', '-files', '-c', '-source', '--']);

/** A program with Tcl inside, ready to be started. */
export interface Host extends Profile {
  /** What finds this host again from any folder. */
  spec: string;
  program: string;
  /** The environment that it starts with. */
  environment: NodeJS.ProcessEnv;
  /** Tcl files that are loaded with the agent. */
  agentFiles: string[];
  /** The files that its options have it write a log to. */
  logs: string[];
  /** The command line that has it run a file. `script` is the user's. */
  command(boot: string, isResume: boolean, script?: string): string[];
}

function isProfileFile(word: string): boolean {
  return (
    word.endsWith(PROFILE_ENDING) ||
    (isFile(word) && !findProgram(word) && !profileFor(word) && !/^(?:#!|.ELF)/.test(readFileSync(word, 'latin1')))
  );
}

/** The profile, and the command line before the profile's arguments. */
function choose([first = '', ...rest]: string[]): { profile: Profile; line: string[]; isFromFile?: boolean } {
  if (isProfileFile(first)) {
    if (!isFile(first)) throw new Refusal(`There is no profile file ${first}.`, { code: 'NO_HOST' });
    const profile = readProfile(resolve(first));
    return { profile, line: [...profile.settings.program!, ...rest], isFromFile: true };
  }
  const own = profileFor(first);
  // A profile's name stands for its program.
  if (own)
    return {
      profile: own,
      line: [
        ...(first === own.name || (own.settings.names?.includes(first) && !findProgram(first))
          ? own.settings.program!
          : [first]),
        ...rest,
      ],
    };
  // As in `nice -n 5 yosys`.
  const wrapped = rest.map(profileFor).find(Boolean);
  return { profile: wrapped ?? { name: UNKNOWN, settings: {} }, line: [first, ...rest] };
}

function missing(name: string, profile: Profile): Refusal {
  if (name.includes('/') && isFile(name))
    return new Refusal(`${name} may not be run. Allow it with chmod +x, or name another program with --host.`, {
      code: 'NO_HOST',
    });
  const meant = profile.name === UNKNOWN ? nearest(name, builtInNames()) : undefined;
  return new Refusal(
    `There is no program ${name}${name.includes('/') ? '' : ' on PATH'}. ${meant ? `Did you mean --host ${meant}?` : 'Install it, or give its path with --host.'} See: ${offer(['hosts'])}`,
    { code: 'NO_HOST' },
  );
}

/** Options that load a design as the tool starts would get in the way of the saved one. */
function withoutStartOptions(given: string[], settings: Settings): string[] {
  const options = settings['start-options'] ?? [];
  return given.filter((word, index) => !options.includes(word) && !options.includes(given[index - 1] ?? ''));
}

/** The user's options, then those of the profile that the user did not give. */
function argumentsFor(given: string[], settings: Settings, isResume: boolean): string[] {
  if (given.some((word) => word.includes(FILE_WORD))) return given;
  const own = [...(isResume ? (settings['resume-arguments'] ?? []) : []), ...(settings.arguments ?? [FILE_WORD])];
  const kept = own.length > 1 && FILE_OPTIONS.has(given.at(-1) ?? '') ? given.slice(0, -1) : given;
  let option = '';
  const needed = own.filter((word, index) => {
    if (word.startsWith('-')) option = word;
    return (
      word.includes(FILE_WORD) || !kept.includes(option) || (FILE_OPTIONS.has(word) && own[index + 1] === FILE_WORD)
    );
  });
  return [...kept, ...needed];
}

/** Tools echo the file that they are given, or read it in a way of their own, so they get a short one. */
function writeLauncher(boot: string): string {
  const path = join(dirname(boot), 'tclrun.tcl');
  writeFileSync(
    path,
    readFileSync(assetPath('hosts/launcher.in'), 'utf8').replace('@BOOT@', () => quote(boot)),
  );
  return path;
}

/** The module `host` comes first, because each tool's module uses it. */
export function toolAgentFiles(): string[] {
  const isTool = (name: string): boolean => name !== 'host' && isFile(assetPath(`hosts/agent/${name}/module.tcl`));
  const tools = readdirSync(assetPath('hosts/agent')).filter(isTool);
  return ['host', ...tools].flatMap((name) => moduleFiles(`hosts/agent/${name}`));
}

/** `text` is a profile's name, a program or a profile file, perhaps with arguments. */
export function findHost(text: string, environment = process.env): Host {
  const words = isFile(text) ? [text] : splitWords(text);
  if (!words[0]) throw new Refusal(`--host needs a name, a path or a profile file. See: ${offer(['hosts'])}`);
  if (isTclrun(words[0])) throw new Refusal('tclrun cannot be its own host. Name a Tcl program, such as tclsh.');
  const { profile, line, isFromFile } = choose(words);
  const { name, settings } = profile;
  if (settings.refuse) throw new Refusal(`${words[0]} cannot be a host: ${settings.refuse[0]}`);
  const program = findProgram(line[0]!, environment);
  if (!program) throw missing(line[0]!, profile);
  const stdbuf = settings['line-buffered'] && findProgram('stdbuf');
  return {
    ...profile,
    spec: commandLine([isFromFile || words[0].includes('/') ? resolve(words[0]) : words[0], ...words.slice(1)]),
    program,
    environment,
    agentFiles: name === 'tclsh' && !isFromFile ? [] : toolAgentFiles(),
    logs: line.filter((_, index) => settings['log-options']?.includes(line[index - 1] ?? '')),
    command(boot, isResume, script = '') {
      const launcher = writeLauncher(boot);
      const given = isResume ? withoutStartOptions(line.slice(1), settings) : line.slice(1);
      return [
        ...(stdbuf ? [stdbuf, '-oL'] : []),
        program,
        ...argumentsFor(given, settings, isResume).map((word) =>
          word === NAME_WORD ? basename(script) : word.replaceAll(FILE_WORD, () => launcher),
        ),
      ];
    },
  };
}

/** A tool that is running already. `spec` is what would start it from a shell. */
export function runningHost(profile: Profile | undefined, spec: string, executable: string): Host {
  return {
    ...(profile ?? { name: UNKNOWN, settings: {} }),
    spec: commandLine([spec]),
    program:
      findProgram(profile?.name === 'tclsh' ? executable : (profile?.settings.program?.[0] ?? executable)) ??
      (executable || spec),
    environment: process.env,
    agentFiles: profile?.name === 'tclsh' ? [] : toolAgentFiles(),
    logs: [],
    command: () => [],
  };
}
