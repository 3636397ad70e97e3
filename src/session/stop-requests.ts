import { StopRequestFiles } from '../../checkpoints/stop-request.js';
import type { Extension, SessionControl } from './extension.js';

const POLL_MS = 200;

/** Listens for `tclrun stop`, which it treats as a signal unless it is given something else to do. */
export class StopRequests implements Extension {
  private timer?: NodeJS.Timeout;

  constructor(private readonly onRequest?: () => void) {}

  attach(session: SessionControl): void {
    const files = new StopRequestFiles(session.run);
    // What is there now was meant for an earlier process. An asker that still waits asks again.
    files.clear();
    this.timer = setInterval(() => this.poll(files, session), POLL_MS).unref();
  }

  onEnd(): void {
    clearInterval(this.timer);
  }

  private poll(files: StopRequestFiles, { stops }: SessionControl): void {
    try {
      if (files.state() === 'none') return;
      clearInterval(this.timer);
      if (this.onRequest) this.onRequest();
      else stops.request({ reason: 'signal', label: null, cause: 'on request' });
      files.acknowledge();
    } catch {
      // A store that cannot be used just now is no reason to end the run. The next save reports it.
    }
  }
}
