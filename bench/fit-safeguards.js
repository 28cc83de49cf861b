// Fits the weights of the error estimate, and writes src/engine/estimate/weights.ts. Run it after a change to the meshes,
// the steps or the terms, then bench/accuracy.js, whose sets are others. It takes a quarter of an hour, and needs a
// Python with SciPy, which PYTHON names if it is not Debian's.
//
//     node bench/fit-safeguards.js [european sets] [american sets]
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openEngine } from '../dist/backends/host.js';
import { cpuDouble } from '../dist/backends/local.js';
import { solveLevel } from '../dist/engine/batch/level.js';
import { LevelValues } from '../dist/engine/batch/level-values.js';
import { NO_WEIGHTS } from '../dist/engine/estimate/safeguards.js';
import { USUAL, Window } from '../dist/engine/estimate/window.js';
import { Planned } from '../dist/engine/plan/build.js';
import { plannerFor } from '../dist/engine/plan/planners.js';
import { RATE } from '../dist/engine/plan/problems.js';
import { partsOf } from '../dist/engine/route.js';
import { GREEKS } from '../dist/engine/types.js';
import { contractOf } from '../dist/model/contract.js';
import { columnsOf } from '../dist/model/set-columns.js';
import { WINDOW } from '../dist/numerics/extrapolation.js';
import { americanSets, randomSets } from './random-sets.js';

const SEED = 1001;
/** The last level that is judged, and the one that stands for the truth. */
const LEVELS = { last: 7, truth: 9 };
/** Each European solve is read at so many spots round each strike. */
const SPOTS = 24;

/** The estimate is linear in its weights, so each of these gives one term. */
const UNITS = Object.keys(NO_WEIGHTS).map((term) => ({ ...NO_WEIGHTS, [term]: 1 }));

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));
const folder = process.env.TERMS_FOLDER ?? mkdtempSync(join(tmpdir(), 'liqsweep-'));

/** The set at spots on its strikes, close to them and far from them. */
function atManySpots(set, k) {
  const { breaks, struck } = contractOf(set.payoff);
  const deviation = set.sigma * Math.sqrt(set.maturity);
  return Array.from({ length: SPOTS }, (_, j) => {
    const u = 2 * (((j + k * SPOTS) * 0.618034) % 1) - 1;
    const away = j === 0 ? 0 : j % 3 === 0 ? Math.sign(u) * 1e-3 ** Math.abs(u) : 4.5 * u * Math.abs(u);
    const spot = breaks[(j + k) % breaks.length].at * (struck ? set.strike : 1) * Math.exp(away * deviation);
    return { ...set, rate: 0, dividend: 0, spot };
  });
}

/** Appends a row for each point, level and quantity: the true error, the doubt in that, the level, then the terms. */
async function record(sets, american, extras) {
  const request = { scheme: 'bdf2', tol: extras.length > 0 ? 1e-5 : 1e-6, with: extras };
  const { problems } = new Planned(columnsOf(sets), request, american, (reading) =>
    plannerFor(request, reading, american),
  );
  const { last, truth } = LEVELS;
  const meshGroups = problems.pending();
  const levels = Array.from({ length: truth + 1 }, () => new LevelValues(problems));
  for (const [index, { read }] of levels.entries())
    await solveLevel({ backend: cpuDouble }, problems, meshGroups, index, read);
  for (const { plan, solves } of meshGroups) {
    const windowAt = (index) => new Window(problems, plan, index, levels.slice(index + 1 - WINDOW, index + 1));
    const [best, second] = [truth, truth - 1].map(windowAt);
    const rows = { prices: [], greeks: [], frozenGreeks: [] };
    for (let index = WINDOW - 1; index <= last; index++) {
      const window = windowAt(index);
      problems.forPending(solves, (point, solve) => {
        for (const each of [window, best, second]) each.lookAt(solve, point);
        const readBy = (each, channel) => {
          each.extrapolate(channel);
          return problems.values[point * problems.channels + channel];
        };
        const missOf = (each, channel) => Math.abs(readBy(best, channel) - readBy(each, channel));
        const termsOf = (estimate) =>
          UNITS.map((weights) => {
            window.weigh(weights);
            estimate(weights);
            return window.estimate;
          });
        const errors = [window, second].map((each) => Math.max(missOf(each, 0), missOf(each, 1)));
        rows.prices.push(...errors, index, ...termsOf((weights) => window.estimatePrices(weights)));
        window.measureDerivatives();
        for (const channel of problems.derivatives) {
          const unit = Math.max(Math.abs(readBy(best, channel)), USUAL[channel]);
          const [doubt, error] = [second, window].map((each) => missOf(each, channel) / unit);
          const terms = termsOf((weights) => window.estimateDerivative(weights, channel)).map((term) => term / unit);
          rows[channel > RATE ? 'frozenGreeks' : 'greeks'].push(error, doubt, index, ...terms);
        }
      });
    }
    for (const [kind, numbers] of Object.entries(rows)) {
      appendFileSync(join(folder, `${kind}.${plan.regime}`), new Float32Array(numbers));
    }
  }
}

async function recordAll(sets, american, expand) {
  for (let from = 0, turn = 0; from < sets.length; from += 64, turn++) {
    const some = sets.slice(from, from + 64).flatMap((set, k) => expand(set, from + k));
    await record(some, american, turn % 2 === 0 ? [] : GREEKS);
  }
}

const [european = 10_000, american = 32_000] = process.argv.slice(2).map(Number);
await recordAll(randomSets(european, SEED), false, atManySpots);
const engine = await openEngine({ backend: 'cpu' });
const exercised = (await americanSets(american, SEED, engine)).filter(
  (set) => partsOf(columnsOf([set]), 1) === 'american',
);
await engine.close();
await recordAll(exercised, true, (set) => [set]);

const python = process.env.PYTHON ?? '/usr/bin/python3';
const fitted = execFileSync(python, [beside('fit-safeguards.py'), folder, ...Object.keys(NO_WEIGHTS)]);
writeFileSync(beside('../src/engine/estimate/weights.ts'), fitted);
if (!process.env.TERMS_FOLDER) rmSync(folder, { recursive: true });
