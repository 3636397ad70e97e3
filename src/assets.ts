import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

export const IS_BUILT = !import.meta.url.endsWith('.ts');

/** A file of src/ that is not TypeScript, such as `agent/boot.tcl`. The build copies them beside the bundle. */
export function assetPath(relative: string): string {
  return fileURLToPath(new URL(relative, import.meta.url));
}

/** Its tables are as large as the rest of tclrun, so it has a bundle of its own. */
export function loadIconv(): typeof import('iconv-lite') {
  return createRequire(import.meta.url)(IS_BUILT ? './iconv-lite.cjs' : 'iconv-lite');
}
