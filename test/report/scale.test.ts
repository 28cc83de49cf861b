import { expect, test } from 'vitest';
import { cellScale, inputScale, numberScale } from '../../src/report/charts/scale.js';
import { formatCell } from '../../src/report/labels.js';

const labels = (scale, count = 6) => [...scale.ticks(count).values()];

test.each([
  [[0.1, 0.2, 0.3, 0.4, 0.5], 'linear'],
  [[0.01, 0.1, 1, 10], 'log'],
  [[1, 2, 5, 10, 20, 50], 'log'],
  [[100, 110, 121, 133.1], 'log'],
  [[90, 95, 100, 110], 'linear'],
  [[-1, 0, 1, 10, 100], 'linear'],
])('the values %j get a %s scale', (values, type) => {
  expect(inputScale({ name: 'gamma' }, values).type).toBe(type);
});

test('an axis that the run declared logarithmic is so, and says so', () => {
  expect(inputScale({ name: 'gamma', log: true }, [1, 2]).label).toBe(
    'γ, risk aversion (per unit of money), log scale',
  );
});

test('a zero before a log axis keeps its place', () => {
  const scale = inputScale({ name: 'gamma' }, [0, 0.01, 0.1, 1, 10]);
  expect([0, 0.01, 10].map(scale.at)).toEqual([0, 1, 4]);
  expect(labels(scale)).toEqual(['0', '0.01', '0.1', '1', '10']);
});

test('ticks are round, and differ however narrow the range', () => {
  expect(labels(numberScale('', [1e-8, 1e-4], 'log'), 5)).toEqual(['1e-8', '1e-7', '1e-6', '1e-5', '1e-4']);
  expect(labels(numberScale('', [0.2294201, 0.2294203], 'linear'), 2)).toEqual(['0.2294201', '0.2294202', '0.2294203']);
  expect(labels(numberScale('', [Number.NaN], 'linear'), 2)).toEqual(['0', '0.5', '1']);
});

test('cells on a log axis meet at the geometric means', () => {
  const [from, to] = cellScale({ name: 'gamma', levels: [1, 100, 10_000], paired: [] }).edges(100);
  expect([from, to]).toEqual([expect.closeTo(10), expect.closeTo(1000)]);
});

test('numbers are short, but whole numbers are never rounded', () => {
  expect([0.123456, 123456, -2.5e-7, 0, null].map((cell) => formatCell(cell))).toEqual([
    '0.1235',
    '123456',
    '−2.5e-7',
    '0',
    '–',
  ]);
});
