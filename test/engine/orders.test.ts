// Each scheme's order of convergence, measured on three meshes of the user's own.
import { describe, expect, test } from 'vitest';
import { orderOf } from '../../src/backends/backend.js';
import { BACKENDS, distance, engineFor, fixture } from '../support/engine.js';

async function measure(set, meshAt) {
  const rows = [];
  for (const fineness of [1, 2, 4]) rows.push((await (await engineFor(meshAt(fineness))).rows([set]))[0]);
  expect(rows.map(({ status }) => status)).toEqual(['ok', 'ok', 'ok']);
  return Math.log2(distance(rows[0], rows[1]) / distance(rows[1], rows[2]));
}

const expectOrder = (measured, order) => expect(Math.abs(measured - order)).toBeLessThan(0.2);

describe.each(['reference', 'gpu'])('%s', (backend) => {
  test.each(['bdf2', 'imex', 'linearised'])('%s has its declared order in time', async (scheme) => {
    const steps = scheme === 'bdf2' ? 10 : 60;
    const order = await measure({}, (k) => ({ backend, scheme, smax: 5, cells: 60, steps: steps * k }));
    expectOrder(order, orderOf(scheme));
  });

  test.each(['bdf2', 'imex', 'linearised'])('%s has order 2 in space', async (scheme) => {
    expectOrder(await measure({}, (k) => ({ backend, scheme, smax: 5, cells: 30 * k, steps: 100 })), 2);
  });
});

describe.each(BACKENDS)('bdf2 on %s keeps order 2 on its fitted mesh', (backend) => {
  test.each([
    { payoff: 'digital-call', nu10: 2, spot: 2.05 },
    { payoff: 'digital-put', nu10: 2, gamma: 2, spot: 1.7 },
    { payoff: 'call@1.8-2*call@2+call@2.3', spot: 2.1 },
    { gamma: 50 },
  ])('%o', async (set) => {
    expectOrder(await measure(set, (k) => ({ backend, cells: 48 * k, steps: 24 * k })), 2);
  });
});

test.each(['imex', 'linearised'])("%s tends to the model's price on the Tavella-Randall mesh", async (scheme) => {
  const mesh = { mesh: 'tavella-randall', alpha: 0.3, smax: 10, cells: 600, steps: 400, richardson: true };
  const [row] = await (await engineFor({ backend: 'reference', scheme, ...mesh })).rows([{}]);
  expect(distance(row, { p: 0.2294205, q: 0.21942 })).toBeLessThan(5e-6);
});

test.each(['reference', 'gpu'])(
  'the two conditions at S = 0 differ there, and not at the strike (%s)',
  async (backend) => {
    const [equation, zero] = await Promise.all(
      ['equation', 'zero'].map(async (nearBoundary) => {
        const engine = await engineFor({ backend, scheme: 'linearised', cells: 60, steps: 100, nearBoundary });
        return engine.rows([{ spot: 1e-9 }, {}], { with: ['r0'] });
      }),
    );
    expect([equation[0].p, zero[0].r0]).toEqual([expect.closeTo(0, 4), expect.closeTo(0, 6)]);
    expect(equation[0].r0).toBeGreaterThan(0.01);
    expect(distance(equation[1], zero[1])).toBeLessThan(1e-6);
  },
);

test.each([
  ['reference', 'imex'],
  ['reference', 'linearised'],
  ['gpu', 'linearised'],
])("on %s, error control brings the paper's %s within the tolerance", async (backend, scheme) => {
  const sets = fixture('prices.csv').filter(({ group, gamma }, i) => group !== 'extreme' && gamma > 0 && i % 5 === 0);
  const rows = await (await engineFor({ backend, scheme, tol: 1e-4 })).rows(
    sets.map(({ group, expected_p, expected_q, scale, ...set }) => ({ ...set, strike: set.strike ?? undefined })),
  );
  for (const [i, { expected_p: p, expected_q: q, scale }] of sets.entries()) {
    expect([rows[i].status, distance(rows[i], { p, q }) < 1e-4 * scale]).toEqual(['ok', true]);
  }
});
