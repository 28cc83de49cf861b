// Writes records in every format and dialect, with other writers than the product's.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { zipSync } from 'fflate';
import Papa from 'papaparse';
import writeWorkbook from 'write-excel-file/node';

export const ENCODINGS = {
  'utf-8': (text) => Buffer.from(text),
  'utf-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'utf-16le': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'utf-16be': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
};

export const PACKINGS = {
  none: (bytes) => bytes,
  gzip: (bytes) => gzipSync(bytes),
  zip: (bytes) => Buffer.from(zipSync({ table: bytes })),
};

const rowsOf = (records) => [Object.keys(records[0]), ...records.map(Object.values)];

export function csv(records, { delimiter = ',', newline = '\n', quotes = false, comma = false, title = false } = {}) {
  const shown = (cell) => (comma && typeof cell === 'number' ? `${cell}`.replace('.', ',') : `${cell}`);
  const rows = rowsOf(records).map((row) => row.map(shown));
  return Papa.unparse([...(title ? [['My table'], []] : []), ...rows], { delimiter, newline, quotes });
}

const byColumn = (records, gather) =>
  Object.fromEntries(Object.keys(records[0]).map((name) => [name, gather(records.map((record) => record[name]))]));

export const JSON_SHAPES = {
  lines: (records) => records.map((record) => `${JSON.stringify(record)}\n`).join(''),
  records: (records) => JSON.stringify(records),
  'indented records': (records) => JSON.stringify(records, null, 2),
  wrapped: (records) => JSON.stringify({ result: { data: records } }),
  columns: (records) => JSON.stringify(byColumn(records, (cells) => cells)),
  "pandas' columns": (records) => JSON.stringify(byColumn(records, (cells) => ({ ...cells }))),
  "pandas' index": (records) => JSON.stringify({ ...records }),
  "pandas' split": (records) =>
    JSON.stringify({ columns: rowsOf(records)[0], index: [...records.keys()], data: rowsOf(records).slice(1) }),
  arrays: (records) => JSON.stringify(rowsOf(records)),
};

export function workbook(records, title = false) {
  const data = [...(title ? [['My table'], []] : []), ...rowsOf(records)];
  return writeWorkbook([
    { sheet: 'Notes', data: [['See the next sheet']] },
    { sheet: 'Table', data },
  ]).toBuffer();
}

export const CODECS = ['uncompressed', 'snappy', 'gzip', 'zstd', 'brotli', 'lz4_raw'];

/** The result of a query, as DuckDB writes it. */
export async function parquetOf(query, path, settings = 'COMPRESSION snappy') {
  const duckdb = await (await DuckDBInstance.fromCache(':memory:', { threads: '1' })).connect();
  await duckdb.run(`COPY (${query}) TO '${path}' (FORMAT parquet, ${settings})`);
  return readFileSync(path);
}

export function parquet(records, path, codec, version = 'V1') {
  const literal = (cell) => (typeof cell === 'number' ? `'${cell}'::DOUBLE` : `'${cell.replaceAll("'", "''")}'`);
  const [names, ...rows] = rowsOf(records);
  const values = rows.map((row) => `(${row.map(literal)})`);
  return parquetOf(`FROM (VALUES ${values}) AS t(${names})`, path, `COMPRESSION ${codec}, PARQUET_VERSION ${version}`);
}
