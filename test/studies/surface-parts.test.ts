// Surfaces that are stopped and resumed, or sharded and merged, have the bytes of one run.
import { renameSync, rmSync, truncateSync } from 'node:fs';
import { expect, test } from 'vitest';
import { merge, surfaces, writeSurfaces } from '../../src/index.js';
import { workspace } from '../support/cli.js';

const SPEC = { with: ['delta'], backend: 'cpu', threads: 1, tol: 1e-2, verify: 0 };

function study(grid = { spot: [1.5, 2, 2.5], time: [0, 0.5] }) {
  const space = workspace({ 'book.csv': 'sigma,"the\ndesk"\n0.2,rates\n0.3,"a,\nb"\n0.4,\n' });
  const make = (name, more = {}) =>
    writeSurfaces({ ...SPEC, ...grid, sets: space.path('book.csv'), out: space.path(name), ...more });
  /** Every file of a result, by the rest of its name. The summary differs from run to run. */
  const filesOf = (stem) =>
    Object.fromEntries(
      space
        .list()
        .filter((name) => name.startsWith(`${stem}.`))
        .map((name) => [
          name.slice(stem.length),
          name.endsWith('.meta.json') ? { ...space.json(name), run: 0 } : space.bytes(name).toString('base64'),
        ]),
    );
  /** Stops the run once `isFar` says so. */
  const stop = async (name, more, isFar) => {
    const controller = new AbortController();
    const onProgress = (done, total) => isFar(done, total) && controller.abort(new Error('stopped'));
    await expect(make(name, { ...more, signal: controller.signal, onProgress })).rejects.toThrow('stopped');
  };
  return { ...space, make, filesOf, stop };
}

test.each(['npy', 'csv', 'parquet'])(
  '%s shards, one of them empty, merge into the files of one run',
  async (ending) => {
    const { make, path, list, filesOf } = study();
    await make(`whole.${ending}`);
    for (const index of [0, 1, 2, 3]) await make(`part-${index}.${ending}`, { shard: { index, count: 4 } });
    const matched = list().filter((name) => name.startsWith('part-'));
    const summary = await merge(matched.toReversed().map(path), { out: path(`merged.${ending}`) });
    expect(summary).toMatchObject({ sets: 3, statuses: { ok: 18 } });
    expect(filesOf('merged')).toEqual(filesOf('whole'));
  },
);

test('the library yields the surfaces of a shard', async () => {
  const indexes = [];
  for await (const { index } of surfaces({ ...SPEC, mu: [0, 0.1, 0.2], shard: { index: 1, count: 2 } }))
    indexes.push(index);
  expect(indexes).toEqual([2]);
});

test.each(['npy', 'parquet'])('a %s run that is stopped resumes to the files of one run', async (ending) => {
  const { make, stop, filesOf, json } = study({
    spot: 'lin:1:3:500',
    time: [0, 0.5],
    mu: 'lin:0:0.1:10',
    with: [],
    threads: 4,
  });
  await make(`whole.${ending}`);
  const name = `broken.${ending}`;
  await stop(name, {}, (done) => done > 0);
  expect(json(`${name}.partial.json`).position.rows).toBeLessThan(30_000);
  await expect(make(name)).rejects.toThrow('add --resume');
  await expect(make(name, { resume: true, time: [0, 0.4] })).rejects.toThrow('time is [0,0.5], not [0,0.4]');
  expect(await make(name, { resume: true })).toMatchObject({ sets: 30, statuses: { ok: 30_000 } });
  expect(await make(name, { resume: true })).toMatchObject({ sets: 30 });
  expect(filesOf('broken')).toEqual(filesOf('whole'));
});

test('arrays resume when some have been named already, and start again when one is lost', async () => {
  const { make, stop, path, filesOf } = study();
  await make('whole.npy');
  const heard = [];
  for (const stem of ['named', 'lost']) await stop(`${stem}.npy`, {}, (done, total) => done === total);
  renameSync(path('named.sets.csv.partial'), path('named.sets.csv'));
  rmSync(path('lost.q.npy.partial'));
  for (const stem of ['named', 'lost']) {
    await make(`${stem}.npy`, { resume: true, onWarning: (message) => heard.push(message) });
    expect(filesOf(stem)).toEqual(filesOf('whole'));
  }
  expect(heard.join('\n')).toMatch(/resuming after 3 of 3.*lost.npy is damaged/s);
});

test('--resume overwrites no array that is not its own', async () => {
  const { make, write } = study();
  write('a.q.npy', 'mine');
  await expect(make('a.npy', { resume: true })).rejects.toThrow('a.q.npy: it exists');
});

test.each([
  ['cut short', ({ path }) => truncateSync(path('1.delta.npy'), 130), 'm.npy', /1.delta.npy has been cut short/],
  ['without their sets', ({ path }) => rmSync(path('1.sets.csv')), 'm.npy', /1.sets.csv has been cut short/],
  ['merged into a table', () => {}, 'm.csv', /must name a .npy file/],
  ['merged into one of themselves', () => {}, '0.npy', /it is an input/],
])('arrays that are %s are refused', async (_, spoil, out, message) => {
  const space = study();
  for (const index of [0, 1]) await space.make(`${index}.npy`, { shard: { index, count: 2 } });
  spoil(space);
  const before = space.list();
  await expect(merge(['0.npy', '1.npy'].map(space.path), { out: space.path(out), force: true })).rejects.toThrow(
    message,
  );
  expect(space.list()).toEqual(before);
});

test('exercise and exdiv are columns of both forms when they are given', async () => {
  const { make, csv } = study({ spot: 2, time: 0, exercise: 'european', exdiv: 'none' });
  await make('long.csv');
  await make('cube.npy');
  for (const name of ['long.csv', 'cube.sets.csv'])
    expect(csv(name)[2]).toMatchObject({ sigma: 0.4, exercise: 'european' });
});
