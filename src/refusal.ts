/** The causes that a program may want to act on. All others are `REFUSED`. The library's types repeat this list. */
export type RefusalCode =
  | 'NO_SCRIPT'
  | 'NO_HOST'
  | 'NO_RUN'
  | 'RUN_IN_USE'
  | 'SCRIPT_CHANGED'
  | 'STORE_DAMAGED'
  | 'BAD_OPTION'
  | 'NOT_STOPPED'
  | 'REFUSED';

/** The exit code after a refusal. */
export const REFUSED = 2;

/** tclrun will not do what was asked. The message names the cause and the remedy. */
export class Refusal extends Error {
  override name = 'Refusal';
  readonly code: RefusalCode;

  constructor(message: string, options?: ErrorOptions & { code?: RefusalCode }) {
    super(message, options);
    this.code = options?.code ?? 'REFUSED';
  }
}
