import type { Hook, StepCondition } from '../instrument/hooks.js';
import type { SessionControl } from '../session/extension.js';
import { formatValue } from '../tcl/list.js';
import type { DebugFrame } from './frames.js';

export type Step = 'in' | 'over' | 'out';

const ANYWHERE: StepCondition = () => 'true';

function keyOf({ source, running }: DebugFrame): string {
  return `${source!.id}:${running!.code.start}:${running!.code.kind}`;
}

function isIn({ source, code }: Hook, frame: DebugFrame): boolean {
  return source === frame.source && code.start === frame.running!.code.start && code.kind === frame.running!.code.kind;
}

/** The body of a home-made loop is stepped like that of `foreach`. */
function isBlockOf({ source, code }: Pick<DebugFrame, 'source'> & Pick<Hook, 'code'>, frame: DebugFrame): boolean {
  return (
    code.kind === 'block' &&
    source === frame.source &&
    code.start >= frame.running!.code.start &&
    code.end <= frame.running!.code.end
  );
}

/** Leaves out the procs that run such a body for the frame that it is written in. */
function withoutControlProcs(frames: DebugFrame[]): DebugFrame[] {
  const between = frames.flatMap(({ source, running }, index) => {
    const outer = frames.slice(index + 1);
    const owner =
      running?.code.kind === 'block'
        ? outer.findIndex(
            (frame) => frame.running?.level === running.level && isBlockOf({ source, code: running.code }, frame),
          )
        : 0;
    return outer.slice(0, Math.max(owner, 0));
  });
  return frames.filter((frame) => !between.includes(frame));
}

/** Arms the hooks at which a step can end. Those of other code stay dormant, so a call that is stepped over runs at full speed. */
export class Stepper {
  condition?: StepCondition;
  /** The statement that the stop stands before, when its hook is still to come. */
  private ahead?: DebugFrame;
  private hasStaleCode = false;

  constructor(private readonly session: SessionControl) {}

  stepIn(): void {
    this.ahead = undefined;
    this.arm(ANYWHERE);
  }

  /** `frames` begins at the one that the step is counted from. */
  async begin(step: Step | undefined, frames: DebugFrame[], ahead: DebugFrame | undefined): Promise<void> {
    this.ahead = ahead;
    if (!step || step === 'in') return this.arm(step && ANYWHERE);
    const left = step === 'out' ? frames[0] : undefined;
    const targets = withoutControlProcs(frames).filter((frame) => frame !== left && frame.running?.level !== undefined);
    await this.session.agent.configure({
      stepTargets: targets.map((frame) => [keyOf(frame), frame.running!.coroutine, frame.running!.level!]),
    });
    this.arm((hook) => {
      const entersBlocks = !left?.running || !isIn(hook, left);
      const keys = new Set(
        targets.filter((frame) => isIn(hook, frame) || (entersBlocks && isBlockOf(hook, frame))).map(keyOf),
      );
      return keys.size === 0
        ? undefined
        : `[${formatValue(['::tclrun::debug::EndsStep', [...keys], hook.entryOf === undefined ? 0 : 1])}]`;
    });
  }

  /** Whether this is the hook of the very statement that the step began at. */
  hasNotMoved({ source, offset }: Hook): boolean {
    const { ahead } = this;
    this.ahead = undefined;
    return ahead !== undefined && ahead.source === source && ahead.running?.offset === offset;
  }

  /** Brings back full speed after steps. A running loop would be slowed by that instead. */
  async recompile(frames: DebugFrame[]): Promise<void> {
    if (!this.hasStaleCode || this.condition || frames.some(({ running }) => running?.isInLoop)) return;
    this.hasStaleCode = false;
    await this.session.codeService.withHooks('');
    await this.session.agent.call('Recompile');
  }

  private arm(condition: StepCondition | undefined): void {
    this.hasStaleCode ||= condition !== undefined;
    this.session.hooks.setStepCondition((this.condition = condition));
  }
}
