import { createHash } from 'node:crypto';
import type { Checkpoint, RunRecord } from '../../checkpoints/format.js';
import type { Source } from '../tcl/source.js';
import { commandName } from '../tcl/words.js';

/** The NAME and VALUE of a `--set`. */
export type Setting = [name: string, value: string];

const DECLARATION = /tclrun::transient((?:[ \t]+[\w:]+(?:\([\w.-]+\))?(?=[\s;}]|$))+)/g;
const DECLARING_COMMAND = /^(?:tclrun::transient|if|catch)$/;

function plainName(name: string): string {
  return name.replace(/^::/, '');
}

/**
 * The globals that a script's top level declares transient. The agent is told at the start, so that no checkpoint
 * from before the declaration holds them.
 */
export function declaredTransients(source: Source): string[] {
  return [...source.text.matchAll(DECLARATION)].flatMap(({ index, 1: names }) => {
    const command = source.entry(source.indexAt(index));
    const isDeclaration =
      command &&
      command.start <= index &&
      index < command.end &&
      DECLARING_COMMAND.test(commandName(source.text, command) ?? '');
    return isDeclaration && !/\b(?:proc|namespace\s+eval|method)\b/.test(source.text.slice(command.start, index))
      ? names!.trim().split(/\s+/).map(plainName)
      : [];
  });
}

/** Separates the settings that the run's record may hold from those of transient variables. */
export function splitSettings(
  settings: Setting[],
  main: Source,
  checkpoint?: Checkpoint,
): { plain: Setting[]; secret: Setting[] } {
  const lost = checkpoint?.lost.flatMap((what) => /^transient variable (.*)/s.exec(what)?.[1] ?? []) ?? [];
  const names = new Set(settings.length > 0 ? [...declaredTransients(main), ...lost] : []);
  const isSecret = ([name]: Setting): boolean =>
    names.has(plainName(name)) || names.has(plainName(name).replace(/\(.*/s, ''));
  return { plain: settings.filter((setting) => !isSecret(setting)), secret: settings.filter(isSecret) };
}

/** Recognises a setting that was given before, without keeping its value. */
export function fingerprint(setting: Setting): string {
  return createHash('sha256').update(JSON.stringify(setting)).digest('hex').slice(0, 6);
}

/** Whether a command line has settings, and lacks one that the run was given. */
export function hasOtherSettings({ givenSettings = [] }: RunRecord, settings: Setting[] = []): boolean {
  const prints = settings.map(fingerprint);
  return prints.length > 0 && givenSettings.some((each) => !prints.includes(each));
}
