import { closeSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { StoredRun } from '../../../checkpoints/api.js';
import type { LogEntry } from '../../../checkpoints/format.js';
import { readJournal } from '../../../checkpoints/journal.js';
import { assetPath } from '../../assets.js';
import { commandLine } from '../../cli/shell-words.js';
import { clockTime } from '../../inspect/log.js';
import { describeCheckpoint, describePosition, place } from '../../inspect/runs.js';
import type { ShownFrame } from '../../inspect/saved-state.js';
import { type RunView, viewRun } from '../../inspect/view.js';
import { Refusal } from '../../refusal.js';
import { readSource } from '../../tcl/decode.js';
import type { Source } from '../../tcl/source.js';
import { openOutput } from '../settings.js';
import { Disclosure } from './disclosure.js';
import { aside, type Content, cut, html, Markup, pairs, section } from './html.js';
import { context, linesOf, listing } from './listing.js';
import { timeline } from './timeline.js';

const MOST_VARIABLES = 500;
const MOST_FRAMES = 40;
const LONGEST_TRACE = 20_000;

/** The text that ran, or else what the file holds now. */
function sourceAt({ state, run }: RunView, path: string): Source | undefined {
  const saved = state?.checkpoint.sources.findLast((source) => source.path === path);
  try {
    return saved ? state!.source(saved.id) : readSource(path, { encoding: run.record.encoding }).source;
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

/** The bundle is one folder below package.json, and the sources' root likewise. */
function ownVersion(): string {
  return (JSON.parse(readFileSync(assetPath('../package.json'), 'utf8')) as { version: string }).version;
}

class Page {
  private readonly journal;
  private readonly sources: Map<string | null, Source | undefined>;
  private readonly disclosure: Disclosure;

  constructor(
    private readonly view: RunView,
    showsValues: boolean,
  ) {
    this.journal = readJournal(view.run);
    const paths = new Set([
      view.run.record.script,
      ...[...view.stack, ...this.journal.log].flatMap(({ file }) => file ?? []),
    ]);
    this.sources = new Map([...paths].map((path) => [path, sourceAt(view, path)]));
    this.disclosure = new Disclosure(
      view,
      this.journal,
      [...this.sources.values()].map((source) => source?.text).join('\n'),
      showsValues,
    );
  }

  render(): string {
    const { view, disclosure } = this;
    const { record } = view.run;
    const main = this.sources.get(record.script);
    const title = `${basename(record.script)}: ${record.status}`;
    const exit =
      record.status === 'failed' && !view.failure && record.exitCode !== undefined
        ? `, with exit code ${record.exitCode}`
        : '';
    return html`<!doctype html>
      <html lang="en">
        <head>
          <meta charset="utf-8" />
          <meta name="viewport" content="width=device-width" />
          <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'" />
          <title>${title}</title>
          <style>
            ${new Markup(readFileSync(assetPath('observe/report/page.css'), 'utf8'))}
          </style>
        </head>
        <body>
          <header class="${record.status}">
            <h1>${title}</h1>
            <p>
              Run
              ${record.id}${view.ended ? '' : `, at ${describePosition(view.position)}`}${exit}.${!disclosure.showsValues && ' Values are left out.'}
            </p>
          </header>
          <main>
            <div>${[this.error(), this.stack(), this.variables()]}</div>
            <div>
              ${section('script', 'Script', main ? listing(view, main, disclosure) : aside('The script can no longer be read.'))}
              ${section('timeline', 'Timeline', timeline(view, this.journal, disclosure))}${[this.log(), this.host()]}
            </div>
          </main>
        </body>
      </html> `.text;
  }

  private error(): Content {
    const {
      disclosure,
      view: { failure },
    } = this;
    if (!failure) return '';
    const trace =
      disclosure.showsValues &&
      html`<details>
        <summary>Tcl's trace</summary>
        <pre>${disclosure.source(cut(failure.trace, LONGEST_TRACE))}</pre>
      </details>`;
    return section('error', 'Error', [html`<pre class="message">${disclosure.error(failure.message)}</pre>`, trace]);
  }

  private stack(): Content {
    const { stack, failure } = this.view;
    const frames = stack.toReversed();
    const half = MOST_FRAMES / 2;
    const shown = (part: ShownFrame[], around: number): Markup[] =>
      part.map((frame, index) => this.frame(frame, !failure?.stack.length, index === 0 ? around : 1));
    const content =
      frames.length > MOST_FRAMES
        ? [
            shown(frames.slice(0, half), 3),
            aside(`${frames.length - MOST_FRAMES} more frames`),
            shown(frames.slice(-half), 1),
          ]
        : shown(frames, 3);
    return frames.length > 0 && section('stack', 'Stack, innermost first', content);
  }

  private frame(frame: ShownFrame, isSaved: boolean, around: number): Markup {
    const source = around > 0 ? this.sources.get(frame.file) : undefined;
    return html`<div class="frame">
      <h3>
        <code>${this.disclosure.call(frame.call, isSaved) || 'top level'}</code>
        <span class="aside">${frame.line > 0 && place(frame)}</span>
      </h3>
      ${source && context(linesOf(source), frame.line, around, this.disclosure)}${pairs(this.disclosure.variables(frame.locals, isSaved).slice(0, MOST_VARIABLES))}
    </div> `;
  }

  private variables(): Content {
    const { state } = this.view;
    if (!state) return section('variables', 'Variables', aside('None are saved: the run has no checkpoint.'));
    const all = Object.entries(state.variables());
    const lost = state.checkpoint.lost.filter((what) => !what.startsWith('transient variable'));
    return section('variables', 'Variables', [
      aside(
        `As of ${describeCheckpoint({ ...state.checkpoint, label: null })}, at ${describePosition(state.checkpoint.position)}.`,
      ),
      this.disclosure.doubtsSaved &&
        aside('Values are left out: the run has not checked them for copies of transient ones.'),
      pairs(this.disclosure.variables(Object.fromEntries(all.slice(0, MOST_VARIABLES)), true)),
      all.length > MOST_VARIABLES && aside(`${all.length - MOST_VARIABLES} more are not shown.`),
      lost.length > 0 && aside(`Not saved: ${lost.join('; ')}.`),
    ]);
  }

  private log(): Content {
    const row = (entry: LogEntry): Markup => {
      const frames =
        entry.stack &&
        html`<details>
          <summary>Stack</summary>
          ${entry.stack
            .toReversed()
            .slice(0, MOST_FRAMES)
            .map((frame) => this.frame(frame, false, 0))}
        </details>`;
      return html`<tr class="${entry.level}">
        <td class="number">${clockTime(entry.time)}</td>
        <td class="level">${entry.level}</td>
        <td class="code">${this.disclosure.log(entry)}${frames}</td>
        <td class="aside">${entry.proc} ${place(entry)}</td>
      </tr> `;
    };
    return (
      this.journal.log.length > 0 &&
      section(
        'log',
        'Recent log',
        html`<table>
          ${this.journal.log.map(row)}
        </table>`,
      )
    );
  }

  private host(): Content {
    const {
      run: { record },
      state,
    } = this.view;
    const host = this.journal.host ?? state?.checkpoint.host;
    return section(
      'host',
      'Host and versions',
      pairs([
        [
          'Command',
          this.disclosure.call(commandLine([record.scriptArgument, ...(this.journal.args ?? record.args)]), false),
        ],
        ['Folder', record.folder],
        ['Host', host ? `${host.program}, with Tcl ${host.tclVersion}` : record.host],
        ['tclrun', `${ownVersion()}, with Node ${process.versions.node} on ${process.platform} ${process.arch}`],
        ['Started', record.started],
        ['Last change', record.updated],
      ]),
    );
  }
}

export function writeReport(run: StoredRun, path: string, showsValues: boolean): void {
  const page = new Page(viewRun(run), showsValues).render();
  closeSync(openOutput('--output', path, run.record));
  writeFileSync(path, page);
}
