import { scratch } from './scratch.js';

/** Starts an X server of the test's own, and returns the environment that leads to it. */
export async function startDisplay() {
  const server = scratch().start(['-displayfd', '1', '-nolisten', 'tcp'], { program: 'Xvfb', timeout: 300_000 });
  const number = (await server.waitFor(/\d+\n/)).trim();
  return {
    env: { DISPLAY: `:${number}` },
    async stop() {
      server.kill();
      await server.ended;
    },
  };
}
