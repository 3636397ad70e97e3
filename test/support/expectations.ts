import * as assert from 'uvu/assert';
import type { Result } from './index.js';

/** Checks the exit code, all of standard output, and parts of standard error. */
export function expect(result: Result, exitCode: number, stdout: string, ...messages: (string | RegExp)[]) {
  assert.is(result.exitCode, exitCode, `exit ${result.exitCode}, not ${exitCode}\n${result.stdout}${result.stderr}`);
  assert.is(result.stdout, stdout, `printed:\n${result.stdout}${result.stderr}`);
  for (const message of messages) assert.match(result.stderr, message, `no ${message} in:\n${result.stderr}`);
  return result;
}

export function expectRefusal(result: Result, message: string | RegExp) {
  expect(result, 2, '', message, /^tclrun: [^\n]+\n$/);
}

export const lines = (...texts: string[]) => `${texts.join('\n')}\n`;

/** The words of the command that a message offers. */
export function offered({ stderr }: Result, pattern = /Go on with: tclrun (.*)/) {
  return pattern.exec(stderr)![1]!.split(' ');
}
