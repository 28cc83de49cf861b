// Fits the weights of the error estimate, and writes src/engine/estimate/weights.ts. Run it after a change to the meshes,
// the steps or the terms, then bench/accuracy.js, whose sets are others. It needs a Python with SciPy, which PYTHON
// names if it is not Debian's.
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
import { Readings } from '../dist/engine/batch/readings.js';
import { usualSize } from '../dist/engine/estimate/allowances.js';
import { windowOn } from '../dist/engine/estimate/assessment.js';
import { DERIVATIVE_TERMS, TERM } from '../dist/engine/estimate/terms.js';
import { Planned } from '../dist/engine/plan/build.js';
import { RATE } from '../dist/engine/plan/job.js';
import { plannerFor } from '../dist/engine/plan/planners.js';
import { partsOf } from '../dist/engine/route.js';
import { PENDING } from '../dist/engine/task.js';
import { GREEKS } from '../dist/engine/types.js';
import { contractOf } from '../dist/model/contract.js';
import { columnsOf } from '../dist/model/set-columns.js';
import { WINDOW } from '../dist/numerics/extrapolation.js';
import { americanSets, randomSets } from './random-sets.js';

const SEED = 1001;
/** The last level that is judged, and the one that stands for the truth. */
const LEVELS = { european: { last: 7, truth: 9 }, american: { last: 7, truth: 10 } };
/** Each European solve is read at so many spots round each strike. */
const SPOTS = 24;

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
  const { job } = new Planned(columnsOf(sets), request, american, (reading) => plannerFor(request, reading, american));
  const { last, truth } = LEVELS[american ? 'american' : 'european'];
  const cohorts = job.pending();
  const levels = Array.from({ length: truth + 1 }, () => new Readings(job));
  for (const [index, { read }] of levels.entries()) await solveLevel({ backend: cpuDouble }, job, cohorts, index, read);
  for (const { plan, solves } of cohorts) {
    const windowAt = (index) => windowOn(job, plan, index, levels.slice(index + 1 - WINDOW, index + 1));
    const [best, second] = [truth, truth - 1].map(windowAt);
    const rows = { prices: [], greeks: [], frozenGreeks: [] };
    for (let index = WINDOW - 1; index <= last; index++) {
      const window = windowAt(index);
      job.forPending(solves, (point, solve) => {
        const at = point * job.channels;
        const missOf = (one, other, channel) => Math.abs(one.compare(at + channel) - other.compare(at + channel));
        const [error, doubt] = [window, second].map((each) => Math.max(missOf(each, best, 0), missOf(each, best, 1)));
        window.prices(solve, point);
        if (job.state[point] === PENDING) rows.prices.push(error, doubt, index, ...window.terms);
        for (const channel of job.derivatives) {
          const usual = usualSize(job, solve, point, channel, 1);
          const unit = Math.max(Math.abs(best.compare(at + channel)), usual);
          const misses = [window, second].map((each) => missOf(each, best, channel) / unit);
          window.derivative(solve, point, channel, usual);
          const terms = window.terms.map((term, k) => (k < DERIVATIVE_TERMS ? term / unit : 0));
          rows[channel > RATE ? 'frozenGreeks' : 'greeks'].push(...misses, index, ...terms);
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

const [european = 8000, american = 12_000] = process.argv.slice(2).map(Number);
await recordAll(randomSets(european, SEED), false, atManySpots);
const engine = await openEngine({ backend: 'cpu' });
const exercised = (await americanSets(american, SEED, engine)).filter(
  (set) => partsOf(columnsOf([set]), 1) === 'american',
);
await engine.close();
await recordAll(exercised, true, (set) => [set]);

const python = process.env.PYTHON ?? '/usr/bin/python3';
const fitted = execFileSync(python, [beside('fit-safeguards.py'), folder, ...Object.keys(TERM)]);
writeFileSync(beside('../src/engine/estimate/weights.ts'), fitted);
if (!process.env.TERMS_FOLDER) rmSync(folder, { recursive: true });
