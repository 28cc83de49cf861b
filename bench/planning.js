// Prints the seconds that a thread spends on a set of the box apart from solving it: planning, packing, reading and judging.
import { solveSimd } from '../dist/backends/cpu/kernel.js';
import { cpu, priceHere } from '../dist/backends/local.js';
import { sampleOf } from '../dist/studies/bench/sample.js';

const SETS = 16_384;
const sets = await (await sampleOf('box', SETS)).read(0, SETS);

let solving = 0;
const timed = {
  traits: cpu.traits,
  async solve(batch) {
    const began = performance.now();
    const result = solveSimd(batch);
    solving += performance.now() - began;
    return result;
  },
};

const times = [];
for (let run = 0; run < 9; run++) {
  const began = performance.now() - solving;
  await priceHere(timed, { sets, request: { scheme: 'bdf2', tol: 1e-5, with: [] } });
  times.push(performance.now() - solving - began);
}
console.log(times.sort((a, b) => a - b)[times.length >> 1] / 1000 / SETS);
