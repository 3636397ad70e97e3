import { appendFileSync, existsSync, lstatSync, readFileSync, renameSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Extension, SessionView } from './extension.js';

const EARLIER = '.before-resume';

/** Puts a log after the earlier part of it, and gives the whole the earlier part's name. */
function setAside(log: string): void {
  if (existsSync(log + EARLIER)) appendFileSync(log + EARLIER, readFileSync(log));
  else renameSync(log, log + EARLIER);
}

const isPlainFile = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false })?.isFile() ?? false;

/** A tool empties its log when it starts. So in a resumed process the log waits under another name, and is then joined. */
export class ToolLogs implements Extension {
  private logs: string[] = [];
  private isCopy = false;

  attach({ profile, resumption, run, options }: SessionView): void {
    this.isCopy = options.isCopy ?? false;
    this.logs = resumption ? profile.logs.map((log) => resolve(run.record.folder, log)).filter(isPlainFile) : [];
    for (const log of this.logs) setAside(log);
  }

  onEnd(): void {
    for (const log of this.logs) {
      if (!this.isCopy && isPlainFile(log)) setAside(log);
      renameSync(log + EARLIER, log);
    }
  }
}
