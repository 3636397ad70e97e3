import type { Code } from '../instrument/code.js';
import type { Unit } from '../instrument/rewrite/unit.js';
import { readSourceFile } from '../instrument/sources.js';
import type { Plan } from '../plan/plan.js';
import { type SkipHost, takeSkipped } from '../plan/skip/index.js';
import { type Agent, AgentError } from '../protocol/connection.js';
import { evaluate } from '../protocol/evaluation.js';
import type { Reporter } from '../reporter.js';
import { quote } from '../tcl/list.js';

const NAMES_SHOWN = 20;

interface SkipParts {
  agent: Agent;
  code: Code;
  reporter: Reporter;
  plan: Plan;
  main: Unit;
  /** That of the main script, in which the files that it sources are read too. */
  encoding: string;
}

/** Starts a new run past its first commands, with what can be taken from them without running anything outside Tcl. */
export async function skipTo(
  { index, isBare }: NonNullable<Plan['skip']>,
  { agent, code, reporter, plan, main, encoding }: SkipParts,
): Promise<void> {
  const { source, name } = main;
  const first = source.numberOf(index);
  if (isBare)
    return reporter.note(
      `Starting at command ${first}. The commands before it do not run, and nothing is taken from them.`,
    );
  const host: SkipHost = {
    run(from, { start, end }, namespace) {
      const script = from.text.slice(start, end);
      return evaluate(
        agent,
        namespace === '::' ? script : `::namespace eval ${quote(namespace)} ${quote(script)}`,
        0,
        from === source ? name : from.path,
      );
    },
    async call(procName, ...words) {
      try {
        return { ok: true, result: await agent.call(procName, ...words) };
      } catch (error) {
        if (error instanceof AgentError) return { ok: false, result: error.message };
        throw error;
      }
    },
    read: (path) => code.addFile(readSourceFile(path, undefined, encoding)),
  };
  const { taken, unset, notes } = await takeSkipped(
    source,
    index,
    host,
    [...(plan.run.record.settings ?? []), ...(plan.secretSettings ?? [])].map(([variable]) => variable),
  );
  const more = unset.length > NAMES_SHOWN ? ` and ${unset.length - NAMES_SHOWN} more` : '';
  const names = unset.slice(0, NAMES_SHOWN).join(', ') + more;
  reporter.note(
    `There is no checkpoint at command ${first}. The commands before it do not run, except those that only define procs, packages, namespaces or constants: ${taken} of ${first - 1}.`,
  );
  if (unset.length > 0) reporter.note(`Left unset, as skipped commands may change them: ${names}.`);
  for (const note of notes) reporter.note(note);
}
