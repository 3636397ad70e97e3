import { structuredPatch } from 'diff';
import type { Source } from '../../tcl/source.js';
import type { Span } from '../../tcl/tree.js';
import type { Change, Conflict, Pair } from './types.js';

const MAX_LINES = 40;
const MAX_COLUMNS = 400;
const MAX_EDITS = 200;

/** The span with its indentation, as whole lines. */
function excerpt({ text }: Source, { start, end }: Span): string {
  if (start === end) return '';
  while (text[start - 1] === ' ' || text[start - 1] === '\t') start--;
  return `${text.slice(start, end)}\n`;
}

function unifiedDiff({ before, after }: Change, spans: Pair): string {
  const [old, now] = [excerpt(before, spans.old), excerpt(after, spans.now)];
  const marked = (text: string, sign: string): string[] =>
    text
      .split('\n', MAX_LINES / 2 + 1)
      .slice(0, -1)
      .map((line) => sign + line);
  const patch = structuredPatch('', '', old, now, '', '', { context: 2, maxEditLength: MAX_EDITS });
  // With too many edits the library gives up, and the start of both texts is shown instead.
  const hunks = patch?.hunks ?? [{ oldStart: 1, newStart: 1, lines: [...marked(old, '-'), ...marked(now, '+')] }];
  const linesBefore = { old: before.lineAt(spans.old.start) - 1, now: after.lineAt(spans.now.start) - 1 };
  const lines = hunks.flatMap((hunk) => [
    `@@ -${linesBefore.old + hunk.oldStart} +${linesBefore.now + hunk.newStart} @@`,
    ...hunk.lines,
  ]);
  const shown = lines
    .slice(0, MAX_LINES)
    .map((line) => (line.length > MAX_COLUMNS ? `${line.slice(0, MAX_COLUMNS)}...` : line));
  return [...shown, ...(lines.length > MAX_LINES ? ['...'] : [])].join('\n');
}

export function describeConflict(change: Change, spans: Pair): Conflict {
  const { before } = change;
  const offset = spans.old.start;
  return {
    path: before.path ?? '',
    line: before.lineAt(Math.min(offset, before.text.length - 1)) || 1,
    offset,
    diff: unifiedDiff(change, spans),
  };
}
