import { resolve } from 'node:path';
import { planResume, planRun } from '../../plan/index.js';
import type { Plan } from '../../plan/plan.js';
import { Refusal } from '../../refusal.js';
import type { ExecutionOptions } from '../api.js';
import { checkFolder, requestOf } from '../options.js';
import { apartFromKept } from '../planning.js';

/** docs/debugger.md and the VS Code extension describe these. */
export interface LaunchArguments {
  program?: string;
  /** A run's id or script; `true` is the newest unfinished run. */
  run?: string | boolean;
  at?: string;
  args?: string[];
  cwd?: string;
  env?: ExecutionOptions['env'];
  variables?: ExecutionOptions['variables'];
  init?: string;
  host?: string;
  store?: string;
  encoding?: string;
  value?: string;
  force?: boolean;
  relocate?: boolean;
  stopOnEntry?: boolean;
  /** Where the script's input and output are. In the debug console it has no input. */
  console?: 'internalConsole' | 'integratedTerminal' | 'externalTerminal';
  noDebug?: boolean;
}

/** The kind of terminal that a launch asks for, if any. */
export function terminalKindOf({
  console = 'internalConsole',
}: LaunchArguments): 'integrated' | 'external' | undefined {
  if (console === 'integratedTerminal') return 'integrated';
  if (console === 'externalTerminal') return 'external';
  if (console === 'internalConsole') return undefined;
  throw new Refusal('"console" must be internalConsole, integratedTerminal or externalTerminal.');
}

/** The full path of the folder that a launch runs in. */
export function folderOf({ cwd }: LaunchArguments): string {
  if (typeof (cwd ?? '') !== 'string') throw new Refusal('"cwd" must be a string.');
  checkFolder(cwd);
  return resolve(cwd ?? '.');
}

/** An adapter serves one run, so the folder is simply its own. */
export async function planLaunch(launch: LaunchArguments): Promise<Plan> {
  const { program, run, at, args = [], encoding, value, force } = launch;
  if (!Array.isArray(args)) throw new Refusal('"args" must be a list of strings.');
  const mistyped = (['at', 'init', 'host', 'store', 'encoding', 'value'] as const).find(
    (key) => typeof (launch[key] ?? '') !== 'string',
  );
  if (mistyped) throw new Refusal(`"${mistyped}" must be a string.`);
  process.chdir(folderOf(launch));
  const request = {
    ...requestOf({ ...launch, cwd: undefined, to: undefined }),
    value,
    force,
    relocates: launch.relocate,
  };
  if (run) return apartFromKept(await planResume({ ...request, target: run === true ? program : run, at }));
  if (typeof program !== 'string')
    throw new Refusal('Give "program", the script to run, or "run", a saved run to go on with.');
  return planRun({ ...request, script: program, args: args.map(String), encoding });
}
