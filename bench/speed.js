// Times each workload beside QuantLib, as whole processes, then the host's share of the work. With a file name it also
// draws error against time. It needs Linux, a built dist/ and a Python with QuantLib, which PYTHON names if it is not
// Debian's.
//
//     node bench/speed.js [--runs 3] [--workloads box,desk] [chart.svg]
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { bench } from '../dist/index.js';
import { WORKLOAD_NAMES, WORKLOADS } from '../dist/studies/bench/workloads.js';
import { errorChart } from './chart.js';

const CORES = availableParallelism();
const BACKENDS = ['cpu', 'gpu'];
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: 'string', default: '3' }, workloads: { type: 'string', default: WORKLOAD_NAMES.join() } },
});

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'liqsweep-'));
const rounded = (value, digits = 3) => Number(value.toPrecision(digits));

function median(measure, key = 'seconds') {
  const runs = Array.from({ length: Number(values.runs) }, measure);
  return runs.sort((a, b) => a[key] - b[key])[runs.length >> 1];
}

/** The whole process, with verification and its file. A row that is not ok fails it. */
function runOnce(flags, backend) {
  const [command, out] = 'time' in flags ? ['surface', 'out.npy'] : ['sweep', 'out.parquet'];
  const summary = join(folder, 'run.json');
  const all = { ...flags, backend, out: join(folder, out), summary };
  const words = Object.entries(all).flatMap(([name, value]) => [`--${name}`, value]);
  const args = ['--import', beside('threads.js'), beside('../dist/cli/main.js'), command, ...words, '--force'];
  const began = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  const seconds = (performance.now() - began) / 1000;
  if (status !== 0) throw new Error(stderr);
  const used = JSON.parse([...stderr.matchAll(/^used (.*)/gm)].at(-1)[1]);
  return { ...JSON.parse(readFileSync(summary, 'utf8')), ...used, seconds };
}

/** `seconds` is one price's time on one core. */
function runQuantLib(sets, nodes, steps, kind = 'european') {
  const args = [beside('quantlib.py'), sets, nodes, steps, kind];
  return JSON.parse(execFileSync(process.env.PYTHON ?? '/usr/bin/python3', args));
}

const ENGINES = {
  european: [384, 400, 100],
  american: [24, 400, 1600, 'american'],
  'american, fixed point': [8192, 0, 0, 'fixed-point'],
};

/** A machine's speed drifts, so QuantLib is timed on either side of each run. A first run lets the driver compile. */
function compare(name, backend) {
  const engine = ENGINES[name === 'american' ? 'american' : 'european'];
  if (backend === 'gpu') runOnce(WORKLOADS[name], backend);
  let before = runQuantLib(...engine).seconds;
  return median(() => {
    const run = runOnce(WORKLOADS[name], backend);
    const after = runQuantLib(...engine).seconds;
    const ratio = ((run.sets / run.seconds) * (before + after)) / (2 * CORES);
    before = after;
    return { ...run, ratio };
  }, 'ratio');
}

const quantLib = Object.fromEntries(
  Object.entries(ENGINES).map(([name, engine]) => [name, median(() => runQuantLib(...engine))]),
);
const adapters = new Set();
const table = {};
for (const name of values.workloads.split(',')) {
  for (const backend of BACKENDS) {
    const { sets, seconds, refined, nodeSteps, megabytes, adapter, ratio } = compare(name, backend);
    adapters.add(adapter);
    table[`${name}, ${backend}`] = {
      sets,
      seconds: rounded(seconds),
      'sets a second': rounded(sets / seconds),
      'times QuantLib': rounded(ratio),
      'refined, %': rounded((100 * refined) / sets, 2),
      'node-steps a set': rounded(nodeSteps / sets, 2),
      'peak MB': Math.round(megabytes),
    };
  }
}
console.log(`${CORES} cores of ${cpus()[0].model}; Node ${process.version}; ${[...adapters].join('; ')}`);
for (const [name, { version, seconds, error }] of Object.entries(quantLib)) {
  console.log(
    `QuantLib ${version}, ${name}: ${rounded(1e3 * seconds)} ms a price on one core, error ${error.toExponential(1)}`,
  );
}
console.table(table);

// What each further set costs, from boxes of two sizes.
const [small, large] = [8, 80].map((count) => runOnce({ ...WORKLOADS.box, nu10: `log:2:50:${count}` }, 'gpu'));
const main = (large.main - small.main) / (large.sets - small.sets);
console.log(
  `On gpu the main thread spends ${rounded(1e6 * main, 2)} µs on each further set of the box, which is ` +
    `1/${rounded(quantLib.european.seconds / main, 2)} of a QuantLib price, and caps a GPU at ${rounded(1e-6 / main, 2)} million sets a second.`,
);
const planning = Number(execFileSync(process.execPath, [beside('planning.js')]));
console.log(
  `Planning and reading a set takes ${rounded(1e6 * planning, 2)} µs on one of the other threads, so each of them can feed ` +
    `${rounded(1e-6 / planning, 2)} million sets a second.`,
);
console.log(
  `Peak MB at ${small.sets} and ${large.sets} sets: ${Math.round(small.megabytes)}, ${Math.round(large.megabytes)}.`,
);
console.log(
  `One set, in seconds: ${BACKENDS.map((backend) => `${backend} ${rounded(median(() => runOnce({}, backend)).seconds, 2)}`).join(', ')}.`,
);
rmSync(folder, { recursive: true });

if (positionals[0]) {
  const points = [];
  for (const [backend, scheme] of [['cpu'], ['gpu'], ['reference'], ['reference', 'linearised']]) {
    for (const tol of [1e-3, 1e-4, 1e-5, 1e-6]) {
      const [row] = (await bench({ backend, scheme, tol, workloads: [], seconds: 0.5 })).rows;
      const name = scheme ?? (backend === 'gpu' && /software/.test(row.adapter) ? 'gpu (software)' : backend);
      points.push({ name, seconds: 1 / row.sets_per_second, error: row.error });
    }
  }
  for (const k of [1, 2, 4, 8, 16]) {
    const { seconds, error } = runQuantLib(Math.max(1024 / k ** 2, 16), 100 * k, 25 * k);
    points.push({ name: 'QuantLib (linear)', seconds: seconds / CORES, error });
  }
  writeFileSync(positionals[0], errorChart(points));
}
