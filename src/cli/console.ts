// `tclrun --console` is the process that the command `tclrun` in a tool's own console starts for each call.
import { execa } from 'execa';
import { ConsoleCall } from '../console/index.js';
import { type CallResult, ConsoleLine } from '../console/line.js';
import { ownCommand } from '../own-command.js';
import { Refusal } from '../refusal.js';
import { formatValue } from '../tcl/list.js';
import { enterConsole } from './current-console.js';
import { spellOffersWith } from './offers.js';
import { redirectMessages, say } from './output.js';
import { countLeadingFlags, meansStandardInput, namesCommand } from './words.js';

const RUNNING = ['run', 'resume', 'debug'];
/** These need a standard input of their own. */
const SHELL_ONLY = ['shell', 'dap', '-'];

interface Program {
  commands: string[];
  dispatch(words: string[]): Promise<void>;
  /** The message for an error that has ended a command. */
  explain(error: unknown): string;
}

/** The first word that is no flag, or `run` for a script. */
function commandOf(words: string[], commands: string[]): string {
  const own = words.includes('--') ? words.slice(0, words.indexOf('--')) : words;
  const word = words[countLeadingFlags(words)] ?? 'help';
  if (meansStandardInput(word)) return word;
  if (word === 'help' || word === '--version' || own.includes('--help') || own.includes('-h')) return 'help';
  return namesCommand(word, commands) ? word : 'run';
}

/** A command that only reads or tidies the store does what it does in a shell, and its output is the result. */
async function asInShell(words: string[]): Promise<CallResult> {
  const [program = '', ...rest] = ownCommand(...words);
  const { stdout, stderr, exitCode } = await execa(program, rest, { stdin: 'ignore', reject: false });
  if (exitCode !== 0) return { result: [stdout, stderr].filter(Boolean).join('\n'), errorcode: ['TCLRUN', 'REFUSED'] };
  if (stderr) say(stderr);
  return { result: stdout };
}

async function answer(
  line: ConsoleLine,
  words: string[],
  { commands, dispatch, explain }: Program,
): Promise<CallResult> {
  const name = commandOf(words, commands);
  if (SHELL_ONLY.includes(name)) {
    const problem = explain(new Refusal(`"${name}" needs a standard input of its own. Use it in a shell.`));
    return { result: problem, errorcode: ['TCLRUN', 'REFUSED'] };
  }
  if (!RUNNING.includes(name)) return asInShell(words);
  const call = await ConsoleCall.begin(line);
  enterConsole(call);
  spellOffersWith(formatValue);
  return call.result(await dispatch(words).then(() => undefined, explain));
}

export async function serveConsole(program: Program): Promise<never> {
  const line = new ConsoleLine();
  const words = await line.open();
  if (line.isRelayed) redirectMessages((text) => line.relay(text));
  await line.finish(await answer(line, words, program));
  process.exit(0);
}
