// Left alone, each of these calls would outlast the test's time limit.
import { expect, test } from 'vitest';
import * as liqsweep from '../../src/index.js';
import { workspace } from '../support/cli.js';

const ENDLESS = { sigma: 'lin:0.1:0.6:1000', gamma: 'log:0.01:10:10000', backend: 'cpu', threads: 1 };
const SLOW = { backend: 'reference', threads: 1, tol: 1e-9 };
const QUOTES = Array.from({ length: 20_000 }, (_, i) => `2,${1 + i / 1e5},2,call,0.22,0.23\n`).join('');

async function drain(items) {
  for await (const _ of items);
}

const CALLS = {
  price: (signal) =>
    liqsweep.price(
      Array.from({ length: 50_000 }, (_, i) => ({ gamma: 1 + i / 1000 })),
      { ...SLOW, signal },
    ),
  sweep: (signal) => drain(liqsweep.sweep({ ...ENDLESS, mu: 'lin:0:0.1:100', signal })),
  writeSweep: (signal, { path }) => liqsweep.writeSweep({ ...ENDLESS, ...SLOW, out: path('r.csv'), signal }),
  surfaces: (signal) => drain(liqsweep.surfaces({ ...ENDLESS, signal })),
  writeSurfaces: (signal, { path }) => liqsweep.writeSurfaces({ ...ENDLESS, out: path('r.npy'), signal }),
  sensitivity: (signal) => liqsweep.sensitivity({ ...SLOW, sigma: 'lin:0.1:0.6', samples: 2 ** 20, signal }),
  calibrate(signal, { path, write }) {
    write('chain.csv', `strike,maturity,spot,payoff,bid,ask\n${QUOTES}`);
    return liqsweep.calibrate(path('chain.csv'), { ...SLOW, rate: 0, signal });
  },
  converge: (signal) => liqsweep.converge({ cells: 1000, steps: 1000, levels: 7, signal }),
  bench: (signal) => liqsweep.bench({ backend: 'cpu', seconds: 600, signal }),
};

test.each(Object.entries(CALLS))('%s stops with the reason of its signal', { timeout: 30_000 }, async (_, call) => {
  await expect(call(AbortSignal.timeout(150), workspace())).rejects.toMatchObject({ name: 'TimeoutError' });
});

test('the other long functions heed a signal too, and leave no file', async () => {
  const { path, list } = workspace();
  const shard = path('0.csv');
  await liqsweep.writeSweep({ shard: { index: 0, count: 1 }, backend: 'cpu', out: shard });
  const before = list();
  const signal = AbortSignal.abort(new Error('enough'));
  const calls = {
    merge: () => liqsweep.merge([shard], { out: path('r.csv'), signal }),
    report: () => liqsweep.report(shard, { page: path('r.html'), signal }),
    estimateSweep: () => liqsweep.estimateSweep({ signal }),
    submitScript: () => liqsweep.submitScript({ shards: 1, out: path('r.csv'), signal }),
    paperTables: () => liqsweep.paperTables({ table: [1], signal }),
    openEngine: () => liqsweep.openEngine({ signal }),
  };
  for (const [name, call] of Object.entries(calls)) await expect(call(), name).rejects.toThrow('enough');
  expect(list()).toEqual(before);
});
