import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname } from 'node:path';

/** An editor knows a file by the path that it opened, which may lead through links. The run knows the real one. */
export class EditorPaths {
  private readonly folders = new Map<string, string>();

  note(path: string): void {
    if (!existsSync(path)) return;
    let [real, given] = [realpathSync.native(dirname(path)), dirname(path)];
    if (real === given) return;
    while (
      basename(real) === basename(given) &&
      existsSync(dirname(given)) &&
      realpathSync.native(dirname(given)) === dirname(real)
    )
      [real, given] = [dirname(real), dirname(given)];
    this.folders.set(real, given);
  }

  shown(path: string): string {
    const [real, given] = [...this.folders].find(([folder]) => path.startsWith(`${folder}/`)) ?? ['', ''];
    return given + path.slice(real.length);
  }
}
