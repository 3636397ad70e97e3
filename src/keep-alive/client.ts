import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isatty } from 'node:tty';
import type { StoredRun } from '../../checkpoints/index.js';
import { resumeCommand } from '../plan/messages.js';
import type { Plan } from '../plan/plan.js';
import { Refusal } from '../refusal.js';
import type { Reporter } from '../reporter.js';
import { isIgnored, STOPPING } from '../session/signals.js';
import {
  type Attach,
  type KeeperConnection,
  markOf,
  outputsOf,
  type Terminals,
  type ToClient,
  type Wiring,
} from './protocol.js';
import { InputRelay, inputSource } from './relay-input.js';
import { OutputRelay } from './relay-output.js';
import { areOutputsJoined } from './start.js';
import { STANDARD, stty, terminalSize } from './terminal.js';

const LAST_OUTPUT_MS = 100;

export interface ClientOptions {
  reporter: Reporter;
  /** For a terminal that does not return the cursor at a newline. */
  rawReporter: Reporter;
  flags: unknown;
  isAttended: boolean;
}

function ownTerminals(): Terminals {
  return {
    terminals: STANDARD.map((each) => isatty(each)),
    terminalModes: isatty(0) ? stty(0, '-g') : undefined,
    size: terminalSize(),
  };
}

function attachMessage(
  { run, profile: _profile, script: _script, resumption, ...plan }: Plan,
  { flags, isAttended }: ClientOptions,
): Attach {
  const isNew = run.record.status === 'running' && !resumption;
  return {
    kind: 'attach',
    store: run.store.folder,
    run: run.record.id,
    isNew,
    plan,
    checkpoint: resumption?.checkpoint,
    flags,
    isAttended,
    folder: process.cwd(),
    environment: process.env,
    input: inputSource(),
    ...ownTerminals(),
  };
}

function noteDifferences([input, output, errors]: Wiring, reporter: Reporter): void {
  if (output === errors && !areOutputsJoined())
    reporter.note('The kept process began with its output and errors joined, so both come on standard output.');
  if (input === 'input' && isatty(0))
    reporter.note('The kept process began without a terminal, so the script gets what you type through a pipe.');
}

function forwardSignals(connection: KeeperConnection): void {
  for (const signal of STOPPING)
    process.on(signal, () => isIgnored(signal) || connection.send({ kind: 'signal', signal }));
  process.on('SIGWINCH', () => {
    const size = terminalSize();
    if (size) connection.send({ kind: 'resize', size });
  });
}

/** Returns the message that ends the attachment, or nothing when the keeper has died. */
async function relay(
  connection: KeeperConnection,
  folder: string,
  wiring: Wiring,
  { reporter, rawReporter }: ClientOptions,
): Promise<ToClient | undefined> {
  const input = new InputRelay(folder, wiring[0]);
  // With nobody left to read, the run stops as if its terminal had closed.
  const hangUp = (): void => connection.send({ kind: 'signal', signal: 'SIGHUP' });
  const outputs = outputsOf(wiring).map(
    (fifo) => new OutputRelay(join(folder, fifo), markOf(folder), fifo === wiring[1] ? 1 : 2, hangUp),
  );
  // What is typed is echoed, even when the script's own output goes elsewhere.
  const echo =
    wiring[0] === 'keyboard' && !wiring.includes('screen')
      ? new OutputRelay(join(folder, 'screen'), markOf(folder), isatty(0) ? 0 : 2, () => {})
      : undefined;
  const closed = connection.closed.then(() => sleep(LAST_OUTPUT_MS, undefined, { ref: false }));
  void echo?.copyToMark();
  void input.run(hangUp);
  connection.send({ kind: 'go' });
  try {
    for (;;) {
      await Promise.race([Promise.all(outputs.map((output) => output.copyToMark())), closed]);
      const message = await connection.receive();
      if (message?.kind !== 'note' && message?.kind !== 'error') return message;
      (input.hasRawScreen ? rawReporter : reporter)[message.kind](message.text);
    }
  } finally {
    for (const output of [...outputs, echo]) output?.close();
    await input.close();
  }
}

function exitCodeOf(last: ToClient | undefined, run: StoredRun): number {
  if (last?.kind === 'exit') return last.code;
  throw new Refusal(
    last?.kind === 'refusal'
      ? last.text
      : `The kept process has died. Go on from the newest checkpoint with: ${resumeCommand(run)}`,
  );
}

/** Hands a plan to a keeper, and stands in for its streams and signals until the next stop. Returns the exit code. */
export async function attach(
  connection: KeeperConnection,
  folder: string,
  plan: Plan,
  options: ClientOptions,
): Promise<number> {
  try {
    connection.send(attachMessage(plan, options));
    forwardSignals(connection);
    let last = await connection.receive();
    if (last?.kind === 'ready') {
      noteDifferences(last.wiring, options.reporter);
      last = await relay(connection, folder, last.wiring, options);
    }
    return exitCodeOf(last, plan.run);
  } finally {
    connection.socket.destroy();
  }
}

/** As `attach`, for a script that is still running. Returns nothing if the keeper's present client is in order. */
export async function rejoin(
  connection: KeeperConnection,
  folder: string,
  run: StoredRun,
  options: ClientOptions,
): Promise<number | undefined> {
  try {
    connection.send({ kind: 'rejoin', ...ownTerminals() });
    const first = await connection.receive();
    if (first?.kind !== 'ready') return undefined;
    forwardSignals(connection);
    options.reporter.error(
      `Run ${run.record.id} has come to no stop since its terminal closed. It goes on here as it is, without any edits.`,
    );
    return exitCodeOf(await relay(connection, folder, first.wiring, options), run);
  } finally {
    connection.socket.destroy();
  }
}
