const LONGEST_DELAY_MS = 2 ** 31 - 1;

/** As `setTimeout`, which would take a delay that is too long for it as no delay at all. */
export function after(delayMs: number, action: () => void): NodeJS.Timeout {
  return setTimeout(action, Math.min(delayMs, LONGEST_DELAY_MS));
}
