import { shortPath } from '../cli/shell-words.js';
import { Refusal } from '../refusal.js';
import { quote, type TclValue } from '../tcl/list.js';
import { procName } from '../protocol/index.js';
import { AgentError } from '../protocol/connection.js';
import { BULK_COMMANDS } from '../instrument/bulk.js';
import { planRebuild, restoreState } from '../state/restorer.js';
import type { Session } from './session.js';
import { declaredTransients } from '../plan/settings.js';
import { readSourceFile } from '../instrument/sources.js';

/** How long snapshots of quick commands may take in all, in microseconds, before some are left out. */
const SNAPSHOT_ALLOWANCE = 2_000_000;
const POLL_INTERVAL = 10;

export async function configure({ agent, run, hooks, script }: Session): Promise<void> {
  const { breakpoints } = hooks;
  await agent.configure({
    pollInterval: run.record.autosave === 0 ? 0 : POLL_INTERVAL,
    snapshotAllowance: script.source.commandCount > BULK_COMMANDS ? SNAPSHOT_ALLOWANCE / 50 : SNAPSHOT_ALLOWANCE,
    rewritesPackages: breakpoints.length > 0,
    breakProcs: breakpoints.flatMap(({ proc }) => proc?.split('::').at(-1) ?? []),
  });
}

/** The init file runs in every process, so what it makes is part of the host, and is not saved. */
async function sourceInit(session: Session, init: string): Promise<void> {
  const { ok, trace } = await session.evaluate(`${procName('SourceInit')} ${quote(init)}`, 0);
  if (!ok)
    throw new Refusal(
      `The init file ${shortPath(init)} failed:\n${trace.replace(/(\(file "[^\n]*)\n(?![^]*\(file ")[^]*/, '$1')}`,
    );
}

/** A checkpoint leaves out what the init file made, so an edit of that file changes the state. */
function noticeInitEdit({ run, reporter, resumption, options }: Session, init: string): void {
  const [before, initSource] = [run.record.initSource, readSourceFile(init, 'binary').source.id];
  if (before === initSource) return;
  if (before && resumption)
    reporter.error(
      `The init file ${shortPath(init)} is not as it was. What it sets now holds, except where the script has changed that.`,
    );
  if (!options.isCopy) run.update({ initSource });
}

export async function applySettings({ agent, run, plan }: Session): Promise<void> {
  for (const [name, value] of [...(run.record.settings ?? []), ...(plan.secretSettings ?? [])]) {
    await agent.call('SetGlobal', name, value).catch((error: AgentError) => {
      throw new Refusal(`--set ${name} failed: ${error.message}.`);
    });
  }
}

async function startAfresh(session: Session, systemEncoding: string): Promise<TclValue> {
  const { run, code, codeService, plan } = session;
  const { script, scriptArgument, encoding } = run.record;
  // Without a mark or --encoding, bytes mean what they mean to the host.
  if (
    encoding === undefined &&
    session.script.encoding !== systemEncoding &&
    /[^\0-\x7f]/.test(session.script.source.text)
  ) {
    session.script = readSourceFile(script, undefined, systemEncoding);
  } else if (encoding === undefined && !session.script.encoding.startsWith('utf-'))
    session.script.encoding = systemEncoding;
  session.main = code.addFileUnit(await codeService.begin(session.script), scriptArgument, true);
  for (const name of declaredTransients(session.script.source)) await session.agent.call('ExpectTransient', name);
  await applySettings(session);
  if (plan.skip && plan.skip.index > 0) await (await import('./skipping.js')).skipTo(session, plan.skip);
  return ['run', session.main.id, scriptArgument, plan.skip?.index ?? 0];
}

async function resume(session: Session): Promise<TclValue> {
  const resumption = session.resumption!;
  const { identity, reporter, saver, run } = session;
  const { host, files } = resumption.checkpoint;
  if (host.tclVersion !== identity!.tclVersion || host.name !== identity!.name || host.program !== identity!.program) {
    reporter.error(
      `The checkpoint was made by ${host.program} with Tcl ${host.tclVersion}; this is ${identity!.program} with Tcl ${identity!.tclVersion}.`,
    );
  }
  saver.newest = resumption.checkpoint;
  for (const path of [
    ...Object.keys(run.record.leftFiles ?? {}),
    ...files.flatMap((file) => (file.mode === 'write' ? file.path : [])),
  ])
    saver.writtenFiles.add(path);
  try {
    await restoreState(session, resumption);
  } catch (error) {
    if (!(error instanceof AgentError)) throw error;
    throw new Refusal(
      `The checkpoint cannot be restored: ${process.env.TCLRUN_DEBUG ? error.trace : error.message}. It is as it was.`,
    );
  }
  await applySettings(session);
  return planRebuild(session, resumption);
}

/** Drops what the record says of how the last process ended. */
export function markRunning(run: Session['run']): void {
  run.update({
    status: 'running',
    failure: undefined,
    exitCode: undefined,
    leftFiles: undefined,
    rewritten: undefined,
  });
}

/** Answers the agent's first question: sets the host up, and says how the main script starts. */
export async function begin(
  session: Session,
  tclVersion: string,
  systemEncoding: string,
  hasCoroutines: boolean,
): Promise<TclValue> {
  const { agent, run, profile, code, extensions, options, plan, reporter } = session;
  session.identity = { name: profile.name, program: profile.program, tclVersion };
  code.policy.hasCoroutines = hasCoroutines;
  await configure(session);
  await agent.call('SetArguments', run.record.scriptArgument, run.record.args);
  for (const extension of extensions) await extension.prepare?.();
  if (run.record.init !== undefined) {
    noticeInitEdit(session, run.record.init);
    await sourceInit(session, run.record.init);
  }
  await agent.call('TakeBaseline');
  for (const note of plan.notes ?? []) reporter.note(note);
  const start = session.resumption ? await resume(session) : await startAfresh(session, systemEncoding);
  if (!options.isCopy && (session.resumption || run.record.status !== 'running')) markRunning(run);
  session.hasBegun = true;
  session.stops.scheduleAutosave();
  return start;
}
