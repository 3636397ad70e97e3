import * as assert from 'uvu/assert';
import { type Files, type Scratch, scratch } from '../support/index.js';

export const PROMPT = '(tclrun) ';

/** Prints `total 12`, by way of three frames of procs. */
export const FLOW = `proc inner {x} {
    array set seen {a 1 b 2}
    set y [expr {$x * 2}]
    return $y
}
proc middle {x} {
    return [inner $x]
}
proc outer {items} {
    set total 0
    foreach item $items {
        incr total [middle $item]
    }
    return $total
}
set sum [outer {1 2 3}]
puts "total $sum"
`;

/** A command, and the lines that it must answer with. A string matches a line's beginning. */
export type Exchange = string | [command: string, ...answer: (string | RegExp)[]];

function assertTranscript(transcript: string, exchanges: Exchange[]) {
  const turns = transcript.split(PROMPT).slice(1);
  exchanges.forEach((exchange, index) => {
    if (typeof exchange === 'string') return;
    const [command, ...answer] = exchange;
    const lines = (turns[index] ?? '').split('\n').slice(1);
    for (const wanted of answer) {
      const at = lines.findIndex((line) => (typeof wanted === 'string' ? line.startsWith(wanted) : wanted.test(line)));
      assert.ok(at >= 0, `Command ${index + 1} (${command}) did not answer ${wanted}:\n${transcript}`);
      lines.splice(0, at + 1);
    }
  });
}

/** Drives `tclrun debug` from a file, and checks its answers. */
export async function converse(
  where: string | Files | Scratch,
  exchanges: Exchange[],
  args = ['main.tcl'],
  input?: string,
) {
  const box =
    typeof where === 'string'
      ? scratch({ 'main.tcl': where })
      : 'folder' in where
        ? (where as Scratch)
        : scratch(where);
  box.write({ commands: exchanges.map((each) => `${typeof each === 'string' ? each : each[0]}\n`).join('') });
  const result = await box.tclrun(['debug', '--commands', 'commands', ...args], { input });
  assertTranscript(result.stderr, exchanges);
  return { ...result, box };
}

/** A command that edits a file from the prompt. */
export function edit(file: string, from: string, to: string) {
  return `exec sed -i {s/${from}/${to}/} ${file}`;
}
