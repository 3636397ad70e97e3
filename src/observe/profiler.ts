import { closeSync, writeFileSync } from 'node:fs';
import type { Checkpoint, ProfileNode } from '../../checkpoints/format.js';
import { readNotes, writeNotes } from '../../checkpoints/journal.js';
import { shortPath } from '../cli/shell-words.js';
import type { Probe } from '../instrument/rewrite/unit.js';
import type { SessionView } from '../session/extension.js';
import { unfollowedCommands } from '../tcl/commands.js';
import { parseDict, parseList } from '../tcl/list.js';
import type { Instrument } from './instrument.js';
import { cpuProfile, profileTable } from './profile-formats.js';
import { openOutput } from './settings.js';

const keyOf = ({ parent, name, file }: ProfileNode): string => `${parent}\0${name}\0${file ?? ''}`;

/** Adds what profile.tcl measures to the call tree of the run's earlier processes. */
export class Profiler implements Instrument {
  readonly files = ['tools.tcl', 'profile.tcl'];
  readonly bodyProbe: Probe = ['::tclrun::profile::ProfileEnter', '::tclrun::profile::ProfileLeave'];
  private readonly nodes: ProfileNode[];
  private readonly indexByKey: Map<string, number>;
  private readonly indexByAgentNode = new Map([['0', 0]]);

  constructor(
    private readonly session: SessionView,
    private readonly path: string,
  ) {
    const { run, agent } = session;
    closeSync(openOutput('--profile', path, run.record));
    this.nodes = readNotes(run, 'profile') ?? [
      { parent: -1, name: '(top level)', file: run.record.script, line: 1, calls: 1, time: 0 },
    ];
    this.indexByKey = new Map(this.nodes.map((node, index) => [keyOf(node), index]));
    agent.on('profile', (nodes, times, calls) => this.add(nodes, times, calls));
  }

  async start(): Promise<unknown> {
    await this.session.agent.configure({ unfollowedCore: unfollowedCommands() });
    return this.session.agent.call('StartProfile');
  }

  onCheckpoint({ reason }: Checkpoint): void {
    if (reason !== 'auto') this.write();
  }

  end(): void {
    const { reporter, hasBegun } = this.session;
    if (!hasBegun) return;
    const problem = this.write();
    reporter.note(profileTable(this.nodes).join('\n'));
    if (problem) reporter.error(`The profile could not be written: ${problem}.`);
    else reporter.note(`The profile is in ${shortPath(this.path)}`);
  }

  /** Returns what kept it from being written. */
  private write(): string | undefined {
    const text = JSON.stringify(cpuProfile(this.nodes, Date.parse(this.session.run.record.started)));
    try {
      return void writeFileSync(this.path, text);
    } catch (error) {
      return (error as Error).message;
    }
  }

  private add(nodes: string, times: string, calls: string): void {
    const { code, run } = this.session;
    for (const [id, parent, what = '', name = ''] of parseList(nodes).map(parseList)) {
      const unit = /^\d+$/.test(what) ? code.unit(what) : undefined;
      const file = unit?.source.path;
      const title = (unit?.kind === 'proc' ? unit.name : name).replace(/^::/, '');
      const node = {
        parent: this.indexByAgentNode.get(parent!)!,
        name: title,
        file,
        line: file ? unit.source.lineAt(unit.start) : undefined,
        calls: 0,
        time: 0,
      };
      if (!this.indexByKey.has(keyOf(node))) this.indexByKey.set(keyOf(node), this.nodes.push(node) - 1);
      this.indexByAgentNode.set(id!, this.indexByKey.get(keyOf(node))!);
    }
    for (const [id, time] of parseDict(times)) this.nodes[this.indexByAgentNode.get(id)!]!.time += Number(time);
    for (const [id, count] of parseDict(calls)) this.nodes[this.indexByAgentNode.get(id)!]!.calls += Number(count);
    writeNotes(run, 'profile', this.nodes);
  }
}
