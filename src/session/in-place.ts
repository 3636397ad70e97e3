// Resumes a script in the process that it stopped or failed in. Its state is live, so only the stacks are rebuilt.
import { withoutAdvice } from '../../checkpoints/kept.js';
import type { Checkpoint } from '../../checkpoints/format.js';
import { lostMessage } from '../plan/messages.js';
import type { Resumption } from '../plan/resumption.js';
import { moduleFiles } from '../protocol/boot-script.js';
import { settleFiles } from '../state/open-files.js';
import { parseList, type TclValue } from '../tcl/list.js';
import type { SessionControl } from './extension.js';

/** The losses that are a conversation with another program. */
const STREAM = /^(?:spawned process|socket|pipe) /;

/** An extension that resumes in place brings these. */
export function liveAgentFiles(): string[] {
  return moduleFiles('session/agent');
}

/** What a plan says of losses is meant for a new process. */
export function withoutLosses(notes: string[] = [], { lost }: Checkpoint): string[] {
  return notes.filter((note) => note !== lostMessage(lost));
}

/** For a script that has run past its checkpoint: takes back what it did to variables and open files after that. */
export async function goBackTo(session: SessionControl, { checkpoint, edits }: Resumption): Promise<void> {
  const { agent, run, reporter, saver } = session;
  const sectionPaths = Object.entries(checkpoint.sections).flatMap(([name, blob]) => [name, run.blobPath(blob)]);
  const moved = parseList(await agent.call('RecallCheckpoint', sectionPaths));
  const files = checkpoint.files.filter(({ handle }) => moved.includes(handle));
  const { reopenings } = settleFiles(run, { ...checkpoint, files }, (text) => reporter.note(text));
  await agent.call('RewindFiles', [...reopenings].flat());
  saver.resumeFrom(checkpoint, edits.stacks);
  await agent.call('Committed', false);
  const streams = checkpoint.failure?.isExact ? [] : checkpoint.lost.filter((what) => STREAM.test(what));
  if (streams.length > 0)
    reporter.error(
      `The script goes back to before its failure, but ${streams.map(withoutAdvice).join(' and ')} cannot. What it has read from there since, as an \`expect\` that matched has, does not come again, and what it has sent stays sent. Check the result.`,
    );
}

/**
 * Plans the rebuild of the frames that the agent has taken, which may be refused. The function that it returns takes up
 * the edits, and gives what starts the main script. `lost` is what the process itself lacks, if the session cannot know.
 */
export async function planInPlace(
  { agent, restorer, startup }: SessionControl,
  resumption: Resumption,
  lost?: string[],
): Promise<() => Promise<TclValue>> {
  const start = await startup.planRebuild(resumption);
  return async () => {
    startup.resumeInPlace(resumption, lost);
    await agent.call('Redefine');
    await restorer.finishEdits(resumption);
    return start;
  };
}
