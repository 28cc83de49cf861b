// Damaged files, and files past the limits, get an error that names the file and the cause.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { LIMITS } from '../../src/io/tables/limits.js';
import { openTable } from '../../src/io/tables/open.js';
import { loadChain } from '../../src/studies/calibration/market/load.js';
import { ROOT, workspace } from '../support/cli.js';
import { fixture, fixturePath } from '../support/engine.js';
import { csv, ENCODINGS, JSON_SHAPES, parquet, workbook } from './writers.js';

const RECORDS = fixture('chains/chain.csv').slice(0, 4);
const sample = (name) => readFileSync(fixturePath(`chains/${name}`));
/** What the runtime says of a slip in a parser, which tells a user nothing. */
const UNCLEAR =
  /undefined|\bnull\b|NaN|\[object|is not a function|not iterable|call stack|Invalid (?:array|string|time)/;

const PIECES = [
  ...'",;\t\n\r{}[]:<>/-.%@#09 \0',
  '""',
  '\ufeff',
  '1e999',
  'null',
  'Puts',
  '\n1 Jun 26 (9d); R 4\n',
  '__proto__',
];
const edits = fc.array(
  fc.record({
    at: fc.nat(),
    dropped: fc.constantFrom(0, 0, 1, 1, 4, 30, 1e6),
    added: fc.oneof(fc.constantFrom('', ...PIECES), fc.uint8Array({ maxLength: 4 })),
  }),
  { minLength: 1, maxLength: 4 },
);

/** `inPlace` keeps the length, so that a binary file's offsets still lead into its parts. */
function edited(bytes, changes, inPlace = false) {
  return changes.reduce((before, { at, dropped, added }) => {
    const [start, piece] = [at % (before.length + 1), Buffer.from(added)];
    return Buffer.concat([
      before.subarray(0, start),
      piece,
      before.subarray(start + (inPlace ? piece.length : dropped)),
    ]);
  }, Buffer.from(bytes));
}

const damaging = (make, inPlace) => async (path) => {
  const bytes = await make(path);
  return (changes) => edited(bytes, changes, inPlace);
};

const DAMAGE = {
  CSV: damaging(() => csv(RECORDS, { quotes: true, title: true })),
  'CSV with headings': damaging(() => sample('chain-group-headers.csv')),
  'UTF-16': damaging(() => ENCODINGS['utf-16le'](csv(RECORDS, { delimiter: ';', comma: true }))),
  'nested JSON': damaging(() => sample('chain-nested.json')),
  'JSON Lines': damaging(() => JSON_SHAPES.lines(RECORDS)),
  'JSON columns': damaging(() => JSON_SHAPES["pandas' split"](RECORDS)),
  gzip: damaging(() => sample('chain.csv.gz')),
  Parquet: damaging((path) => parquet(RECORDS, path, 'uncompressed'), true),
  'a zip archive': damaging(() => zipSync({ table: strToU8(csv(RECORDS)) }, { mtime: '2026-01-01' }), true),
  async 'a sheet'() {
    const parts = unzipSync(sample('chain.xlsx'));
    const name = 'xl/worksheets/sheet1.xml';
    return (changes) => zipSync({ ...parts, [name]: edited(parts[name], changes) }, { level: 0 });
  },
};
const RUNS = 60 * Number(process.env.LIQSWEEP_FUZZ_SCALE ?? 1);

async function expectClear(path) {
  const error = await loadChain(path).then(
    () => undefined,
    (thrown) => thrown,
  );
  if (error && !(error instanceof InputError)) throw error;
  // The file's own text, which messages quote, may hold anything.
  expect(error?.message.replace(/".*"|\(the file has.*/s, '') ?? '').not.toMatch(UNCLEAR);
  return error !== undefined;
}

test.each(Object.entries(DAMAGE))('%s that is damaged at random is read or clearly refused', async (_, prepare) => {
  const { path, write } = workspace();
  const damage = await prepare(path('scratch'));
  let refused = 0;
  const property = fc.asyncProperty(edits, async (changes) => {
    write('table', damage(changes));
    if (await expectClear(path('table'))) refused++;
  });
  await fc.assert(property, { seed: 12, numRuns: RUNS });
  expect(refused).toBeGreaterThan(0);
});

test('JSON of any shape is read or clearly refused', async () => {
  const { path, write } = workspace();
  const key = fc.constantFrom(
    'strike',
    'bid',
    'ask',
    'calls',
    'data',
    'columns',
    '0',
    '1',
    '95.0',
    '2026-03-20',
    '',
    'toString',
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(null, 1, 'bid', 'C', true),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(key, tie('value'), { maxKeys: 4 }),
    ),
  }));
  const property = fc.asyncProperty(fc.dictionary(key, value, { maxKeys: 4 }), async (shape) => {
    write('table', JSON.stringify(shape));
    await expectClear(path('table'));
  });
  await fc.assert(property, { seed: 12, numRuns: 4 * RUNS });
});

async function readAll(bytes) {
  return [...(await openTable(workspace({ table: bytes }).path('table'))).rows()];
}

const nested = (levels) => `${'{"a":'.repeat(levels - 1)}{"strike":1}${'}'.repeat(levels - 1)}`;

test('JSON may be nested to the limit, and no further', async () => {
  expect(await readAll(nested(LIMITS.nesting))).toHaveLength(2);
  for (const text of [nested(LIMITS.nesting + 1), '['.repeat(1e6), `{"a":1}\n${nested(1e5)}`]) {
    await expect(readAll(text)).rejects.toThrow(/nested more than the limit of 32 levels/);
  }
});

test.each([
  [
    'gzip',
    () => Buffer.concat(Array(25).fill(gzipSync(Buffer.alloc(1e7, '1,2\n')))),
    /unpacks to more than the limit of 200 MB/,
  ],
  [
    'a zip archive',
    () => {
      const bytes = Buffer.from(zipSync({ table: strToU8('strike\n1') }));
      bytes.writeUInt32LE(3e8, bytes.indexOf('PK\x01\x02') + 24);
      return bytes;
    },
    /unpacks to more than the limit of 200 MB/,
  ],
  [
    'a zip archive that understates its size',
    () => {
      const bytes = Buffer.from(zipSync({ table: Buffer.alloc(1e6, '1,2\n') }));
      bytes.writeUInt32LE(100, bytes.indexOf('PK\x01\x02') + 24);
      return bytes;
    },
    /damaged or cut short/,
  ],
  [
    'a workbook with a far cell',
    async () => {
      const parts = unzipSync(await workbook(RECORDS));
      const name = 'xl/worksheets/sheet2.xml';
      return zipSync({ ...parts, [name]: strToU8(`${Buffer.from(parts[name])}`.replace('r="A2"', 'r="XFD1000000"')) });
    },
    /span more than the limit of 20,000,000 cells/,
  ],
  ['a long row', () => `strike\n${'1'.repeat(5e6)}\n1`, /line 2 holds more than the limit of 4 MB/],
  ['a wide table', () => `${'strike,'.repeat(20_000)}\n1`, /more than the limit of 16,384 columns/],
  ['an .xls workbook', () => Buffer.from('d0cf11e0a1b11ae1', 'hex'), /save it as .xlsx/],
  ['JSON in a code fence', () => '```json\n{"strike": 1}\n```', /JSON after a comment or a code fence/],
  ['a web page', () => '<!DOCTYPE html><table>', /web page/],
])('%s is refused with its cause', async (_, make, message) => {
  await expect(readAll(await make())).rejects.toThrow(message);
});

test('the manual states each limit', () => {
  const page = readFileSync(`${ROOT}/docs/tables.md`, 'utf8');
  for (const [name, limit] of Object.entries(LIMITS)) {
    expect(page, name).toContain(
      name.endsWith('Bytes') ? `${(limit / 1e6).toLocaleString('en')} MB` : limit.toLocaleString('en'),
    );
  }
});
