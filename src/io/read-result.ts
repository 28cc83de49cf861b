// Reads our own results back, in constant memory.
import { existsSync, statSync } from 'node:fs';
import { InputError } from '../errors.js';
import { readCsvRows, unguardFormula } from './formats/csv.js';
import { readJsonRecords } from './formats/jsonl.js';
import { type ResultMetadata, readMetadata } from './metadata.js';
import { plainNumber } from './numbers.js';
import { describeFault } from './paths.js';
import { formatOf, partialPath } from './result-file.js';
import { type Batch, batchOf, type Column } from './table.js';

export interface StoredResult {
  /** Without metadata, a column is `exact` if its first cells are all numbers or missing, and else `text`. */
  readonly columns: readonly Column[];
  /** Absent if the file beside a CSV or JSON Lines result is. Parquet on its own lacks only `run` and `bytes`. */
  readonly metadata?: ResultMetadata;
  /** Reads the rows from the start. It may be called more than once. */
  batches(): AsyncIterable<Batch>;
}

async function firstOf<T>(blocks: AsyncIterable<T[]>): Promise<T[]> {
  for await (const block of blocks) return block;
  return [];
}

function columnsOf(names: string[], isNumeric: (column: number) => boolean, metadata?: ResultMetadata): Column[] {
  return names.map(
    (name, column) =>
      metadata?.columns.find((known) => known.name === name) ?? { name, type: isNumeric(column) ? 'exact' : 'text' },
  );
}

async function openCsv(path: string, metadata?: ResultMetadata): Promise<StoredResult> {
  const [header, ...sample] = await firstOf(readCsvRows(path));
  if (!header) throw new Error('it is empty');
  const isNumeric = (column: number) => sample.every((row) => !row[column] || !Number.isNaN(plainNumber(row[column])));
  const columns = columnsOf(header.map(unguardFormula), isNumeric, metadata);
  async function* batches(): AsyncGenerator<Batch> {
    let skip = 1;
    for await (const block of readCsvRows(path)) {
      const rows = block.slice(skip);
      skip = 0;
      if (rows.some((row) => row.length !== columns.length)) throw new Error('a row does not match the header');
      yield columns.map(({ type }, column) =>
        type === 'text'
          ? rows.map((row) => unguardFormula(row[column]))
          : new Float64Array(rows.map((row) => (row[column] === '' ? Number.NaN : Number(row[column])))),
      );
    }
  }
  return { columns, metadata, batches };
}

async function openJsonLines(path: string, metadata?: ResultMetadata): Promise<StoredResult> {
  const sample = await firstOf(readJsonRecords(path));
  const names = Object.keys(sample[0] ?? {});
  const isNumeric = (column: number) => sample.every((record) => typeof record[names[column]] !== 'string');
  const columns = metadata?.columns ?? columnsOf(names, isNumeric);
  if (columns.length === 0) throw new Error('it is empty');
  async function* batches(): AsyncGenerator<Batch> {
    for await (const records of readJsonRecords(path)) yield batchOf(columns, records);
  }
  return { columns, metadata, batches };
}

async function openParquet(path: string, beside?: ResultMetadata): Promise<StoredResult> {
  const stored = await (await import('./formats/parquet.js')).readParquet(path);
  return beside?.bytes === statSync(path).size ? { ...stored, metadata: beside } : stored;
}

const OPENERS = { '.csv': openCsv, '.jsonl': openJsonLines, '.parquet': openParquet };

/** Opens a finished result. Every fault, then or while its rows are read, is an InputError that names the file. */
export async function readResult(path: string): Promise<StoredResult> {
  if (/\.partial(\.json)?$/.test(path) || (!existsSync(path) && existsSync(partialPath(path)))) {
    throw new InputError(`${path} is unfinished; run its command again with --resume`);
  }
  const refuse = (error: unknown): never => {
    throw error instanceof InputError ? error : new InputError(`cannot read ${path}: ${describeFault(error)}`);
  };
  const stored = await OPENERS[formatOf(path)](path, readMetadata(path)).catch(refuse);
  async function* batches(): AsyncGenerator<Batch> {
    try {
      yield* stored.batches();
    } catch (error) {
      refuse(error);
    }
  }
  return { ...stored, batches };
}
