// Watches for values that look like passwords, and that the script has not made transient. Checkpoints keep them, as a
// resume needs them. So the user is told, and those checkpoints go when the run finishes.
import type { Checkpoint } from '../../checkpoints/format.js';
import { isSecretName } from '../plan/environment.js';
import { SHORTEST_INSIDE } from './secrets.js';
import { hideArguments, hideInCuts, reportStoreFault, searchFor, type SecretsParts } from './stored-secrets.js';

const TYPED = 'what was typed with echo off';
const ANSWERED = 'the answer to a prompt for a password';

export class Passwords {
  /** Each value, with words for where it came from. */
  private readonly origins = new Map<string, string>();
  /** An earlier process has saved one, whose value this process may not know. */
  private readonly inheritedSince?: number;
  private search?: (checkpoint: Checkpoint) => string[];

  constructor(private readonly parts: SecretsParts & { environment: NodeJS.ProcessEnv }) {
    this.inheritedSince = parts.run.record.secretSince;
    parts.agent.on('passwordTyped', (line, isEchoOff) => this.add(line, isEchoOff === '1' ? TYPED : ANSWERED));
  }

  /** The script has read this variable from the environment. */
  noteVariable(name: string): void {
    if (isSecretName(name)) this.add(this.parts.environment[name] ?? '', `the value of env(${name})`);
  }

  check(checkpoint: Checkpoint): void {
    const { secretSince, toldSecrets = [] } = this.parts.run.record;
    const isTold = (value: string): boolean => toldSecrets.includes(this.origins.get(value) ?? '');
    const held = this.search?.(checkpoint);
    if (held?.length === 0 || (secretSince !== undefined && held?.every(isTold))) return;
    // A script that knows of transient variables may be about to put the value into one.
    this.review(() => {
      const mayBeSwept = this.parts.sources.files().some(({ text }) => text.includes('tclrun::transient'));
      return checkpoint.reason !== 'auto' || !mayBeSwept || this.parts.run.record.secretSince !== undefined;
    });
  }

  /** To be called when the process of the run has ended. */
  conclude(isFinished: boolean): void {
    const { run, reporter, isCopy } = this.parts;
    this.review(() => true);
    if (!isFinished || isCopy) return;
    try {
      hideArguments(
        run,
        [...this.origins.keys()].map((value) => [value, '']),
      );
      hideInCuts(run, [...this.origins.keys()]);
      if (run.record.secretSince === undefined) return;
      run.dropFrom(run.record.secretSince);
      run.update({ secretSince: undefined });
    } catch (error) {
      reportStoreFault(error, reporter);
    }
  }

  private add(value: string, origin: string): void {
    if (value.length < SHORTEST_INSIDE || this.origins.has(value)) return;
    this.origins.set(value, origin);
    this.parts.secrets.add(value, { isTransient: false });
    this.search = undefined;
  }

  /** Notes in the run's record from which checkpoint on a password is stored. */
  private review(shouldTell: () => boolean): void {
    const { run, reporter, isCopy } = this.parts;
    if (this.origins.size === 0 || isCopy) return;
    const { secretSince, toldSecrets = [] } = run.record;
    if (secretSince !== undefined && [...this.origins.values()].every((each) => toldSecrets.includes(each))) return;
    try {
      const search = (this.search ??= searchFor(run, [...this.origins.keys()]));
      const holders = run.checkpoints().filter((checkpoint) => search(checkpoint).length > 0);
      const held = new Set(holders.flatMap(search).flatMap((value) => this.origins.get(value) ?? []));
      const untold = shouldTell() ? [...held].filter((origin) => !toldSecrets.includes(origin)) : [];
      const since = this.inheritedSince ?? holders[0]?.id;
      if (since === secretSince && untold.length === 0) return;
      run.update({ secretSince: since, toldSecrets: [...toldSecrets, ...untold] });
      if (untold.length > 0)
        reporter.error(
          `A checkpoint holds ${untold.join(' and ')}, and is removed when the run finishes. To keep a password off the disk, put \`tclrun::transient NAME\` before the variable that gets it.`,
        );
    } catch (error) {
      reportStoreFault(error, reporter);
    }
  }
}
