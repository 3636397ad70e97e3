import { existsSync } from 'node:fs';
import { isatty } from 'node:tty';
import type { StoredRun } from '../../checkpoints/index.js';
import { moveOf } from '../../checkpoints/moves.js';
import { offer } from '../cli/offers.js';
import { say, STDOUT, write } from '../cli/output.js';
import { findHost } from '../hosts/index.js';
import { describeCheckpoint, describePosition } from '../inspect/runs.js';
import { lostMessage } from '../plan/messages.js';
import type { Plan } from '../plan/plan.js';
import { carryOver, mainFileOf } from '../plan/resumption.js';
import { Refusal } from '../refusal.js';
import type { Reporter } from '../reporter.js';
import type { Extension, SessionControl } from '../session/extension.js';
import { Session } from '../session/session.js';
import { encodeForLocale } from '../tcl/encodings.js';
import { AGENT_FILES } from './agent-files.js';
import { Inspector } from './inspector.js';
import { safeLines } from './terminal/display.js';
import { hasKeyboard, type Input, LineFeed, readCommand, STDIN } from './terminal/input.js';
import { Keyboard } from './terminal/keyboard.js';

function planCopy(run: StoredRun, at: string | undefined): Plan {
  const { id, folder, host, status } = run.record;
  const checkpoint = run.open(at);
  if (!checkpoint)
    throw new Refusal(
      `Run ${id} has no checkpoint, so there is no state to look at. Stop a run with --to, or put \`checkpoint\` in the script.`,
    );
  if (moveOf(run))
    throw new Refusal(
      `Run ${id} has not gone on in this folder yet, and its state still leads to ${folder}. Resume it here first, or look at it with: ${offer(['show', id], run.store)}`,
    );
  if (!existsSync(folder)) throw new Refusal(`The run's folder ${folder} is gone. Make it again.`);
  const resumption = carryOver(run, checkpoint, true);
  const age = status === 'failed' ? ', from before the failure' : status === 'finished' ? ', from before the end' : '';
  const notes = [
    `A copy of ${describeCheckpoint(checkpoint)} of run ${id}, at ${describePosition(checkpoint.position)}${age}. Nothing is saved.`,
  ];
  if (checkpoint.lost.length > 0) notes.push(lostMessage(checkpoint.lost));
  return {
    run,
    profile: findHost(host),
    script: mainFileOf(resumption),
    resumption,
    notes,
  };
}

/** As in tclsh, results go to standard output and errors to standard error. */
async function converse(session: SessionControl, input: Input): Promise<never> {
  const inspector = new Inspector(session);
  const scope = { level: Number(await session.agent.call('ScriptLevel')) };
  for (;;) {
    const script = await readCommand(input, '% ', (line) => inspector.complete(scope, line));
    if (script === undefined) return session.shutdown.quit({ status: 'finished', exitCode: 0 });
    const { ok, result } = await session.evaluate(script, scope.level);
    if (!ok) say(safeLines(result).join('\n'));
    else if (result !== '')
      write(STDOUT, encodeForLocale(`${isatty(STDOUT) ? safeLines(result).join('\n') : result}\n`));
  }
}

/** A Tcl prompt in the innermost frame of a checkpoint. It needs no lock, as it writes nothing. Returns the exit code. */
export async function runShell(run: StoredRun, at: string | undefined, reporter: Reporter): Promise<number> {
  const plan = planCopy(run, at);
  const isTyped = isatty(STDIN) && hasKeyboard();
  const input = isTyped ? new Keyboard() : new LineFeed(STDIN);
  const shell: Extension = { agentFiles: AGENT_FILES, onArrival: () => converse(session, input) };
  const session = new Session(plan, {
    reporter,
    extensions: [shell],
    isCopy: true,
    streams: [isTyped ? 'inherit' : 'ignore', 'inherit', 'inherit'],
  });
  try {
    return (await session.start()).exitCode;
  } finally {
    input.close();
  }
}
