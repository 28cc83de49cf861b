import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NUMBER_BYTES, putInteger, putRounded, round } from '../../src/io/formats/digits.js';

const bytes = Buffer.alloc(NUMBER_BYTES + 3);
const text = (x, type) => bytes.toString('latin1', 3, putRounded(bytes.fill('#'), 3, x, type));

const nearPowerOfTen = fc
  .tuple(fc.integer({ min: -25, max: 14 }), fc.integer({ min: -20, max: 20 }), fc.constantFrom(1e-16, 1e-13, 1e-3))
  .map(([exponent, steps, step]) => 10 ** exponent * (1 + steps * step));
const ordinary = fc
  .tuple(fc.integer(), fc.integer({ min: -24, max: 4 }))
  .map(([digits, exponent]) => (digits / 7) * 10 ** exponent);
const numbers = fc.oneof(fc.double({ min: -1e300, max: 1e300, noNaN: true }), nearPowerOfTen, ordinary);
const holds = (check) => fc.assert(fc.property(numbers, check), { seed: 1, numRuns: 5000 });

test.each([
  [0.2294205123456789, '0.229420512346', '0.23'],
  [0, '0', '0'],
  [-0, '0', '0'],
  [100, '100', '100'],
  [6635.5, '6635.5', '6700'],
  [0.99999999999999, '1', '1'],
  [0.000123, '0.000123', '0.00013'],
  [1.21e-7, '1.21e-7', '1.3e-7'],
  [1.1e-6, '1.1e-6', '1.1e-6'],
  [1.2345e-40, '1.2345e-40', '1.3e-40'],
])('%d is written as %s, and as an error %s', (x, value, error) => {
  expect([text(x, 'value'), text(x, 'error')]).toEqual([value, error]);
});

test.each(['value', 'error'])('the text of a rounded %s reads back as the number that Parquet holds', (type) => {
  holds((x) => {
    expect(Number(text(x, type))).toBe(round(x, type));
    expect(text(round(x, type), type)).toBe(text(x, type));
  });
});

test('a value keeps 12 digits, and an error is never rounded down', () => {
  holds((x) => {
    fc.pre(Math.abs(x) > 1e-300);
    expect(Math.abs(round(x, 'value') / x - 1)).toBeLessThan(5.01e-12);
    expect(round(x, 'error') / x).toBeGreaterThan(1 - 1e-9);
    expect(round(x, 'error') / x).toBeLessThan(1.1001);
  });
});

test.each([0, 9, 10, 65_535, 999_999_999, 1e9, 9_999_999_999])('the index %d is written in full', (index) => {
  expect(bytes.toString('latin1', 0, putInteger(bytes, 0, index))).toBe(String(index));
});
