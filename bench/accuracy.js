// Looks for rows that are wrong and ok, among seeded sets from the whole supported range: European sets, American ones,
// and the points of surfaces. The truth is found at a far tighter tolerance, which takes f64.
//
//     node bench/accuracy.js [--studies european,american,surfaces] [--sets 5000] [--seed 1]
//                            [--backends cpu,gpu,reference] [--tols 1e-3,1e-4,1e-5]
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { openEngine } from '../dist/backends/host.js';
import { contractOf } from '../dist/model/contract.js';
import { scaleOf } from '../dist/model/problem.js';
import { sourceOf } from '../dist/model/set-columns.js';
import { americanSets, randomSets } from './random-sets.js';

function rowOf(set, { extras, ...columns }, row) {
  return {
    ...set,
    ...Object.fromEntries(Object.entries({ ...columns, ...extras }).map(([name, all]) => [name, all[row]])),
  };
}

/** Prices the sets with no verification, and gives a row for each, with its scale, and the engine's report. */
export async function solve(sets, options, extras = []) {
  const engine = await openEngine({ ...options, verify: 0 });
  const rows = [];
  for await (const chunk of engine.stream(
    sourceOf(sets.length, (index) => sets[index]),
    { with: extras },
  )) {
    rows.push(
      ...sets
        .slice(chunk.start, chunk.start + chunk.sets.count)
        .map((set, row) => ({ ...rowOf(set, chunk.prices, row), scale: scaleOf(set) })),
    );
  }
  await engine.close();
  return { rows, ...engine.report() };
}

/** A row is wrong when it is further than `tol` from the truth, however uncertain the truth is. */
function verdict({ rows, refined }, truth, backend, tol) {
  const shares = rows.flatMap(({ p, q, scale, status }, i) =>
    status === 'ok' ? Math.max(Math.abs(p - truth[i].p), Math.abs(q - truth[i].q)) / (scale * tol) : [],
  );
  return {
    backend,
    tol,
    ok: shares.length,
    refined,
    'wrong and ok': shares.filter((share) => !(share <= 1)).length,
    'worst error / tol': Number(shares.reduce((a, b) => Math.max(a, b), 0).toPrecision(2)),
  };
}

export async function judge(sets, truth, backend, tol) {
  return verdict(await solve(sets, { backend, tol }), truth, backend, tol);
}

/** Spots from three deviations below the strikes to three above, and times that crowd towards maturity. */
export function gridOf(set, k) {
  const { breaks, struck } = contractOf(set.payoff);
  const deviation = set.sigma * Math.sqrt(set.maturity);
  const spots = Array.from({ length: 21 }, (_, j) => {
    const away = j / 10 - 1;
    return breaks[j % breaks.length].at * (struck ? set.strike : 1) * Math.exp(3 * deviation * away * Math.abs(away));
  });
  const least = [0.1, 0.02, 0.001][k % 3];
  return { spots, times: Array.from({ length: 8 }, (_, j) => set.maturity * (1 - least ** (j / 7))) };
}

/** The points of the sets' surfaces, each as a set of its own, whose price owes nothing to interpolation in time. */
export function pointsOf(sets) {
  return sets.flatMap((set, k) => {
    const { spots, times } = gridOf(set, k);
    return times.flatMap((time) => spots.map((spot) => ({ ...set, spot, maturity: set.maturity - time })));
  });
}

export async function solveSurfaces(sets, options, extras = []) {
  const engine = await openEngine({ ...options, verify: 0 });
  const surfaces = sets.map(async (set, k) => {
    const { value } = await engine
      .surfaces(
        sourceOf(1, () => set),
        { ...gridOf(set, k), with: extras },
      )
      .next();
    return value.prices.status.map((_, row) => ({ ...rowOf(set, value.prices, row), scale: scaleOf(set) }));
  });
  const rows = (await Promise.all(surfaces)).flat();
  await engine.close();
  return { rows, ...engine.report() };
}

export async function judgeSurfaces(sets, truth, backend, tol) {
  return verdict(await solveSurfaces(sets, { backend, tol }), truth, backend, tol);
}

const STUDIES = {
  european: { truth: 1e-7, tols: '1e-3,1e-4,1e-5,1e-6', judge, draw: randomSets },
  american: {
    truth: 2.5e-6,
    tols: '1e-3,1e-4,1e-5',
    judge,
    async draw(count, seed) {
      const engine = await openEngine({ backend: 'cpu' });
      return americanSets(count, seed, engine).finally(() => engine.close());
    },
  },
  surfaces: {
    truth: 1e-6,
    tols: '1e-3,1e-4,1e-5',
    judge: judgeSurfaces,
    draw: (count, seed) => randomSets(Math.ceil(count / 20), seed),
    points: pointsOf,
  },
};

async function main() {
  const defaults = {
    studies: 'european,american,surfaces',
    sets: '5000',
    seed: '1',
    backends: 'cpu,gpu,reference',
    tols: '',
  };
  const options = Object.entries(defaults).map(([name, text]) => [name, { type: 'string', default: text }]);
  const { values } = parseArgs({ options: Object.fromEntries(options) });
  for (const name of values.studies.split(',')) {
    const study = STUDIES[name];
    const sets = await study.draw(Number(values.sets), Number(values.seed));
    const { rows: truth } = await solve(study.points?.(sets) ?? sets, { backend: 'cpu', tol: study.truth });
    const doubt = truth.reduce((most, { error, scale }) => Math.max(most, error / scale || 0), 0);
    const short = truth.filter(({ status }) => status !== 'ok').length;
    console.log(
      `${name}: ${sets.length} sets, ${truth.length} rows. The truth fell short of ${study.truth} on ${short};`,
    );
    console.log(`its largest error estimate is ${doubt.toPrecision(2)}.`);
    const table = [];
    for (const backend of values.backends.split(',')) {
      for (const tol of (values.tols || study.tols).split(','))
        table.push(await study.judge(sets, truth, backend, Number(tol)));
    }
    console.table(table);
    if (table.some((row) => row['wrong and ok'] > 0)) process.exitCode = 1;
  }
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) await main();
