import { place } from '../inspect/runs.js';
import type { Probe, Unit } from '../instrument/rewrite/unit.js';
import type { SessionView } from '../session/extension.js';
import { placeOf } from '../session/journal.js';
import { parseList } from '../tcl/list.js';
import type { Command } from '../tcl/tree.js';
import { abridge } from '../visible.js';
import type { Instrument } from './instrument.js';
import type { Output } from './output.js';

const LINKING = /^(?:::)?(?:namespace\s+)?upvar\b/;
const UNSETTING = /^\S*(?:unset|array)\b/;

/** Shows the writes that watch.tcl sees. */
export class Watcher implements Instrument {
  readonly files = ['watch.tcl'];
  private readonly mention: RegExp;
  private readonly statements = new Map<string, { text: string; file: string | null; line: number }>();
  private readonly unseen: Set<string>;

  constructor(
    private readonly session: SessionView,
    private readonly names: string[],
    output: Output,
  ) {
    const bases = names.map((name) => name.split('(')[0]!);
    const tails = bases.map((base) => base.split('::').at(-1)!.replace(/\W/g, '\\$&'));
    this.mention = new RegExp(`(?<![\\w$])(?:${tails.join('|')})(?!\\w)`);
    this.unseen = new Set(bases);
    session.agent.on('watched', (name, keys, operation, preview, statement, at, proc) => {
      const { secrets } = session;
      const open = this.statements.get(statement);
      // The end of a frame unsets its variables too.
      if (operation === 'unset' && !UNSETTING.test(open?.text ?? parseList(at)[0] ?? '')) return;
      const [key] = parseList(keys);
      const element = key === undefined ? name : `${name}(${abridge(secrets.mask(key))})`;
      const change = operation === 'unset' ? 'is unset' : `= ${secrets.shown(preview) || '{}'}`;
      this.unseen.delete(name);
      output.line(`watch ${place(open ?? placeOf(session, at))}${proc && ` in ${proc}`}: ${element} ${change}`);
    });
  }

  start(): Promise<unknown> {
    return this.session.agent.call('StartWatches', this.names);
  }

  /** In a body with an `upvar`, any name may stand for a watched variable. */
  statementProbe(unit: Unit, { start, end }: Command, key: string): Probe | undefined {
    const { source } = unit;
    const text = source.text.slice(start, end);
    if (
      !this.mention.test(text) &&
      (unit.kind === 'file' || !source.text.slice(unit.start, unit.end).includes('upvar'))
    )
      return undefined;
    this.statements.set(key, { text, file: source.path ?? null, line: source.lineAt(start) });
    return LINKING.test(text)
      ? ['::tclrun::watch::WatchBeforeLink', '::tclrun::watch::WatchAfterLink']
      : ['::tclrun::watch::WatchBefore', '::tclrun::watch::WatchAfter'];
  }

  end(): void {
    const { reporter, resumption, hasBegun, newestCheckpoint } = this.session;
    const hasStopped = !['auto', 'checkpoint', 'error', undefined].includes(newestCheckpoint?.reason);
    if (hasBegun && !resumption && !hasStopped && this.unseen.size > 0)
      reporter.note(`No write was seen to: ${[...this.unseen].join(', ')}`);
  }
}
