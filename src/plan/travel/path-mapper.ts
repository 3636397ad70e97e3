// Finds and replaces the paths under a moved folder, in plain text and in Tcl values.
import type { Move } from '../../../checkpoints/moves.js';
import { escapeRegExp } from '../regexp.js';
import { listElements, parseList, quote } from '../../tcl/list.js';
import { TclSyntaxError } from '../../tcl/parse.js';

const NEEDS_QUOTING = /[\s{}"\\$[\];]/;
/** A path may follow an option, as in `-I/old/include`, but not the start of another path. */
const BEFORE_PATH = String.raw`(?<!/[\w.+@~-]*\w)`;
const AFTER_NAME = String.raw`(?![\p{L}\p{N}_+@~-]|\.\w)`;

const withoutBackslashes = (text: string): string => text.replaceAll('\\', '');

/** A move as it shows in the lists that `file split` makes. A path of one name would be found in too much other text. */
function inPieces({ from, to }: Move): Move[] {
  const element = (name: string): string => (NEEDS_QUOTING.test(name) ? quote(name) : name);
  const split = (path: string): string => `/${path.split('/').map(element).join(' ')}`;
  return from.lastIndexOf('/') > 0 ? [{ from: split(from), to: split(to) }] : [];
}

/** Changes the elements of a list, and leaves the text of the others as it is. `key` is the element before. */
export function editList(list: string, change: (element: string, key: string, index: number) => string): string {
  let [edited, done, key] = ['', 0, ''];
  listElements(list, { start: 0, end: list.length }, false).forEach(({ start, end }, index) => {
    const [element = ''] = parseList(list.slice(start, end));
    const changed = change(element, key, index);
    key = element;
    if (changed === element) return;
    edited += list.slice(done, start) + (NEEDS_QUOTING.test(changed) ? quote(changed) : changed);
    done = end;
  });
  return edited + list.slice(done);
}

export function editDict(dict: string, change: (value: string, key: string) => string): string {
  return editList(dict, (element, key, index) => (index % 2 === 1 ? change(element, key) : element));
}

export class PathMapper {
  /** Whether a list quotes one of the paths, so that it cannot simply be replaced in the list's text. */
  readonly needsQuoting: boolean;
  private readonly targets: Map<string, string>;
  private readonly pattern: RegExp;

  constructor(private readonly moves: Move[]) {
    // A copy may lie inside the original. What is under it already stays as it is.
    const inner = moves.filter(({ from, to }) => to.startsWith(`${from}/`)).map(({ to }) => ({ from: to, to }));
    const whole = [...moves, ...inner];
    this.targets = new Map([...whole, ...whole.flatMap(inPieces)].map(({ from, to }) => [from, to]));
    const longestFirst = [...this.targets.keys()].sort((a, b) => b.length - a.length);
    const choices = longestFirst.map(escapeRegExp).join('|');
    this.pattern = new RegExp(`(?=${choices})${BEFORE_PATH}(?:${choices})${AFTER_NAME}`, 'gu');
    this.needsQuoting = moves.some(({ from, to }) => NEEDS_QUOTING.test(from + to));
  }

  /** The mapper for a host that reads each byte of a path as one character. */
  forBytes(): PathMapper {
    const bytes = (path: string): string => Buffer.from(path).toString('latin1');
    return new PathMapper([...this.moves, ...this.moves.map(({ from, to }) => ({ from: bytes(from), to: bytes(to) }))]);
  }

  /** Quick, and true for any text that holds an old path, however it is quoted. */
  mayHold(text: string): boolean {
    if ([...this.targets.keys()].some((from) => text.includes(from))) return true;
    if (!this.needsQuoting) return false;
    const plain = withoutBackslashes(text);
    return this.moves.some(({ from }) => plain.includes(withoutBackslashes(from)));
  }

  text(text: string): string {
    return text.replace(this.pattern, (path) => this.targets.get(path) ?? path);
  }

  /** A value that can be read as a list stays a list of as many elements. */
  value(value: string): string {
    if (!this.mayHold(value)) return value;
    if (!this.needsQuoting) return this.text(value);
    try {
      const isOneWord = !/^\s*[{"]|\s/.test(value);
      const asList = isOneWord
        ? value
        : editList(value, (element) => (element === value ? element : this.value(element)));
      return asList === value ? this.text(value) : asList;
    } catch (error) {
      if (error instanceof TclSyntaxError) return this.text(value);
      throw error;
    }
  }

  /** Maps each string and key of data that came from JSON. */
  data<Data>(data: Data): Data {
    if (typeof data === 'string') return this.text(data) as Data;
    if (typeof data !== 'object' || data === null) return data;
    if (Array.isArray(data)) return data.map((each: unknown) => this.data(each)) as Data;
    return Object.fromEntries(Object.entries(data).map(([key, each]) => [this.text(key), this.data(each)])) as Data;
  }
}
