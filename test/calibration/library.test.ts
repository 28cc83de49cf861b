// `calibrate` inside a program: signals, lent engines, warnings and long chains.
import { expect, onTestFinished, test } from 'vitest';
import { calibrate, calibrateToFile, openEngine } from '../../src/index.js';
import { workspace } from '../support/cli.js';

const SOLVER = { backend: 'cpu', threads: 1 };

/** Every `stride`-th quote is live, and the others have no bid. */
function longChain(count, stride = 1) {
  const row = (i) => `call,${100 + i / count},0.5,100,${i % stride ? 0 : 7.5},7.8`;
  return ['type,strike,maturity,spot,bid,ask', ...Array.from({ length: count }, (_, i) => row(i))].join('\n');
}

test('rows are written batch by batch, the same as they are returned, with one count of verified sets', async () => {
  const { path, csv, json } = workspace({ 'chain.csv': `${longChain(1500, 50)}\nput,1OO,0.5,100,7,8` });
  const progress = [];
  const options = { ...SOLVER, verify: 12, onProgress: (done, total) => progress.push(`${done}/${total}`) };
  const { summary } = await calibrateToFile(path('chain.csv'), { ...options, out: path('grid.csv') });
  expect(progress).toEqual(['11/30', '21/30', '30/30']);
  expect(summary).toMatchObject({ verified: 12, statuses: { ok: 30, 'one-sided': 1470, unreadable: 1 } });
  expect(json('grid.csv.meta.json').run.warnings).toEqual([
    expect.stringMatching(/line 1502: strike must be a number/),
  ]);
  const { rows } = await calibrate(path('chain.csv'), SOLVER);
  expect(csv('grid.csv').map(({ line, sigma }) => [line, sigma])).toEqual(
    rows.map(({ line, sigma }) => [line, sigma ? expect.closeTo(sigma, 11) : null]),
  );
});

test.each([
  ['reading', 'setImmediate'],
  ['solving', 'onProgress'],
])('a signal stops it while it is %s, and leaves no file', async (_, when) => {
  const { path, list } = workspace({ 'chain.csv': longChain(20_000, 100) });
  const controller = new AbortController();
  const stop = () => controller.abort(new Error('enough'));
  const heard = [];
  const options = { ...SOLVER, signal: controller.signal, out: path('grid.csv') };
  if (when === 'setImmediate') setImmediate(stop);
  const listeners =
    when === 'onProgress' ? { onProgress: () => stop(heard.push(1)) } : { onNote: (note) => heard.push(note) };
  await expect(calibrateToFile(path('chain.csv'), { ...options, ...listeners })).rejects.toThrow('enough');
  expect([heard.length, list()]).toEqual([when === 'onProgress' ? 1 : 0, ['chain.csv']]);
});

test('a long-lived engine lends its backend, and the spec holds only what can be stored', async () => {
  const path = workspace({ 'chain.csv': longChain(2) }).path('chain.csv');
  const engine = await openEngine({ backend: 'reference' });
  onTestFinished(() => engine.close());
  const { summary, spec } = await engine.calibrate(path, { signal: new AbortController().signal, onNote() {} });
  expect(summary).toMatchObject({ backend: 'reference', statuses: { ok: 2 } });
  expect(JSON.parse(JSON.stringify(spec))).toStrictEqual(spec);
});
