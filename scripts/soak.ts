// Usage: npm run soak [-- KILLS [SEED]]
import { soak } from '../test/session/soak.js';

const [kills = 200, seed = 1] = process.argv.slice(2).map(Number);
if (![kills, seed].every((number) => Number.isInteger(number) && number > 0)) {
  console.error('Give whole numbers above 0: npm run soak -- KILLS SEED');
  process.exit(2);
}
const { runs, fromCheckpoint, withCut } = await soak({
  kills,
  seed,
  onRun: (done) => process.stderr.isTTY && process.stderr.write(`${done} of ${kills}\r`),
});
console.log(`Seed ${seed}: ${kills} kills in ${runs} runs, and each run ended with the files that tclsh leaves.`);
console.log(`The last resume began at a checkpoint in ${fromCheckpoint} of them, and cut a file in ${withCut}.`);
