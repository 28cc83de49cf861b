import { readFileSync, rmSync, truncateSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { calibrate, price, report, writeCalibration, writeSurfaces, writeSweep } from '../../dist/index.js';
import { digest } from '../../dist/report/digest.js';
import { openSource } from '../../dist/report/source.js';
import { chartsOf } from '../../dist/report/views/index.js';
import { Picker } from '../../dist/report/views/picker.js';
import { withSpread } from '../../dist/report/views/spread.js';
import { workspace } from '../support/cli.js';

const CPU = { backend: 'cpu', threads: 1, verify: 0 };

const read = async (path) => withSpread(await digest(await openSource(path, {})));
const chartsIn = async (path) => chartsOf(await read(path), new Picker(new Map()));
const titlesIn = async (path) => (await chartsIn(path)).map(({ title }) => title);

async function swept(spec) {
  const out = workspace().path('result.csv');
  await writeSweep({ ...spec, ...CPU, out });
  return out;
}

describe('a sweep', () => {
  test('leads with the liquidity effect, and finds the spread between its two sides', async () => {
    const out = await swept({ gamma: '0.1,1,10', side: 'buyer,writer' });
    expect((await titlesIn(out)).slice(0, 3).map((title) => title.split(',')[0])).toEqual([
      'p − Black-Scholes',
      'p − q',
      'spread',
    ]);
    const [{ spread }] = await price([{ gamma: 10 }], { ...CPU, with: ['spread'] });
    expect((await read(out)).rows.at(-1).spread).toBeCloseTo(spread, 4);
  });

  test('without the column black_scholes has the same effect as with it', async () => {
    const spec = {
      payoff: 'put,digital-call,call@1.5-call@2.5',
      quantity: 3,
      rate: 0.05,
      dividend: 0.02,
      spot: '1.8,2.3',
    };
    const [bare, full] = await Promise.all(
      [spec, { ...spec, with: ['black_scholes'] }].map((each) => swept(each).then(read)),
    );
    expect(bare.rows.map((row) => row['p-black_scholes'])).toEqual(
      full.rows.map((row) => expect.closeTo(row.p - row.black_scholes, 7)),
    );
  });

  test('with American sets leads with p − q, and says how to get the effect', async () => {
    const out = await swept({ payoff: 'put', rate: 0.05, exercise: 'european,american', gamma: '1,10' });
    expect((await titlesIn(out))[0]).toMatch(/^p − q/);
    expect((await read(out)).notes).toEqual([expect.stringContaining('--with black_scholes')]);
  });

  test('of three axes opens with an overview, the strongest axis first', async () => {
    const out = await swept({ mu: '0,0.01', nu01: '0.1,1,5', sigma: '0.29,0.31' });
    const [overview] = await chartsIn(out);
    expect(overview.hover.slice(0, 3)).toEqual(['nu01', 'sigma', 'mu']);
    const plot = out.replace('.csv', '.svg');
    await report(out, { plot, x: 'sigma', y: 'nu01' });
    expect(readFileSync(plot, 'utf8')).toContain('liquidity effect, over σ and ν01');
  });
});

describe('a calibration', () => {
  /** Two expiries with strikes of their own, quoted at σ = 0.2 and 0.3. */
  async function calibrated(options = {}) {
    const quotes = [
      ['2030-04-01', 90, 0.2, [95, 101, 106]],
      ['2030-12-27', 360, 0.3, [83, 98, 121]],
    ].flatMap(([expiry, days, sigma, strikes]) =>
      strikes.flatMap((strike) =>
        ['call', 'put'].map((payoff) => ({ expiry, maturity: days / 365, sigma, strike, payoff })),
      ),
    );
    const sets = quotes.map(({ expiry: _, ...set }) => ({ ...set, spot: 100, gamma: 0.1 }));
    const prices = await price(sets, { ...CPU, with: ['spread'] });
    const lines = quotes.map(({ expiry, payoff, strike }, i) =>
      ['2030-01-01', expiry, payoff, strike, 100, prices[i].p, prices[i].p + prices[i].spread].join(),
    );
    const { path } = workspace({ 'chain.csv': ['date,expiry,type,strike,spot,bid,ask', ...lines].join('\n') });
    await writeCalibration(await calibrate(path('chain.csv'), { rate: 0, ...CPU, ...options }), {
      out: path('grid.csv'),
    });
    return chartsIn(path('grid.csv'));
  }

  test('has smiles by date, term structures and forwards, and no residuals', async () => {
    const charts = await calibrated();
    const titles = charts.map(({ title }) => title);
    expect(titles.slice(0, 4)).toEqual([
      'σ, volatility, against moneyness',
      'γ, risk aversion, against moneyness',
      'Term structure of σ, volatility',
      'Term structure of γ, risk aversion',
    ]);
    expect(titles).toContain('Forwards');
    expect(titles).not.toContain('Residuals');
    expect([...charts[0].legend.keys, ...charts[0].keys].map(({ label }) => label)).toEqual([
      '2030-04-01',
      '2030-12-27',
      'calls',
      'puts',
    ]);
    expect(charts[2].points.map(({ y }) => y)).toEqual([0.2, 0.2, 0.3, 0.3].map((sigma) => expect.closeTo(sigma, 3)));
  });

  test('keeps the residuals of a fit', async () => {
    const charts = await calibrated({ fit: ['sigma'], gamma: 0.1, samples: 8 });
    expect(charts.map(({ title }) => title)).toContain('Residuals');
  });
});

test('an American surface has both exercise boundaries on its map, and a chart of them', async () => {
  const { path, text } = workspace();
  const spec = { payoff: 'put', exercise: 'american', rate: 0.05, spot: 'lin:1:3:5', time: 'lin:0:1:3' };
  await writeSurfaces({ ...spec, ...CPU, tol: 1e-4, out: path('s.npy') });
  await report(path('s.npy'), { plot: path('s.svg') });
  for (const name of ['boundary', 'boundary_q'])
    expect(text('s.svg')).toMatch(new RegExp(`class="${name}"[^]*?<path[^>]* d="M[\\d.,]+L`));
  const [, { title, points }] = await chartsIn(path('s.npy'));
  expect(title).toBe('Exercise at a spot below the boundary');
  const [liquid, frozen] = points.filter(({ x }) => x === 0).map(({ y }) => y);
  expect(1 < liquid && liquid < frozen && frozen < 2).toBe(true);
});

describe('the arrays of a surface', () => {
  const SPEC = { gamma: '1,10', spot: 'lin:1:3:5', time: 'lin:0:1:3', with: ['delta'], ...CPU };

  test('are read as its table is', async () => {
    const { path } = workspace();
    for (const name of ['s.npy', 's.parquet']) await writeSurfaces({ ...SPEC, out: path(name) });
    const [arrays, table] = await Promise.all([read(path('s.npy')), read(path('s.parquet'))]);
    expect(arrays).toMatchObject({ kind: 'surface', total: 30, axes: table.axes, run: { backend: 'cpu' } });
    const near = (row) =>
      Object.fromEntries(
        Object.entries(row).map(([name, cell]) => [
          name,
          typeof cell === 'number' ? expect.closeTo(cell, name === 'error' ? 5 : 9) : cell,
        ]),
      );
    expect(arrays.rows).toEqual(table.rows.map(near));
  });

  test('are refused, by name, when one is cut short or missing', async () => {
    const { path } = workspace();
    await writeSurfaces({ ...SPEC, out: path('s.npy') });
    truncateSync(path('s.q.npy'), 200);
    await expect(read(path('s.npy'))).rejects.toThrow(/s\.q\.npy is damaged/);
    rmSync(path('s.q.npy'));
    await expect(read(path('s.npy'))).rejects.toThrow(/cannot read .*s\.q\.npy/);
  });
});
