// Times the same sets given as axes, as a CSV book and as a Parquet book, and shows each run's peak memory, at a quarter
// of the size and at the whole. It needs a built dist/.
//
//     node bench/books.js [sets] [backend]
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { writeResult } from '../dist/io/write-result.js';
import { openSets } from '../dist/sets/source.js';

const [size = 2 ** 20, backend = 'cpu'] = process.argv.slice(2);
const BATCH = 16_384;
/** Drawn values have all 17 digits, which is the most that a book can ask of its reader. */
const AXES = {
  sigma: 'lin:0.1:0.6',
  gamma: 'log:0.01:10',
  nu01: 'log:0.1:10',
  nu10: 'log:2:100',
  strike: 100,
  maturity: 'log:0.02:2',
  spot: 'lin:80:120',
  payoff: 'put',
  rate: 0.04,
};

const folder = mkdtempSync(join(tmpdir(), 'liqsweep-'));
const hook = join(folder, 'memory.cjs');
writeFileSync(hook, `process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS));`);

/** Writes the sets, after a column of identifiers that the sweep has to carry through. */
async function writeBook(out, samples) {
  const sets = await openSets({ ...AXES, samples, origins: {} });
  const names = Object.keys(AXES);
  const columns = ['trade', ...names].map((name) => ({ name, type: /trade|payoff/.test(name) ? 'text' : 'exact' }));
  function* batches() {
    for (let from = 0; from < samples; from += BATCH) {
      const cells = sets.read(from, Math.min(from + BATCH, samples));
      yield [Array.from(cells.payoff, (_, row) => `T-${from + row}`), ...names.map((name) => cells[name])];
    }
  }
  const describe = () => ({ kind: 'sweep', spec: {}, axes: [] });
  await writeResult({ out, force: true }, { columns, batches: batches(), describe });
}

function timeSweep(flags) {
  const main = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
  const rest = ['--backend', backend, '--out', join(folder, 'priced.parquet'), '--force'];
  const began = performance.now();
  const run = spawnSync(process.execPath, ['--require', hook, main, 'sweep', ...flags, ...rest], { encoding: 'utf8' });
  if (run.status !== 0) throw new Error(run.stderr);
  const peaks = [...run.stderr.matchAll(/^peak (\d+)/gm)].map(([, kilobytes]) => Number(kilobytes));
  return { seconds: (performance.now() - began) / 1000, megabytes: Math.round(Math.max(...peaks) / 1024) };
}

try {
  console.log('| sets | given as | sets a second | share of the rate of axes | peak memory |');
  console.log('| --- | --- | --- | --- | --- |');
  for (const samples of [Math.ceil(size / 4), Number(size)]) {
    const flags = Object.entries({ ...AXES, samples }).flatMap(([name, value]) => [`--${name}`, `${value}`]);
    const runs = { axes: timeSweep(flags) };
    for (const format of ['csv', 'parquet']) {
      const book = join(folder, `book.${format}`);
      await writeBook(book, samples);
      runs[format] = timeSweep(['--sets', book]);
    }
    for (const [name, { seconds, megabytes }] of Object.entries(runs)) {
      const share = (runs.axes.seconds / seconds).toFixed(2);
      console.log(`| ${samples} | ${name} | ${Math.round(samples / seconds)} | ${share} | ${megabytes} MB |`);
    }
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
