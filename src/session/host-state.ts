import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import { shortPath } from '../cli/shell-words.js';
import { commandLines, lastLine } from '../hosts/echo.js';
import { UNKNOWN } from '../hosts/index.js';
import { builtIn, builtInNames, type Settings } from '../hosts/profile.js';
import type { AgentError } from '../protocol/connection.js';
import { Refusal } from '../refusal.js';
import { parseList } from '../tcl/list.js';
import { Source } from '../tcl/source.js';
import type { Extension, SessionControl } from './extension.js';
import { provisionsForChild } from './forks.js';
import { after } from './timers.js';

const START_TIMEOUT = 60;

/** tclrun's side of a host profile. The agent's is src/hosts/agent. */
export class HostState implements Extension {
  private session!: SessionControl;
  private timer?: NodeJS.Timeout;
  private readonly digests = new Map<string, string>();

  attach(session: SessionControl): void {
    this.session = session;
    const { agent, code } = session;
    agent.on('digest', (path) => this.digest(path));
    agent.on('changedInputs', (inputs) => this.changedAmong(parseList(inputs)));
    agent.on('replaying', (count, inputs) => this.beforeReplay(Number(count), parseList(inputs)));
    const sourceOf = (unit: string): Source => code.unit(unit)?.source ?? new Source('');
    agent.on('lastLine', (unit, index) => lastLine(sourceOf(unit), Number(index)));
    agent.on('commandLines', (unit, index) => commandLines(sourceOf(unit), Number(index)));
    agent.on('forking', (units) => provisionsForChild(parseList(units).flatMap((unit) => code.unit(unit) ?? [])));
    this.awaitAgent();
  }

  async prepare(): Promise<void> {
    clearTimeout(this.timer);
    const { agent, profile } = this.session;
    if (profile.agentFiles.length === 0) return;
    const settings = profile.name === UNKNOWN ? await this.detect() : profile.settings;
    await agent.call('ConfigureHost', Object.entries(settings).flat()).catch((error: AgentError) => {
      throw new Refusal(`The profile ${profile.name} does not work in ${profile.program}: ${error.detail}.`);
    });
  }

  onEnd(): void {
    clearTimeout(this.timer);
  }

  private awaitAgent(): void {
    const { profile, shutdown } = this.session;
    const given = process.env.TCLRUN_START_TIMEOUT || profile.settings['start-timeout']?.[0];
    const seconds = Number(given ?? START_TIMEOUT);
    if (!(seconds >= 0))
      throw new Refusal(
        `TCLRUN_START_TIMEOUT=${given} is not understood. Give a number of seconds, or 0 for no limit.`,
      );
    const problem = `${profile.program} did not start tclrun's agent in ${seconds} s. Check that it runs the file it is given; if it is only slow, raise TCLRUN_START_TIMEOUT.`;
    if (seconds > 0) this.timer = after(seconds * 1000, () => void shutdown.abort(new Refusal(problem))).unref();
  }

  /** Behind a wrapper of any name there may be a known tool, whose state must not be dropped. */
  private async detect(): Promise<Settings> {
    const known = builtInNames().map((name) => builtIn(name).settings);
    const found = await this.session.agent.call(
      'FirstCommand',
      known.flatMap((settings) => settings.detect ?? []),
    );
    return known.find((settings) => settings.detect?.[0] === found) ?? {};
  }

  /** Empty for a file that cannot be read. */
  private async digest(path: string): Promise<string> {
    try {
      const { ino, size, ctimeMs } = statSync(path);
      const stamp = [path, ino, size, ctimeMs].join();
      if (!this.digests.has(stamp)) {
        const hash = createHash('sha256');
        for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
        this.digests.set(stamp, hash.digest('base64url'));
      }
      return this.digests.get(stamp)!;
    } catch {
      return '';
    }
  }

  /** `inputs` are paths, each followed by the digest that it had. */
  private async changedAmong(inputs: string[]): Promise<string[]> {
    const changed: string[] = [];
    for (let index = 0; index < inputs.length; index += 2)
      if ((await this.digest(inputs[index]!)) !== inputs[index + 1]) changed.push(inputs[index]!);
    return changed;
  }

  /** Returns what forbids the replay, if anything. */
  private async beforeReplay(count: number, inputs: string[]): Promise<string> {
    const { plan, options, reporter } = this.session;
    const changed = new Set((await this.changedAmong(inputs)).map((path) => shortPath(path)));
    const problem = `the tool must read ${[...changed].join(', ')} again, which changed or went after it was read`;
    if (changed.size > 0 && !plan.force) return `${problem}. Put it back, or go on with the new content by --force`;
    if (changed.size > 0) reporter.error(`Going on although ${problem}.`);
    if (options.isAttended) reporter.note(`Replaying ${count} of the tool's commands to rebuild its state.`);
    return '';
  }
}
