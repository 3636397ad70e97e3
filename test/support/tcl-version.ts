// What the tclsh on PATH can do. A test that needs more is not registered, so that it never counts as passed.
import { execaSync } from 'execa';

/** The first release with each feature and, where it was taken out again, the first without it. */
const FEATURES = {
  TclOO: ['8.6'],
  coroutines: ['8.6'],
  'dict map': ['8.6'],
  'ensemble parameters': ['8.6'],
  errorstack: ['8.6'],
  lmap: ['8.6'],
  tailcall: ['8.6'],
  try: ['8.6'],
  representation: ['8.6'],
  zlib: ['8.6'],
  'wide escapes': ['8.6'],
  'recent Unicode': ['8.6.12'],
  'trace variable': ['8.5', '9.0'],
  tcl_precision: ['8.5', '9.0'],
  'globals seen from namespaces': ['8.5', '9.0'],
  'lenient encodings': ['8.5', '9.0'],
  'strict variable syntax': ['9.0'],
  'array default': ['9.0'],
  const: ['9.0'],
  'encoding profiles': ['9.0'],
  foreachLine: ['9.0'],
  lseq: ['9.0'],
  'private members': ['9.0'],
  properties: ['9.0'],
} as const;

export type Feature = keyof typeof FEATURES;

/** Expect and TclX are built for the system's Tcl, and the further ones cannot load them. */
export const HAS_C_LIBRARIES = process.env.TCLRUN_TEST_IS_OTHER === undefined;

let patchLevel: string | undefined;

export function tclVersion(): string {
  return (patchLevel ??= execaSync('tclsh', { input: 'puts [info patchlevel]' }).stdout);
}

export const isAtLeast = (version: string) => tclVersion().localeCompare(version, 'en', { numeric: true }) >= 0;

export function tclHas(...features: Feature[]): boolean {
  return features.every((feature) => {
    if (!(feature in FEATURES)) throw new Error(`A test needs "${feature}", which tcl-version.ts does not list.`);
    const [first, firstWithout] = FEATURES[feature] as readonly [string, string?];
    return isAtLeast(first) && !(firstWithout && isAtLeast(firstWithout));
  });
}

const hasAll = (list: string) => tclHas(...(list.split(', ') as Feature[]));

/** Whether this Tcl has the features that a script names in a line of its own: `# Needs: TclOO, coroutines`. */
export function canRun(script: string): boolean {
  const needs = /^# Needs: (.*)$/m.exec(script)?.[1];
  return needs === undefined || hasAll(needs);
}

/** Empties each line that ends in `;# Needs: FEATURE` if this Tcl lacks that. The other lines keep their numbers. */
export function forThisTcl(script: string): string {
  return script.replace(/^.*;# Needs: (.*)$/gm, (line, needs: string) => (hasAll(needs) ? line : ''));
}
