import { abridge } from '../visible.js';

/** The lines around one, numbered, with `>` on that line. */
export function excerpt(text: string, line: number, around = 2): string[] {
  const found: [number, string][] = [];
  for (let number = 1, start = 0; number <= line + around && start < text.length; number++) {
    const newline = text.indexOf('\n', start);
    const end = newline < 0 ? text.length : newline;
    if (number >= line - around) found.push([number, text.slice(start, end)]);
    start = end + 1;
  }
  const width = String(found.at(-1)?.[0]).length;
  return found.map(([number, content]) =>
    `${number === line ? '>' : ' '} ${String(number).padStart(width)} | ${abridge(content)}`.trimEnd(),
  );
}
