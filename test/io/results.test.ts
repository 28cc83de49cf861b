import { rmSync, utimesSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { readSheet } from 'read-excel-file/node';
import { describe, expect, test } from 'vitest';
import { writeSurfaces, writeSweep } from '../../src/index.js';
import { terminalPages } from '../../src/io/formats/terminal.js';
import { lockResult } from '../../src/io/lock.js';
import { readResult } from '../../src/io/read-result.js';
import { batchOf } from '../../src/io/table.js';
import { writeResult } from '../../src/io/write-result.js';
import { workspace } from '../support/cli.js';

const columns = [
  { name: 'index', type: 'integer' },
  { name: 'sigma', type: 'exact' },
  { name: 'p', type: 'value' },
  { name: 'error', type: 'error' },
  { name: 'note', type: 'text' },
];
const NOTES = ['=1+1', '-5', '@x', "'=quoted", 'a,"b"\nc', '', 'é€日本', '+A1', "'-5", 'x;=y'];
const records = NOTES.map((note, index) => ({
  index,
  sigma: 0.1 + 0.2,
  p: index === 1 ? Number.NaN : -1 / 3,
  error: 1.21e-7,
  note,
}));
const describeResult = () => ({ kind: 'sweep', spec: { sigma: 0.3 }, axes: [] });
const write = (out, batches = [batchOf(columns, records)]) =>
  writeResult({ out }, { columns, batches, describe: describeResult });

async function readColumns(path) {
  const result = await readResult(path);
  const cells = result.columns.map(() => []);
  for await (const batch of result.batches())
    for (const [i, column] of batch.entries()) cells[i] = cells[i].concat([...column]);
  return Object.fromEntries(result.columns.map(({ name }, i) => [name, cells[i]]));
}

describe.each(['csv', 'tsv', 'csv.gz', 'json', 'jsonl', 'parquet', 'xlsx'])('a %s result', (ending) => {
  const name = `r.${ending}`;

  test('reads back with the same rounded numbers and text, with or without the file beside it', async () => {
    const { path, list } = workspace();
    await write(path(name));
    expect(list()).toEqual([name, `${name}.meta.json`]);
    const expected = {
      index: [...NOTES.keys()],
      sigma: NOTES.map(() => 0.30000000000000004),
      p: NOTES.map((_, i) => (i === 1 ? Number.NaN : -0.333333333333)),
      error: NOTES.map(() => 1.3e-7),
      note: NOTES,
    };
    expect(await readColumns(path(name))).toEqual(expected);
    expect((await readResult(path(name))).metadata).toMatchObject({ format: 1, rows: 10, ...describeResult() });
    rmSync(path(`${name}.meta.json`));
    expect(await readColumns(path(name))).toEqual(expected);
  });

  test('has the same bytes however its rows were batched, and is read back across blocks', async () => {
    const { path, bytes } = workspace();
    const count = ['csv', 'jsonl', 'parquet'].includes(ending) ? 70_000 : ending === 'xlsx' ? 3000 : 34_000;
    const many = Array.from({ length: count }, (_, index) => ({
      ...records[index % 10],
      index,
      sigma: index < 20 ? 1 : index / 7,
    }));
    await write(path(`a.${ending}`), [batchOf(columns, many)]);
    const cuts = [0, 1, 1, 20, count - 1000, count];
    await write(
      path(`b.${ending}`),
      cuts.slice(1).map((to, i) => batchOf(columns, many.slice(cuts[i], to))),
    );
    expect(bytes(`a.${ending}`).equals(bytes(`b.${ending}`))).toBe(true);
    const { note, sigma } = await readColumns(path(`b.${ending}`));
    expect(many.findIndex((record, i) => record.note !== note[i] || record.sigma !== sigma[i])).toBe(-1);
  });

  test('leaves nothing behind when the work fails', async () => {
    const { path, list } = workspace();
    function* failing() {
      yield batchOf(columns, records);
      throw new Error('the solver broke');
    }
    await expect(write(path(name), failing())).rejects.toThrow('the solver broke');
    expect(list()).toEqual([]);
  });
});

test('in CSV, formulas stay text, negative numbers stay numbers and a missing value is empty', async () => {
  const { path, text } = workspace();
  await write(path('r.csv'));
  expect(text('r.csv').split('\n').slice(0, 4)).toEqual([
    'index,sigma,p,error,note',
    "0,0.30000000000000004,-0.333333333333,1.3e-7,'=1+1",
    '1,0.30000000000000004,,1.3e-7,-5',
    "2,0.30000000000000004,-0.333333333333,1.3e-7,'@x",
  ]);
});

test('DuckDB reads the Parquet file, its types, its nulls and its metadata', async () => {
  const { path } = workspace();
  await write(path('r.parquet'));
  const connection = await (await DuckDBInstance.create()).connect();
  const query = async (sql) => (await connection.runAndReadAll(sql, [path('r.parquet')])).getRowObjects();
  expect(await query('select * from read_parquet($1) limit 2')).toEqual([
    { index: 0n, sigma: 0.1 + 0.2, p: -0.333333333333, error: 1.3e-7, note: '=1+1' },
    { index: 1n, sigma: 0.1 + 0.2, p: null, error: 1.3e-7, note: '-5' },
  ]);
  const [{ json }] = await query("select decode(value) as json from parquet_kv_metadata($1) where key = 'liqsweep'");
  expect(JSON.parse(json)).toMatchObject({ format: 1, ...describeResult() });
});

test('DuckDB reads constant, few-valued, noisy and missing columns, whose bytes do not depend on the batches', async () => {
  const { path, bytes } = workspace();
  const makers = {
    index: ['integer', (i) => 2 ** 32 - 5 + i],
    constant: ['exact', () => 0.06],
    runs: ['exact', (i) => (i >> 9) / 7],
    cycle: ['exact', (i) => (i % 300) / 7 - 1],
    changing: ['exact', (i) => (i < 5000 || i > 33_000 ? 1 : Math.sin(i))],
    zeros: ['exact', (i) => (i % 3 ? 0 : -0)],
    gaps: ['exact', (i) => (i % 5 ? i % 4 : Number.NaN)],
    absent: ['value', () => Infinity],
    p: ['value', (i) => (i === 7 ? Number.NaN : (i - 9) / 8)],
    side: ['text', (i) => (i % 2 ? 'buyer' : 'writer')],
    name: ['text', (i) => (i % 11 ? `😀${i}` : '')],
    blank: ['text', () => ''],
  };
  const wide = Object.entries(makers).map(([name, [type]]) => ({ name, type }));
  const rowAt = (i) => Object.fromEntries(Object.entries(makers).map(([name, [, at]]) => [name, at(i)]));
  const rows = Array.from({ length: 34_001 }, (_, i) => rowAt(i));
  for (const [name, cuts] of Object.entries({ a: [0, 34_001], b: [0, 1, 3, 900, 5000, 20_000, 33_500, 34_001] })) {
    const batches = cuts.slice(1).map((to, i) => batchOf(wide, rows.slice(cuts[i], to)));
    await writeResult({ out: path(`${name}.parquet`) }, { columns: wide, batches, describe: describeResult });
  }
  expect(bytes('a.parquet').equals(bytes('b.parquet'))).toBe(true);

  const connection = await (await DuckDBInstance.create()).connect();
  const query = async (sql) => (await connection.runAndReadAll(sql, [path('a.parquet')])).getRows();
  const stored = (cell) => (typeof cell === 'string' ? cell || null : Number.isFinite(cell) ? cell + 0 : null);
  const found = await query('select * replace (index::double as index) from read_parquet($1)');
  const differs = (row, i) => Object.values(row).some((cell, column) => !Object.is(stored(cell), found[i][column]));
  expect([found.length, rows.findIndex(differs)]).toEqual([rows.length, -1]);
  // A filter goes by the statistics of each row group.
  expect(await query("select count(*) from read_parquet($1) where p < 0 and side = 'writer'")).toEqual([[5n]]);
  expect(await query('select count(*) from read_parquet($1) where index >= 4295001291')).toEqual([[1n]]);
});

test('in a workbook, text stays text whatever it holds, and numbers are numbers', async () => {
  const { path } = workspace();
  const notes = ['=1+1', '007', ' <a> & ', 'a\r\n\x07', '_x0041_'];
  await write(path('r.xlsx'), [
    batchOf(
      columns,
      notes.map((note) => ({ ...records[0], note })),
    ),
  ]);
  const [header, ...rows] = await readSheet(path('r.xlsx'), { trim: false });
  expect(header).toEqual(columns.map(({ name }) => name));
  expect(rows).toEqual(notes.map((note) => [0, 0.1 + 0.2, -0.333333333333, 1.3e-7, note]));
});

test('a result that Excel has no room for is refused before the run', async () => {
  const { path, list } = workspace();
  const refusal = {
    name: 'InputError',
    message: expect.stringContaining('1048576 rows, and Excel has room for 1048575'),
  };
  const out = path('r.xlsx');
  await expect(writeSweep({ sigma: 'lin:0.1:0.6:1048576', out })).rejects.toMatchObject(refusal);
  await expect(writeSurfaces({ spot: 'lin:1:3:1024', time: 0, mu: 'lin:0:1:1024', out })).rejects.toMatchObject(
    refusal,
  );
  expect(list()).toEqual([]);
});

test('a terminal gets aligned columns, with fixed parameters above them and no control characters', async () => {
  const batch = batchOf(columns, [records[0], { ...records[1], note: '\x1b[2J' }]);
  const { value } = await terminalPages(columns, [batch]).next();
  expect(value.split('\n')).toEqual([
    'sigma=0.3',
    '',
    'index           p   error  note',
    '    0  -0.3333333  1.3e-7  =1+1',
    '    1              1.3e-7   [2J',
    '',
  ]);
});

test('a lock from another machine holds until it has been silent for a minute', () => {
  const { path, list } = workspace({ 'r.csv.lock': '1 another-node\n' });
  expect(() => lockResult(path('r.csv'))).toThrow('process 1 on another-node is writing it');
  utimesSync(path('r.csv.lock'), new Date(Date.now() - 61_000), new Date(Date.now() - 61_000));
  const unlock = lockResult(path('r.csv'));
  expect(() => lockResult(path('r.csv'))).toThrow('is writing it');
  unlock();
  expect(list()).toEqual([]);
});
