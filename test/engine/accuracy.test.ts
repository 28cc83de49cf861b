// Small versions of the studies in bench/.
import { describe, expect, test } from 'vitest';
import { judge, judgeSurfaces, pointsOf, solve } from '../../bench/accuracy.js';
import { derivativeErrors, smoothSets } from '../../bench/greeks.js';
import { randomSets } from '../../bench/random-sets.js';
import { blackPrice } from '../../src/model/black-scholes.js';
import { problemOf } from '../../src/model/problem.js';
import { BACKENDS, distance, engineFor } from '../support/engine.js';

const sets = randomSets(60, 11);
const { rows: truth } = await solve(sets, { backend: 'reference', tol: 1e-6 });
const { rows: points } = await solve(pointsOf(sets.slice(0, 6)), { backend: 'cpu', tol: 1e-6 });

describe.each(BACKENDS)('%s', (backend) => {
  test.each([1e-3, 3e-5])('no random set is wrong and ok at a tolerance of %d', async (tol) => {
    expect(await judge(sets, truth, backend, tol)).toMatchObject({ ok: 60, 'wrong and ok': 0 });
  });

  test('no point of a random surface is wrong and ok', async () => {
    expect(await judgeSurfaces(sets.slice(0, 6), points, backend, 1e-4)).toMatchObject({
      ok: points.length,
      'wrong and ok': 0,
    });
  });

  test.each(['call', 'digital-put'])("with no shocks, a %s's Greeks are Black and Scholes's", async (payoff) => {
    const market = { payoff, nu01: 0, sigma: 0.25, maturity: 0.5, strike: 100, rate: 0.04, dividend: 0.01 };
    const black = (spot, maturity = 0.5, sigma = 0.25) =>
      Math.exp(-0.04 * maturity) *
      blackPrice([{ kind: payoff, weight: 1, strike: 100 }], spot * Math.exp(0.03 * maturity), sigma * maturity ** 0.5);
    const spots = [70, 90, 100 * Math.exp(-0.015), 100, 120];
    const engine = await engineFor({ backend });
    const extras = ['delta', 'convexity', 'theta', 'dp_dsigma', 'black_scholes', 'spread'];
    const rows = await engine.rows(
      spots.map((spot) => ({ ...market, spot })),
      { with: extras },
    );
    const expected = spots.map((S) => ({
      delta: (black(S + 0.01) - black(S - 0.01)) / 0.02,
      convexity: (black(S + 0.01) - 2 * black(S) + black(S - 0.01)) / 1e-4,
      theta: (black(S, 0.4999) - black(S, 0.5001)) / 2e-4,
      dp_dsigma: (black(S, 0.5, 0.2501) - black(S, 0.5, 0.2499)) / 2e-4,
      black_scholes: black(S),
    }));
    for (const name of Object.keys(expected[0])) {
      const largest = Math.max(...expected.map((row) => Math.abs(row[name])));
      for (const [i, row] of rows.entries())
        expect(Math.abs(row[name] - expected[i][name]) / largest, name).toBeLessThan(3e-4);
    }
    for (const { spread } of rows) expect(spread).toBeLessThan(1e-6);
  });

  test('Greeks and sensitivities agree with differences of tight prices', async () => {
    const mild = smoothSets(40, 3).filter((set) => Math.abs(problemOf(set).gamma) < 100);
    for (const [name, errors] of Object.entries(await derivativeErrors(mild.slice(0, 6), backend))) {
      expect(Math.max(...errors), name).toBeLessThan(1e-3);
    }
  });

  test('spread, neutral and implied_vol are what they say', async () => {
    const engine = await engineFor({ backend });
    const set = { gamma: 8, spot: 2.2, rate: 0.03 };
    const sides = [set, { ...set, side: 'writer' }, { ...set, gamma: 0 }];
    const [buyer, writer, neutral] = await engine.rows(sides, { with: ['spread', 'neutral', 'implied_vol'] });
    for (const row of [buyer, writer]) {
      expect(row).toMatchObject({
        spread: expect.closeTo(writer.p - buyer.p, 4),
        neutral: expect.closeTo(neutral.p, 4),
      });
    }
    expect((await engine.rows([{ ...set, nu01: 0, sigma: buyer.implied_vol }]))[0].p).toBeCloseTo(buyer.p, 4);
  });
});

// Convergence is irregular on these, in the tails and at fronts in q.
test.each([
  [{ sigma: 0.45, nu01: 34, nu10: 1800, gamma: 0.02 }, 2.5e-5],
  [{ sigma: 0.36, nu01: 0, nu10: 370, gamma: 2500 }, 1e-5],
  [{ sigma: 0.22, nu01: 0.094, nu10: 0.15, gamma: 7.8, payoff: 'digital-call' }, 6e-5],
  [{ sigma: 0.3, nu01: 170, nu10: 1800, gamma: 6900, payoff: 'digital-put' }, 2e-5],
])('a line of spots through %o is within %d', async (set, tol) => {
  const line = Array.from({ length: 201 }, (_, i) => ({
    ...set,
    strike: 1,
    spot: Math.exp(6 * set.sigma * (i / 100 - 1) ** 3),
  }));
  const rows = await (await engineFor({ backend: 'cpu', tol })).rows(line);
  const tight = await (await engineFor({ backend: 'cpu', tol: tol / 4 })).rows(line);
  expect(rows.filter((row, i) => row.status !== 'ok' || distance(row, tight[i]) > 0.75 * tol)).toEqual([]);
});

test('a narrow pair of jumps under strong aversion is not trusted on the coarsest levels', async () => {
  const payoff = 'digital-call@0.208540118-digital-call@0.208963802';
  const set = { sigma: 0.42777, gamma: 3919.95, nu01: 3.4611, nu10: 11.999, mu: 0.17183, maturity: 0.0036479, payoff };
  const [row] = await (await engineFor({ backend: 'cpu', tol: 1e-3 })).rows([{ ...set, spot: 0.2105012 }]);
  expect([row.status, Math.abs(row.p - 0.000291) < 1e-3]).toEqual(['ok', true]);
});

test.each(BACKENDS)('a frozen writer who forgoes a Sharpe ratio of 4 for years is priced on %s', async (backend) => {
  const set = { sigma: 0.051, gamma: 2786, nu01: 0, nu10: 0.5, mu: 0.21, maturity: 7.5, side: 'writer' };
  const [row] = await (await engineFor({ backend })).rows([{ ...set, strike: 1, spot: 1.14 }]);
  const legs = [{ kind: 'call', weight: 1, strike: 1 }];
  expect(row).toMatchObject({
    status: 'ok',
    p: expect.closeTo(blackPrice(legs, 1.14, set.sigma * Math.sqrt(set.maturity)), 4.7),
    q: expect.closeTo(0.14, 4.7),
  });
});

test('both sides of a strong trade, on one mesh, are right and take about the work of two buyers', async () => {
  const set = { sigma: 0.35, gamma: 70, nu01: 1.3, nu10: 15, strike: 1 };
  const pairs = [0.8, 0.95, 1.02, 1.3].flatMap((spot) => ['buyer', 'writer'].map((side) => ({ ...set, spot, side })));
  const [together, buyers] = await Promise.all([0, 1].map(() => engineFor({ backend: 'cpu' })));
  const rows = await together.rows(pairs, { groupSize: 2 });
  await buyers.rows(
    pairs.map((each) => ({ ...each, side: 'buyer' })),
    { groupSize: 2 },
  );
  const tight = await (await engineFor({ backend: 'cpu', tol: 5e-7 })).rows(pairs);
  expect(rows.filter((row, i) => row.status !== 'ok' || distance(row, tight[i]) > 1e-5)).toEqual([]);
  expect(together.report().nodeSteps).toBeLessThan(2 * buyers.report().nodeSteps);
});
