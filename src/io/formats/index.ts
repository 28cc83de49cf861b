// The formats of a table, by the ending of its name. Each is loaded when it is needed.
import { InputError } from '../../errors.js';
import type { ResultMetadata } from '../metadata.js';
import type { Column, Encoder } from '../table.js';
import type { RowGroup } from './row-group.js';
import { encoder as spoolEncoder } from './spool.js';

/** Loads what turns the rows of a spool into a file. A piece of the file is valid until the next. */
export type Converter = () => Promise<{
  convert(groups: AsyncIterable<RowGroup>, metadata: ResultMetadata): AsyncIterable<Uint8Array>;
}>;

interface Format {
  /** Gives the bytes of the partial file, which is the result itself unless there is a converter. */
  encoder(columns: readonly Column[]): Promise<Encoder>;
  readonly converter?: Converter;
}

const spool: Format['encoder'] = async (columns) => spoolEncoder(columns);

const BY_ENDING = {
  '.csv': { encoder: async (columns) => (await import('./csv.js')).encoder(columns) },
  '.tsv': { encoder: async (columns) => (await import('./csv.js')).encoder(columns, '\t') },
  '.csv.gz': { encoder: spool, converter: () => import('./csv-gz.js') },
  '.json': { encoder: spool, converter: () => import('./json.js') },
  '.jsonl': { encoder: async (columns) => (await import('./jsonl.js')).encoder(columns) },
  '.parquet': { encoder: spool, converter: () => import('./parquet.js') },
  '.xlsx': { encoder: spool, converter: () => import('./xlsx.js') },
} satisfies Record<string, Format>;

export type Ending = keyof typeof BY_ENDING;

export const FORMATS: Readonly<Record<Ending, Format>> = BY_ENDING;

/** The endings as a message lists them, with any `others` last. */
export function listEndings(...others: string[]): string {
  const all = [...Object.keys(FORMATS), ...others];
  return `${all.slice(0, -1).join(', ')} or ${all.at(-1)}`;
}

/** The format that the path's ending stands for. `others` are the endings that the caller has already ruled out. */
export function formatOf(path: string, ...others: string[]): Ending {
  const ending = Object.keys(FORMATS).find((each) => path.toLowerCase().endsWith(each));
  if (ending) return ending as Ending;
  throw new InputError(`the name of a result must end in ${listEndings(...others)}, and ${path} does not`);
}

/** What a sheet of Excel holds, less the row of names. */
const SHEET = { rows: 1_048_575, columns: 16_384 };

/** Throws an InputError if the format of `out` cannot hold a table of this size. */
export function checkRoom(out: string | undefined, rows: number, columns: readonly Column[]): void {
  if (!/\.xlsx$/i.test(out ?? '')) return;
  for (const [what, count] of [
    ['rows', rows],
    ['columns', columns.length],
  ] as const) {
    if (count <= SHEET[what]) continue;
    throw new InputError(
      `cannot write ${out}: the result has ${count} ${what}, and Excel has room for ${SHEET[what]}; write .parquet or .csv instead`,
    );
  }
}
