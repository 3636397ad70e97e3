// tclrun's share in keeping transient values out of the store. The agent's is src/agent/copies.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Checkpoint, Frame, Stack } from '../../checkpoints/format.js';
import { inputsAt } from '../plan/changed-inputs.js';
import { AgentError } from '../protocol/connection.js';
import { Refusal } from '../refusal.js';
import { parseDict, parseList } from '../tcl/list.js';
import { Source } from '../tcl/source.js';
import { SHORTEST_INSIDE } from './secrets.js';
import {
  hideArguments,
  hideInCuts,
  inputsWithoutSecrets,
  reportStoreFault,
  searchFor,
  type SecretsParts,
} from './stored-secrets.js';

export class Transients {
  /** The values that the store has not been searched for yet, each with its variable. */
  private readonly fresh = new Map<string, string>();

  constructor(private readonly parts: SecretsParts) {
    const { agent, secrets, sources, reporter } = parts;
    agent.on('secret', (value, variable) => {
      secrets.add(value);
      if (variable !== '' && value.length >= SHORTEST_INSIDE) this.fresh.set(value, variable);
    });
    agent.on('isInScript', (value) => sources.files().some(({ text }) => text.includes(value)));
    agent.on('copiesLost', (variable, places) =>
      reporter.error(
        `The transient ${variable} was not given again, so its copies are lost: ${places}. A resume with --set ${variable}=VALUE brings them back.`,
      ),
    );
  }

  /** Takes newly known values out of what is already stored. Returns the checkpoints that it has rewritten. */
  async sweep(): Promise<Checkpoint[]> {
    const { run, isCopy, reporter } = this.parts;
    if (this.fresh.size === 0 || isCopy) return [];
    const values = new Map(this.fresh);
    this.fresh.clear();
    try {
      hideArguments(run, values);
      hideInCuts(run, [...values.keys()]);
      const search = searchFor(run, [...values.keys()]);
      const rewritten: Checkpoint[] = [];
      for (const checkpoint of run.checkpoints())
        if (search(checkpoint).length > 0) rewritten.push(await this.concealed(checkpoint));
      if (rewritten.length > 0) run.rewrite(rewritten);
      return rewritten;
    } catch (error) {
      reportStoreFault(error instanceof AgentError ? new Refusal(error.detail) : error, reporter);
      return [];
    }
  }

  /**
   * The store keeps the text of generated code that is running, such as `eval login $password` makes. A value in it can
   * be blanked if that text is just a call which is under way. Otherwise the stacks cannot be saved.
   */
  withoutGeneratedCopies(stacks: Stack[]): Stack[] | undefined {
    const { secrets, sources } = this.parts;
    if (secrets.isEmpty) return stacks;
    let isPossible = true;
    const blanked = (frame: Frame): Frame => {
      const { text, path, outline } = sources.require(frame.code.source);
      const masked = path === undefined ? secrets.overwrite(text) : text;
      if (masked === text) return frame;
      const { offset, phase } = frame.site;
      isPossible &&= frame.kind === 'block' && phase === 'call' && outline.starts.every((start) => start === offset);
      return { ...frame, code: { ...frame.code, source: sources.keep(new Source(masked)).id } };
    };
    const changed = stacks.map((stack) => ({ ...stack, frames: stack.frames.map(blanked) }));
    return isPossible ? changed : undefined;
  }

  private async concealed(checkpoint: Checkpoint): Promise<Checkpoint> {
    const { agent, run, secrets } = this.parts;
    const inputs = inputsAt(run, checkpoint);
    const folder = run.incoming();
    try {
      const paths = Object.entries(checkpoint.sections).flatMap(([name, blob]) => [name, run.blobPath(blob)]);
      const written = parseDict(await agent.call('ConcealStored', paths, folder));
      const files = [...parseDict(written.get('sections') ?? '')];
      return {
        ...checkpoint,
        inputs: inputs && run.put(JSON.stringify(inputsWithoutSecrets(inputs, secrets))),
        sections: Object.fromEntries(files.map(([name, file]) => [name, run.adopt(join(folder, file))])),
        lost: [...new Set([...checkpoint.lost, ...parseList(written.get('lost') ?? '')])],
      };
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
}
