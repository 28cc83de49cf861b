// Early exercise and cash dividends. american.csv and exdiv.csv come from an independent solver, and are good to 3e-7 of
// scale.
import { afterAll, describe, expect, test } from 'vitest';
import { judge, solve } from '../../bench/accuracy.js';
import { americanSets } from '../../bench/random-sets.js';
import { openEngine } from '../../src/backends/host.js';
import { completeSet } from '../../src/model/parameters.js';
import { sourceOf } from '../../src/model/set-columns.js';
import { BACKENDS, distance, engineFor, fixture, withRows } from '../support/engine.js';

const american = (set) => ({ exercise: 'american', ...set });
const PUT = american({ payoff: 'put', strike: 100, rate: 0.06, sigma: 0.3, gamma: 0.05 });
const HULL = { strike: 40, rate: 0.09, maturity: 0.5, exdiv: '0.5@0.1666667+0.5@0.4166667' };

/** With no shocks, but for the first two. The numbered ones are from reports of faults in lballabio/QuantLib. */
const OUTSIDE = [
  ["the paper's example", { payoff: 'put', rate: 0.05, nu01: 1 }, 0.1887014],
  ['its writer', { payoff: 'put', rate: 0.05, nu01: 1, side: 'writer' }, 0.1889276],
  ["Hull's call, European", { ...HULL, exercise: 'european' }, 3.67123],
  ["Hull's call", HULL, 3.71734],
  ['2728', { strike: 80, spot: 100, rate: -0.05, maturity: 3.04444, sigma: 0.03 }, 20],
  ['1291', { payoff: 'put', strike: 40, spot: 36, rate: -0.012, sigma: 0.2 }, 5.7950757],
  ['2749', { payoff: 'put', strike: 100, rate: 0.05, dividend: 0.02, maturity: 0.4931507, sigma: 0.001 }, 0.000613],
  ['2529', { payoff: 'put', strike: 100, rate: -0.005, dividend: -0.01, maturity: 10, sigma: 0.08 }, 8.5978],
];

describe.each(BACKENDS)('%s', async (backend) => {
  const engine = withRows(await openEngine({ backend }));
  afterAll(() => engine.close());

  test.each(['american.csv', 'exdiv.csv'])(
    'every price of %s is ok, within the tolerance, and not refined',
    async (name) => {
      const known = fixture(name);
      const rows = await engine.rows(known.map(({ group, expected_p, expected_q, scale, ...set }) => set));
      const isRight = ({ expected_p: p, expected_q: q, scale }, i) =>
        rows[i].status === 'ok' && distance(rows[i], { p, q }) <= 1e-5 * scale;
      expect(known.filter((row, i) => !isRight(row, i))).toEqual([]);
      expect(engine.report().refined).toBe(0);
    },
  );

  test.each(OUTSIDE)('%s', async (_name, set, p) => {
    const [row] = await engine.rows([american({ nu01: 0, ...set })]);
    expect([row.status, Math.abs(row.p - p) < 1e-5 * (set.strike ?? 2)]).toEqual(['ok', true]);
  });

  test('the boundaries part the spots at which p and q are the payoff from those at which they are more', async () => {
    const sets = [PUT, { ...PUT, nu10: 2 }, { ...PUT, payoff: 'call', dividend: 0.03, side: 'writer' }];
    const rows = await engine.rows(sets, { with: ['boundary', 'boundary_q'] });
    const tight = await engineFor({ backend: 'cpu', tol: 1e-7 });
    for (const [i, set] of sets.entries()) {
      const sign = set.payoff === 'call' ? 1 : -1;
      for (const [name, price] of Object.entries({ boundary: 'p', boundary_q: 'q' })) {
        const spots = [0.5, -0.5].map((shift) => rows[i][name] + sign * shift);
        const excess = (await tight.rows(spots.map((spot) => ({ ...set, spot })))).map(
          (row, k) => row[price] - sign * (spots[k] - 100),
        );
        expect([rows[i].status, excess[0], excess[1] > 2e-5]).toEqual(['ok', 0, true]);
      }
    }
  });

  test("a set's prices do not depend on its neighbours", async () => {
    const [alone] = await engine.rows([PUT]);
    expect((await engine.rows([{ ...PUT, sigma: 0.31 }, {}, PUT, { ...PUT, maturity: 0 }]))[2]).toEqual(alone);
  });
});

test('no random set is wrong and ok', async () => {
  const sets = await americanSets(45, 5, await engineFor({ backend: 'cpu' }));
  const { rows: truth } = await solve(sets, { backend: 'cpu', tol: 1e-6 });
  for (const tol of [1e-3, 3e-5])
    expect(await judge(sets, truth, 'cpu', tol)).toMatchObject({ ok: 45, 'wrong and ok': 0 });
});

test('a contract that is never exercised early is solved as a European one', async () => {
  const engine = await engineFor({ backend: 'cpu' });
  const sets = [{ rate: 0.05 }, { rate: 0.05, dividend: -0.01 }, { payoff: 'put', rate: -0.01, exdiv: '0.1@0.5' }];
  const request = { with: ['premium', 'boundary', 'delta'] };
  const rows = await engine.rows(sets.map(american), request);
  expect(rows).toEqual(await engine.rows(sets, request));
  expect(rows[0]).toMatchObject({ premium: 0, boundary: Number.NaN });
});

test('premium, black_scholes and implied_vol are those of American contracts', async () => {
  const engine = await engineFor({ backend: 'cpu' });
  const sets = [PUT, { ...PUT, spot: 85, exdiv: '1@0.3' }, { ...PUT, nu10: 0 }];
  const rows = await engine.rows([...sets, { ...PUT, spot: 50 }], {
    with: ['premium', 'black_scholes', 'implied_vol'],
  });
  for (const [i, set] of sets.entries()) {
    const [european, plain, implied] = await engine.rows([
      { ...set, exercise: 'european' },
      { ...set, nu01: 0 },
      { ...set, nu01: 0, sigma: rows[i].implied_vol },
    ]);
    expect(rows[i]).toMatchObject({
      status: 'ok',
      premium: expect.closeTo(rows[i].p - european.p, 2.5),
      black_scholes: expect.closeTo(plain.p, 2.5),
      p: expect.closeTo(implied.p, 2.5),
    });
  }
  expect(rows[3]).toMatchObject({ p: 50, q: 50, implied_vol: Number.NaN });
});

test.each([PUT, { ...PUT, payoff: 'call', exdiv: '2@0.4+2@0.9' }, { ...PUT, exercise: 'european', exdiv: '2@0.4' }])(
  'the Greeks of %o agree with differences of tight prices',
  async (set) => {
    const engine = await engineFor({ backend: 'cpu' });
    const [row] = await engine.rows([{ ...set, spot: 95 }], {
      with: ['delta', 'convexity', 'theta', 'rho', 'vega', 'delta_q'],
    });
    const tight = await engineFor({ backend: 'cpu', tol: 2e-7 });
    const later = (years) => ({
      maturity: 1 - years,
      exdiv: set.exdiv?.replace(/@([\d.]+)/g, (_, time) => `@${time - years}`),
    });
    const around = (change, h) => tight.rows([-h, 0, h].map((step) => ({ ...set, spot: 95, ...change(step) })));
    const slope = async (change, h, price = 'p') => {
      const [low, , high] = await around(change, h);
      return (high[price] - low[price]) / (2 * h);
    };
    const [low, middle, high] = await around((step) => ({ spot: 95 + step }), 1.5);
    const expected = {
      delta: await slope((step) => ({ spot: 95 + step }), 0.5),
      delta_q: await slope((step) => ({ spot: 95 + step }), 0.5, 'q'),
      convexity: (low.p - 2 * middle.p + high.p) / 1.5 ** 2,
      theta: await slope(later, 0.01),
      rho: await slope((step) => ({ rate: 0.06 + step }), 0.002),
      vega: await slope((step) => ({ sigma: 0.3 + step }), 0.005),
    };
    expect(row.status).toBe('ok');
    for (const [name, value] of Object.entries(expected))
      expect(Math.abs(row[name] / value - 1), name).toBeLessThan(4e-3);
  },
);

test('the Greeks jump at the boundary, and are not smeared across it', async () => {
  const engine = await engineFor({ backend: 'cpu' });
  const set = { ...PUT, nu01: 0 };
  const [{ boundary }] = await engine.rows([set], { with: ['boundary'] });
  const spots = [0.997, 1.003].map((share) => share * boundary);
  const [inside, outside] = await engine.rows(
    spots.map((spot) => ({ ...set, spot })),
    { with: ['delta', 'convexity', 'theta'] },
  );
  expect(inside).toMatchObject({
    status: 'ok',
    delta: expect.closeTo(-1, 12),
    convexity: 0,
    theta: expect.closeTo(0, 10),
  });
  // On the boundary, the equation leaves ½σ²S²·convexity = rK.
  expect([outside.status, (outside.convexity * (0.3 * boundary) ** 2) / 12]).toEqual(['ok', expect.closeTo(1, 1.3)]);
});

test.each(['imex', 'linearised'])("the paper's %s takes early exercise too", async (scheme) => {
  const set = american({ payoff: 'put', rate: 0.05 });
  const [controlled] = await (await engineFor({ backend: 'reference', scheme, tol: 1e-4 })).rows([set]);
  const [fixed] = await (await engineFor({ backend: 'reference', scheme, cells: 250, steps: 500, smax: 5 })).rows([
    set,
  ]);
  for (const row of [controlled, fixed]) expect([row.status, Math.abs(row.p - 0.1887014) < 2e-4]).toEqual(['ok', true]);
});

test('a point of a surface is the set with that spot and what is left of its time and dividends', async () => {
  const engine = await engineFor({ backend: 'cpu' });
  const set = { ...PUT, exdiv: '1@0.25+1@0.75' };
  const request = { spots: [70, 100], times: [0, 0.5, 1], with: ['boundary'] };
  const [{ prices }] = await engine
    .surfaces(
      sourceOf(1, () => completeSet(set)),
      request,
    )
    .next()
    .then(({ value }) => [value]);
  const [row] = await engine.rows([{ ...PUT, maturity: 0.5, exdiv: '1@0.25' }], { with: ['boundary'] });
  expect([prices.p[3], prices.extras.boundary[2], prices.p[4], prices.p[5]]).toEqual([row.p, row.boundary, 30, 0]);
});

test('a spot on the kink of q, or a hair from the strike, is ok', async () => {
  const market = { sigma: 0.370862, gamma: 0.400443, nu01: 1.993377, nu10: 2.284695, maturity: 0.717287, rate: 0.04 };
  const rows = await (await engineFor({ backend: 'cpu' })).rows([
    { ...PUT, nu10: 0 },
    { ...PUT, ...market, spot: 97.184577 },
  ]);
  expect(rows).toMatchObject([{ status: 'ok', q: expect.closeTo(0, 6) }, { status: 'ok' }]);
});
