import { isDeepStrictEqual } from 'node:util';
import type { Checkpoint } from '../../checkpoints/format.js';
import { assetPath } from '../assets.js';
import type { HostExit } from '../hosts/host-process.js';
import type { Probe, Unit } from '../instrument/rewrite/unit.js';
import type { Extension, SessionView } from '../session/extension.js';
import type { Command } from '../tcl/tree.js';
import type { ObserveFlags } from './flags.js';
import type { Instrument } from './instrument.js';
import { Output } from './output.js';
import { Profiler } from './profiler.js';
import { amended } from './settings.js';
import { Tracer } from './tracer.js';
import { Watcher } from './watcher.js';

/** Applies the observing flags to a run, and sets up what they ask for. */
export class Observer implements Extension {
  agentFiles: string[] = [];
  private instruments: Instrument[] = [];
  private output?: Output;

  constructor(private readonly flags: ObserveFlags) {}

  attach(session: SessionView): void {
    // A debugger that goes back starts another session with the same extensions.
    const instruments: Instrument[] = (this.instruments = []);
    const { run, code } = session;
    const kept = run.record.observing;
    const observing = amended(kept, this.flags);
    const { trace, traceFile, watch, profile } = observing ?? {};
    if (profile) instruments.push(new Profiler(session, profile));
    if (trace || watch) this.output = new Output(session, traceFile);
    if (watch) instruments.push(new Watcher(session, watch, this.output!));
    if (trace) instruments.push(new Tracer(session, observing!, this.output!));
    if (traceFile !== kept?.traceFile && !session.resumption) this.output?.empty();
    if (!isDeepStrictEqual(observing, kept)) run.update({ observing });
    if (instruments.length === 0) return;

    this.agentFiles = [...new Set(instruments.flatMap(({ files }) => files))].map((name) =>
      assetPath(`observe/${name}`),
    );
    const statement = (unit: Unit, command: Command): { key: string; probes: Probe[] } | undefined => {
      const key = `${unit.id}@${command.start}`;
      const probes = instruments
        .map((each) => each.statementProbe?.(unit, command, key))
        .filter((probe) => probe !== undefined);
      return probes.length > 0 ? { key, probes } : undefined;
    };
    const bodies = instruments.map(({ bodyProbe }) => bodyProbe).filter((probe) => probe !== undefined);
    code.setProbes({
      marksAll: watch !== undefined,
      bodies,
      statement: watch || trace?.includes('commands') ? statement : undefined,
    });
  }

  async prepare(): Promise<void> {
    for (const instrument of this.instruments) await instrument.start();
  }

  onCheckpoint(checkpoint: Checkpoint): void {
    for (const instrument of this.instruments) instrument.onCheckpoint?.(checkpoint);
  }

  onEnd(exit: HostExit = {}): void {
    for (const instrument of this.instruments) instrument.end?.(exit);
    this.output?.close();
  }
}

/** A kept process runs code that is already rewritten, so it cannot take up other flags. */
export function laterVisit(flags: ObserveFlags): Extension {
  return {
    attach({ run, reporter, hasBegun }) {
      if (!hasBegun || isDeepStrictEqual(amended(run.record.observing, flags), run.record.observing)) return;
      reporter.error('The kept process goes on observing as it began: the changed flags have no effect in it.');
    },
  };
}
