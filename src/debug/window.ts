import { setTimeout as sleep } from 'node:timers/promises';
import type { DebugProcess } from './process.js';

/** Often enough for typing and dragging to feel direct. */
const INTERVAL_MILLISECONDS = 40;

/** Runs an action when it is its turn at the host. Gives nothing once the halt is over. */
export type Turn = (action: () => Promise<boolean>) => Promise<boolean | undefined>;

/** Keeps a Tk program's window alive for the length of one halt, between the things that the person asks for. */
export async function serveWindow(process: DebugProcess, inTurn: Turn): Promise<void> {
  const { agent } = process.session;
  let hasWindow = await inTurn(async () => (await agent.call('BeginHalt')) === '1');
  while (hasWindow) {
    await sleep(INTERVAL_MILLISECONDS, undefined, { ref: false });
    hasWindow = await inTurn(async () => {
      // A click may run the script's code, which changes its state.
      process.isDirty = true;
      return (await agent.call('ServeWindow')) === '1';
    });
  }
}
