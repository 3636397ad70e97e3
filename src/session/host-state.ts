import { createHash } from 'node:crypto';
import { createReadStream, existsSync, readFileSync, statSync } from 'node:fs';
import { shortPath } from '../cli/shell-words.js';
import { commandLines, lastLine } from '../hosts/echo.js';
import { UNKNOWN } from '../hosts/index.js';
import { builtIn, builtInNames, type Settings } from '../hosts/profile.js';
import { isFile } from '../hosts/programs.js';
import type { AgentError } from '../protocol/connection.js';
import { Refusal } from '../refusal.js';
import { parseList } from '../tcl/list.js';
import { Source } from '../tcl/source.js';
import type { Extension, SessionControl } from './extension.js';
import { provisionsForChild } from './forks.js';
import { after } from './timers.js';

const START_TIMEOUT = 60;

const names = (paths: string[]): string => [...new Set(paths)].map((path) => shortPath(path)).join(', ');

/** The seconds that a tool may take to start or to end. 0 means no limit. */
export function startTimeout(settings: Settings): number {
  const given = process.env.TCLRUN_START_TIMEOUT || settings['start-timeout']?.[0];
  const seconds = Number(given ?? START_TIMEOUT);
  if (!(seconds >= 0))
    throw new Refusal(`TCLRUN_START_TIMEOUT=${given} is not understood. Give a number of seconds, or 0 for no limit.`);
  return seconds;
}

/** What a console notes in the place of a digest, for a file that the tool reads between two calls of `tclrun`. */
function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats ? `stamp ${stats.size} ${Math.floor(stats.mtimeMs / 1000)}` : '';
}

/** tclrun's side of a host profile. The agent's is src/hosts/agent. */
export class HostState implements Extension {
  private session!: SessionControl;
  private timer?: NodeJS.Timeout;
  private readonly digests = new Map<string, string>();
  private readonly readByTool = new Map<string, Source>();
  private readonly mentions = new WeakMap<Source, Map<string, boolean>>();

  attach(session: SessionControl): void {
    this.session = session;
    const { agent, code } = session;
    agent.on('digest', (path) => this.digest(path));
    agent.on('changedInputs', (inputs) => this.changedAmong(parseList(inputs)));
    agent.on('restoringTool', (count, reread, saved, altered) =>
      this.beforeRestore(Number(count), parseList(reread), parseList(saved), parseList(altered)),
    );
    agent.on('isCopy', () => session.options.isCopy ?? false);
    agent.on('toolReadsTcl', (path) => {
      if (isFile(path)) this.readByTool.set(path, new Source(readFileSync(path, 'latin1')));
    });
    agent.on('isMentioned', (word) => this.isMentioned(word));
    const sourceOf = (unit: string): Source => code.unit(unit)?.source ?? new Source('');
    agent.on('lastLine', (unit, index) => lastLine(sourceOf(unit), Number(index)));
    agent.on('commandLines', (unit, index) => commandLines(sourceOf(unit), Number(index)));
    agent.on('forking', (units) => provisionsForChild(parseList(units).flatMap((unit) => code.unit(unit) ?? [])));
    this.awaitAgent();
  }

  async prepare(): Promise<void> {
    clearTimeout(this.timer);
    const { agent, profile } = this.session;
    if (profile.agentFiles.length === 0 || this.session.host.isSetUp) return;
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
    const seconds = startTimeout(profile.settings);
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
    for (let index = 0; index < inputs.length; index += 2) {
      const [path = '', before = ''] = inputs.slice(index, index + 2);
      if ((before.startsWith('stamp ') ? stampOf(path) : await this.digest(path)) !== before) changed.push(path);
    }
    return changed;
  }

  /** Returns what forbids the resume, if anything. */
  private async beforeRestore(count: number, reread: string[], saved: string[], altered: string[]): Promise<string> {
    const { plan, options, reporter } = this.session;
    const changed = names(await this.changedAmong(reread));
    const outdated = names(await this.changedAmong(saved));
    const mustReread = `the tool must read ${changed} again, which changed or went after it was read`;
    const madeFrom = (files: string): string =>
      `the tool's saved design was made from ${files}, which changed or went after it was read`;
    if (changed && !plan.force) return `${mustReread}. Put it back, or go on with the new content by --force`;
    if (outdated && !plan.force)
      return `${madeFrom(outdated)}. Put it back, run the script afresh to read it, or go on with the old design by --force`;
    if (changed) reporter.error(`Going on although ${mustReread}.`);
    if (outdated) reporter.error(`Going on although ${madeFrom(outdated)}.`);
    // A script may well delete a temporary file that the tool has read.
    const overwritten = names(altered.filter((path) => existsSync(path)));
    if (overwritten) reporter.note(`The tool's saved design was made from an earlier content of ${overwritten}.`);
    if (count > 0 && options.isAttended)
      reporter.note(`Replaying ${count} of the tool's commands to rebuild its state.`);
    return '';
  }

  /** A file is searched once for each word, because it may be very large. */
  private isMentioned(word: string): boolean {
    return [...this.session.code.sources.files(), ...this.readByTool.values()].some((source) => {
      const words = this.mentions.get(source) ?? new Map<string, boolean>();
      this.mentions.set(source, words);
      if (!words.has(word)) words.set(word, source.text.includes(word));
      return words.get(word);
    });
  }
}
