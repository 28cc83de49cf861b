// Results as each released format stored them. They must open whole for good, so these files are never made again.
import { copyFileSync, cpSync, readFileSync } from 'node:fs';
import { deserialize } from 'node:v8';
import { inflateRawSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { merge, writeSurfaces, writeSweep } from '../../src/index.js';
import { readResult } from '../../src/io/read-result.js';
import { packageVersion } from '../../src/package.js';
import { workspace } from '../support/cli.js';
import { fixturePath } from '../support/engine.js';

test('shards of format 1 merge and draw', () => {
  const { run, csv, text } = workspace();
  const shards = ['shard-0.csv', 'shard-1.jsonl', 'shard-2.parquet'].map((name) => fixturePath(`format-1/${name}`));
  expect(run(['merge', ...shards, '--out', 'all.csv', '--plot', 'all.svg']).code).toBe(0);
  expect(csv('all.csv')).toMatchObject([
    { index: 0, gamma: 1, p: expect.closeTo(0.22942, 5), delta: expect.closeTo(0.557, 3), status: 'ok' },
    { index: 1, gamma: 2, p: expect.closeTo(0.22931, 5) },
    { index: 2, gamma: 3, status: 'ok' },
  ]);
  expect(text('all.svg')).toContain('risk aversion');
});

const stored = (name) => JSON.parse(readFileSync(fixturePath(name), 'utf8'));

async function rowsOf(path) {
  const rows = [];
  for await (const batch of (await readResult(path)).batches()) {
    for (let row = 0; row < batch[0].length; row++) rows.push(batch.map((cells) => cells[row]));
  }
  return rows;
}

/** Copies an unfinished run into a workspace, and gives the options that resume it. */
function unfinished({ path }, name) {
  for (const ending of ['partial', 'partial.json']) {
    copyFileSync(fixturePath(`format-1/${name}.${ending}`), path(`${name}.${ending}`));
  }
  const { identity, position } = stored(`format-1/${name}.partial.json`);
  return { options: { ...identity.spec, verify: 0, out: path(name), resume: true }, position };
}

test.each(['csv', 'jsonl', 'parquet'])(
  'an unfinished %s run of 0.1.0 is finished, its rows untouched',
  async (ending) => {
    const space = workspace();
    const name = `unfinished.${ending}`;
    const { options, position } = unfinished(space, name);
    const heard = [];
    const summary = await writeSweep({ ...options, onWarning: (message) => heard.push(message) });
    expect(summary).toMatchObject({ sets: 500, statuses: { ok: 500 } });
    expect(heard).toContainEqual(expect.stringContaining(`versions 0.1.0 and ${packageVersion()}`));
    expect(space.json(`${name}.meta.json`).versions).toEqual(['0.1.0', packageVersion()]);
    expect(space.list()).toEqual([name, `${name}.meta.json`]);

    const rows = await rowsOf(space.path(name));
    expect(rows.map(([index]) => index)).toEqual([...Array(500).keys()]);
    const partial = readFileSync(fixturePath(`format-1/${name}.partial`)).subarray(0, position.bytes);
    if (ending !== 'parquet') return expect(space.bytes(name).subarray(0, position.bytes).equals(partial)).toBe(true);
    const p = [...deserialize(inflateRawSync(partial.subarray(4)))[14]];
    expect(rows.slice(0, position.rows).map((row) => row[14])).toEqual(p.map((x) => Number(x.toPrecision(12))));
  },
);

test('a checkpoint from a later release is refused, and kept', async () => {
  const space = workspace();
  const { options } = unfinished(space, 'unfinished.csv');
  space.write('unfinished.csv.partial.json', '{"format":99}');
  await expect(writeSweep(options)).rejects.toThrow('needs a newer liqsweep');
  expect(space.list()).toHaveLength(2);
});

test('shards of 0.1.0 merge with a new one, which is said and recorded', async () => {
  const { path, json, text } = workspace();
  const { spec } = stored('format-1/shard-0.csv.meta.json');
  await writeSweep({ ...spec, shard: { index: 1, count: 3 }, out: path('new.csv') });
  const heard = [];
  const old = ['shard-0.csv', 'shard-2.parquet'].map((name) => fixturePath(`format-1/${name}`));
  await merge([...old, path('new.csv')], { out: path('all.csv'), onWarning: (message) => heard.push(message) });
  expect(heard).toEqual([expect.stringContaining(`versions 0.1.0 and ${packageVersion()}`)]);
  expect(json('all.csv.meta.json')).toMatchObject({ versions: ['0.1.0', packageVersion()], run: { warnings: heard } });
  expect(text('all.csv').startsWith(readFileSync(old[0], 'utf8'))).toBe(true);
});

test.each([
  ['sweep.parquet', writeSweep],
  ['surface.npy', writeSurfaces],
])('an unfinished %s with a checkpoint of format 2 is finished from its stored rows', async (name, write) => {
  const { folder, path, bytes } = workspace();
  cpSync(fixturePath('format-2'), folder, { recursive: true });
  const { spec } = stored(`format-2/${name}.partial.json`).identity;
  const heard = [];
  const summary = await write({ ...spec, out: path(name), resume: true, onWarning: (message) => heard.push(message) });
  expect([heard[0], summary.sets]).toEqual(['resuming after 8 of 12 sets', 12]);
  if (write === writeSurfaces) {
    const partial = readFileSync(fixturePath(`format-2/${name}.partial`));
    return expect(bytes(name).subarray(0, partial.length).equals(partial)).toBe(true);
  }
  await write({ ...spec, out: path('fresh.parquet') });
  const near = (cell) => (typeof cell === 'number' ? expect.closeTo(cell, 2) : cell);
  expect(await rowsOf(path(name))).toEqual((await rowsOf(path('fresh.parquet'))).map((row) => row.map(near)));
});
