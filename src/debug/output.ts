import type { Extension, SessionOptions } from '../session/extension.js';

export type OutputListener = (text: string, stream: 'stdout' | 'stderr') => void;

/** Session options that hand the script's output to a listener, and give it no input. */
export function capturing(listener: OutputListener): Pick<SessionOptions, 'streams' | 'extensions'> {
  const capture: Extension = {
    // The host starts as soon as all extensions are attached.
    attach: ({ host }) =>
      queueMicrotask(() => {
        for (const stream of ['stdout', 'stderr'] as const)
          host.subprocess?.[stream]?.setEncoding('utf8').on('data', (text: string) => listener(text, stream));
      }),
  };
  return { streams: ['ignore', 'pipe', 'pipe'], extensions: [capture] };
}

/** What the script printed before a halt is in the pipes by then, but perhaps not yet read. */
export async function outputDrained(): Promise<void> {
  await new Promise(setImmediate);
  await new Promise(setImmediate);
}
