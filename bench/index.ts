// Measures each row beside its baseline, and prints a Markdown table: npm run bench [-- WORDS IN A ROW'S NAME]
import { cpus } from 'node:os';
import { callRows } from './calls.js';
import { Folder, type Row, type Sample } from './measure.js';
import { programRows } from './programs.js';
import { runningRows } from './running.js';
import { savingRows } from './saving.js';
import { scalingRows } from './scaling.js';
import { toolRows } from './tools.js';

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 5);

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)]!;
}

function summarise(samples: Sample[]): Required<Sample> {
  return {
    value: median(samples.map(({ value }) => value)),
    megabytes: median(samples.map(({ megabytes = 0 }) => megabytes)),
  };
}

function figure(value: number): string {
  return value.toLocaleString('en', value < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 });
}

async function measure(row: Row): Promise<string[]> {
  const folder = new Folder(row.files?.() ?? {});
  const rounds: [Sample, Sample][] = [];
  try {
    while (rounds.length < (row.rounds ?? ROUNDS)) rounds.push(await row.measure(folder));
  } finally {
    folder.remove();
  }
  const [ours, baseline] = [0, 1].map((side) => summarise(rounds.map((round) => round[side]!))) as [
    Required<Sample>,
    Required<Sample>,
  ];
  // A machine's speed drifts, so each side is compared with the other of its own round.
  const ratio = median(rounds.map(([first, second]) => first.value / second.value));
  const { limit = Infinity } = row;
  const megabyteLimit = row.megabyteLimit?.(baseline.megabytes) ?? Infinity;
  const holds = ratio <= limit && ours.megabytes <= megabyteLimit;
  if (!holds) process.exitCode = 1;
  const memory = [ours, baseline].map(({ megabytes }) => (megabytes > 0 ? megabytes.toFixed(0) : '-')).join(' / ');
  const unit = row.unit ?? 'ms';
  return [
    row.name,
    `${figure(ours.value)} ${unit}`,
    `${figure(baseline.value)} ${unit} (${row.baseline})`,
    figure(ratio),
    `${row.limit ?? '-'}${holds ? '' : ', missed'}`,
    memory,
  ];
}

const wanted = process.argv.slice(2).join(' ').toLowerCase();
const rows = [...programRows, ...runningRows, ...savingRows, ...scalingRows, ...callRows, ...toolRows].filter(
  ({ name }) => name.toLowerCase().includes(wanted),
);
if (rows.length === 0) throw new Error(`No row has "${wanted}" in its name.`);
console.log(`${cpus().length} x ${cpus()[0]?.model}, Node ${process.versions.node}\n`);
console.log(
  '| Work | tclrun | Baseline | Ratio | Limit | Peak MB, tclrun / baseline |\n| --- | --- | --- | --- | --- | --- |',
);
for (const row of rows) console.log(`| ${(await measure(row)).join(' | ')} |`);
