// Kills runs, fills the disk and loses the device at random points, over every command that writes. Then it finishes
// each run and compares its files with those of an unbroken one.
//   node bench/crash.js [faults] [seed] [part of a scenario's name]
// CRASH_BINARY names the main.js of another build to study.
import { crashStudy } from './crash/study.js';

const [faults = 1000, seed = 0, only] = process.argv.slice(2);
const began = performance.now();
const onProgress = (done) => process.stderr.isTTY && process.stderr.write(`\r${done} of ${faults} faults`);
const { counts, resumed, failures } = await crashStudy({
  faults: Number(faults),
  seed: Number(seed),
  only,
  onProgress,
});

console.log();
console.table(counts);
for (const failure of failures) console.log(`FAILED ${failure}`);
const total = Object.values(counts)
  .flatMap(Object.values)
  .reduce((sum, count) => sum + count, 0);
const seconds = Math.round((performance.now() - began) / 1000);
console.log(
  `${total} faults in ${seconds} s; ${resumed} runs carried on from stored rows; ${failures.length} failures`,
);
process.exitCode = failures.length > 0 ? 1 : 0;
