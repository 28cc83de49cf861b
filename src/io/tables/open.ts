// The one reader of tables. A file's content tells its format, and each format's library is loaded only when needed.
import { meaningsOf } from '../../vocabulary/names.js';
import type { Grid, GridOptions } from './block.js';
import { type Bytes, bytesInMemory, openBytes } from './bytes.js';
import { asUtf8 } from './encodings.js';
import type { DecodingOptions, TableOptions } from './options.js';
import { Table, unreadable } from './table.js';

/** Formats that are not read, by their first bytes. */
const FOREIGN: Record<string, string> = {
  d0cf11e0: 'an .xls workbook, or one with a password; save it as .xlsx with none, or as CSV',
  '1f8b': 'compressed twice; unpack it once',
  '504b0304': 'an archive within an archive; unpack it',
  '28b52ffd': 'compressed with zstd; unpack it, or use gzip',
  fd377a58: 'compressed with xz; unpack it, or use gzip',
  '425a6839': 'compressed with bzip2; unpack it, or use gzip',
  '377abcaf': 'a 7-Zip archive; unpack it',
  '4152524f5731': 'an Arrow or Feather file; save it as Parquet',
  '934e554d5059': 'a NumPy array, which has no column names; save it as Parquet or CSV',
  '800495': 'a Python pickle; save it as Parquet or CSV',
  '800595': 'a Python pickle; save it as Parquet or CSV',
  '53514c69746520666f726d6174': 'an SQLite database; export the table as CSV',
  '89484446': 'an HDF5 file; save it as Parquet or CSV',
  '255044462d': 'a PDF document; get the table as CSV or .xlsx',
  '50415245': 'an encrypted Parquet file; save it without encryption',
};

const MOST_REMEMBERED = 10_000;

/** A title such as `[Book 1]` is not JSON. */
const JSON_START = /^\s*(?:\{\s*(?:["}]|$)|\[\s*(?:[[{\]]|$|"[^"\n]*"\s*[,\]]))/;
const JSON_AFTER_REMARK = /^\s*(?:```|\/[/*]).*\s*\n\s*(?:\{\s*"|\[\s*\{)/;
const MARKUP_START = /^\s*<(?:!doctype|\?xml|html|table)\b/i;

/** A workbook, or an archive of one table, which is how exchanges publish theirs. */
async function zippedGrid(bytes: Bytes, name: string, options: GridOptions & DecodingOptions): Promise<Grid> {
  const { zipEntries } = await import('./zip.js');
  const parts = zipEntries(bytes, (part) => /^xl\/.*\.(?:xml|rels)$/.test(part));
  if (parts.some((part) => part.name === 'xl/workbook.xml')) {
    return (await import('./workbook.js')).workbookGrid(parts, name, options);
  }
  const files = zipEntries(bytes, (file) => !/\/$|^__MACOSX\//.test(file));
  if (parts.length > 0 || files.some((file) => file.name === 'content.xml')) {
    throw new Error('it is an .xlsb or .ods workbook; save it as .xlsx or CSV');
  }
  if (files.length !== 1) throw new Error(`it is a zip archive of ${files.length} files; unpack it and name one`);
  return gridOf(bytesInMemory(files[0].unpack()), name, options, true);
}

async function gridOf(
  bytes: Bytes,
  name: string,
  options: GridOptions & DecodingOptions,
  isUnzipped = false,
): Promise<Grid> {
  const signature = bytes.read(0, 16).toString('hex');
  if (signature.startsWith('504b0304') && !isUnzipped) return zippedGrid(bytes, name, options);
  if (options.sheet !== undefined) options.onWarning?.(`--sheet is ignored, since ${name} is not a workbook`);
  if (signature.startsWith('50415231')) return (await import('./parquet.js')).parquetGrid(bytes, name, options);
  const foreign = Object.keys(FOREIGN).find((start) => signature.startsWith(start));
  if (foreign) throw new Error(`it is ${FOREIGN[foreign]}`);

  const text = options.verbatim ? bytes : asUtf8(bytes, name, options);
  const start = text.read(0, 4096).toString();
  if (MARKUP_START.test(start)) throw new Error('it is a web page or XML; save the table as CSV or .xlsx');
  if (JSON_AFTER_REMARK.test(start)) throw new Error('it is JSON after a comment or a code fence; remove that');
  if (JSON_START.test(start)) return (await import('./json.js')).jsonGrid(text, name, options);
  return (await import('./csv.js')).csvGrid(text, options);
}

/** Opens a file, or standard input for `-`. Unless `isColumnName` is given, the header is told by the vocabulary. */
export async function openTable(path: string, options: TableOptions & Partial<GridOptions> = {}): Promise<Table> {
  const name = path === '-' ? 'standard input' : path;
  const { isColumnName = (cell) => meaningsOf(cell).length > 0, signal } = options;
  const known = new Map<string, boolean>();
  const isKnown = (cell: string) => {
    const found = known.get(cell) ?? isColumnName(cell);
    if (known.size < MOST_REMEMBERED) known.set(cell, found);
    return found;
  };
  try {
    const grid = await gridOf(await openBytes(path, signal), name, { ...options, isColumnName: isKnown });
    return new Table(name, grid, options.decimal);
  } catch (error) {
    signal?.throwIfAborted();
    throw unreadable(name, error);
  }
}
