// What passes between the thread that owns a pool and the pool's threads.
import type { Priced, Task } from '../../engine/task.js';
import { InputError } from '../../errors.js';
import { columnsFrom, type SetColumns } from '../../model/set-columns.js';
import type { Batch, BatchResult } from '../backend.js';

/** A column as its one value, as numbers, or as its distinct words and the number of each cell's. */
type PackedColumn = number | string | Float64Array | { readonly words: string[]; readonly codes: Int32Array };

export interface PackedSets {
  readonly count: number;
  readonly columns: Record<string, PackedColumn>;
}

export interface Failure {
  readonly isInput: boolean;
  readonly message: string;
  readonly stack?: string;
}

export type ToThread =
  | {
      readonly kind: 'task';
      readonly id: number;
      readonly sets: PackedSets;
      readonly rest: Omit<Task, 'sets'>;
      readonly isLost?: boolean;
    }
  | { readonly kind: 'cancel'; readonly id: number }
  | { readonly kind: 'solved'; readonly id: number; readonly results: (BatchResult | undefined)[] | Failure };

export type FromThread =
  | { readonly kind: 'priced'; readonly id: number; readonly priced: Priced | Failure }
  /** Batches for the device, which the owner holds. */
  | { readonly kind: 'batches'; readonly id: number; readonly batches: Batch[] };

function packColumn(cells: Float64Array | readonly string[]): PackedColumn {
  let run = 1;
  if (cells instanceof Float64Array) {
    while (run < cells.length && cells[run] === cells[0]) run++;
    return run === cells.length ? cells[0] : cells.slice();
  }
  while (run < cells.length && cells[run] === cells[0]) run++;
  if (run === cells.length) return cells[0];
  const numbers = new Map<string, number>();
  const codes = new Int32Array(cells.length);
  for (let i = 0; i < cells.length; i++) {
    codes[i] = numbers.get(cells[i]) ?? numbers.set(cells[i], numbers.size).size - 1;
  }
  return { words: [...numbers.keys()], codes };
}

/** Copying a string a cell would cost more than pricing it. */
export function packSets({ count, ...columns }: SetColumns): PackedSets {
  const given = Object.entries(columns).filter(([, cells]) => cells !== undefined);
  return { count, columns: Object.fromEntries(given.map(([name, cells]) => [name, packColumn(cells)])) };
}

function spelt(words: readonly string[], codes: Int32Array): string[] {
  const cells = new Array<string>(codes.length).fill('');
  for (let i = 0; i < codes.length; i++) cells[i] = words[codes[i]];
  return cells;
}

export function unpackSets({ count, columns }: PackedSets): SetColumns {
  // Words that are compared with literals do so by address once they have been keys.
  const interned = (word: string): string => Object.keys({ [word]: 0 })[0];
  const unpack = (column: PackedColumn): Float64Array | string[] => {
    if (typeof column === 'number') return new Float64Array(count).fill(column);
    if (typeof column === 'string') return new Array(count).fill(interned(column));
    if (column instanceof Float64Array) return column;
    return spelt(column.words.map(interned), column.codes);
  };
  return columnsFrom(count, (name) => (name in columns ? unpack(columns[name]) : undefined));
}

/** The buffers of the typed arrays in a message, to be moved and not copied. `stops` belong to a grid that is kept. */
export function buffersIn(value: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) return [value.buffer as ArrayBuffer];
  if (!value || typeof value !== 'object') return [];
  return Object.entries(value).flatMap(([key, each]) => (key === 'stops' ? [] : buffersIn(each)));
}

export function failureOf(error: unknown): Failure {
  const { name, message = String(error), stack } = (error ?? {}) as Error;
  return { isInput: name === 'InputError', message, stack };
}

export function errorOf({ isInput, message, stack }: Failure): Error {
  return Object.assign(isInput ? new InputError(message) : new Error(message), { stack });
}
