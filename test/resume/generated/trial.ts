import * as assert from 'uvu/assert';
import { runToEnd, scratch } from '../../support/index.js';
import { type Program, siteCommand, writeProgram } from './program.js';
import { type Block, type Dice, smallerTrees } from './tree.js';

export type Stop = { site: number; visit: number };
/** A program, the places where it is stopped, and whether by markers or by `--break`. */
export type Trial = { tree: Block; stops: Stop[]; by: 'markers' | 'breakpoints' };
type Visit = Stop & { offset: number };

/** Runs the unmarked program under tclsh, and finds each visit of a site in its output. */
export async function observe(tree: Block) {
  const program = writeProgram(tree);
  const box = scratch(program.files);
  const { exitCode, stdout, stderr } = await box.tclsh(['main.tcl']);
  box.empty();
  if (exitCode !== 0) throw new Error(`The generated program fails under tclsh:\n${stderr}`);
  const visits = [...stdout.matchAll(/^site (\d+) visit (\d+):/gm)].map((match) => ({
    site: Number(match[1]),
    visit: Number(match[2]),
    offset: match.index,
  }));
  return { program, stdout, visits };
}

export async function planTrial(tree: Block, by: Trial['by'], roll: Dice, count: number): Promise<Trial> {
  const { program, visits } = await observe(tree);
  const open = visits.filter(({ site }) => by === 'markers' || !program.computedSites.has(site));
  const stops = Array.from({ length: Math.min(count, open.length) }, () => open.splice(roll(open.length), 1)[0]!);
  return { tree, by, stops };
}

/** The files and command line of a trial, and what each process must print. */
export async function prepare({ tree, stops, by }: Trial) {
  const { program, stdout, visits } = await observe(tree);
  const due = visits.filter((one) => stops.some(({ site, visit }) => site === one.site && visit === one.visit));
  const offsets = [0, ...due.map(({ offset }) => offset)];
  const parts = offsets.map((offset, index) => stdout.slice(offset, offsets[index + 1]));
  const sites = [...new Set(due.map(({ site }) => site))];
  if (by === 'breakpoints') {
    return {
      files: program.files,
      parts,
      args: [
        'main.tcl',
        ...sites.flatMap((site) => ['--break', breakpoint(program, site, condition(site, due, visits))]),
      ],
    };
  }
  const { files } = writeProgram(tree, (site) =>
    sites.includes(site) ? marker(program, site, condition(site, due, visits)) : '',
  );
  return { files, parts, args: ['main.tcl'] };
}

/** True just before the chosen visits of a site; nothing where every visit is chosen. */
function condition(site: number, due: Visit[], visits: Visit[]) {
  const here = (all: Visit[]) => all.filter((one) => one.site === site);
  if (here(due).length === here(visits).length) return undefined;
  return here(due)
    .map(({ visit }) => `$::visits(${site}) == ${visit - 1}`)
    .join(' || ');
}

function marker({ computedSites }: Program, site: number, condition: string | undefined) {
  if (condition) return `if {${condition}} {pause}`;
  return site % 3 || computedSites.has(site) ? 'pause' : '# tclrun: pause';
}

function breakpoint({ files }: Program, site: number, condition: string | undefined) {
  const [name, text] = Object.entries(files).find(([, text]) => text.includes(siteCommand(site)))!;
  const line = text.split('\n').findIndex((line) => line.startsWith(siteCommand(site))) + 1;
  return `${name}:${line}${condition ? ` if ${condition}` : ''}`;
}

/** Why the trial fails, or nothing. Each process must print just what tclsh prints between two stops. */
export async function failure(trial: Trial) {
  const { files, args, parts } = await prepare(trial);
  const box = scratch(files);
  const got = await runToEnd(box, args, parts.length - 1);
  box.empty();
  const show = (all: string[]) => all.join('--- stop ---\n');
  try {
    assert.is(got.exitCode, 0, `exit ${got.exitCode} after ${got.stops} of ${parts.length - 1} stops\n${got.stderr}`);
    assert.fixture(show(got.parts), show(parts), "output differs from tclsh's");
  } catch (error) {
    return error as Error;
  }
}

/** The smallest trial found within `seconds` that still fails. */
export async function shrink(trial: Trial, seconds: number) {
  const deadline = Date.now() + seconds * 1000;
  // A step that works is followed by the one that now has its number, so failed ones are not all tried again.
  for (let index = 0, progress = false; Date.now() < deadline;) {
    const candidate = smallerTrials(trial)[index];
    if (!candidate && !progress) break;
    if (!candidate) [index, progress] = [0, false];
    else if (await failure(candidate).catch(() => undefined)) [trial, progress] = [candidate, true];
    else index++;
  }
  return trial;
}

function smallerTrials(trial: Trial): Trial[] {
  const fewerStops = trial.stops.map((_, index) => ({ ...trial, stops: trial.stops.toSpliced(index, 1) }));
  return [...fewerStops, ...[...smallerTrees(trial.tree)].map((tree) => ({ ...trial, tree }))];
}
