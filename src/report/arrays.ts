// The .npy arrays of `surface`, read as the long table that they stand for.
import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';
import { endianness } from 'node:os';
import { EXTRAS } from '../engine/types.js';
import { InputError } from '../errors.js';
import { readMetadata } from '../io/metadata.js';
import { describeFault } from '../io/paths.js';
import { readResult, type StoredResult } from '../io/read-result.js';
import type { Batch, Cells, Column } from '../io/table.js';
import { PARAMETER_NAMES } from '../model/parameters.js';
import { beside, setsPath } from '../studies/surface/arrays.js';

const BATCH_ROWS = 65_536;
const HEADER = /^\{'descr': '([<>]f8|\|u1)', 'fortran_order': False, 'shape': \(([\d, ]*)\)/;

interface StoredArray {
  readonly path: string;
  readonly shape: readonly number[];
  read(from: number, to: number): Float64Array;
}

function readBytes(path: string, position: number, length: number): { bytes: Buffer; size: number } {
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    const bytes = Buffer.from(new ArrayBuffer(length));
    readSync(file, bytes, 0, length, position);
    return { bytes, size: fstatSync(file).size };
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${describeFault(error)}`);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

function openArray(path: string): StoredArray {
  const { bytes: head, size } = readBytes(path, 0, 256);
  const [, type, tuple] =
    (head.toString('latin1', 0, 7) === '\x93NUMPY\x01' && HEADER.exec(head.toString('latin1', 10))) || [];
  if (!type) throw new InputError(`${path} is not an array that surface wrote`);
  const shape = (tuple.match(/\d+/g) ?? []).map(Number);
  const [start, width] = [10 + head.readUInt16LE(8), Number(type[2])];
  if (size !== start + width * shape.reduce((a, b) => a * b, 1)) {
    throw new InputError(`${path} is damaged: its size does not suit its shape, (${shape.join(', ')})`);
  }
  const read = (from: number, to: number) => {
    const { bytes } = readBytes(path, start + width * from, width * (to - from));
    if (width === 1) return Float64Array.from(bytes);
    if ((type[0] === '<') !== (endianness() === 'LE')) bytes.swap64();
    return new Float64Array(bytes.buffer);
  };
  return { path, shape, read };
}

/** `length` cells, of which cell i is that of `cells` at `position(i)`. */
function gather(cells: Cells, length: number, position: (row: number) => number): Cells {
  const gathered = cells instanceof Float64Array ? new Float64Array(length) : new Array<string>(length);
  for (let row = 0; row < length; row++) gathered[row] = cells[position(row)];
  return gathered;
}

/** Opens NAME.npy with the files beside it. */
export async function readArrays(path: string): Promise<StoredResult> {
  const p = openArray(path);
  const table = setsPath(path);
  if (!existsSync(table)) {
    throw new InputError(`${path} has no ${table} beside it; give the file that was the --out of surface`);
  }
  const metadata = readMetadata(path);
  const sets = await readResult(table);
  const [times, spots] = ['time', 'spot']
    .map((name) => openArray(beside(path, name)))
    .map(({ shape, read }) => read(0, shape[0]));
  const names = ['p', 'q', 'error', 'status', ...EXTRAS.filter((name) => existsSync(beside(path, name)))];
  const arrays = names.map((name) => openArray(beside(path, name)));
  const misfit = (file: string) => new InputError(`${file} does not fit the other files of ${path}`);
  const odd = arrays.find(({ shape }) => String(shape) !== String([p.shape[0], times.length, spots.length]));
  if (odd) throw misfit(odd.path);

  const { statusCodes = { ok: 0 } } = (metadata ?? {}) as { statusCodes?: Record<string, number> };
  const statuses = new Map(Object.entries(statusCodes).map(([status, code]) => [code, status]));
  const points = times.length * spots.length;
  const own = ['spot', 'time', ...names].map((name): Column => ({ name, type: name === 'status' ? 'text' : 'exact' }));
  // The long table has its carried-through columns last.
  const carried = sets.columns.findIndex(
    ({ name }) => name !== 'index' && !(PARAMETER_NAMES as readonly string[]).includes(name),
  );
  const ownAt = carried < 0 ? sets.columns.length : carried;

  async function* batches(): AsyncGenerator<Batch> {
    let first = 0;
    for await (const batch of sets.batches()) {
      const end = first + batch[0].length * points;
      if (end > p.shape[0] * points) throw misfit(table);
      for (let from = first; from < end; from += BATCH_ROWS) {
        const length = Math.min(BATCH_ROWS, end - from);
        const results = arrays.map(({ read }, i) => {
          const values = read(from, from + length);
          return names[i] === 'status' ? Array.from(values, (code) => statuses.get(code) ?? `code ${code}`) : values;
        });
        yield batch
          .map((cells) => gather(cells, length, (row) => Math.floor((from - first + row) / points)))
          .toSpliced(
            ownAt,
            0,
            gather(spots, length, (row) => (from + row) % spots.length),
            gather(times, length, (row) => Math.floor((from + row) / spots.length) % times.length),
            ...results,
          );
      }
      first = end;
    }
    if (first < p.shape[0] * points) throw misfit(table);
  }
  return { columns: sets.columns.toSpliced(ownAt, 0, ...own), metadata, batches };
}
