import type { Hook, StepCondition } from '../instrument/hooks.js';
import type { SessionControl } from '../session/extension.js';
import { formatValue, parseList } from '../tcl/list.js';
import { countHit, type Point } from './points.js';

export interface Triggered {
  /** The breakpoints that ask for a stop. */
  breakpoints: Point[];
  endsStep: boolean;
  messages: string[];
}

/** The agent stops at a hook's first condition that is met, so the later ones are tested from here. */
export async function triggeredAt(
  session: SessionControl,
  hook: Hook,
  firstMet: string,
  step: StepCondition | undefined,
): Promise<Triggered> {
  const { agent, hooks } = session;
  const level = Number(await agent.call('ScriptLevel'));
  const points = hooks.breakpointsAt(hook) as Point[];
  const conditions = [...points.map(({ condition }) => condition ?? '1'), step?.(hook) ?? '0'];
  const first = conditions.indexOf(firstMet);
  const met: boolean[] = [];
  for (const [index, condition] of conditions.entries()) {
    const isUntested = condition !== firstMet && index > first && condition !== '0';
    if (isUntested) met.push(parseList(await agent.call('TestCondition', level, condition))[0] === '1');
    else met.push(condition === firstMet);
  }
  const hit = points.filter((_, index) => met[index]).filter(countHit);
  const messages: string[] = [];
  for (const { message } of hit) {
    if (message !== undefined)
      messages.push(parseList(await agent.callQuietly('Evaluate', formatValue(['::subst', message]), level))[1] ?? '');
  }
  return { breakpoints: hit.filter(({ message }) => message === undefined), endsStep: met.at(-1) === true, messages };
}
