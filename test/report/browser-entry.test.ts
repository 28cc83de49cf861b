// liqsweep/browser without a browser. Node has no WebGPU, so it runs on WebAssembly.
import { expect, test } from 'vitest';
import * as browser from '../../dist/browser.js';
import * as library from '../../dist/index.js';

async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}

test('its prices, sweeps and surfaces are those of the library', async () => {
  const run = async ({ price, sweep, surfaces }, options) => [
    await price([{ payoff: 'put', exercise: 'american', rate: 0.05 }], { ...options, with: ['premium'] }),
    await all(sweep({ ...options, gamma: 'log:0.1:10:3', with: ['delta'] })),
    await all(surfaces({ ...options, spot: [1.5, 2], time: [0, 0.5] })),
  ];
  expect(await run(browser, {})).toEqual(await run(library, { backend: 'cpu', threads: 1 }));
});

test('an engine refuses files and another backend, stops on a signal, and stays closed', async () => {
  const engine = await browser.openEngine();
  expect(engine.backend).toBe('cpu');
  await expect(all(engine.sweep({ sets: 'book.csv' }))).rejects.toThrow(/sets is for files/);
  await expect(engine.price([{}], { backend: 'gpu' })).rejects.toThrow(browser.InputError);
  const endless = { sigma: 'lin:0.1:0.6:10000', gamma: 'log:0.1:10:10000', signal: AbortSignal.timeout(50) };
  await expect(all(engine.sweep(endless))).rejects.toMatchObject({ name: 'TimeoutError' });
  expect((await engine.price([{}]))[0].p).toBeCloseTo(0.22942, 4);
  await engine.close();
  await expect(engine.price([{}])).rejects.toThrow('closed');
});
