import { closeSync, fstatSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isatty } from 'node:tty';
import { execa, execaSync, type Options } from 'execa';
import { KEEPER_FOLDER_PREFIX } from '../../checkpoints/kept.js';
import { commandLine, shellQuote } from '../cli/shell-words.js';
import { systemProgram } from '../hosts/programs.js';
import { ownCommand } from '../own-command.js';
import { Refusal } from '../refusal.js';
import { temporaryFolder } from '../temporary.js';
import { openBothWays } from './descriptors.js';
import { connectToKeeper, type Fifo, hasTerminal, isTerminal, type KeeperConnection, type Wiring } from './protocol.js';

const FIFOS: Fifo[] = ['keyboard', 'screen', 'input', 'output', 'errors'];
/** A socket's whole path may have about 100 bytes. */
const LONGEST_TEMPORARY = 70;

/** Output and errors that go to one file or pipe must share a stream to keep their order. */
export function areOutputsJoined(): boolean {
  const [output, errors] = [fstatSync(1), fstatSync(2)];
  return output.ino === errors.ino && output.dev === errors.dev && (isatty(1) || !output.isCharacterDevice());
}

function chooseWiring(): Wiring {
  return [
    isatty(0) ? 'keyboard' : 'input',
    isatty(1) ? 'screen' : 'output',
    isatty(2) ? 'screen' : areOutputsJoined() ? 'output' : 'errors',
  ];
}

function requireScript(): void {
  if (
    String(execaSync(systemProgram('script'), ['--version'], { reject: false, stdin: 'ignore' }).stdout).includes(
      'util-linux',
    )
  )
    return;
  throw new Refusal(
    'At a terminal --keep-alive needs the program `script` of util-linux, which is not on PATH. Install it, or redirect input, output and errors.',
  );
}

function makeFolder(): string {
  const parent = temporaryFolder();
  const folder = mkdtempSync(
    join(Buffer.byteLength(parent) > LONGEST_TEMPORARY ? '/tmp' : parent, KEEPER_FOLDER_PREFIX),
  );
  execaSync(systemProgram('mkfifo'), ['-m', '600', ...FIFOS], { cwd: folder, stdio: 'ignore' });
  return folder;
}

function keeperCommand(folder: string, wiring: Wiring): string {
  const redirections = wiring.flatMap((fifo, descriptor) =>
    isTerminal(fifo) ? [] : `${descriptor === 0 ? '<' : `${descriptor}<>`}${shellQuote(join(folder, fifo))}`,
  );
  return ['exec', commandLine(ownCommand('--keeper', folder, ...wiring)), ...redirections].join(' ');
}

/** Starts a keeper in a session of its own. It shares no descriptor with this process, so no pipe waits for it. */
export async function startKeeper(): Promise<{ folder: string; connection: KeeperConnection }> {
  const wiring = chooseWiring();
  const needsTerminal = hasTerminal(wiring);
  if (needsTerminal) requireScript();
  const folder = makeFolder();
  const [keyboard, screen, input] = FIFOS.slice(0, 3).map((fifo) => openBothWays(join(folder, fifo)));
  const command = keeperCommand(folder, wiring);
  const stdio = (needsTerminal ? [keyboard, screen, 'ignore'] : 'ignore') as Options['stdio'];
  const options = { stdio, detached: true, cleanup: false, reject: false, buffer: false, env: { SHELL: '/bin/sh' } };
  const child = needsTerminal
    ? execa(systemProgram('script'), ['-q', '-c', command, '/dev/null'], options)
    : execa('/bin/sh', ['-c', command], options);
  child.unref();
  try {
    for (; child.pid !== undefined && child.exitCode === null && child.signalCode === null; await sleep(5)) {
      const connection = await connectToKeeper(folder);
      if (connection) return { folder, connection };
    }
    rmSync(folder, { recursive: true, force: true });
    throw new Refusal(
      `The process for --keep-alive did not start${needsTerminal ? '; `script` may have found no free terminal' : ''}. Try without the flag.`,
    );
  } finally {
    for (const descriptor of [keyboard, screen, input]) closeSync(descriptor!);
  }
}
