import { fileURLToPath } from 'node:url';
import { execaSync } from 'execa';

const ORACLE = fileURLToPath(new URL('oracle.tcl', import.meta.url));

const encode = (text: string) => `x${Buffer.from(text, 'utf16le').swap16().toString('hex')}`;
const decode = (word: string) => Buffer.from(word.slice(1), 'hex').swap16().toString('utf16le');

/** Calls a proc of oracle.tcl in the real tclsh, once for each list of arguments. */
export function askTclsh(proc: string, questions: string[][]) {
  const input = questions.map((words) => `${words.map(encode).join(' ')}\n`).join('');
  const { stdout } = execaSync('tclsh', [ORACLE, proc], { input, stripFinalNewline: false });
  return stdout
    .split('\n')
    .slice(0, -1)
    .map((line) => line.split(' ').filter(Boolean).map(decode));
}
