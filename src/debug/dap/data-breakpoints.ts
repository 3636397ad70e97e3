import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { Refusal } from '../../refusal.js';
import type { Debugger } from '../debugger.js';
import { GLOBAL_SCOPE, type Scope } from '../frames.js';
import type { Halt } from '../halt.js';
import type { Watch } from '../points.js';
import { conditionsOf, refused } from './breakpoints.js';
import type { Place } from './places.js';

/** An editor's data breakpoints, which are the debugger's watches. A global's `dataId` is its full name. */
export class DataBreakpoints {
  /** The locals that were offered, by `dataId`. Their frames are only known during that halt. */
  private readonly locals = new Map<string, { scope: Scope; name: string; halt?: Halt }>();
  private watches = new Map<string, Watch>();

  constructor(private readonly core: Debugger) {}

  offer(scope: Scope, place: Place | undefined): Dap.DataBreakpointInfoResponse['body'] {
    if (!place || !('variable' in place))
      return { dataId: null, description: 'Only a variable, an array or an element of an array can be watched.' };
    const name = place.variable;
    const offer = { description: name, accessTypes: ['write' as const] };
    if (name.startsWith('::')) return { ...offer, dataId: name };
    if ('why' in scope) return { dataId: null, description: `${name} cannot be watched, as ${scope.why}.` };
    if (scope.level === 0) return { ...offer, dataId: `::${name}` };
    const dataId = `${this.locals.size} ${name}`;
    this.locals.set(dataId, { scope, name, halt: this.core.halt });
    return { ...offer, dataId };
  }

  /** The editor sends all of them each time. */
  async replace(wishes: Dap.DataBreakpoint[]): Promise<Dap.Breakpoint[]> {
    for (const [dataId, { id }] of this.watches) {
      if (wishes.some((wish) => wish.dataId === dataId)) continue;
      this.core.unwatch(id);
      this.watches.delete(dataId);
    }
    const answers: Dap.Breakpoint[] = [];
    for (const wish of wishes) answers.push(await this.set(wish).catch(refused));
    return answers;
  }

  /** The breakpoints whose variables have gone since the last call. */
  changes(): Dap.Breakpoint[] {
    const ended = [...this.watches].filter(([, watch]) => !this.core.points.watches.includes(watch));
    for (const [dataId] of ended) this.watches.delete(dataId);
    return ended.map(([, { id, name }]) => ({ id, verified: false, reason: 'failed', message: `${name} is gone.` }));
  }

  private async set(wish: Dap.DataBreakpoint): Promise<Dap.Breakpoint> {
    const { dataId, accessType = 'write' } = wish;
    if (accessType !== 'write') throw new Refusal('Only changes of a variable can be watched.');
    const conditions = conditionsOf(wish);
    const watch = this.watches.get(dataId) ?? (await this.begin(dataId));
    this.watches.set(dataId, Object.assign(watch, conditions));
    return { id: watch.id, verified: true };
  }

  private begin(dataId: string): Promise<Watch> {
    if (!this.core.halt) throw new Refusal('A variable can only begin to be watched while the script is stopped.');
    if (dataId.startsWith('::')) return this.core.watch(GLOBAL_SCOPE, dataId);
    const local = this.locals.get(dataId);
    if (local?.halt !== this.core.halt) throw new Refusal('That variable was a local of an earlier stop.');
    return this.core.watch(local.scope, local.name);
  }
}
