// Times the standard box on each backend, beside QuantLib and the paper's linearised scheme, and draws error against
// time. It needs a built dist/ and a Python with QuantLib, which PYTHON names if it is not Debian's.
//
//     node bench/speed.js [chart.svg]
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import Papa from 'papaparse';
import { bench, price } from '../dist/index.js';
import { errorChart } from './chart.js';

const RUNS = 5;
const CHECKED = 256;
const CORES = availableParallelism();
const REPORT_MEMORY = `process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS));`;

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'liqsweep-'));
const [out, summary, hook] = ['box.csv', 'run.json', 'memory.cjs'].map((name) => join(folder, name));
writeFileSync(hook, REPORT_MEMORY);

const box = (n = 16, last = n) =>
  `--sigma lin:0.1:0.6:${n} --gamma log:0.01:10:${n} --nu01 lin:0.1:5:${n} --nu10 log:2:50:${last}`;

/** The median of several runs of the whole process, with verification and the CSV. */
function timeSweep(flags, env = {}) {
  const command = ['--require', hook, beside('../dist/cli/main.js'), 'sweep', ...flags.split(' ')];
  const runs = Array.from({ length: RUNS }, () => {
    rmSync(out, { force: true });
    const began = performance.now();
    const options = { encoding: 'utf8', env: { ...process.env, ...env } };
    const { status, stderr } = spawnSync(
      process.execPath,
      [...command, '-o', out, '--summary', summary, '--force'],
      options,
    );
    if (status !== 0) throw new Error(stderr);
    const peaks = [...stderr.matchAll(/^peak (\d+)/gm)].map(([, kilobytes]) => Number(kilobytes));
    return { seconds: (performance.now() - began) / 1000, megabytes: Math.round(Math.max(...peaks) / 1024) };
  });
  return { ...JSON.parse(readFileSync(summary, 'utf8')), ...runs.sort((a, b) => a.seconds - b.seconds)[RUNS >> 1] };
}

/** The largest error in some rows of the last sweep, spread over all its axes, as a share of the strike. */
async function measureError() {
  const { data } = Papa.parse(readFileSync(out, 'utf8'), { header: true, dynamicTyping: true, skipEmptyLines: true });
  const rows = Array.from({ length: CHECKED }, (_, k) => data[Math.floor(((k * 0.618034) % 1) * data.length)]);
  const sets = rows.map(({ sigma, gamma, nu01, nu10 }) => ({ sigma, gamma, nu01, nu10 }));
  const exact = await price(sets, { backend: 'reference', tol: 1e-8, verify: 0 });
  return Math.max(
    ...rows.flatMap((row, k) => ['p', 'q'].map((name) => Math.abs(row[name] - exact[k][name]) / row.strike)),
  );
}

/** Its time on one core, divided by the number of cores. */
function timeQuantLib(nodes, steps) {
  const args = [beside('quantlib.py'), Math.ceil(4e7 / (nodes * steps)), nodes, steps];
  const { seconds, ...rest } = JSON.parse(execFileSync(process.env.PYTHON ?? '/usr/bin/python3', args));
  return { ...rest, seconds: seconds / CORES };
}

const quantLib = timeQuantLib(400, 100);
const rate = (seconds) => ({
  'sets a second': Math.round(1 / seconds),
  'times QuantLib': Number((quantLib.seconds / seconds).toPrecision(3)),
});
const table = {
  [`QuantLib ${quantLib.version}`]: { ...rate(quantLib.seconds), error: quantLib.error.toExponential(1) },
};
const adapters = new Set();
for (const [name, flags, env] of [
  ['cpu', `${box()} --backend cpu`],
  ['gpu', `${box()} --backend gpu`],
  ['gpu, no shader cache', `${box()} --backend gpu`, { MESA_SHADER_CACHE_DISABLE: 'true' }],
  ['reference', `${box()} --backend reference`],
  ['linearised, with error control', `${box(8)} --backend reference --scheme linearised`],
  ['linearised, 750 × 2,000', `${box(3)} --backend reference --scheme linearised --cells 750 --steps 2000 --verify 0`],
  ['cpu, ten boxes', `${box(16, 160)} --backend cpu`],
  ['gpu, ten boxes', `${box(16, 160)} --backend gpu`],
  ['one set', '--backend auto'],
]) {
  const { sets, seconds, megabytes, adapter } = timeSweep(flags, env);
  const error = (await measureError()).toExponential(1);
  table[name] = { sets, seconds: Number(seconds.toFixed(2)), ...rate(seconds / sets), error, megabytes };
  adapters.add(adapter);
}
rmSync(folder, { recursive: true });
console.log(`${CORES} cores of ${cpus()[0].model}; Node ${process.version}; ${[...adapters].join('; ')}`);
console.table(table, ['sets', 'seconds', 'sets a second', 'times QuantLib', 'error', 'megabytes']);

const points = [];
for (const [backend, scheme] of [['cpu'], ['gpu'], ['reference'], ['reference', 'linearised']]) {
  for (const tol of [1e-3, 1e-4, 1e-5, 1e-6]) {
    const [row] = (await bench({ backend, scheme, tol })).rows;
    const name = scheme ?? (backend === 'gpu' && /software/.test(row.adapter) ? 'gpu (software)' : backend);
    points.push({ name, seconds: 1 / row.sets_per_second, error: row.error });
  }
}
for (const k of [1, 2, 4, 8, 16]) points.push({ name: 'QuantLib (linear)', ...timeQuantLib(100 * k, 25 * k) });
writeFileSync(process.argv[2] ?? 'speed.svg', errorChart(points));
