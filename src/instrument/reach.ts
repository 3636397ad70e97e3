import { commandTail } from '../tcl/words.js';

const STOP = /\b(?:pause|checkpoint|bp|yield|yieldto|source|upvar)\b|::tclrun::hook::/;
const COMPUTED_CALL = /(?:^|[[;])[ \t]*(?:\{\*\})?[$[]/m;

/** A link matters only in the block itself, where it must be reported. */
function withoutLinks(body: string): string {
  return body.replaceAll('upvar', '');
}

/** Guesses from their words whether code can lead to a stop. A wrong "no" only delays that stop. */
export class Reach {
  /** The bodies of procs and methods, by their names without namespaces. */
  private readonly bodies = new Map<string, string[]>();

  /** `writtenBodies` gives the bodies that files have for a name, also those that have not run yet. */
  constructor(private readonly writtenBodies: (name: string) => string[]) {}

  /** `text` is a proc's or method's body, and `rewritten` what the host got. */
  add(name: string, text: string, rewritten: string): void {
    const tail = commandTail(name);
    const noted = withoutLinks(text) + (rewritten.includes('::tclrun::hook::') ? ' pause' : '');
    if (this.bodies.has(tail)) this.bodies.get(tail)!.push(noted);
    else this.bodies.set(tail, [noted]);
  }

  /** A computed call may lead anywhere. With `trustsComputed`, it is taken to lead to none. */
  mayStop(text: string, trustsComputed: boolean): boolean {
    const seen = new Set<string>();
    const pending = [text];
    for (let code = pending.pop(); code !== undefined; code = pending.pop()) {
      if (STOP.test(code) || (!trustsComputed && COMPUTED_CALL.test(code))) return true;
      for (const word of new Set(code.split(/[\s:;"[\]{}]+/))) {
        if (!seen.has(word)) pending.push(...(this.bodies.get(word) ?? this.writtenBodies(word).map(withoutLinks)));
        seen.add(word);
      }
    }
    return false;
  }
}
