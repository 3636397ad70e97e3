import { QUICK_BATCH_MS } from '../checkpoint-policy.js';
import { formatList, type TclValue } from '../tcl/list.js';
import type { Command } from '../tcl/tree.js';
import { commandName } from '../tcl/words.js';
import { Bulk, BULK_COMMANDS } from './bulk.js';
import { emitTopLevel } from './rewrite/emitter.js';
import type { Policy, Unit } from './rewrite/unit.js';

const BATCH_SIZE = 1000;

/** The kinds of a batch's entries, as the agent's `RunBatch` knows them. */
const KIND = { command: 'c', withoutSafePoint: 'q', marker: 'm', end: 'e', continuation: 'r' };

export interface BatchRequest {
  unit: Unit;
  /** The index in the file's outline of the first command to send. */
  from: number;
  /** The index of the first command that must not be sent yet. */
  until: number;
  hasHooks: boolean;
  /** Whether nothing needs to know which of several quick commands is running. */
  mayJoin: boolean;
}

/** Running it twice does no harm, and it hardly ever fails. */
function isConstant(text: string, command: Command, policy: Policy): boolean {
  const name = commandName(text, command);
  if ((name !== 'set' && name !== 'proc') || policy.shadowed.has(name)) return false;
  return (
    command.words.length === (name === 'set' ? 3 : 4) && command.words.every((word) => word.substitutions.length === 0)
  );
}

/** Hands out the commands of files, in the form that `RunBatch` in files.tcl takes. */
export class Batches {
  private readonly bulks = new Map<Unit, Bulk>();
  /** The batch that was made ahead of time, and the request that it answers. */
  private ahead?: { key: string; batch: string };
  private lastTaken = 0;

  constructor(private readonly policy: Policy) {}

  bulkOf(unit: Unit): Bulk | undefined {
    return this.bulks.get(unit);
  }

  /** In a bulk file, the next batch is made while the host runs this one. */
  take({ unit, from, until, hasHooks, mayJoin }: BatchRequest): string {
    if (unit.source.outline.starts.length <= BULK_COMMANDS || hasHooks || this.policy.probes?.statement)
      return this.make(unit, from, until);
    const bulk = this.bulks.get(unit) ?? new Bulk(unit);
    this.bulks.set(unit, bulk);
    const joins = mayJoin && performance.now() - this.lastTaken < QUICK_BATCH_MS;
    const keyAt = (index: number): string => `${unit.id} ${index} ${until} ${joins}`;
    const batch = this.ahead?.key === keyAt(from) ? this.ahead.batch : this.make(unit, from, until, bulk, joins);
    const next = from + BATCH_SIZE;
    setImmediate(() => {
      this.ahead = { key: keyAt(next), batch: this.make(unit, next, until, bulk, joins) };
    });
    this.lastTaken = performance.now();
    return batch;
  }

  private make(unit: Unit, from: number, until: number, bulk?: Bulk, mayJoin = false): string {
    const end = Math.min(until, from + BATCH_SIZE);
    const batch: TclValue[] = [];
    let afterConstant = false;
    for (let index = from; index < end;) {
      bulk?.runs.delete(index);
      const plain = bulk?.take(index, end, mayJoin);
      const command = plain ? undefined : unit.source.entry(index)!;
      const constant = command !== undefined && isConstant(unit.source.text, command, this.policy);
      const commandKind = constant && afterConstant ? KIND.withoutSafePoint : KIND.command;
      const text = plain?.text ?? emitTopLevel(unit, this.policy, command!);
      batch.push(index, command?.marker ? KIND.marker : commandKind, text);
      // After joined commands, an empty entry moves the agent's index to the last of them.
      if (plain && plain.next > index + 1) batch.push(plain.next - 1, KIND.continuation, '');
      afterConstant = constant;
      index = plain?.next ?? index + 1;
    }
    // A safe point ends a sourced file, so that its last command does not run again after a later error.
    if (!unit.direct && from <= until && until < from + BATCH_SIZE) batch.push(until, KIND.end, '');
    return formatList(batch);
  }
}
