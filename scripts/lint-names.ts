// Checks the names that tie the agent's files to each other and to TypeScript. Tcl would only notice a wrong one when it is called.

export interface File {
  path: string;
  text: string;
}

export interface Use {
  name: string;
  place: string;
}

/** What scripts may call. It can never shrink, so a new name must be added here on purpose. */
const PUBLIC = new Set(['bp', 'checkpoint', 'dir', 'log', 'on', 'pause', 'transient', 'vars']);

// An indented definition is one branch of a test for a feature.
const PROC = /^proc ::tclrun::(\w+) /gm;
const OTHER_COMMAND = /(?:^ +proc|interp alias \{\}|rename \S+) ::tclrun::(\w+)\b(?!::)/gm;
const VARIABLE = /^ {4}variable (\w+)/gm;
const QUALIFIED = /tclrun::([A-Z][a-z]\w*)/g;
const CALLBACK = /\b(?:enter|leave|Quietly) ([A-Z][a-z]\w*)/g;
const AGENT_CALL = /agent\.(?:call|handOver)\(\s*(?:'Quietly', )?(?:'InFrame', [^,]+, )?'([A-Z][a-z]\w*)'/g;

const isTcl = ({ path }: File): boolean => !path.endsWith('.ts');

function withoutComments(file: File): File {
  return { ...file, text: file.text.replace(isTcl(file) ? /^ *#.*/gm : /^ *(?:\/\/|\/?\*).*/gm, '') };
}

function find(files: File[], pattern: RegExp): Use[] {
  return files.flatMap(({ path, text }) =>
    [...text.matchAll(pattern)].map(({ 1: name, index }) => ({
      name: name!,
      place: `${path}:${text.slice(0, index).split('\n').length}`,
    })),
  );
}

function countWords(files: File[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { text } of files)
    for (const word of text.match(/\w+/g) ?? []) counts.set(word, (counts.get(word) ?? 0) + 1);
  return counts;
}

/** `called` are the capitalised commands that the parser found in the agent. */
export function lintNames(given: File[], called: Use[]): string[] {
  const files = given.map(withoutComments);
  const agent = files.filter(({ path }) => path.endsWith('.tcl'));
  const procs = find(agent, PROC);
  const defined = new Set([...procs, ...find(agent, OTHER_COMMAND)].map(({ name }) => name));
  const named = [...called, ...find(files, QUALIFIED), ...find(agent, CALLBACK), ...find(files, AGENT_CALL)];
  const counts = countWords(files);
  const problems = new Set<string>();

  for (const proc of procs) {
    const { name, place } = proc;
    const first = procs.find((each) => each.name === name)!;
    if (first !== proc) problems.add(`${place}: ${name} is already defined at ${first.place}`);
    if (PUBLIC.has(name)) continue;
    if (/^[a-z]/.test(name)) problems.add(`${place}: ${name} would be public: capitalise it`);
    else if (counts.get(name) === 1) problems.add(`${place}: ${name} is never used`);
  }
  for (const { name, place } of find(agent, VARIABLE))
    if (counts.get(name) === 1) problems.add(`${place}: ${name} is never used`);
  for (const { name, place } of named)
    if (!defined.has(name)) problems.add(`${place}: ${name} is no proc of the agent`);
  return [...problems];
}
