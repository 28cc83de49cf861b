// Looks for rows that are wrong and ok, among seeded sets from the whole supported range.
//
//     node bench/accuracy.js [--sets 5000] [--seed 1] [--backends cpu,gpu,reference] [--tols 1e-3,1e-4,1e-5,1e-6]
//                            [--truth 1e-7]
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { openEngine } from '../dist/backends/host.js';
import { scaleOf } from '../dist/model/problem.js';
import { sourceOf } from '../dist/model/set-columns.js';
import { pricedSet } from '../dist/studies/price.js';
import { randomSets } from './random-sets.js';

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
        .map((set, row) => ({ ...pricedSet(set, chunk.prices, row), scale: scaleOf(set) })),
    );
  }
  await engine.close();
  return { rows, ...engine.report() };
}

/** A row is wrong when it is further than `tol` from the truth, however uncertain the truth is. */
export async function judge(sets, truth, backend, tol) {
  const { rows, refined } = await solve(sets, { backend, tol });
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

async function main() {
  const defaults = {
    sets: '5000',
    seed: '1',
    backends: 'cpu,gpu,reference',
    tols: '1e-3,1e-4,1e-5,1e-6',
    truth: '1e-7',
  };
  const { values } = parseArgs({
    options: Object.fromEntries(
      Object.entries(defaults).map(([name, text]) => [name, { type: 'string', default: text }]),
    ),
  });
  const sets = randomSets(Number(values.sets), Number(values.seed));
  const { rows: truth } = await solve(sets, { backend: 'reference', tol: Number(values.truth) });
  const doubts = truth.map(({ error, scale }) => error / scale);
  const short = truth.filter(({ status }) => status !== 'ok').length;
  console.log(`${sets.length} sets. The reference fell short of ${values.truth} on ${short};`);
  console.log(`its largest error estimate is ${doubts.reduce((a, b) => Math.max(a, b)).toPrecision(2)}.`);
  const table = [];
  for (const backend of values.backends.split(',')) {
    for (const tol of values.tols.split(',')) table.push(await judge(sets, truth, backend, Number(tol)));
  }
  console.table(table);
  if (table.some((row) => row['wrong and ok'] > 0)) process.exitCode = 1;
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) await main();
