import { parseList } from '../tcl/list.js';
import type { Agent } from './connection.js';

/** What came of a script that tclrun had the host evaluate. */
export interface Evaluation {
  ok: boolean;
  /** The error's message, unless `ok`. */
  result: string;
  trace: string;
}

/** Reads what `Evaluate` and `EvaluateAside` return. */
export function readEvaluation(list: string): Evaluation {
  const [code, result = '', trace = ''] = parseList(list);
  return { ok: code !== '1', result, trace };
}

/** Evaluates Tcl while the agent waits: at a level, or else in the script's innermost frame. */
export async function evaluate(agent: Agent, script: string, level?: number, scriptName = ''): Promise<Evaluation> {
  return readEvaluation(await agent.call('Evaluate', script, level ?? '', scriptName));
}
