// Generated programs, stopped at random places and resumed in new processes, print what tclsh prints.
//   FUZZ_SEED=1000 FUZZ_COUNT=500 npx tsx test/resume/generated.test.ts
// Each program has a seed of its own, counted up from FUZZ_SEED. The first that fails is shrunk for FUZZ_SHRINK seconds.
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { suite } from 'uvu';
import { twoAtATime } from '../support/index.js';
import { randomTree } from './generated/program.js';
import { dice } from './generated/tree.js';
import { failure, planTrial, prepare, shrink } from './generated/trial.js';

const FIRST_SEED = Number(process.env.FUZZ_SEED ?? 1);
const COUNT = Number(process.env.FUZZ_COUNT ?? 24);
const STATEMENTS = 24;
const STOPS = 5;
let shrinkSeconds = Number(process.env.FUZZ_SHRINK ?? 30);
if (!Number.isInteger(FIRST_SEED) || !(COUNT >= 1)) throw new Error('FUZZ_SEED and FUZZ_COUNT must be whole numbers');

const test = suite(`generated programs, seeds ${FIRST_SEED} to ${FIRST_SEED + COUNT - 1}`);
const check = twoAtATime(test);

async function keep(trial, seed) {
  const { files, args, parts } = await prepare(trial);
  const folder = mkdtempSync(path.join(tmpdir(), `tclrun-seed-${seed}-`));
  const notes = {
    'command.txt': `tclrun ${args.map((word) => `'${word}'`).join(' ')}\n`,
    'expected.txt': parts.join('--- stop ---\n'),
  };
  for (const [name, text] of Object.entries({ ...files, ...notes })) writeFileSync(path.join(folder, name), text);
  return folder;
}

for (let seed = FIRST_SEED; seed < FIRST_SEED + COUNT; seed++) {
  const by = seed % 3 ? 'markers' : 'breakpoints';
  check(`seed ${seed}, stopped by ${by}`, async () => {
    const roll = dice(seed);
    const trial = await planTrial(randomTree(roll, STATEMENTS), by, roll, STOPS);
    const first = await failure(trial);
    if (!first) return;
    const seconds = shrinkSeconds;
    shrinkSeconds = 0;
    const smallest = await shrink(trial, seconds);
    const error = (smallest !== trial && (await failure(smallest))) || first;
    error.message = `Kept in ${await keep(smallest, seed)}; repeat with FUZZ_SEED=${seed} FUZZ_COUNT=1\n${error.message}`;
    throw error;
  });
}

test.run();
