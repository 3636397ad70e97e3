type Register = (name: string, body: () => Promise<void>) => void;

/**
 * uvu runs one test at a time. This wraps `test` so that two run at once and are reported in order:
 * `const check = twoAtATime(test); check('name', async () => {...})`. The tests must not share state.
 */
export function twoAtATime(test: Register) {
  const waiting: (() => Promise<void>)[] = [];
  let started = false;
  const work = async () => {
    for (let job = waiting.shift(); job; job = waiting.shift()) await job();
  };
  return (name: string, body: () => unknown) => {
    let settle: (outcome: { error: unknown } | undefined) => void;
    const outcome = new Promise<{ error: unknown } | undefined>((resolve) => (settle = resolve));
    waiting.push(() =>
      Promise.resolve()
        .then(body)
        .then(
          () => settle(undefined),
          (error) => settle({ error }),
        ),
    );
    test(name, async () => {
      if (!started) {
        started = true;
        void work();
        void work();
      }
      const failure = await outcome;
      if (failure) throw failure.error;
    });
  };
}
