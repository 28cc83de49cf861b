import { expect, test } from 'vitest';
import { leastSquares } from '../../src/studies/calibration/least-squares.js';
import { assess } from '../../src/studies/calibration/uncertainty.js';

function minimise(residualsAt, start, lower = [-5, -5], upper = [5, 5]) {
  function* residuals(points) {
    yield [];
    return points.map(residualsAt);
  }
  const search = leastSquares({ lower, upper, residuals }, { point: start, loss: 1 }, { iterations: 60, noise: 1e-7 });
  for (let step = search.next(); ; step = search.next([])) if (step.done) return step.value;
}

const rosenbrock = ([x, y]) => [10 * (y - x * x), 1 - x];
const RANGES = ['sigma', 'gamma'].map((name) => ({ name, lower: Math.exp(-5), upper: Math.exp(5) }));

test("follows Rosenbrock's valley to its minimum, or to a bound", () => {
  expect(minimise(rosenbrock, [-1.2, 1])).toMatchObject({
    point: [expect.closeTo(1, 6), expect.closeTo(1, 6)],
    converged: true,
  });
  expect(minimise(rosenbrock, [-1.2, 1], [-5, -5], [0.5, 5]).point).toEqual([0.5, expect.closeTo(0.25, 3)]);
});

test("a straight line's standard errors and correlation are the textbook's", () => {
  const heights = [0.1, 0.9, 1.9, 3.1];
  const optimum = minimise(([a, b]) => heights.map((height, t) => a + b * t - height), [2, 2]);
  const { parameters, correlations, warnings } = assess(RANGES, optimum, 4);
  // The line is 0 + 1·t, with s² = 0.04 / 2, Σt² = 14 and Σ(t − mean)² = 5.
  expect(parameters.map(({ value }) => Math.log(value))).toEqual([expect.closeTo(0, 4), expect.closeTo(1, 4)]);
  expect(parameters.map(({ standardError, value }) => standardError / value)).toEqual(
    [(0.02 * 14) / 20, 0.02 / 5].map((variance) => expect.closeTo(Math.sqrt(variance), 4)),
  );
  expect(correlations[0][1]).toBeCloseTo(-6 / Math.sqrt(4 * 14), 4);
  expect(warnings).toEqual([]);
});

test('a perfect fit does not hide that only a sum is known', () => {
  const optimum = minimise(([a, b]) => [1, 2, 3].map((t) => (a + b - 1) * t), [2, 2]);
  expect(assess(RANGES, optimum, 3).warnings).toEqual([expect.stringMatching(/^sigma and gamma cannot be told apart/)]);
});
