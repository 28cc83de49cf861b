import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { price } from '../../src/index.js';
import { blackPrice } from '../../src/model/black-scholes.js';
import { europeanPrice, roughDeviation, roughPremium } from '../../src/studies/calibration/market/approximation.js';
import { certainValue, forwardOf, spotFor, yieldFor } from '../../src/studies/calibration/market/carry.js';
import { settleForwards } from '../../src/studies/calibration/market/forwards.js';
import { ROOT, workspace } from '../support/cli.js';
import { fixture } from '../support/engine.js';
import { read, solve } from './support.js';

const TRUTH = fixture('chains/american-chain.csv');
const NAMES = ['type', 'strike', 'maturity', 'spot', 'bid', 'ask'];
const table = (rows, names = NAMES) => [names, ...rows.map((row) => names.map((name) => row[name]))].join('\n');

function expectTruth(rows, truth = TRUTH) {
  expect(rows.map(({ status }) => status)).toEqual(truth.map(() => 'ok'));
  truth.forEach(({ true_sigma, true_gamma, true_forward }, i) => {
    expect(Math.abs(rows[i].sigma - true_sigma)).toBeLessThan(1e-3);
    expect(Math.abs(rows[i].gamma / true_gamma - 1)).toBeLessThan(0.05);
    expect(Math.abs(rows[i].forward / true_forward - 1)).toBeLessThan(2e-4);
  });
}

/** The model's own bids and asks, for a call and a put at each maturity and strike. */
async function chainOf(market, maturities, strikes) {
  const model = { sigma: 0.3, gamma: 0.2, spot: 100, exercise: 'american', dividend: 0, ...market };
  const sets = maturities.flatMap((maturity) =>
    strikes.flatMap((strike) => ['call', 'put'].map((payoff) => ({ ...model, payoff, strike, maturity }))),
  );
  const sides = sets.flatMap((set) => ['buyer', 'writer'].map((side) => ({ ...set, side })));
  const prices = await price(sides, { backend: 'cpu', threads: 1, tol: 3e-6, verify: 0 });
  return sets.map((set, i) => ({
    ...set,
    type: set.payoff,
    bid: prices[2 * i].p,
    ask: prices[2 * i + 1].p,
    true_sigma: set.sigma,
    true_gamma: set.gamma,
    true_forward: forwardOf(set),
  }));
}

describe("an independent solver's chain", () => {
  test('gives back its σ, γ and forwards, and rows that say what was priced', () => {
    const { run, csv } = workspace({ 'chain.csv': table(TRUTH) });
    const { code, stderr } = run('calibrate chain.csv --exercise american --rate 0.05 --backend cpu --out grid.csv');
    expect([code, stderr]).toEqual([0, expect.not.stringMatching(/warning/)]);
    expectTruth(csv('grid.csv'));
    expect(csv('grid.csv')[19]).toMatchObject({
      exercise: 'american',
      spot: 100,
      rate: 0.05,
      dividend: expect.closeTo(0.0296, 3),
    });
  });

  test("gives back its rate too, by the file's own column of styles", async () => {
    const { rows } = await solve(
      table(
        TRUTH.map((row) => ({ ...row, style: 'A' })),
        [...NAMES, 'style'],
      ),
    );
    expectTruth(rows);
    expect(Math.abs(rows[0].rate - 0.05)).toBeLessThan(1e-3);
  });

  test('gives γ alone from one side', async () => {
    const put = TRUTH[19];
    for (const side of ['buyer', 'writer']) {
      const options = { exercise: 'american', rate: 0.05, dividend: 0.02958, sigma: put.true_sigma, side };
      expect((await solve(table([put]), options)).rows).toMatchObject([
        { status: 'ok', gamma: expect.closeTo(0.11, 1) },
      ]);
    }
  });

  test('looks American, with or without a rate, until a style is given', async () => {
    for (const rate of [0.05, undefined]) {
      const { summary } = await solve(table(TRUTH), { rate });
      expect(summary.warnings).toContainEqual(expect.stringMatching(/look American.*--exercise american/));
    }
    expect((await solve(table(TRUTH), { exercise: 'european' })).said).not.toMatch(/look American/);
  });
});

test('European quotes do not look American, even at a wrong rate and rounded to ticks', async () => {
  const quotes = [0.1, 0.5, 2].flatMap((maturity) =>
    [60, 70, 80, 90, 100, 110, 120, 130, 150].flatMap((strike) =>
      ['call', 'put'].map((type) => {
        const value = blackPrice(
          [{ kind: type, weight: 1, strike }],
          100 * Math.exp(0.04 * maturity),
          0.3 * maturity ** 0.5,
        );
        const bid = Math.floor(20 * value * Math.exp(-0.05 * maturity)) / 20;
        return { type, strike, maturity, spot: 100, bid, ask: bid + 0.05 };
      }),
    ),
  );
  for (const rate of [undefined, 0.05, 0.02, 0.08]) {
    expect((await read(table(quotes), { rate }, 'chain.csv', settleForwards)).said).not.toMatch(/look American/);
  }
});

test('cash dividends, by their dates, and a spot that the file lacks', async () => {
  const truth = await chainOf({ rate: 0.04, exdiv: '2@0.2+2@0.6' }, [0.4, 1], [90, 100, 110]);
  const dated = truth.map((row) => ({ ...row, date: '2026-01-01' }));
  const exdiv = '2@2025-10-01+2@2026-03-15+2@2026-08-08';
  const { rows, said } = await solve(table(dated, ['type', 'strike', 'maturity', 'date', 'bid', 'ask']), {
    exercise: 'american',
    rate: 0.04,
    exdiv,
  });
  expectTruth(rows, truth);
  expect(rows[0]).toMatchObject({ spot: expect.closeTo(100, 1), exdiv: '2@0.2+2@0.6' });
  expect(said).toMatch(/spot: .* from the forwards/);
});

test('neither strikes near their exercise value nor wide spreads move the forward', async () => {
  for (const market of [
    { rate: 0.08, sigma: 0.15 },
    { rate: 0.02, dividend: 0.07, gamma: 1 },
  ]) {
    const truth = await chainOf(market, [0.5], [82, 94, 100, 106, 112, 118]);
    const { rows } = await solve(table(truth), { exercise: 'american', rate: market.rate, verify: 0 });
    expect(Math.abs(rows[0].forward / truth[0].true_forward - 1)).toBeLessThan(1e-4);
  }
});

test('quotes in the exercise region say so, are not fitted, and give a file of puts away', async () => {
  const puts = (await chainOf({ rate: 0.08 }, [1], [100, 120, 160, 200])).filter(({ type }) => type === 'put');
  const stale = { ...puts[3], strike: 210, bid: 100, ask: 101 };
  const options = { exercise: 'american', rate: 0.08 };
  const { rows } = await solve(table([...puts, stale]), options);
  expectTruth(rows.slice(0, 2), puts.slice(0, 2));
  expect(rows.slice(2).map(({ status }) => status)).toEqual(['exercise-region', 'exercise-region', 'below-intrinsic']);
  const { fits } = await solve(table(puts), { ...options, fit: ['sigma', 'gamma'], samples: 4 });
  expect(fits).toMatchObject([
    { quotes: 2, parameters: [{ value: expect.closeTo(0.3, 3) }, { value: expect.closeTo(0.2, 2) }] },
  ]);
  expect((await solve(table(puts), { rate: 0.08 })).said).toMatch(/look American: deep puts/);
});

test("the manual's sample gives what the manual says", async () => {
  const { rows } = await solve(readFileSync(`${ROOT}/sweeps/american-quotes.csv`), { exercise: 'american' });
  for (const row of rows) {
    const [sigma, gamma, rate, dividend] = [0.3, 0.2, 0.05, 0.02].map((value) => expect.closeTo(value, 2));
    expect(row).toMatchObject({ status: 'ok', sigma, gamma, rate, dividend });
  }
});

test.each([
  [{ exdiv: '1@soon' }, /exdiv must be none, or cash dividends/],
  [{ exdiv: '150@0.1' }, /line 2: exdiv 150@0.1 leaves no positive forward/],
  [{ exdiv: '1@2026-05-01' }, /no quote date: give --date/],
  [{ exercise: 'bermudan' }, /exercise must be european or american/],
])('%j is refused', async (options, message) => {
  await expect(solve(table(TRUTH), { exercise: 'american', ...options })).rejects.toThrow(message);
});

test("the approximation gives Barone-Adesi and Whaley's prices, and inverts them", () => {
  // QuantLib's BaroneAdesiWhaleyApproximationEngine, with K = 100, r = 0.08, T = 1 and σ = 0.3.
  for (const [payoff, spot, dividend, expected] of [
    ['put', 90, 0, 13.64772],
    ['put', 115, 0.03, 5.17655],
    ['call', 120, 0.12, 22.40804],
  ]) {
    const outlook = { spot, forward: spot * Math.exp(0.08 - dividend), discount: Math.exp(-0.08) };
    expect(europeanPrice(payoff, 100, outlook, 0.3) + roughPremium(payoff, 100, outlook, 0.3)).toBeCloseTo(expected, 3);
    expect(roughDeviation(payoff, 100, outlook, expected)).toBeCloseTo(0.3, 4);
  }
});

test('spot, yield and forward give one another, and the certain value is the best of all times', () => {
  const carry = { spot: 100, rate: 0.05, dividend: 0.01, maturity: 2, exdiv: '3@0.5+3@1.5+3@2.5' };
  expect(yieldFor(forwardOf(carry), carry)).toBeCloseTo(0.01, 10);
  expect(spotFor(forwardOf(carry), carry)).toBeCloseTo(100, 10);
  const flat = { ...carry, dividend: 0 };
  expect(certainValue('call', 80, flat)).toBeCloseTo(100 - 3 * Math.exp(-0.025) - 80 * Math.exp(-0.075), 10);
  expect(certainValue('put', 110, flat)).toBeCloseTo(110 * Math.exp(-0.025) - 100 + 3 * Math.exp(-0.025), 10);
});
