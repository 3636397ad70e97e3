// The part of a session that is special in a console: the state is there already, and the end is a return to the prompt.
import { existsSync } from 'node:fs';
import { readSourceFile, type SourceFile } from '../instrument/sources.js';
import { type Change, reconcile } from '../plan/edits/index.js';
import { CONSOLE_PAST } from '../plan/messages.js';
import type { Resumption } from '../plan/resumption.js';
import type { Extension, SessionControl } from '../session/extension.js';
import { goBackTo, planInPlace } from '../session/in-place.js';
import type { Outcome } from '../session/outcome.js';
import type { TclValue } from '../tcl/list.js';
import { Source } from '../tcl/source.js';
import type { LiveRun, Memory } from './memory.js';

function keyOf({ store, id }: LiveRun): string {
  return `${store} ${id}`;
}

export class LiveState implements Extension {
  session?: SessionControl;
  private own!: LiveRun;

  /** `left` is set when the plan goes on with a run whose state the console has. */
  constructor(
    private readonly memory: Memory,
    private readonly left: LiveRun | undefined,
  ) {}

  attach(session: SessionControl): void {
    this.session = session;
    const { run, resumption, code } = session;
    code.numberUnitsFrom(this.memory.units);
    const lost = this.left?.lost ?? resumption?.checkpoint.lost ?? [];
    this.own = { id: run.record.id, store: run.store.folder, lost };
  }

  async start(session: SessionControl, usual: () => Promise<TclValue>): Promise<TclValue> {
    const { agent, resumption, profile } = session;
    const { memory, left, own } = this;
    if (memory.host === undefined) await agent.call('ThinBaseline', profile.agentFiles.length === 0, CONSOLE_PAST);
    memory.host = profile.spec;
    await agent.call('Remember', JSON.stringify(memory));
    const changes = [...(await this.adoptEarlierFiles(session)), ...(resumption?.changes ?? [])];
    const noteEdits = (): Promise<void> => agent.configure({ editedSources: changes.map(({ before }) => before.id) });
    let start: TclValue;
    if (left && resumption) {
      await session.restorer.adoptSources(resumption);
      await noteEdits();
      start = await this.resumeInPlace(session, resumption, left);
    } else {
      start = await usual();
      await noteEdits();
      await agent.call('RenewDefinitions');
    }
    memory.runs = [...memory.runs.filter((each) => keyOf(each) !== keyOf(own)), own];
    await agent.call('BeginRun', keyOf(own));
    await agent.call('Remember', JSON.stringify(memory));
    return start;
  }

  async prepare(): Promise<void> {
    if (this.memory.host === undefined) await this.session?.agent.call('SettleIn');
  }

  /** Nothing but the agent may be disturbed at a stop, since the process goes on. */
  async onStop(): Promise<void> {}

  /** The script's `exit` must not end the tool. */
  async onScriptEnd(): Promise<void> {
    await this.session?.agent.call('Quit', 0);
  }

  /** Brings the memory up to date when the call is over. */
  conclude(outcome: Outcome | undefined): void {
    const { session, memory, own } = this;
    if (!session) return;
    memory.units = session.code.unitCount;
    memory.files = session.code.sources.holdingBodies().map(({ source, encoding, namespaces }) => ({
      path: source.path ?? '',
      text: source.text,
      encoding,
      namespaces,
    }));
    if (!memory.runs.includes(own)) return;
    own.newest = session.run.lastCheckpoint()?.id;
    own.isAtStop = outcome?.isAtCheckpoint;
    if (outcome?.status === 'finished') memory.runs.pop();
  }

  private async resumeInPlace(session: SessionControl, resumption: Resumption, left: LiveRun): Promise<TclValue> {
    const { agent, saver, startup, plan } = session;
    const { checkpoint, edits } = resumption;
    await agent.call('TakeUpRun', keyOf(left));
    const isAtStop = left.isAtStop && left.newest === checkpoint.id && (await agent.call('RecallStop')) === '1';
    if (isAtStop) saver.resumeFrom(checkpoint, edits.stacks);
    else await goBackTo(session, resumption);
    await startup.applySettings(plan.secretSettings);
    return (await planInPlace(session, resumption, left.lost))();
  }

  /** The procs that earlier calls have defined get their safe points and breakpoints, and the edits of their files. */
  private async adoptEarlierFiles(session: SessionControl): Promise<Change[]> {
    const { code, codeService, resumption } = session;
    const isInCheckpoint = (source: Source): boolean =>
      resumption?.files.some((file) => file.source.id === source.id) ?? false;
    const earlier = this.memory.files
      .map(({ path, text, ...rest }): SourceFile => ({ ...rest, source: new Source(text, path) }))
      .filter(({ source }) => !isInCheckpoint(source));
    const changes: Change[] = [];
    for (const file of earlier) {
      const { source: before, encoding, namespaces } = file;
      const now = before.path && existsSync(before.path) ? readSourceFile(before.path, encoding) : undefined;
      code.sources.holdsBody(await codeService.begin(file));
      if (now) code.sources.holdsBody(await codeService.begin({ ...now, namespaces }));
      if (now && now.source.text !== before.text) changes.push({ before, after: now.source, namespaces });
    }
    session.startup.addEdits(reconcile({ stacks: [], changes }));
    return changes;
  }
}
