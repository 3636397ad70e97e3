import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { assetPath } from '../assets.js';
import { findHost } from '../hosts/index.js';
import { readSourceFile } from '../instrument/sources.js';
import { planResume, planRun } from '../plan/index.js';
import type { Plan } from '../plan/plan.js';
import { Refusal } from '../refusal.js';
import { formatValue } from '../tcl/list.js';
import { temporaryFolder } from '../temporary.js';
import { execute } from './execute.js';
import type { Extension, SessionControl } from './extension.js';
import { startTimeout } from './host-state.js';
import { after } from './timers.js';

const VERILOG = 'module sample (a, y);\n  input a;\n  output y;\n  assign y = a;\nendmodule\n';

const STEP = 'check_count $check_channel\n';

export interface HostCheck {
  /** What was seen to work, in order. */
  passed: string[];
  /** What went wrong, if anything. */
  problem?: string;
  /** Whether the tool held state of its own over the stop. */
  coversToolState: boolean;
  /** All that the tool and tclrun printed. */
  output: string;
}

/** Refuses a profile that covers none of the tool's commands, or that leaves the tool at its prompt. */
class ProfileCheck implements Extension {
  private session!: SessionControl;
  private timer?: NodeJS.Timeout;

  attach(session: SessionControl): void {
    this.session = session;
  }

  async prepare(): Promise<void> {
    const { agent, profile } = this.session;
    if (profile.agentFiles.length === 0 || (await agent.call('KnowsNoCommand')) !== '1') return;
    throw new Refusal(`${profile.program} has commands of its own, and no profile says how to keep what they do.`);
  }

  onArrival(): void {
    const { profile, shutdown } = this.session;
    const seconds = startTimeout(profile.settings);
    const problem = `${profile.program} did not end in ${seconds} s. If it stays at its prompt, give the profile a finish.`;
    if (seconds > 0) this.timer = after(seconds * 1000, () => void shutdown.abort(new Refusal(problem)));
  }

  onEnd(): void {
    clearTimeout(this.timer);
  }
}

/** Stops a small script in a host and resumes it in a second process. `design` is a script that loads a design. */
export async function checkHost(name: string, design?: string): Promise<HostCheck> {
  const { spec, settings } = findHost(name);
  if (design !== undefined) readSourceFile(design, undefined);
  const folder = mkdtempSync(join(temporaryFolder(), 'tclrun-check-'));
  const [script, store, log] = ['check.tcl', 'store', 'log'].map((file) => join(folder, file)) as [
    string,
    string,
    string,
  ];
  const sample =
    design === undefined ? (settings.sample?.[0] ?? '') : formatValue(['uplevel', '#0', ['source', resolve(design)]]);
  const probe = sample === '' ? '' : (settings.probe?.[0] ?? '');
  writeFileSync(join(folder, 'sample.v'), VERILOG);
  writeFileSync(join(folder, 'step.tcl'), STEP);
  writeFileSync(script, readFileSync(assetPath('hosts/check.in')));
  const descriptor = openSync(log, 'a');
  const say = (text: string): void => writeFileSync(descriptor, `${text}\n`);
  const passed: string[] = [];

  async function step(claim: string, plan: Promise<Plan>, status: string): Promise<void> {
    const outcome = await execute(await plan, {
      reporter: { note: say, error: say },
      extensions: [new ProfileCheck()],
      streams: ['ignore', descriptor, descriptor],
    });
    if (outcome.status !== status)
      throw new Refusal(
        outcome.failure?.message ??
          `The run is ${outcome.status} with exit code ${outcome.exitCode}, and should be ${status}.`,
      );
    const lost = outcome.checkpoint?.lost ?? [];
    if (lost.length > 0) throw new Refusal(`A stop would lose ${lost.join('; ')}.`);
    passed.push(claim);
  }

  let problem: string | undefined;
  try {
    await step(
      'starts, and saves inside a loop in a proc',
      planRun({ script, args: [folder, sample, probe], host: spec, store }),
      'paused',
    );
    await step(
      `resumes with its variables, open file and stack${probe === '' ? '' : ", and the tool's state"}`,
      planResume({ store }),
      'finished',
    );
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    problem = error.message;
  } finally {
    closeSync(descriptor);
  }
  const output = readFileSync(log, 'utf8');
  rmSync(folder, { recursive: true, force: true });
  return { passed, problem, coversToolState: probe !== '' || !(settings.save || settings.replay), output };
}
