// Carries a checkpoint over to a copied or moved folder.
//
// tclrun's own paths always follow: those of scripts, open files, packages and the working folder. A path in one of the
// script's values may be meant to stay, so the user decides.
import type { BlobId, Checkpoint } from '../../../checkpoints/format.js';
import type { StoredRun } from '../../../checkpoints/index.js';
import { SavedState } from '../../inspect/saved-state.js';
import { parseList } from '../../tcl/list.js';
import { Source } from '../../tcl/source.js';
import { decodeTclUtf8 } from '../../tcl/utf8.js';
import { editDict, editList, type PathMapper } from './path-mapper.js';

/** The keys of the part `process` that hold the script's values, with words for the user. */
const PROCESS_HOLDERS: Record<string, string> = { timers: 'a timer', agent: 'a hook', backgroundHandler: 'a handler' };

/** A text's id depends on its path, so each moved one gets another. */
function newSourceIds(run: StoredRun, { sources }: Checkpoint, paths: PathMapper): Map<string, string> {
  const moved = sources.filter(({ path }) => path !== undefined && paths.text(path) !== path);
  return new Map(
    moved.map(({ id, blob, path = '' }) => [id, new Source(run.read(blob).toString(), paths.text(path)).id]),
  );
}

/** The checkpoint with its scripts and files at their new place. Its blobs are as they were. */
export function withNewPaths(
  run: StoredRun,
  checkpoint: Checkpoint,
  paths: PathMapper,
  ids = newSourceIds(run, checkpoint, paths),
): Checkpoint {
  const { sections, attachments, label, ...rest } = checkpoint;
  const mapped = paths.data(rest);
  for (const source of mapped.sources) source.id = ids.get(source.id) ?? source.id;
  for (const { code } of mapped.stacks.flatMap(({ frames }) => frames))
    code.source = ids.get(code.source) ?? code.source;
  return { ...mapped, sections, attachments, label };
}

export class CheckpointMapper {
  /** The places where the script's values hold an old path, in words for the user. `sections` finds them. */
  readonly holders = new Set<string>();
  private readonly paths: PathMapper;
  private readonly ids: Map<string, string>;
  private readonly foreign: Set<string>;

  constructor(
    private readonly run: StoredRun,
    private readonly checkpoint: Checkpoint,
    private readonly ownPaths: PathMapper,
    private readonly movesValues: boolean,
  ) {
    const state = new SavedState(run, checkpoint);
    this.paths = state.encoding() === 'iso8859-1' ? ownPaths.forBytes() : ownPaths;
    this.ids = newSourceIds(run, checkpoint, ownPaths);
    this.foreign = new Set([...parseList(state.part('foreign')), '::argv0']);
  }

  /** Passes the new text of each section that changes to `store`. Returns the blobs of all sections. */
  sections(store: (text: string) => BlobId): Checkpoint['sections'] {
    const entries = Object.entries(this.checkpoint.sections).map(([name, blob]) => {
      const text = decodeTclUtf8(this.run.read(blob));
      const mapped =
        name === 'state' ? editDict(text, (stored, part) => this.stored(part, stored)) : this.part(name, text);
      return [name, mapped === text ? blob : store(mapped)] as const;
    });
    return Object.fromEntries(entries);
  }

  /** The checkpoint for the new folder. Its new blobs are put into the store. */
  mapped(): Checkpoint {
    const { run, checkpoint, ownPaths, ids } = this;
    return { ...withNewPaths(run, checkpoint, ownPaths, ids), sections: this.sections((text) => run.put(text)) };
  }

  private stored(name: string, stored: string): string {
    return editDict(stored, (content, how) => (how === 'inline' ? this.part(name, content) : content));
  }

  private part(name: string, text: string): string {
    if (name === 'commands') return editDict(this.withNewIds(text), (each, command) => this.command(command, each));
    if (name === 'objects') return this.paths.value(this.withNewIds(text));
    if (!this.paths.mayHold(text)) return text;
    if (name.startsWith('variable ')) return this.variable(name.slice('variable '.length), text);
    switch (name) {
      case 'variables':
        return editDict(text, (record, variable) => this.variable(variable, record));
      case 'frames':
        return editList(text, (stack) => editList(stack, (frame) => this.frame(frame)));
      case 'process':
        return editDict(text, (value, key) => this.process(key, value));
      case 'traces':
        return this.held('a trace', text);
      default:
        return this.paths.value(text);
    }
  }

  private withNewIds(text: string): string {
    return text.replace(/\b[\da-f]{16}(?=\\* \d)/g, (id) => this.ids.get(id) ?? id);
  }

  /** A proc that was written in a file takes its body from there. The defaults of its arguments may be computed. */
  private command(name: string, description: string): string {
    if (!this.paths.mayHold(description)) return description;
    const [kind, , , place = ''] = parseList(description);
    const holder = `command ${name.slice(2)}`;
    if (kind !== 'proc' || !/^\w+ \d/.test(place)) return this.held(holder, description);
    return editList(description, (word, _, index) => (index === 1 ? this.held(holder, word) : word));
  }

  /** The variables of Tcl and of packages, such as `auto_path`, say where code is, and follow it. */
  private variable(name: string, text: string): string {
    return this.foreign.has(name) ? this.paths.value(text) : this.held(`variable ${name.replace(/^::/, '')}`, text);
  }

  private frame(frame: string): string {
    return editDict(frame, (value, key) => {
      if (key === 'locals') return editDict(value, (record, name) => this.variable(name, record));
      return key === 'records' ? this.held('a loop or an unfinished command', value) : this.paths.value(value);
    });
  }

  private process(key: string, text: string): string {
    if (key === 'environment')
      return editDict(text, (change, name) =>
        editList(change, (value) => this.held(`env(${name})`, value, this.paths.text(value))),
      );
    const holder = PROCESS_HOLDERS[key];
    return holder ? this.held(holder, text) : this.paths.value(text);
  }

  private held(holder: string, text: string, mapped = this.paths.value(text)): string {
    if (mapped !== text) this.holders.add(holder);
    return this.movesValues ? mapped : text;
  }
}
