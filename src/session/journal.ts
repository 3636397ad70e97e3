import { type Checkpoint, type Journal, LOG_LEVELS, type LogEntry, type LogLevel } from '../../checkpoints/format.js';
import { readJournal, writeNotes } from '../../checkpoints/journal.js';
import { logLines } from '../inspect/log.js';
import { HIDDEN, type Secrets } from '../state/secrets.js';
import { parseDict, parseList } from '../tcl/list.js';
import type { Extension, SessionView } from './extension.js';

const KEPT_MESSAGES = 200;
const KEPT_SPANS = 300;
const LONGEST_MESSAGE = 1000;
const LONGEST_COMMAND = 80;
const WRITE_DELAY = 1000;

/** How long a top-level command took, in milliseconds. */
interface Timing {
  command: number;
  start: number;
  duration: number;
}

function longest<Span extends Timing>(spans: Span[]): Span[] {
  return spans.sort((a, b) => b.duration - a.duration).slice(0, KEPT_SPANS);
}

/** Where a command is, from an entry of the agent's `Places`: a file and a line, or else the start of the command. */
export function placeOf({ code, mainSource, reached }: SessionView, entry: string): Pick<LogEntry, 'file' | 'line'> {
  const [fileOrCommand = '', line] = parseList(entry);
  if (line !== undefined) return { file: fileOrCommand, line: Number(line) };
  const site = code.siteOf(fileOrCommand);
  const source = site?.unit.source ?? mainSource;
  const offset = site?.offset ?? source.outline.starts[source.indexOf(reached)] ?? 0;
  return { file: source.path ?? null, line: source.lineAt(offset) };
}

/** Writes the run's journal: its recent log messages, and how long its top-level commands took. */
export class JournalWriter implements Extension {
  private session!: SessionView;
  private journal!: Journal;
  private timings: Timing[] = [];
  /** The command that is being timed, and how long the agent had waited in all when it began. */
  private running?: Omit<Timing, 'duration'> & { waited: number };
  private timer?: NodeJS.Timeout;
  private lowestShown = LOG_LEVELS.indexOf('info');

  attach(session: SessionView): void {
    this.session = session;
    this.journal = readJournal(session.run);
    session.agent.on('log', (...words) => this.log(words));
  }

  async prepare(): Promise<void> {
    const { agent, run } = this.session;
    const level = run.record.observing?.logLevel;
    if (level === undefined) return;
    this.lowestShown = level === 'off' ? LOG_LEVELS.length : LOG_LEVELS.indexOf(level);
    await agent.configure({ logLevel: this.lowestShown });
  }

  onArrival(): void {
    this.running = { command: this.session.reached, start: Date.now(), waited: this.session.agent.waited };
  }

  /** The agent reports only some of a burst of quick commands, so a long time belongs to the last one before this. */
  onProgress(command: number, time: number): void {
    if (this.running) this.finish(Math.max(this.running.command, command - 1), time / 1000);
    this.running = { command, start: time / 1000, waited: this.session.agent.waited };
  }

  async onCheckpoint(checkpoint: Checkpoint): Promise<void> {
    if (!this.session.secrets.isEmpty || this.journal.copies) {
      const { findCopies } = await import('../state/copies.js');
      const { run, secrets } = this.session;
      const names = findCopies(run, checkpoint, secrets, this.journal.copies?.names ?? []);
      this.journal.copies = { checkpoint: checkpoint.id, names };
    }
    // A kept process does not end at a stop, and its run is looked at meanwhile.
    if (checkpoint.reason === 'auto' || checkpoint.reason === 'checkpoint') this.writeSoon();
    else this.write();
  }

  onEnd(): void {
    if (this.running) this.finish(this.running.command, Date.now());
    this.write();
  }

  private finish(command: number, end: number): void {
    if (!this.running) return;
    const { start, waited } = this.running;
    // A save, or a person at the debugger's prompt, is not the command's time.
    const duration = Math.max(end - start - (this.session.agent.waited - waited), 0);
    this.timings.push({ command, start, duration });
    if (this.timings.length > 4 * KEPT_SPANS) this.timings = longest(this.timings);
  }

  private log([level, time, proc = '', place = '', text = '', variables = '', frames = '']: string[]): void {
    const entry: LogEntry = {
      level: level as LogLevel,
      time: Number(time),
      proc,
      ...placeOf(this.session, place),
      text: this.session.secrets.shown(text, LONGEST_MESSAGE),
    };
    if (variables) entry.variables = this.values(variables);
    if (frames) {
      entry.stack = parseList(frames)
        .map(parseList)
        .map(([call = '', at, locals = '']) => {
          return {
            call: this.session.secrets.shownCall(call),
            ...(at ? placeOf(this.session, at) : { file: null, line: 0 }),
            locals: Object.fromEntries(this.values(locals)) as Record<string, string>,
          };
        });
    }
    this.journal.log.push(entry);
    if (this.journal.log.length > KEPT_MESSAGES) this.journal.log.shift();
    if (LOG_LEVELS.indexOf(entry.level) >= this.lowestShown) this.session.reporter.error(logLines(entry).join('\n'));
    this.writeSoon();
  }

  /** Each variable's name, and its value as it may be shown, or null if it has none. */
  private values(dict: string): [string, string | null][] {
    return [...parseDict(dict)].map(([name, described]) => {
      const [kind, preview = ''] = parseList(described);
      if (kind === 'unset') return [name, null];
      if (kind === 'transient') return [name, HIDDEN];
      const shown = this.session.secrets.shownWord(preview);
      return [name, kind === 'array' ? `array ${shown}` : shown];
    });
  }

  private writeSoon(): void {
    this.timer ??= setTimeout(() => this.write(), WRITE_DELAY).unref();
  }

  private write(): void {
    const { journal } = this;
    const { secrets, main, run, options, hasBegun, identity } = this.session;
    clearTimeout(this.timer);
    this.timer = undefined;
    if (!main || !hasBegun || options.isCopy) return;
    const { source } = main;
    const spans = longest(this.timings.splice(0)).flatMap((timing) => {
      const command = source.entry(source.indexOf(timing.command));
      if (!command) return [];
      const text = source.text
        .slice(command.start, Math.min(command.end, command.start + LONGEST_COMMAND))
        .split('\n')[0]!;
      return {
        ...timing,
        line: source.lineAt(command.start),
        text: text + (command.start + text.length < command.end ? ' ...' : ''),
      };
    });
    journal.spans = longest([...journal.spans, ...spans]).sort((a, b) => a.start - b.start);
    // A value may have been logged before its variable was made transient.
    if (!secrets.isEmpty) journal.log = journal.log.map((entry) => maskEntry(entry, secrets));
    journal.args = (journal.args ?? run.record.args).map((word) => secrets.mask(word));
    writeNotes(run, 'journal', { ...journal, host: identity });
  }
}

function maskEntry(entry: LogEntry, secrets: Secrets): LogEntry {
  return {
    ...entry,
    text: secrets.mask(entry.text),
    variables: entry.variables?.map(([name, value]) => [name, value && secrets.mask(value)]),
    stack: entry.stack?.map((frame) => ({
      ...frame,
      call: secrets.mask(frame.call),
      locals: secrets.maskValues(frame.locals),
    })),
  };
}
