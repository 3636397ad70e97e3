/** Keeps an early SIGUSR1 from opening Node's inspector; see bin/tclrun.js. */
const NO_INSPECTOR = '--inspect-port=[ff00::]:0';

/** The words that start another process of this tclrun. */
export function ownCommand(...words: string[]): string[] {
  return [process.execPath, NO_INSPECTOR, ...process.argv.slice(1, 2), ...words];
}
