import fc from 'fast-check';
import { expect, test } from 'vitest';
import writeWorkbook from 'write-excel-file/node';
import { openTable } from '../../src/io/tables/open.js';
import { readSetsFile } from '../../src/sets/book/sets-file.js';
import { workspace } from '../support/cli.js';
import { CODECS, csv, ENCODINGS, JSON_SHAPES, PACKINGS, parquet, parquetOf, workbook } from './writers.js';

const amount = (min, max) =>
  fc.oneof(
    fc.double({ min, max, noNaN: true }),
    fc.integer({ min: 1000 * min, max: 1000 * max }).map((n) => n / 1000),
  );
const label = fc
  .string({ unit: fc.constantFrom(...'ab1 ,;|\t"\'\\\n{}[]:<&é€漢😀'), maxLength: 10 })
  .map((text) => `x${text}x`);
const sets = fc.array(
  fc.record(
    {
      // 1.234 alone could be a thousand and more, and 0.25 settles it.
      sigma: fc.constantFrom(0.25, 0.3),
      strike: amount(1, 5000),
      mu: amount(-1, 1).map((value) => value + 0),
      payoff: fc.constantFrom('call', 'put', 'call@90-2*call@100+call@110'),
      desk: label,
    },
    { noNullPrototype: true },
  ),
  { minLength: 1, maxLength: 12 },
);
const oneOf = (choices) => fc.constantFrom(...Object.keys(choices));
const dialects = fc.record({
  delimiter: fc.constantFrom(',', ';', '\t', '|'),
  newline: fc.constantFrom('\n', '\r\n', '\r'),
  quotes: fc.boolean(),
  comma: fc.boolean(),
  title: fc.boolean(),
});

const FORMATS = {
  CSV: [
    fc.tuple(dialects, oneOf(ENCODINGS)),
    (records, [dialect, code]) => ENCODINGS[code](csv(records, dialect)),
    150,
  ],
  JSON: [
    fc.tuple(oneOf(JSON_SHAPES), oneOf(ENCODINGS)),
    (records, [shape, code]) => ENCODINGS[code](JSON_SHAPES[shape](records)),
    120,
  ],
  '.xlsx': [fc.boolean(), workbook, 10],
  Parquet: [
    fc.tuple(fc.constantFrom(...CODECS), fc.constantFrom('V1', 'V2')),
    (records, settings, path) => parquet(records, path, ...settings),
    40,
  ],
};

test.each(Object.entries(FORMATS))(
  'any sets come back from %s, in any dialect',
  async (_, [dialect, encode, numRuns]) => {
    const { path, write } = workspace();
    const property = fc.asyncProperty(sets, dialect, oneOf(PACKINGS), async (records, chosen, packing) => {
      const bytes = await encode(records, chosen, path('scratch'));
      write('table', packing === 'zip' && bytes[0] === 0x50 ? bytes : PACKINGS[packing](bytes));
      const { count, parameters, carried } = await readSetsFile(path('table'), { onNote() {} }, []);
      const columns = [...parameters, ...carried.map((column) => [column.name, column])];
      const cells = columns.map(([name, column]) => [name, [...column.cells(0, count)]]);
      const found = Array.from({ length: count }, (_, row) =>
        Object.fromEntries(cells.map(([name, all]) => [name, all[row]])),
      );
      expect(found).toEqual(records);
    });
    await fc.assert(property, { seed: 12, numRuns });
  },
);

async function cellsIn(bytes, options = {}) {
  const table = await openTable(workspace({ table: bytes }).path('table'), options);
  return Array.from(table.rows(), ({ cells }) => cells);
}

test('rows that straddle the chunks of a long file come back whole, with their lines', async () => {
  const records = Array.from({ length: 6000 }, (_, i) => ({ strike: i + 0.5, desk: i % 7 ? `漢é${i}` : `a,"\n${i}` }));
  const expected = [['strike', 'desk'], ...records.map(({ strike, desk }) => [`${strike}`, desk])];
  const texts = [
    csv(records, { newline: '\r\n' }),
    JSON_SHAPES.lines(records),
    JSON_SHAPES['indented records'](records),
  ];
  for (const text of texts) {
    for (const code of ['utf-8', 'utf-16le']) expect(await cellsIn(ENCODINGS[code](text))).toEqual(expected);
  }
  const table = await openTable(workspace({ table: texts[0] }).path('table'));
  expect([...table.rows()].at(-1).line).toBe(6001 + Math.floor(5998 / 7) + 1);
});

test("Parquet's dates, times, decimals, gaps and nested fields are read as they show", async () => {
  const moment = "'2026-03-20 16:30:00'";
  const fields = {
    day: ["DATE '2026-03-20'", '2026-03-20'],
    seconds: [`${moment}::TIMESTAMP_S`, '2026-03-20T16:30:00'],
    millis: [`${moment}::TIMESTAMP_MS`, '2026-03-20T16:30:00'],
    nanos: [`${moment}::TIMESTAMP_NS`, '2026-03-20T16:30:00'],
    zoned: ["'2026-03-20 16:30:00-04'::TIMESTAMPTZ", '2026-03-20T20:30:00Z'],
    money: ['1234.57::DECIMAL(9, 2)', '1234.57'],
    wide: ['-0.07::DECIMAL(30, 4)', '-0.07'],
    single: ['0.2::FLOAT', '0.2'],
    long: ['9007199254740993::BIGINT', '9007199254740993'],
    truth: ['true', 'true'],
    gap: ['NULL::DOUBLE', ''],
    kind: ["'put'::ENUM('call', 'put')", 'put'],
  };
  const columns = Object.entries(fields).map(([name, [value]]) => `${value} AS "${name}"`);
  const bytes = await parquetOf(`SELECT ${columns}, {'bid': 1.5::DOUBLE} AS quote`, workspace().path('t'));
  expect(await cellsIn(bytes)).toEqual([
    [...Object.keys(fields), 'quote.bid'],
    [...Object.values(fields).map(([, shown]) => shown), '1.5'],
  ]);
});

test("a workbook's dates and percentages are read as they show, and --sheet settles a doubt", async () => {
  const data = [
    ['expiry', 'rate', 'strike'],
    [{ value: new Date('2026-03-20T16:00Z'), format: 'dd/mm/yyyy hh:mm' }, { value: 0.0425, format: '0.00%' }, 1.234],
  ];
  const bytes = await writeWorkbook([
    { sheet: 'March', data },
    { sheet: 'April', data },
  ]).toBuffer();
  await expect(cellsIn(bytes)).rejects.toThrow(/"March", "April"; give --sheet/);
  await expect(cellsIn(bytes, { sheet: 'May' })).rejects.toThrow(/no sheet "May"/);
  for (const sheet of ['april', '1']) {
    expect((await cellsIn(bytes, { sheet }))[1]).toEqual(['2026-03-20T16:00:00', '4.25%', '1.234']);
  }
});

test.each([
  ['by type, expiry and strike', { puts: { '2026-03-20': { '95.0': { bid: 1, ask: 2 } } }, calls: {} }],
  [
    'by expiry, with a side in each record',
    { data: [{ expiry: '2026-03-20', rows: [{ strike: '95.0', PE: { bid: 1, ask: 2 } }] }] },
  ],
  ['by strike and then by side', { expiry: '2026-03-20', oc: { '95.0': { pe: { bid: 1, ask: 2 } } } }],
])('JSON that is nested %s has its keys as columns', async (_, value) => {
  const [names, ...rows] = await cellsIn(JSON.stringify(value));
  expect(rows.map((row) => Object.fromEntries(names.map((name, i) => [name, row[i]])))).toEqual([
    { type: 'put', expiry: '2026-03-20', strike: '95.0', bid: '1', ask: '2' },
  ]);
});
