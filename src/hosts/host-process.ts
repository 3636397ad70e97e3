import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Duplex } from 'node:stream';
import { execa, type Options, type ResultPromise } from 'execa';
import { assetPath } from '../assets.js';
import { bootScript } from '../protocol/boot-script.js';
import { temporaryFolder } from '../temporary.js';
import { Agent } from '../protocol/connection.js';
import { systemProgram } from './programs.js';

/** A descriptor of this process, or what execa makes of the word. */
export type Stream = number | 'inherit' | 'ignore' | 'pipe';
export type Streams = [Stream, Stream, Stream];

/** The host's exit code, or else the signal that killed it. */
export interface HostExit {
  code?: number;
  signal?: string;
}

/** A POSIX shell drops variables with names such as `BASH_FUNC_module%%`. */
function unusualVariables(environment: NodeJS.ProcessEnv): string[] {
  const pairs = Object.keys(environment).flatMap((name) =>
    /^[A-Za-z_]\w*$/.test(name) ? [] : `${name}=${environment[name]}`,
  );
  return pairs.length > 0 ? [systemProgram('env'), ...pairs] : [];
}

/** One host process and the private folder that it shares with tclrun. */
export class HostProcess {
  readonly folder = mkdtempSync(join(temporaryFolder(), 'tclrun-'));
  readonly agent: Agent;
  subprocess?: ResultPromise;
  /** A pipe to launch.sh, which ends the host when it closes, so that the host cannot outlive tclrun. */
  private lifeline?: Duplex;
  private isKilled = false;
  private wantsAttention = false;

  constructor(onFault: (error: unknown) => void) {
    this.agent = new Agent(onFault);
  }

  /** `command` makes the command line that has the host run a file. */
  async run(
    command: (boot: string) => string[],
    cwd: string,
    streams: Streams,
    agentFiles: string[],
    environment = process.env,
  ): Promise<HostExit> {
    const boot = join(this.folder, 'boot.tcl');
    writeFileSync(boot, bootScript(this.folder, agentFiles));
    const words = [assetPath('hosts/launch.sh'), this.folder, ...unusualVariables(environment), ...command(boot)];
    this.subprocess = execa('/bin/sh', words, {
      cwd,
      env: environment,
      extendEnv: false,
      stdio: [...streams, 'pipe'] as Options['stdio'],
      buffer: false,
      reject: false,
      cleanup: false,
    });
    const lifeline = (this.lifeline = this.subprocess.stdio.at(3) as Duplex);
    lifeline.once('data', () => this.agent.connect(this.folder));
    void this.subprocess.once('exit', () => lifeline.writableEnded || lifeline.end('\n'));
    if (this.isKilled) lifeline.end();
    const { exitCode, signal } = await this.subprocess;
    // The agent's last messages may still be in the pipe.
    await new Promise(setImmediate);
    return { code: exitCode, signal };
  }

  /** While this is on, the agent asks at each safe point what to do. */
  setAttention(wanted: boolean): void {
    if (wanted === this.wantsAttention || this.isKilled) return;
    this.wantsAttention = wanted;
    if (wanted) writeFileSync(join(this.folder, 'attention'), '');
    else rmSync(join(this.folder, 'attention'), { force: true });
  }

  /** Ends the host and all that it started, by way of launch.sh. */
  kill(): void {
    this.isKilled = true;
    this.lifeline?.end();
  }

  dispose(): void {
    this.kill();
    this.agent.close();
    rmSync(this.folder, { recursive: true, force: true });
  }
}
