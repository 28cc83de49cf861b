// Sets with no time left, no volatility, or a strike of 0.
import { describe, expect, test } from 'vitest';
import { engineFor } from '../support/engine.js';

const MARKET = { spot: 110, strike: 100, rate: 0.05, dividend: 0.02, maturity: 2 };
const GREEKS = { with: ['delta', 'convexity', 'theta', 'rho', 'vega', 'spread', 'premium'] };
const close = (values) => Object.fromEntries(Object.entries(values).map(([name, x]) => [name, expect.closeTo(x, 9)]));
const rowOf = async (set) => (await (await engineFor({ backend: 'cpu' })).rows([{ ...MARKET, ...set }], GREEKS))[0];

describe.each(['european', 'american'])('%s', (exercise) => {
  test('a maturity of 0 gives the payoff', async () => {
    expect(await rowOf({ exercise, maturity: 0 })).toMatchObject({
      status: 'ok',
      ...close({ p: 10, q: 10, delta: 1, rho: 0 }),
    });
    expect(await rowOf({ exercise, maturity: 0, payoff: 'put' })).toMatchObject(close({ p: 0, delta: 0, vega: 0 }));
  });

  test.each([0, 1e-9, 3e-8])('a σ of %d gives the discounted payoff of the forward', async (sigma) => {
    const [stock, bond] = [110 * Math.exp(-0.04), 100 * Math.exp(-0.1)];
    const greeks = { delta: stock / 110, convexity: 0, theta: 0.02 * stock - 0.05 * bond, rho: 2 * bond, spread: 0 };
    expect(await rowOf({ exercise, sigma })).toMatchObject({ status: 'ok', ...close({ p: stock - bond, ...greeks }) });
  });

  test('a call struck at 0 is the stock, which is best taken now if it may be, and a put is worthless', async () => {
    const delta = exercise === 'american' ? 1 : Math.exp(-0.04);
    const premium = 110 * (delta - Math.exp(-0.04));
    expect(await rowOf({ exercise, strike: 0 })).toMatchObject({
      status: 'ok',
      ...close({ p: 110 * delta, delta, premium }),
    });
    expect(await rowOf({ exercise, strike: 0, payoff: 'put' })).toMatchObject({ status: 'ok', p: 0, q: 0, delta: 0 });
  });
});

test.each([
  { payoff: 'put', spot: 80 },
  { payoff: 'put', spot: 45, rate: 0.03, dividend: 0.08, maturity: 10 },
  { payoff: 'call', exdiv: '8@0.5+8@1.5', dividend: 0 },
])('with no volatility, the American %o is the limit of those with little', async (set) => {
  const [limit, near] = await Promise.all(
    [0, 0.004].map((sigma) => rowOf({ ...set, exercise: 'american', sigma, mu: 0 })),
  );
  expect([limit.status, Math.abs(limit.p - near.p) < 0.02]).toEqual(['ok', true]);
  for (const name of ['delta', 'theta']) expect(limit[name], name).toBeCloseTo(near[name], 1.5);
});

test('digitals pay what they must, and one that a trace of volatility could tip is not guessed at', async () => {
  const digital = { payoff: 'digital-call', rate: 0, dividend: 0 };
  expect(await rowOf({ ...digital, strike: 0 })).toMatchObject({ status: 'ok', p: 1, delta: 0 });
  expect(await rowOf({ ...digital, sigma: 0, spot: 100 })).toMatchObject({ status: 'ok', p: 0.5 });
  expect(await rowOf({ ...digital, sigma: 1e-9, spot: 100.0000001 })).toMatchObject({ status: 'unsupported' });
});
