/** The source of a regular expression that matches just this text. It is valid with the flag `u` too. */
export function escapeRegExp(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
}
