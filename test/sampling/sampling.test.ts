import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { normalCdf } from '../../src/model/black-scholes.js';
import { normalQuantile, quantile } from '../../src/sampling/distributions.js';
import { SAMPLING_METHODS, unitSampler } from '../../src/sampling/sampler.js';

const range = (count) => Array.from({ length: count }, (_, i) => i);
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const cellsHit = (count, cell) => new Set(range(count).map(cell)).size;

describe.each(SAMPLING_METHODS)('%s', (method) => {
  test('depends on the seed and on nothing else', () => {
    const point = (seed) => range(3).map((d) => unitSampler(method, 3, 100, seed)(42, d));
    expect(point(1)).toEqual(point(1));
    expect(new Set([0, 1, 2 ** 32].flatMap(point)).size).toBe(9);
  });

  test('has uniform, uncorrelated coordinates', () => {
    const at = unitSampler(method, 22, 4096, 7);
    const columns = range(22).map((d) => range(4096).map((i) => at(i, d) - 0.5));
    for (const [j, x] of columns.entries()) {
      expect(Math.abs(mean(x))).toBeLessThan(0.02);
      for (const [k, y] of columns.slice(0, j + 1).entries()) {
        expect(Math.abs(12 * mean(x.map((value, i) => value * y[i])) - Number(j === k))).toBeLessThan(0.07);
      }
    }
  });
});

test('Sobol points fill every stratum of every dimension, and every box of the first two', () => {
  const at = unitSampler('sobol', 32, 1024, 3);
  for (const d of range(32)) expect(cellsHit(1024, (i) => Math.floor(1024 * at(i, d)))).toBe(1024);
  for (const k of range(11)) {
    const box = (i) => `${Math.floor(2 ** k * at(i, 0))} ${Math.floor(2 ** (10 - k) * at(i, 1))}`;
    expect(cellsHit(1024, box)).toBe(1024);
  }
});

test('Sobol points integrate a smooth function far better than random ones, whose error would be 5e-3', () => {
  const at = unitSampler('sobol', 22, 4096, 0);
  const product = (i) => range(22).reduce((value, d) => value * (1 + (at(i, d) - 0.5) / 4), 1);
  expect(Math.abs(mean(range(4096).map(product)) - 1)).toBeLessThan(5e-4);
});

test('a Latin hypercube of any size has one point in each stratum', () => {
  const property = fc.property(fc.integer({ min: 1, max: 500 }), fc.nat(), (count, seed) => {
    const at = unitSampler('lhs', 2, count, seed);
    expect(
      range(count)
        .map((i) => Math.floor(count * at(i, 1)))
        .sort((a, b) => a - b),
    ).toEqual(range(count));
  });
  fc.assert(property, { seed: 1 });
});

test.each(['lhs', 'random'])('%s does not repeat past 2^32 points', (method) => {
  const at = unitSampler(method, 1, 1e12, 0);
  const values = range(200).map((k) => at(5 + k * 2 ** 32, 0));
  expect(new Set(values).size).toBe(200);
  expect(values.every((u) => u > 0 && u < 1)).toBe(true);
});

test('bad seeds and oversized Sobol samples are refused', () => {
  expect(() => unitSampler('random', 1, 1, 0.5)).toThrow(/seed must be a whole number/);
  expect(() => unitSampler('sobol', 1, 2 ** 32 + 1, 0)).toThrow(/at most 4294967296 points/);
});

test('quantiles', () => {
  expect(quantile({ kind: 'uniform', low: 1, high: 3 }, 0.25)).toBe(1.5);
  expect(quantile({ kind: 'log-uniform', low: 0.01, high: 100 }, 0.75)).toBeCloseTo(10, 12);
  expect(quantile({ kind: 'normal', mean: 1, sd: 2 }, 0.975)).toBeCloseTo(1 + 2 * 1.959963984540054, 11);
  expect(quantile({ kind: 'normal', mean: 0, sd: 1, low: 0 }, 0.95)).toBeCloseTo(1.959963984540054, 11);
  expect(normalCdf(-quantile({ kind: 'normal', mean: 0, sd: 1, low: 10 }, 0.5)) / normalCdf(-10)).toBeCloseTo(0.5, 10);
  for (const u of [1e-100, 1e-10, 0.001, 0.3, 0.5, 0.6]) expect(normalCdf(normalQuantile(u)) / u).toBeCloseTo(1, 11);
});
