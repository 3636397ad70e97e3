import type { Checkpoint, Failure, Stack } from '../../checkpoints/format.js';
import { SavedState, type Variables } from '../inspect/saved-state.js';
import type { Hook } from '../instrument/hooks.js';
import { runningFrames } from '../plan/position.js';
import type { SessionView } from '../session/extension.js';
import { raisingStep } from '../session/failure.js';
import { formatValue, parseList } from '../tcl/list.js';
import type { Source } from '../tcl/source.js';

/** A Tcl level, or the locals of a frame that no level reaches, with the reason. */
export type Scope = { level: number } | { why: string; namespace?: string; locals(): Variables };

export interface DebugFrame {
  call: string;
  source?: Source;
  line: number;
  scope: Scope;
  /** What a step needs. Absent in a frame that has ended. */
  running?: { code: Hook['code']; offset: number; level?: number; coroutine: string; isInLoop: boolean };
}

export const GLOBAL_SCOPE: Scope = { level: 0 };

function whyUnreachable(isInThisCoroutine: boolean): string {
  return isInThisCoroutine ? 'uplevel or next hides this frame' : 'this frame is outside the running coroutine';
}

function lineAt(source: Source, offset: number): number {
  return source.lineAt(Math.min(offset, Math.max(source.text.length - 1, 0)));
}

/** Innermost first, as are all lists of these. `stacks` are the checkpoint's, carried over to edited files. */
export function savedFrames(
  { run, code }: SessionView,
  checkpoint: Checkpoint,
  stacks: Stack[] = checkpoint.stacks,
): DebugFrame[] {
  const levels = new SavedState(run, checkpoint).levels();
  const frames = runningFrames(stacks).map(({ kind, code: { source: id, start, end }, site: { offset } }, index) => {
    const { call, coroutine, depth, namespace, isInLoop, isReachable, locals } = levels[index]!;
    const source = code.sources.get(id)!;
    const scope = isReachable
      ? { level: depth }
      : { why: whyUnreachable(coroutine === levels.at(-1)!.coroutine), namespace, locals };
    return {
      call,
      source,
      line: lineAt(source, offset),
      scope,
      running: { code: { kind, start, end }, offset, level: depth, coroutine: coroutine ?? '', isInLoop },
    };
  });
  return frames.reverse();
}

/** For a stop that could not be saved. Code that was not rewritten, such as a package's, is left out. */
export async function liveFrames({ agent, code, main, reached }: SessionView): Promise<DebugFrame[]> {
  const [coroutine = '', commands = ''] = parseList(await agent.call('RunningCommands'));
  const frames: DebugFrame[] = [];
  let outer: string | undefined;
  for (const [command = '', levelText, call] of parseList(commands).map(parseList)) {
    const site = code.siteOf(command);
    if (!site) continue;
    const { unit, offset } = site;
    const level = unit === main ? 0 : levelText ? Number(levelText) : undefined;
    if (outer === `${unit.id} ${level}`) frames.shift();
    outer = `${unit.id} ${level}`;
    frames.unshift({
      call:
        unit.kind === 'file' ? formatValue(['source', unit.name]) : unit.kind === 'block' ? 'eval' : call || unit.name,
      source: unit.source,
      line: lineAt(unit.source, offset),
      scope:
        level === undefined
          ? { why: 'this frame is out of reach and its locals are not known', locals: () => ({}) }
          : { level },
      running: { code: unit, offset, level, coroutine: unit === main ? '' : coroutine, isInLoop: true },
    });
  }
  if (frames.at(-1)?.running!.code === main) return frames;
  const { source, name } = main!;
  const offset = source.outline.starts[source.indexOf(reached)] ?? 0;
  const running = { code: main!, offset, level: 0, coroutine: '', isInLoop: true };
  return [
    ...frames,
    { call: formatValue(['source', name]), source, line: lineAt(source, offset), scope: GLOBAL_SCOPE, running },
  ];
}

/** For an error that is being raised. Tcl has no frame for the command that failed, so that comes from what was noted. */
export async function raisingFrames(session: SessionView, noted: string): Promise<DebugFrame[]> {
  const frames = await liveFrames(session);
  const { unit, offset = 0, level: levelText, call } = raisingStep(session.code, noted) ?? {};
  if (!unit) return frames;
  const level = Number(levelText);
  const [innermost] = frames;
  const same = innermost?.running?.code === unit && innermost.running.level === level ? frames.shift() : undefined;
  const running = { code: unit, offset, level, coroutine: innermost?.running?.coroutine ?? '', isInLoop: true };
  const place = { source: unit.source, line: lineAt(unit.source, offset), scope: { level }, running };
  return [{ call: same?.call ?? (call || 'eval'), ...place }, ...frames];
}

export function failedFrames({ code }: SessionView, { stack }: Failure): DebugFrame[] {
  let scope = GLOBAL_SCOPE;
  const frames = stack.map(({ call, file, line, locals }) => {
    // A file or block runs in its caller's frame.
    if (!/^(?:source |eval$)/.test(call))
      scope = { why: 'the error has ended this frame', namespace: namespaceOfCall(call), locals: () => locals };
    return { call, source: code.sources.files().find(({ path }) => path === file), line, scope };
  });
  return frames.reverse();
}

function namespaceOfCall(call: string): string {
  return `::${/^(?:::)?(\S*)::/.exec(call)?.[1] ?? ''}`;
}
