import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openEngine } from '../../src/backends/host.js';
import { completeSet } from '../../src/model/parameters.js';
import { parseCsv, ROOT, workspace } from '../support/cli.js';

const QUOTES = readFileSync(`${ROOT}/test/fixtures/quotes.csv`, 'utf8');
const TRUTH = parseCsv(QUOTES);

/** The reference's buyer's and writer's prices of each set. */
async function bidsAndAsks(sets) {
  const engine = await openEngine({ backend: 'reference', tol: 1e-8 });
  const { p } = await engine.price(
    sets.flatMap((set) => ['buyer', 'writer'].map((side) => completeSet({ ...set, side }))),
  );
  await engine.close();
  return sets.map((_, i) => [p[2 * i], p[2 * i + 1]]);
}

async function chainOf(model, maturities, strikes) {
  const sets = maturities.flatMap((maturity) =>
    strikes.map((strike) => ({
      ...model(maturity),
      payoff: strike < 100 ? 'put' : 'call',
      strike,
      maturity,
      spot: 100,
    })),
  );
  const prices = await bidsAndAsks(sets);
  const rows = sets.map(({ payoff, strike, maturity }, i) => [payoff, strike, maturity, 100, ...prices[i]].join());
  return ['type,strike,maturity,spot,bid,ask', ...rows].join('\n');
}

describe('each quote', () => {
  test.each(['reference', 'cpu'])("gives back an independent solver's σ and γ on %s", (backend) => {
    const { run, csv, json } = workspace({ 'quotes.csv': QUOTES });
    const { code, stderr } = run(`calibrate quotes.csv --backend ${backend} --out grid.csv --summary run.json`);
    expect(code, stderr).toBe(0);
    expect(stderr).toMatch(/rows: 15 ok/);
    const rows = csv('grid.csv');
    TRUTH.forEach(({ true_sigma, true_gamma }, i) => {
      expect(Math.abs(rows[i].sigma - true_sigma)).toBeLessThan(1e-4);
      expect(Math.abs(rows[i].gamma / true_gamma - 1)).toBeLessThan(0.02);
    });
    expect(json('run.json')).toMatchObject({ backend, statuses: { ok: 15 }, mismatches: [] });
    expect(json('run.json').verified).toBeGreaterThan(0);
    expect(json('grid.csv.meta.json')).toMatchObject({ kind: 'calibration', spec: { file: 'quotes.csv', nu10: 12 } });
  });

  test('is matched with a rate, a dividend, a quantity and strong aversion, in and out of the money', async () => {
    const text = `type,strike,maturity,spot,bid,ask
put,4800,0.005,5000,0.35,0.45
call,4500,0.1,5000,520,534
put,5000,0.5,5000,251.2,252.4
call,7000,4,5000,300,420`;
    const { run } = workspace({ 'quotes.csv': text });
    const model = { rate: 0.04, dividend: 0.015, quantity: 10, nu01: 2, nu10: 20, mu: 0.03 };
    const flags = Object.entries(model).map(([name, value]) => `--${name} ${value}`);
    const rows = parseCsv(run(`calibrate quotes.csv ${flags.join(' ')}`).stdout);
    expect(rows.map(({ status }) => status)).toEqual(Array(4).fill('ok'));
    const prices = await bidsAndAsks(
      rows.map(({ payoff, strike, maturity, sigma, gamma }) => ({
        ...model,
        payoff,
        strike,
        maturity,
        sigma,
        gamma,
        spot: 5000,
      })),
    );
    rows.forEach(({ bid, ask }, i) => {
      expect(Math.max(Math.abs(prices[i][0] - bid), Math.abs(prices[i][1] - ask))).toBeLessThan(0.03 * (ask - bid));
    });
  });

  test('gets a row, with the reason where it is skipped, and skips do not fail the run', () => {
    const quotes = {
      ok: 'call,100,0.5,100,7.5,7.8',
      expired: 'call,101,0,100,1,2',
      'no-quote': 'call,102,0.5,100,-,0',
      'one-sided': 'call,103,0.5,100,0,0.05',
      negative: 'call,104,0.5,100,-3,2',
      crossed: 'call,105,0.5,100,5,4',
      locked: 'call,106,0.5,100,4,4',
      'no-forward': 'call,107,0.7,,4,5',
      'below-intrinsic': 'call,80,0.5,100,19.5,22',
      unreachable: 'call,90,0.5,100,12,101',
    };
    const { run } = workspace({
      'quotes.csv': ['type,strike,maturity,spot,bid,ask', ...Object.values(quotes)].join('\n'),
    });
    const { code, stdout, stderr } = run('calibrate quotes.csv');
    expect(code).toBe(0);
    const rows = parseCsv(stdout);
    expect(rows.map(({ status, line }) => [status, line])).toEqual(
      Object.keys(quotes).map((status, i) => [status, i + 2]),
    );
    expect(rows.slice(1).map(({ sigma, gamma }) => [sigma, gamma])).toEqual(Array(9).fill([null, null]));
    expect(stderr).toContain(
      Object.keys(quotes)
        .map((status) => `1 ${status}`)
        .join(', '),
    );
  });

  test('is unreachable where no supported aversion makes the spread wide enough', () => {
    const { run } = workspace({ 'quotes.csv': 'type,strike,maturity,spot,bid,ask\ncall,100,1,100,0.001,12' });
    expect(parseCsv(run('calibrate quotes.csv').stdout)[0].status).toBe('unreachable');
  });

  test.each([
    ['buyer', 'bid'],
    ['writer', 'ask'],
  ])("gives γ alone from the %s's price", (side, column) => {
    const { type, strike, maturity, true_sigma, true_gamma, ...prices } = TRUTH[7];
    const wrongSide = side === 'buyer' ? prices.ask : prices.bid;
    const rows = [prices[column], wrongSide].map((price) => [type, strike, maturity, 100, price].join());
    const { run } = workspace({ 'prices.csv': ['type,strike,maturity,spot,price', ...rows].join('\n') });
    const [solved, other] = parseCsv(run(`calibrate prices.csv --sigma ${true_sigma} --side ${side}`).stdout);
    expect(solved).toMatchObject({ status: 'ok', sigma: true_sigma, [column]: prices[column] });
    expect(solved.gamma / true_gamma).toBeCloseTo(1, 1.5);
    expect(other.status).toBe('unreachable');
  });
});

describe('--fit', () => {
  const model = { sigma: 0.25, gamma: 0.3, nu01: 2, nu10: 8 };
  const ALL = '--fit sigma,gamma,nu01,nu10';

  test('recovers all four parameters from several expiries', async () => {
    const { run, csv, json } = workspace({ 'quotes.csv': await chainOf(() => model, [0.1, 0.4, 1.5], [90, 100, 110]) });
    const { code, stderr } = run(
      `calibrate quotes.csv ${ALL} --out fit.csv --loss loss.csv --samples 64 --summary run.json`,
    );
    expect(code, stderr).toBe(0);
    expect(stderr).not.toMatch(/warning/);
    const [fit] = json('run.json').fits;
    for (const { name, value } of fit.parameters) expect(value / model[name]).toBeCloseTo(1, 2);
    expect(csv('fit.csv').map(({ status }) => status)).toEqual(Array(9).fill('ok'));
    expect(csv('loss.csv')).toHaveLength(64);
    expect(Object.keys(csv('loss.csv')[0])).toEqual([...Object.keys(model), 'loss']);
    expect(json('fit.csv.meta.json')).toMatchObject({ kind: 'fit', details: { fits: [fit] } });
  });

  test('warns where the quotes cannot identify the parameters', async () => {
    const { run } = workspace({ 'quotes.csv': await chainOf(() => model, [1], [98, 100, 102]) });
    expect(run(`calibrate quotes.csv ${ALL} --samples 32`).stderr).toMatch(/warning: .*nu01.* cannot be told apart/);
  });

  test('fits each expiry on request, and says when a parameter sits on a bound or the fit is poor', async () => {
    const text = await chainOf((maturity) => ({ sigma: 0.2 + maturity / 10, gamma: 0.2 }), [0.5, 1], [95, 105]);
    const { run } = workspace({ 'quotes.csv': text });
    const rows = parseCsv(run('calibrate quotes.csv --fit sigma,gamma --per-expiry --samples 16').stdout);
    expect(rows.map(({ sigma, gamma }) => [sigma, gamma])).toEqual(
      [0.25, 0.25, 0.3, 0.3].map((sigma) => [expect.closeTo(sigma, 4), expect.closeTo(0.2, 2)]),
    );
    const { code, stdout, stderr } = run(
      'calibrate quotes.csv --fit sigma --gamma 0.2 --bounds sigma=0.1:0.2 --samples 8',
    );
    expect(code).toBe(0);
    expect(stderr).toMatch(/sigma sits on its upper bound, 0.2.*the fit is poor/s);
    expect(parseCsv(stdout).map(({ status }) => status)).toEqual(Array(4).fill('misfit'));
  });
});

test.each([
  ['missing.csv', /cannot read missing.csv/],
  ['quotes.csv --rate 4', /--rate must be a share/],
  ['quotes.csv --nu01 0', /nu01 must be above 0/],
  ['quotes.csv --gamma 1', /only with --fit/],
  ['quotes.csv --sigma 0.2', /needs --side/],
  ['quotes.csv --fit sigam', /did you mean sigma/],
  ['quotes.csv --fit sigma --sigma 0.2', /both fitted and fixed/],
  ['quotes.csv --fit sigma --bounds sigma=2:1', /must be above 0 and rise/],
  ['quotes.csv --loss loss.csv', /--loss needs --fit/],
  ['quotes.csv --fit sigma --loss quotes.csv --force', /it is an input/],
  ['prices.csv', /one price a row.*--sigma and --side/],
  ['prices.csv --sigma 0.2 --side buyer --spot 100', /--underlying/],
])('calibrate %s exits 2 and writes nothing', (line, message) => {
  const prices = 'ticker,type,strike,maturity,last\nAA,call,100,1,9\nBB,call,100,1,8';
  const { run, list } = workspace({ 'quotes.csv': QUOTES, 'prices.csv': prices });
  const { code, stderr } = run(`calibrate ${line} --out grid.csv`);
  expect([code, list()]).toEqual([2, ['prices.csv', 'quotes.csv']]);
  expect(stderr).toMatch(message);
});
