// Early exercise and cash dividends through each study. The engine's own tests hold the prices to their references.
import { expect, test } from 'vitest';
import { price, sensitivity, surfaces, sweep, writeSurfaces, writeSweep } from '../../src/index.js';
import { workspace } from '../support/cli.js';

const CPU = { backend: 'cpu' };
const PUT = { payoff: 'put', rate: 0.05 };
/** The call of Hull's example with two dividends, which he prices at 3.67 and 3.72. */
const HULL = { nu01: 0, strike: 40, rate: 0.09, maturity: 0.5, exdiv: '0.5@0.1666667+0.5@0.4166667' };
const STYLES = ['european', 'american'];

test('a sweep and a list take both parameters, which are columns only where they are given', async () => {
  const { path, csv } = workspace();
  await writeSweep({ ...CPU, ...HULL, exercise: STYLES, out: path('given.csv') });
  const expected = [3.67123, 3.71734].map((p, i) => ({
    exercise: STYLES[i],
    exdiv: HULL.exdiv,
    p: expect.closeTo(p, 3),
  }));
  expect(csv('given.csv')).toMatchObject(expected);
  const listed = await price([...STYLES.map((exercise) => ({ ...HULL, exercise })), {}], CPU);
  expect(listed.slice(0, 2)).toMatchObject(expected);

  await writeSweep({ ...CPU, out: path('plain.csv') });
  const { value: yielded } = await sweep(CPU).next();
  for (const row of [csv('plain.csv')[0], yielded, listed[2]])
    expect(Object.keys(row).join()).not.toMatch(/exercise|exdiv/);
});

test('an American surface has both boundaries at each time, in a table and as arrays', async () => {
  const { path, csv, bytes } = workspace();
  const options = { ...CPU, ...PUT, exercise: STYLES, spot: [1.2, 2], time: [0, 0.5] };
  for (const out of ['s.csv', 's.npy']) await writeSurfaces({ ...options, out: path(out) });
  const rows = csv('s.csv');
  expect(rows.slice(0, 4)).toMatchObject(new Array(4).fill({ boundary: null, boundary_q: null, status: 'ok' }));
  for (const { time, spot, ...row } of rows.slice(4)) {
    const set = { ...PUT, exercise: 'american', spot, maturity: 1 - time };
    const [alone] = await price([set], { ...CPU, with: ['boundary', 'boundary_q'] });
    expect(row).toMatchObject({
      p: expect.closeTo(alone.p, 4),
      boundary: expect.closeTo(alone.boundary, 1.4),
      boundary_q: expect.closeTo(alone.boundary_q, 1.4),
      status: 'ok',
    });
  }
  for (const name of ['boundary', 'boundary_q']) {
    const values = new Float64Array(new Uint8Array(bytes(`s.${name}.npy`).subarray(-64)).buffer);
    expect([...values]).toEqual(rows.map((row) => (row[name] === null ? Number.NaN : expect.closeTo(row[name], 9))));
  }
});

test('on a surface, a dividend that has been paid no longer counts', async () => {
  const contract = { ...HULL, exercise: 'american' };
  const { value } = await surfaces({ ...CPU, ...contract, spot: 41, time: [0, 0.25], with: [] }).next();
  const later = { maturity: 0.25, exdiv: '0.5@0.1666667' };
  const alone = await price(
    [{}, later].map((then) => ({ ...contract, ...then, spot: 41 })),
    CPU,
  );
  expect([[...value.p], value.extras]).toEqual([alone.map(({ p }) => expect.closeTo(p, 2.7)), {}]);
});

test('sensitivity varies the style, and refuses a payoff that cannot be American', async () => {
  const options = { ...CPU, ...PUT, exercise: STYLES, exdiv: ['none', '0.1@2'], method: 'morris', samples: 10 };
  const { rows } = await sensitivity({ ...options, output: ['p'] });
  const [european, american] = await price(
    STYLES.map((exercise) => ({ ...PUT, exercise })),
    CPU,
  );
  expect(rows).toMatchObject([
    { parameter: 'exercise', mu_star: expect.closeTo(american.p - european.p, 4) },
    { parameter: 'exdiv', mu_star: expect.closeTo(0, 4) },
  ]);
  await expect(sensitivity({ ...options, payoff: 'digital-put' })).rejects.toThrow('only a call or a put');
});
