import { appendFileSync, existsSync, lstatSync, readFileSync, renameSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Extension, SessionView } from './extension.js';

const EARLIER = '.before-resume';

/** Appends a log to what has been set aside of it, or sets it aside if nothing has been. */
function setAside(log: string): void {
  if (existsSync(log + EARLIER)) appendFileSync(log + EARLIER, readFileSync(log));
  else renameSync(log, log + EARLIER);
}

const isPlainFile = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false })?.isFile() ?? false;

/**
 * A tool empties its log when it starts. So the earlier log is set aside while a resumed process runs, and the two
 * are joined at its end.
 */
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
