// The commands of the crash study. Each is small, so that a thousand faults take minutes.
import { readFileSync } from 'node:fs';

const QUICK = '--tol 1e-3 --verify 0 --threads 2';
const [CPU, GPU] = ['cpu', 'gpu'].map((backend) => `${QUICK} --backend ${backend}`);
/** These come in several batches, since work is cut up for two threads. Only the first is worth starting them for. */
const SWEEP = 'sweep --sigma lin:0.2:0.4:40 --spot lin:1:3:300';
const SURFACE = 'surface --sigma lin:0.2:0.4:16 --spot lin:1:3:400 --time 0,0.5 --with none';
const SMALL = {
  sweep: 'sweep --sigma lin:0.2:0.4:8 --spot lin:1:3:50',
  surface: 'surface --sigma 0.2,0.3 --spot lin:1:3:5 --time 0,0.5 --with delta',
  sensitivity: 'sensitivity --sigma lin:0.1:0.6 --gamma log:0.1:10 --samples 64',
};

/** The files that every scenario starts with. The stand-in for sbatch takes any job and runs none. */
export const INPUTS = {
  'quotes.csv': readFileSync(new URL('../../sweeps/quotes.csv', import.meta.url), 'utf8')
    .split('\n')
    .slice(0, 4)
    .join('\n'),
  'book.csv': `id,sigma\n${Array.from({ length: 40 }, (_, i) => `"t,${i}",${0.2 + i / 200}\n`).join('')}`,
  sbatch: '#!/bin/sh\n[ "$1" = --version ] || cat >/dev/null\necho 1\n',
};

const shards = (command, ending) => [0, 1].map((i) => `${command} ${CPU} --shard ${i}/2 --out part-${i}.${ending}`);

/**
 * - `setup`: commands that make its inputs.
 * - `resumes`: it takes --resume. Any other command is run again.
 * - `weight`: its share of the faults.
 * - `timed`: the files that hold timings, of which only the ending is compared.
 * - `kinds`: the faults that it gets, if not those of the disk and of signals.
 */
export const SCENARIOS = [
  ...['csv', 'parquet'].map((ending) => ({
    name: `sweep ${ending}`,
    command: `sweep --sets book.csv --spot lin:1:3:80 ${CPU} --out r.${ending} --summary s.json`,
    resumes: true,
    weight: 3,
  })),
  { name: 'sweep jsonl', command: `${SWEEP} ${CPU} --out r.jsonl`, resumes: true, isVariant: true },
  ...['tsv', 'csv.gz', 'json', 'xlsx'].map((ending) => ({
    name: `sweep ${ending}`,
    command: `${SMALL.sweep} ${CPU} --out r.${ending}`,
    resumes: true,
    isVariant: true,
  })),
  {
    name: 'sweep with a report',
    command: `${SMALL.sweep} ${CPU} --out r.csv --report r.html`,
    resumes: true,
    timed: ['r.html'],
    isVariant: true,
  },
  { name: 'surface npy', command: `${SURFACE} ${CPU} --out r.npy`, resumes: true, weight: 4 },
  { name: 'surface parquet', command: `${SURFACE} ${CPU} --out r.parquet`, resumes: true, isVariant: true },
  {
    name: 'merge csv',
    setup: shards(SMALL.sweep, 'parquet'),
    command: 'merge part-0.parquet part-1.parquet --out r.csv',
  },
  {
    name: 'merge npy',
    setup: shards(SMALL.surface, 'npy'),
    command: 'merge part-0.npy part-1.npy --out r.npy',
    weight: 2,
    isVariant: true,
  },
  { name: 'sensitivity', command: `${SMALL.sensitivity} ${CPU} --out r.csv --summary s.json` },
  { name: 'calibrate', command: `calibrate quotes.csv ${CPU} --out r.csv` },
  {
    name: 'calibrate with a loss',
    command: `calibrate quotes.csv ${CPU} --fit sigma,gamma --samples 16 --loss loss.csv --out r.parquet`,
    weight: 0.5,
    isVariant: true,
  },
  { name: 'converge', command: 'converge --levels 2 --cells 16 --steps 8 --out r.csv', timed: ['r.csv'] },
  {
    name: 'report',
    setup: [`${SMALL.sweep} ${CPU} --out drawn.csv`],
    command: 'report drawn.csv --out r.html --plot r.svg',
    weight: 0.5,
  },
  {
    name: 'bench',
    command: 'bench --backend cpu --seconds 0.01 --out r.csv',
    timed: ['r.csv', 'r.csv.meta.json'],
    weight: 0.05,
    isVariant: true,
  },
  { name: 'explore', command: 'explore --sigma 0.25 --out live.html', weight: 0.5 },
  { name: 'init', command: 'init --out study.yaml', weight: 0.5 },
  { name: 'submit', command: 'submit --sigma 0.2,0.3 --shards 2 --out r.csv', kinds: ['size limit'], weight: 0.3 },
  ...[SWEEP, SMALL.surface, SMALL.sensitivity].map((command, i) => ({
    name: `${command.split(' ')[0]} on gpu`,
    command: `${command} ${GPU} --out r.csv`,
    kinds: ['device loss'],
    weight: 0.7,
    isVariant: i > 0,
  })),
];
