import { takeSkipped, type SkipHost } from '../plan/skip/index.js';
import { quote } from '../tcl/list.js';
import type { Session } from './session.js';
import { readSourceFile } from '../instrument/sources.js';

const NAMES_SHOWN = 20;

/** Starts a new run past its first commands, with what can be taken from them without running anything outside Tcl. */
export async function skipTo(session: Session, { index, isBare }: { index: number; isBare: boolean }): Promise<void> {
  const { code, reporter, run, plan } = session;
  const { source, name } = session.main!;
  const first = source.numberOf(index);
  if (isBare)
    return reporter.note(
      `Starting at command ${first}. The commands before it do not run, and nothing is taken from them.`,
    );
  const host: SkipHost = {
    run(from, { start, end }, namespace) {
      const script = from.text.slice(start, end);
      return session.evaluate(
        namespace === '::' ? script : `::namespace eval ${quote(namespace)} ${quote(script)}`,
        0,
        from === source ? name : from.path,
      );
    },
    evaluate: (script) => session.evaluate(script, 0),
    read: (path) => code.addFile(readSourceFile(path, undefined, session.script.encoding)),
  };
  const { taken, unset, notes } = await takeSkipped(
    source,
    index,
    host,
    [...(run.record.settings ?? []), ...(plan.secretSettings ?? [])].map(([variable]) => variable),
  );
  const names =
    unset.slice(0, NAMES_SHOWN).join(', ') +
    (unset.length > NAMES_SHOWN ? ` and ${unset.length - NAMES_SHOWN} more` : '');
  reporter.note(
    `There is no checkpoint at command ${first}. The commands before it do not run, except those that only define procs, packages, namespaces or constants: ${taken} of ${first - 1}.`,
  );
  for (const note of unset.length > 0
    ? [`Left unset, as skipped commands may change them: ${names}.`, ...notes]
    : notes)
    reporter.note(note);
}
