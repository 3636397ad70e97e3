import type { Checkpoint, Journal } from '../../../checkpoints/format.js';
import { clockTime } from '../../inspect/log.js';
import { describeCheckpoint } from '../../inspect/runs.js';
import { duration } from '../../inspect/timing.js';
import type { RunView } from '../../inspect/view.js';
import type { Disclosure } from './disclosure.js';
import { aside, type Content, html, type Markup } from './html.js';

const MOST_COMMANDS = 30;
const MOST_CHECKPOINTS = 30;

/** Commands and checkpoints in the order of time. The scale is the script's own time, without the stops. */
export function timeline({ run, failure }: RunView, { spans }: Journal, disclosure: Disclosure): Content {
  const total = spans.reduce((sum, span) => sum + span.duration, 0);
  const share = (milliseconds: number): string => ((100 * milliseconds) / (total || 1)).toFixed(2);
  const before = (time: number): number =>
    spans.reduce((sum, span) => sum + Math.min(Math.max(time - span.start, 0), span.duration), 0);
  const last = spans.at(-1);
  const shown = new Set([
    ...spans.toSorted((a, b) => b.duration - a.duration).slice(0, MOST_COMMANDS),
    ...spans.slice(-1),
  ]);
  const commands = [...shown].map((span): [number, Markup] => [
    span.start,
    html`<tr class="${failure && span === last ? 'failed' : 'ran'}">
      <td class="number">${clockTime(span.start)}</td>
      <td class="what">${span.command}: ${disclosure.source(span.text)}</td>
      <td class="track"><i style="left:${share(before(span.start))}%;width:${share(span.duration)}%"></i></td>
      <td class="number">${duration(span.duration)}</td>
    </tr> `,
  ]);
  const checkpointRow = (checkpoint: Checkpoint): [number, Markup] => {
    const time = Date.parse(checkpoint.time);
    const name = describeCheckpoint({
      ...checkpoint,
      label: checkpoint.label && disclosure.composed(checkpoint.label),
    });
    return [
      time,
      html`<tr class="checkpoint">
        <td class="number">${clockTime(time)}</td>
        <td class="what">${name}: ${checkpoint.reason}, at command ${checkpoint.position.command}</td>
        <td class="track"><b style="left:${share(before(time))}%"></b></td>
        <td></td>
      </tr> `,
    ];
  };
  const rows = [...commands, ...run.checkpoints().slice(-MOST_CHECKPOINTS).map(checkpointRow)].sort(
    ([a], [b]) => a - b,
  );
  const note = `${shown.size < spans.length ? `The ${MOST_COMMANDS} longest commands, and the last. ` : ''}The bars span ${duration(total)} of running; stops take no room.`;
  return rows.length === 0
    ? aside('Nothing was noted.')
    : [
        html`<table class="timeline">
          ${rows.map(([, markup]) => markup)}
        </table>`,
        aside(note),
      ];
}
