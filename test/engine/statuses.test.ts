// What happens at the edges: rows that f32 cannot finish, and rows that cannot be ok.
import { describe, expect, test } from 'vitest';
import { parseCsv, workspace } from '../support/cli.js';
import { BACKENDS, distance, engineFor } from '../support/engine.js';

test.each(['cpu', 'gpu'])("a tolerance below f32's floor is finished in f64 and counted (%s)", async (backend) => {
  const engine = await engineFor({ backend, tol: 1e-8 });
  const [row] = await engine.rows([{}]);
  expect([row.status, engine.report().refined]).toEqual(['ok', 1]);
  expect(distance(row, { p: 0.2294205, q: 0.21942 })).toBeLessThan(7e-8);
});

describe.each(BACKENDS)('%s', (backend) => {
  test('sets that differ only in spot share a solve', async () => {
    const work = async (count) => {
      const engine = await engineFor({ backend, threads: 1 });
      await engine.rows(Array.from({ length: count }, (_, i) => ({ spot: 2 + i / 1e4 })));
      return engine.report().nodeSteps;
    };
    expect(await work(100)).toBeLessThan(3 * (await work(1)));
  });

  test('far from the strike the price is the payoff, and the ends of the range are ok', async () => {
    const engine = await engineFor({ backend });
    const rows = await engine.rows([
      { spot: 1e-6 },
      { spot: 2000 },
      { spot: 1e-6, payoff: 'digital-put' },
      { sigma: 0.05, maturity: 1 / 365, nu01: 20, nu10: 250, strike: 0.01 },
      { sigma: 0.05, mu: 0.3, maturity: 30, nu10: 0, strike: 1e5, gamma: 0.1 },
      { nu01: 0, nu10: 0, mu: 0, gamma: 0 },
    ]);
    expect(rows.map(({ status }) => status)).toEqual(rows.map(() => 'ok'));
    expect(rows.slice(0, 3).map(({ p }) => p)).toEqual([0, 1998, 1].map((p) => expect.closeTo(p, 6)));
  });

  test("a portfolio's prices stay within its payoff's bounds, even inside the tolerance", async () => {
    const spots = Array.from({ length: 60 }, (_, i) => 10 * 1.08 ** i);
    const engine = await engineFor({ backend, tol: 1e-3 });
    for (const [payoff, high] of [
      ['call@100-call@100.0001', 1e-4],
      ['put@90-2*put@100+put@110+digital-put@100', 11],
    ]) {
      const prices = (await engine.rows(spots.map((spot) => ({ payoff, spot })))).flatMap(({ p, q }) => [p, q]);
      expect(prices.filter((price) => !(price > -1e-12 && price < high + 1e-12))).toEqual([]);
      expect(Math.max(...prices)).toBeGreaterThan(high / 20);
    }
  });

  test('absurd sets get a status and empty cells, never NaN or Infinity', () => {
    const sets = 'sigma,gamma,maturity,rate\n1e200,1,1,0\n0.3,1e300,1,0\n1e-4,1,1e12,0\n0.3,1,1,-900\n';
    const { code, stdout, stderr } = workspace({ 'sets.csv': sets }).run(`sweep --sets sets.csv --backend ${backend}`);
    expect(code).toBe(3);
    expect(parseCsv(stdout)).toMatchObject(new Array(4).fill({ p: null, q: null, status: 'unsupported' }));
    for (const cause of ['above 6', 'gamma × quantity × strike', 'rate × maturity']) expect(stderr).toContain(cause);
  });
});

describe.each(['reference', 'gpu'])('imex on %s', (backend) => {
  const imex = (flags) => workspace().run(`sweep --scheme imex --cells 50 --backend ${backend} ${flags}`);

  test('a step too large to be monotone gets the steps needed, which end the warning', () => {
    const { code, stderr } = imex('--steps 10');
    const [, steps] = /needs --steps (\d+)/.exec(stderr);
    expect([code, steps > 12, steps < 30]).toEqual([0, true, true]);
    expect(imex(`--steps ${steps}`).stderr).not.toContain('monotone');
  });

  test.each([25, 40, 250])('a run that blows up is not ok (ν10 = %d)', (nu10) => {
    const { code, stdout } = imex(`--steps 10 --nu10 ${nu10}`);
    expect([code, parseCsv(stdout)[0]]).toMatchObject([3, { p: null, status: 'unstable' }]);
  });
});

test("a spot beyond a mesh of the user's own is off-mesh, and that mesh's error is measured", async () => {
  const [inside, outside] = await (await engineFor({ smax: 5, cells: 20, steps: 10 })).rows([{}, { spot: 6 }]);
  expect([inside.status, outside.status, outside.p]).toEqual(['ok', 'off-mesh', Number.NaN]);
  expect(inside.error).toBeCloseTo(distance(inside, { p: 0.2294205, q: 0.21942 }), 4);
});
