import fc from 'fast-check';
import { expect, test } from 'vitest';
import { blackPrice, impliedDeviation, normalCdf } from '../../src/model/black-scholes.js';
import { mertonLogs, mertonOf, mertonRatio } from '../../src/model/merton.js';
import { parsePayoff, payoffScale, payoffValue } from '../../src/model/payoff.js';

test.each([
  [0, 0.5],
  [1, 0.8413447460685429],
  [-3, 0.0013498980316300957],
  [-8, 6.22096057427178e-16],
])('N(%d)', (x, value) => {
  expect(normalCdf(x) / value).toBeCloseTo(1, 12);
});

test('the implied deviation inverts the price', () => {
  const hundredths = (min, max) => fc.integer({ min, max }).map((k) => k / 100);
  const inverts = (kind, deviation, z) => {
    const forward = Math.exp(z * deviation);
    const price = blackPrice([{ kind, weight: 1, strike: 1 }], forward, deviation);
    expect(impliedDeviation(kind, 1, forward, price)).toBeCloseTo(deviation, 7);
  };
  fc.assert(fc.property(fc.constantFrom('call', 'put'), hundredths(1, 200), hundredths(-400, 400), inverts), {
    seed: 1,
  });
  expect(impliedDeviation('call', 1, 1.5, 0.4)).toBeNaN();
});

test.each([
  [1, 12, 0.06],
  [0, 12, 0.06],
  [3, 0, 0.06],
  [0, 0, 0],
  [0, 0.02, 0.06],
  [5, 2, 0.9],
])('F solves its equations at a = %d, c = %d, μ = %d', (a, c, drift) => {
  const problem = { a, c, drift, deviation: 0.3 };
  const { d0 } = mertonOf(problem);
  const steps = 1e5;
  let F = [1, 1];
  const slope = ([F0, F1]) => [-(d0 + a) * F0 + a * F1, c * (F0 - F1)];
  const moved = (rates, by) => F.map((value, i) => value + (by * rates[i]) / steps);
  for (let j = 0; j < steps; j++) F = moved(slope(moved(slope(F), 0.5)), 1);
  expect(mertonLogs({ ...problem, ...mertonOf(problem) }, 1)).toEqual(
    F.map((value) => expect.closeTo(Math.log(value), 7)),
  );
  expect(mertonRatio(mertonOf(problem), 1)).toBeCloseTo(F[1] / F[0], 7);
});

test('legs have their own strikes and weights', () => {
  const legs = parsePayoff('call@90-2*call@100+call@1.1e2+0.5*digital-put@95', 1);
  expect([80, 100, 120].map((spot) => payoffValue(legs, spot))).toEqual([0.5, 10, 0]);
  expect(payoffScale(legs)).toBe(200);
});

test.each(['', 'cal', 'call@', 'call@-1', 'call@90put@80', 'call@90+', 'call@0'])('"%s" is no payoff', (text) => {
  expect(() => parsePayoff(text, 1)).toThrow(/payoff/);
});
