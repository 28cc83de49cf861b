import { expect, test } from 'vitest';
import { parseAxis } from '../../src/sets/axis.js';
import { bootstrap } from '../../src/studies/sensitivity/bootstrap.js';
import { designSets, factorsOf } from '../../src/studies/sensitivity/factors.js';
import { morrisMethod } from '../../src/studies/sensitivity/morris.js';
import { saltelliMethod } from '../../src/studies/sensitivity/saltelli.js';

async function analyse(method, samples, f) {
  const all = Array.from({ length: samples }, (_, i) => i);
  const { indices, uncertainty } = await method.analyse(
    Float64Array.from(all.flatMap((i) => method.points(i).map(f))),
    all,
  );
  return { uncertainty, column: (name) => indices.flatMap(({ values }) => values[name] ?? []) };
}

function ishigami(point) {
  const [x, y, z] = point.map((u) => Math.PI * (2 * u - 1));
  return Math.sin(x) + 7 * Math.sin(y) ** 2 + 0.1 * z ** 4 * Math.sin(x);
}

// The Ishigami function's partial variances in closed form.
const v1 = (1 + (0.1 * Math.PI ** 4) / 5) ** 2 / 2;
const v2 = 49 / 8;
const v13 = (8 * 0.01 * Math.PI ** 8) / 225;
const shares = (parts) => parts.map((part) => part / (v1 + v2 + v13));
const EXACT = { S1: shares([v1, v2, 0]), ST: shares([v1 + v13, v2, v13]), S2: shares([0, v13, 0]) };
const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

test.each([0, 1e6])('Sobol indices of the Ishigami function plus %d', async (offset) => {
  const { column, uncertainty } = await analyse(saltelliMethod(3, 16384, 0, true), 16384, (u) => offset + ishigami(u));
  for (const [name, exact] of Object.entries(EXACT)) expect(column(name)).toEqual(near(exact, 2));
  expect(uncertainty).toBeLessThan(1);
});

test('the intervals of small samples cover the exact indices, and call the sample too small', async () => {
  const covered: boolean[] = [];
  for (let seed = 0; seed < 20; seed++) {
    const { column, uncertainty } = await analyse(saltelliMethod(3, 128, seed, true), 128, ishigami);
    expect(uncertainty).toBeGreaterThan(1);
    for (const [name, exact] of Object.entries(EXACT)) {
      covered.push(...exact.map((value, j) => Math.abs(column(name)[j] - value) <= column(`${name}_conf`)[j]));
    }
  }
  expect(covered.filter(Boolean).length / covered.length).toBeGreaterThan(0.9);
});

test('the interval of a mean is 1.96 standard errors wide', async () => {
  const signs = Float64Array.from({ length: 400 }, (_, i) => (-1) ** i);
  expect(await bootstrap([signs], (means) => means, 0)).toEqual([{ value: 0, conf: expect.closeTo(1.96 / 20, 1.5) }]);
});

test.each([2, 3, 4, 7, 8])('Morris on %d levels gives the slopes of a linear function', async (levels) => {
  const { column } = await analyse(morrisMethod([levels, levels, 4], 20, 0), 20, ([x, y]) => 2 * x - 5 * y);
  expect(column('mu')).toEqual(near([2, -5, 0], 10));
  expect(column('mu_star')).toEqual(near([2, 5, 0], 10));
  expect(column('sigma')).toEqual(near([0, 0, 0], 10));
});

test('Morris on the Ishigami function', async () => {
  const { column } = await analyse(morrisMethod([4, 4, 4], 4000, 0), 4000, ishigami);
  // On four levels, y's effect is ±7·(3/4)/(2/3), and z's is 0 or ±0.1·π⁴·(80/81)·(√3/2)/(2/3), equally often.
  expect(column('mu_star')[1]).toBeCloseTo(7.875, 9);
  expect(column('sigma')[1]).toBeCloseTo(7.875, 2);
  expect(column('mu_star')[2]).toBeCloseTo((0.1 * Math.PI ** 4 * (80 / 81) * Math.sqrt(3) * 3) / 8, 0);
});

test.each(['morris', 'sobol'])('%s visits the values of a list of any length equally often', (name) => {
  for (let length = 2; length <= 24; length++) {
    const values = Array.from({ length }, (_, i) => 1 + ((29 * i) % length));
    const axes = new Map([['gamma', parseAxis('gamma', values)]]);
    const method = name === 'morris' ? morrisMethod([length], 512, 0) : saltelliMethod(1, 512, 0, false);
    const sets = designSets(axes, factorsOf(axes), method, 512);
    const visits = new Array(length).fill(0);
    for (let index = 0; index < sets.count; index++) visits[sets.at(index).gamma - 1]++;
    for (const count of visits) expect(Math.abs((count * length) / sets.count - 1)).toBeLessThan(0.1);
  }
});
