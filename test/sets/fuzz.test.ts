// Whatever a user gives is read as valid sets or refused with an InputError.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { plainBlock } from '../../src/io/tables/plain-csv.js';
import { completeSet, PARAMETER_NAMES } from '../../src/model/parameters.js';
import { workspace } from '../support/cli.js';
import { openAloud } from '../support/sets.js';

const runs = (count) => ({ seed: 12, numRuns: count * Number(process.env.LIQSWEEP_FUZZ_SCALE ?? 1) });
const oneOf = (words) => fc.constantFrom(...words.split('|'));

const piece = oneOf(
  '0|1|2|5|30|-1|0.2|1e9|1e999|.|,|:|%|@|+|-|*|/|\'|"| |$|(|)|[|]|#|d|m|y|bp|lin|log|normal|call|put|P|digital|american|short|none|true|2026-03-20|03/04/26|20260320|SPY260320P00660000|Total|NaN|σ|constructor',
);
const junk = fc.array(piece, { maxLength: 7 }).map((pieces) => pieces.join(''));
const value = fc.oneof(piece, oneOf('0.2|1|100|20%|3m|put|0.1@0.5|0.1:0.5:3|lin:0:1|normal:1:1'), junk);
const name = fc.oneof(
  { weight: 6, arbitrary: fc.constantFrom(...PARAMETER_NAMES) },
  {
    weight: 6,
    arbitrary: oneOf('S|K|T|r|q|X|v|vol|IV%|type|cp|IsCall|qty|days|expiry|date|symbol|style|delta|position'),
  },
  { weight: 1, arbitrary: oneOf('|__proto__|constructor|toString|paired|samples|with|columns|version|dateOrder') },
  { weight: 1, arbitrary: junk },
);

/** Runs the property, and checks that a fair share of the cases got past the readers. */
async function expectClear(cases, count, optionsOf) {
  let accepted = 0;
  const property = fc.asyncProperty(cases, async (given) => {
    const opened = await openAloud(optionsOf(given), 20).catch((error) => {
      if (!(error instanceof InputError)) throw error;
      expect(error.message).not.toMatch(/undefined|\[object/);
    });
    if (!opened) return;
    accepted++;
    for (const set of opened.sets) completeSet(set);
    expect([...opened.warnings, ...opened.notes].join()).not.toMatch(/undefined|\[object/);
  });
  await fc.assert(property, runs(count));
  expect(accepted).toBeGreaterThan(count / 30);
}

test('values of parameters', async () => {
  const pairs = fc.array(fc.tuple(fc.constantFrom(...PARAMETER_NAMES, 'days', 'vol_pct', 'date'), value), {
    maxLength: 2,
  });
  await expectClear(
    fc.tuple(pairs, fc.option(fc.constant(4), { nil: undefined, freq: 2 })),
    1500,
    ([given, samples]) => ({
      ...Object.fromEntries(given),
      samples,
    }),
  );
});

test('specs', async () => {
  const { path, write } = workspace();
  const item = fc.oneof(
    value,
    fc.array(value, { maxLength: 2 }).map((items) => `[${items}]`),
    value.map((text) => `{a: ${text}}`),
  );
  await expectClear(fc.array(fc.tuple(name, item), { minLength: 1, maxLength: 2 }), 500, (pairs) => {
    write('s.yaml', pairs.map((pair) => pair.join(': ')).join('\n'));
    return { spec: path('s.yaml') };
  });
});

test('books', async () => {
  const { path, write } = workspace();
  const columns = fc.array(fc.tuple(name, value, fc.option(value, { freq: 2 })), { minLength: 1, maxLength: 3 });
  const choice = fc.option(fc.tuple(name, fc.nat(2), fc.constantFrom('', '%')), { freq: 2 });
  await expectClear(
    fc.tuple(columns, fc.constantFrom(',', ';', '\t'), fc.boolean(), choice),
    700,
    ([cells, delimiter, isDated, chosen]) => {
      write(
        'b.csv',
        [0, 1, 2].map((row) => cells.map((column) => column[row] ?? column[1]).join(delimiter)).join('\n'),
      );
      const own = chosen ? { [chosen[0]]: (cells[chosen[1]]?.[0] ?? '') + chosen[2] } : undefined;
      return { sets: path('b.csv'), date: isDated ? '2026-01-02' : undefined, columns: own };
    },
  );
});

test('the quick reader of decimals agrees with Number to the last bit', () => {
  const digits = (most) =>
    fc.string({ unit: fc.constantFrom(...'0123456789'), minLength: 4, maxLength: most, size: 'max' });
  const decimal = fc.oneof(
    fc.double({ min: 1e-6, max: 1e6, noNaN: true }).map((x) => `${x}`),
    fc.tuple(fc.nat(9999), digits(22)).map(([whole, fraction]) => `-${whole}.${fraction}`),
    digits(20),
    // The midpoints of neighbouring doubles.
    fc.nat().map((k) => `${2n ** 53n + 2n * BigInt(k) + 1n}`),
    fc.nat().map((k) => `${2n ** 52n + BigInt(k)}.5`),
  );
  const texts = fc.sample(decimal, runs(20_000)).filter((text) => !/\.\d{3}$/.test(text));
  const numbers = plainBlock(Buffer.from(texts.join('\n')), 44, { offset: 0, line: 1 }, true).sureNumbers(0);
  expect(texts.filter((text, row) => numbers[row] !== Number(text))).toEqual([]);
});
