// The columns that are differences of prices are held to a share of themselves, however small they are.
import { expect, test } from 'vitest';
import { price } from '../../src/studies/price.js';
import { BACKENDS, engineFor } from '../support/engine.js';

const SETS = [0.1, 0.6].flatMap((sigma) =>
  [1e-7, 0.001, 0.1].flatMap((gamma) =>
    [0.1, 2].flatMap((nu01) => [5, 50].map((nu10) => ({ sigma, gamma, nu01, nu10, spot: nu10 === 5 ? 2.3 : 2 }))),
  ),
);

/** The spread is odd in γ, so at these strengths it is proportional to γ. This measures it where it is large. */
const sides = SETS.flatMap((set) => ['buyer', 'writer'].map((side) => ({ ...set, gamma: 0.1, side })));
const tight = await price(sides, { backend: 'cpu', tol: 1e-9, verify: 0 });
const slopes = SETS.map((_, i) => (tight[2 * i + 1].p - tight[2 * i].p) / 0.1);

test.each(BACKENDS)('spread and dp_dgamma are within a hundredth of themselves on %s', async (backend) => {
  const rows = await (await engineFor({ backend })).rows(SETS, { with: ['spread', 'dp_dgamma'] });
  for (const [i, { status, spread, dp_dgamma }] of rows.entries()) {
    const found = [spread / SETS[i].gamma, ...(SETS[i].gamma < 0.01 ? [-2 * dp_dgamma] : [])];
    const shares = found.map((value) => Math.abs(value / slopes[i] - 1));
    expect([status, Math.max(...shares) < 0.01], JSON.stringify([SETS[i], shares])).toEqual(['ok', true]);
  }
});

test('with no aversion or no shocks the spread is exactly 0', async () => {
  const rows = await (await engineFor({ backend: 'cpu' })).rows([{ gamma: 0 }, { nu01: 0 }], { with: ['spread'] });
  expect(rows).toMatchObject([0, 1].map(() => ({ status: 'ok', spread: 0 })));
});
