// What the model obeys exactly, held to the tolerance on every backend.
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { openEngine } from '../../src/backends/host.js';
import { blackPrice } from '../../src/model/black-scholes.js';
import { BACKENDS, distance, withRows } from '../support/engine.js';
import { neutralCall } from '../support/neutral.js';

const TOL = 1e-5;
const between = (low, high) => fc.integer({ min: 0, max: 1000 }).map((k) => low + ((high - low) * k) / 1000);
const logBetween = (low, high) => between(Math.log(low), Math.log(high)).map(Math.exp);
const market = fc.record({
  sigma: between(0.1, 0.8),
  gamma: logBetween(0.01, 100),
  nu01: between(0, 8),
  nu10: between(0, 60),
  mu: between(-0.05, 0.15),
  maturity: logBetween(0.02, 3),
  spot: logBetween(0.6, 1.6),
  strike: fc.constant(1),
  side: fc.constantFrom('buyer', 'writer'),
});
const payoff = fc.constantFrom('call', 'put', 'digital-call', 'digital-put');
const holds = (...args) => fc.assert(fc.asyncProperty(...args), { seed: 20, numRuns: 20 });

describe.each(BACKENDS)('%s', async (backend) => {
  const engine = withRows(await openEngine({ backend, tol: TOL }));
  afterAll(() => engine.close());
  const price = async (...sets) => {
    const rows = await engine.rows(sets);
    expect(rows.map(({ status }) => status)).toEqual(sets.map(() => 'ok'));
    return rows;
  };
  const expectRising = (rows) => {
    for (const [i, { p, q }] of rows.slice(1).entries()) {
      expect(Math.min(p - rows[i].p, q - rows[i].q)).toBeGreaterThan(-2 * TOL);
    }
  };

  test("the paper's example, on an unbounded domain", async () => {
    const [row] = await engine.rows([{}], { with: ['r0', 'r1'] });
    const expected = { p: 0.2294205, q: 0.21942, r0: 0.2479985, r1: 0.2364585 };
    for (const [name, value] of Object.entries(expected)) expect(Math.abs(row[name] - value)).toBeLessThan(2 * TOL);
  });

  test("with no shocks, p is Black, Scholes and Merton's price", () =>
    holds(market, payoff, between(-0.02, 0.1), between(0, 0.05), async (set, kind, rate, dividend) => {
      const [{ p }] = await price({ ...set, payoff: kind, nu01: 0, rate, dividend });
      const forward = set.spot * Math.exp((rate - dividend) * set.maturity);
      const black = blackPrice([{ kind, weight: 1, strike: 1 }], forward, set.sigma * Math.sqrt(set.maturity));
      expect(Math.abs(p - black * Math.exp(-rate * set.maturity))).toBeLessThan(TOL);
    }));

  test("Haug's cash-or-nothing put", async () => {
    const market = { spot: 100, rate: 0.06, dividend: 0.06, maturity: 0.75, sigma: 0.35, nu01: 0 };
    expect((await price({ ...market, payoff: '10*digital-put@80' }))[0].p).toBeCloseTo(2.671, 3);
  });

  test('at γ = 0 a call has its closed form', () =>
    holds(market, async (set) => {
      const [row] = await price({ ...set, gamma: 0 });
      expect(distance(row, neutralCall(set))).toBeLessThan(TOL);
    }));

  test('a linear part passes through, so put-call parity is exact', () =>
    holds(market, async (set) => {
      const [call, put, straddle, twice] = await price(
        { ...set, payoff: 'call' },
        { ...set, payoff: 'put' },
        { ...set, payoff: 'call@1+put@1' },
        { ...set, payoff: '2*put@1' },
      );
      const shifted = ({ p, q }) => ({ p: p + set.spot - 1, q: q + set.spot - 1 });
      expect(distance(call, shifted(put))).toBeLessThan(2 * TOL);
      expect(distance(straddle, shifted(twice))).toBeLessThan(3 * TOL);
    }));

  test("the buyer's price falls as γ grows, and the writer's rises from the same start", () =>
    holds(market, payoff, async (set, kind) => {
      const at = (side, share) => ({ ...set, payoff: kind, side, gamma: share * set.gamma });
      expectRising(await price(at('buyer', 2), at('buyer', 1), at('buyer', 0), at('writer', 1), at('writer', 2)));
    }));

  test('a larger payoff has larger prices, within the bounds of the payoff', () =>
    holds(market, async (set) => {
      const payoffs = ['digital-call@1.1', '10*call@1-10*call@1.1', 'digital-call@1'];
      const rows = await price(...payoffs.map((each) => ({ ...set, gamma: set.gamma / 10, payoff: each })));
      // The call spread's scale is 11.
      const slack = (rows, by) => rows.map(({ p, q }, i) => ({ p: p + i * by, q: q + i * by }));
      expectRising(slack([{ p: 0, q: 0 }, ...rows, { p: 1, q: 1 }], 11 * TOL));
    }));

  test('prices scale with the strike, and a quantity multiplies γ', () =>
    holds(market, logBetween(0.01, 1e5), logBetween(0.1, 100), async (set, strike, quantity) => {
      const scaled = { ...set, strike, spot: set.spot * strike, quantity, gamma: set.gamma / strike / quantity };
      const [unit, row] = await price(set, scaled);
      expect(distance(unit, { p: row.p / strike, q: row.q / strike })).toBeLessThan(2 * TOL);
    }));

  test('writing a payoff is buying its negative', () =>
    holds(market, payoff, async (set, kind) => {
      const [writer, { p, q }] = await price(
        { ...set, payoff: kind, side: 'writer' },
        { ...set, payoff: `-1*${kind}@1`, side: 'buyer' },
      );
      expect(distance(writer, { p: -p, q: -q })).toBeLessThan(2 * TOL);
    }));

  test("a set's prices do not depend on its neighbours in a batch", () =>
    holds(market, market, payoff, async (set, other, kind) => {
      const [alone] = await price(set);
      const rows = await price({ ...other, payoff: kind }, { ...set, spot: other.spot }, set, other);
      expect(rows[2]).toEqual(alone);
    }));
});
