// A stop that nobody has tied to a place may as well wait a moment for one where nothing is lost.
import type { Agent } from '../protocol/connection.js';
import { parseList } from '../tcl/list.js';

/** Counted from the request. Schedulers commonly kill a job 30 seconds after their signal. */
export const PATIENCE_SECONDS = 5;

/** No later safe point is any better for these. */
const LASTING =
  /^(?:any state |transient variable|the Tk widgets|the effect of|the order of yosys|the file .* as the tool read)/;

/** What a stop here would lose, and one a little later may not. `inherited` was lost at an earlier stop. */
export async function avoidableLosses(agent: Agent, inherited: string[] = []): Promise<string[]> {
  return parseList(await agent.call('Losses')).filter((what) => !LASTING.test(what) && !inherited.includes(what));
}
