import { structuredPatch } from 'diff';
import type { Source } from '../../tcl/source.js';
import type { Span } from '../../tcl/tree.js';
import type { Pair } from './follow.js';
import type { Change, Conflict } from './types.js';

const MOST_LINES = 40;
const MOST_COLUMNS = 400;
const MOST_EDITS = 200;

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
      .split('\n', MOST_LINES / 2 + 1)
      .slice(0, -1)
      .map((line) => sign + line);
  const patch = structuredPatch('', '', old, now, '', '', { context: 2, maxEditLength: MOST_EDITS });
  const hunks = patch?.hunks ?? [{ oldStart: 1, newStart: 1, lines: [...marked(old, '-'), ...marked(now, '+')] }];
  const lines = hunks.flatMap((hunk) => [
    `@@ -${before.lineAt(spans.old.start) + hunk.oldStart - 1} +${after.lineAt(spans.now.start) + hunk.newStart - 1} @@`,
    ...hunk.lines,
  ]);
  const shown = lines
    .slice(0, MOST_LINES)
    .map((line) => (line.length > MOST_COLUMNS ? `${line.slice(0, MOST_COLUMNS)}...` : line));
  return [...shown, ...(lines.length > MOST_LINES ? ['...'] : [])].join('\n');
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
