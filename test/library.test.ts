import { expect, test } from 'vitest';
import * as liqsweep from '../src/index.js';

test('the public API is exactly this, since every name is kept for good', () => {
  expect(Object.keys(liqsweep).sort().join(' ')).toBe(
    'InputError bench calibrate calibrateToFile converge devices estimateSweep explore init merge openEngine ' +
      'paperTables price report sensitivity submit submitScript surfaces sweep writeCalibration writeStudy writeSurfaces writeSweep',
  );
});

test('price fills in the defaults and gives a row for each set', async () => {
  const rows = await liqsweep.price([{}, { side: 'writer' }], { with: ['spread'] });
  expect(rows[0]).toMatchObject({ sigma: 0.3, spot: 2, p: expect.closeTo(0.2294205, 5), status: 'ok' });
  expect(rows[0].spread).toBeCloseTo(rows[1].p - rows[0].p, 6);
  expect(await liqsweep.price([])).toEqual([]);
});

test.each([
  [[{}, { sigma: -1 }], {}, 'set 1: sigma must be at least 0'],
  [[{ sigam: 1 }], {}, '"sigam" is not a parameter'],
  [{ sigma: 1 }, {}, 'a list of sets'],
  [[{}], { with: ['vanna'] }, '"vanna" is not known'],
  [[{}], { tol: 0 }, 'tol must be'],
])('price(%j, %j) is refused', async (sets, options, message) => {
  const failure = await liqsweep.price(sets, options).catch((error) => error);
  expect([failure instanceof liqsweep.InputError, failure.message]).toEqual([true, expect.stringContaining(message)]);
});

test('a count that is required is refused when it is left out', async () => {
  await expect(liqsweep.submitScript({ out: 'r.csv' })).rejects.toThrow('shards must be a whole number');
});
