import * as assert from 'uvu/assert';
import { reconcile } from '../../../src/plan/edits/index.js';
import { Source } from '../../../src/tcl/source.js';

const PHASES = { '▶': 'before', '☎': 'call', '↻': 'iteration' };

/** ▶ ☎ ↻ mark sites, and ‹ › the code of an inner frame. `sites[0]` is the file's, the rest follow their ‹. */
function read(marked) {
  let text = '';
  const frames = [{ start: 0 }];
  const open = [frames[0]];
  for (const character of marked) {
    if (character === '‹') open.push(frames[frames.push({ start: text.length }) - 1]);
    else if (character === '›') open.pop().end = text.length;
    else if (PHASES[character]) open.at(-1).site = { offset: text.length, phase: PHASES[character] };
    else text += character;
  }
  frames[0].end = text.length;
  const source = new Source(text, '/flow.tcl');
  return { source, frames: frames.map(({ start, end, site }) => ({ code: { source: source.id, start, end }, site })) };
}

/** `kinds` are those of the inner frames. */
export function edit(before, after, ...kinds) {
  const [old, now] = [read(before), read(after)];
  const stack = ({ frames }) =>
    frames.filter(({ site }) => site).map((frame, index) => ({ kind: ['file', ...kinds][index], ...frame }));
  const result = reconcile({
    stacks: [{ frames: stack(old), tip: 'stop' }],
    changes: [{ before: old.source, after: now.source }],
  });
  const textOf = ({ start, end }) => now.source.text.slice(start, end);
  return { ...result, frames: result.stacks[0].frames, old, now, was: stack(old), expected: stack(now), textOf };
}

export function accepts(...args) {
  const result = edit(...args);
  assert.equal(result.conflicts, [], args[1]);
  assert.equal(result.frames, result.expected, args[1]);
  assert.equal([result.placed, result.notes], [true, []], args[1]);
  return result;
}

/** The marks in `after` are where a forced resume goes on. */
export function refuses(...args) {
  const result = edit(...args);
  assert.ok(result.conflicts.length > 0, args[1]);
  if (result.expected.length > 0) assert.equal(result.frames, result.expected, args[1]);
  return result;
}
