import type { Input } from '../debug/terminal/input.js';
import type { Agent } from '../protocol/connection.js';
import { parseList } from '../tcl/list.js';

/** The debugger's commands, where the console has no terminal: they come from where its own commands do. */
export function consoleInput(agent: Agent): Input {
  return { occupiesHost: true, read: async (prompt) => parseList(await agent.call('ReadLine', prompt))[0], close() {} };
}
