import { renameSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { merge, writeSweep } from '../../src/index.js';
import { workspace } from '../support/cli.js';

const ENDINGS = ['csv', 'tsv', 'csv.gz', 'json', 'jsonl', 'parquet', 'xlsx'];
const BOOK = 'sigma,payoff,note\n0.2,-put@2,=1+1\n0.3,call,"a,\n""b"""\n0.4,digital-put,\n';

/** Writes results of one small sweep into a folder of their own. */
function study() {
  const space = workspace({ 'book.csv': BOOK });
  const spec = {
    sets: space.path('book.csv'),
    gamma: 'log:0.1:1:3',
    with: ['implied_vol'],
    backend: 'reference',
    tol: 1e-3,
  };
  const make = (name, index, count, more = {}) =>
    writeSweep({ ...spec, out: space.path(name), shard: count && { index, count }, ...more });
  return { ...space, make };
}

test.each(['csv', 'jsonl', 'parquet'])(
  'four shards of mixed formats merge into the bytes of an unbroken %s',
  async (ending) => {
    const { make, run, bytes, json, path } = study();
    const names = ['0.csv', '1.jsonl', '2.parquet', '3.parquet'];
    for (const [index, name] of names.entries()) await make(name, index, 4);
    rmSync(path('3.parquet.meta.json'));
    await make(`whole.${ending}`);
    expect(
      run(['merge', ...names.toReversed(), '0.csv.meta.json', '--out', `m.${ending}`, '--summary', 's.json']).code,
    ).toBe(0);
    expect(bytes(`m.${ending}`).equals(bytes(`whole.${ending}`))).toBe(true);
    expect({ ...json(`m.${ending}.meta.json`), run: 0 }).toEqual({ ...json(`whole.${ending}.meta.json`), run: 0 });
    expect(json('s.json')).toMatchObject({ backend: 'reference', sets: 9, statuses: { ok: 9 } });
  },
);

test.each(['tsv', 'csv.gz', 'json', 'xlsx'])('%s shards merge into the bytes of one run', async (ending) => {
  const { make, path, bytes } = study();
  const names = [0, 1].map((index) => `${index}.${ending}`);
  for (const [index, name] of names.entries()) await make(name, index, 2);
  await make(`whole.${ending}`);
  await merge(names.map(path), { out: path(`m.${ending}`) });
  expect(bytes(`m.${ending}`).equals(bytes(`whole.${ending}`))).toBe(true);
});

test.each([
  ['adapters', ['llvmpipe', 'Tesla K80'], 1],
  ['numbers of threads', ['f64 on 1 thread', 'f64 on 8 threads'], 0],
])('shards from different %s are joined, each is listed, and their warnings are kept', async (_, adapters, said) => {
  const { make, path, json, write } = study();
  for (const [index, adapter] of adapters.entries()) {
    await make(`${index}.csv`, index, 2, { time: 0 });
    const metadata = json(`${index}.csv.meta.json`);
    write(`${index}.csv.meta.json`, JSON.stringify({ ...metadata, run: { ...metadata.run, adapter } }));
  }
  const heard = [];
  await merge(['0.csv', '1.csv'].map(path), { out: path('m.csv'), onWarning: (message) => heard.push(message) });
  expect(heard).toEqual(new Array(said).fill(expect.stringContaining('different adapters: llvmpipe; Tesla K80')));
  const { run } = json('m.csv.meta.json');
  expect(run.adapters).toEqual(adapters);
  expect(run.warnings).toEqual([...heard, ...json('0.csv.meta.json').run.warnings]);
  expect(run.warnings).toContain('time is for surface; sweep prices at time 0');
});

test('shards may outnumber the sets', async () => {
  const { make, path, bytes } = study();
  const names = Array.from({ length: 16 }, (_, index) => `${index}.${ENDINGS[index % 7]}`);
  for (const [index, name] of names.entries()) await make(name, index, 16);
  await make('whole.csv');
  await merge(names.map(path), { out: path('m.csv') });
  expect(bytes('m.csv').equals(bytes('whole.csv'))).toBe(true);
});

test('a row that is not ok in any shard gives exit code 3', async () => {
  const { make, run } = study();
  for (const index of [0, 1]) await make(`${index}.csv`, index, 2, { spot: [2, 9], smax: 5, cells: 40, steps: 20 });
  expect(run('merge 0.csv 1.csv')).toMatchObject({ code: 3, stderr: expect.stringContaining('9 off-mesh') });
});

test.each([
  ['missing', () => ['0.csv'], /missing 1 of 2 shards: 1\/2/],
  ['doubled', () => ['0.csv', '1.csv', '1.csv'], /shard 1\/2 is given twice/],
  ['foreign', ({ make }) => make('1.csv', 1, 2, { mu: 0, force: true }), /another sweep.*mu is 0, not 0.06/],
  ['differently cut', ({ make }) => make('1.csv', 1, 3, { force: true }), /one of 3 shards/],
  ['unsharded', ({ make }) => make('1.csv', 0, undefined, { force: true }), /not a shard/],
  ['unfinished', ({ path }) => renameSync(path('1.csv'), path('1.csv.partial')), /1.csv is unfinished/],
  ['undescribed', ({ path }) => rmSync(path('1.csv.meta.json')), /without .*1.csv.meta.json/],
  ['truncated', ({ write, text }) => write('1.csv', text('1.csv').slice(0, -5)), /cut short/],
  ['renumbered', ({ write, text }) => write('1.csv', text('1.csv').replace('\n8,', '\n7,')), /index 7 where 8 belongs/],
])('a %s shard is refused, and nothing is written', async (_, spoil, message) => {
  const space = study();
  for (const index of [0, 1]) await space.make(`${index}.csv`, index, 2);
  const spoilt = await spoil(space);
  const names = Array.isArray(spoilt) ? spoilt : ['0.csv', '1.csv'];
  const before = space.list();
  const refusal = { name: 'InputError', message: expect.stringMatching(message) };
  await expect(merge(names.map(space.path), { out: space.path('m.csv') })).rejects.toMatchObject(refusal);
  expect(space.list()).toEqual(before);
});

test('a shard for which 0.1.0 read the table otherwise is refused, with the way to finish it as it was begun', async () => {
  const { path, json, write } = workspace({ 'b.csv': 'sigma,type\n0.2,put\n0.3,put\n' });
  const make = (out, index, columns) =>
    writeSweep({ sets: path('b.csv'), columns, backend: 'cpu', shard: { index, count: 2 }, out: path(out) });
  await make('old.csv', 0, { payoff: '' });
  write('old.csv.meta.json', JSON.stringify({ ...json('old.csv.meta.json'), liqsweep: '0.1.0' }));
  await make('new.csv', 1);
  await expect(merge(['old.csv', 'new.csv'].map(path), { out: path('m.csv') })).rejects.toThrow('--columns payoff=');
  await make('alike.csv', 1, { payoff: '' });
  expect(await merge(['old.csv', 'alike.csv'].map(path), { out: path('m.csv') })).toMatchObject({ sets: 2 });
});
