import {
  closeSync,
  fdatasyncSync,
  fstatSync,
  ftruncateSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { extname } from 'node:path';
import { InputError } from '../errors.js';
import { packageVersion } from '../package.js';
import { type Description, METADATA_FORMAT, metadataPath, type ResultMetadata } from './metadata.js';
import { describeFault } from './paths.js';
import type { Batch, Column, Encoder } from './table.js';

const ENCODERS = {
  '.csv': () => import('./formats/csv.js'),
  '.jsonl': () => import('./formats/jsonl.js'),
  '.parquet': () => import('./formats/spool.js'),
};

/** The format that the path's ending stands for. */
export function formatOf(path: string): keyof typeof ENCODERS {
  const ending = extname(path).toLowerCase();
  if (Object.hasOwn(ENCODERS, ending)) return ending as keyof typeof ENCODERS;
  throw new InputError(`the name of a result must end in .csv, .jsonl or .parquet, and ${path} does not`);
}

/** Where the rows are until the result is complete. */
export function partialPath(result: string): string {
  return `${result}.partial`;
}

/** Where a sweep records how much of its partial file is good. */
export function checkpointPath(result: string): string {
  return `${result}.partial.json`;
}

/** Writes a small file so that a reader finds all of the old content or all of the new. */
export function replaceFile(path: string, text: string): void {
  try {
    writeFileSync(`${path}.new`, text);
    renameSync(`${path}.new`, path);
  } finally {
    rmSync(`${path}.new`, { force: true });
  }
}

/** How far a result has been written. */
export interface Position {
  readonly rows: number;
  readonly bytes: number;
}

/** A result on its way to disk. It takes its own name only when it is complete. The caller holds its lock. */
export class ResultFile {
  private constructor(
    private readonly path: string,
    private readonly columns: readonly Column[],
    private readonly encoder: Encoder,
    private readonly file: number,
    public position: Position,
  ) {}

  /** Starts the partial file, or cuts it back to `from` in order to carry on. */
  static async open(
    path: string,
    columns: readonly Column[],
    from: Position = { rows: 0, bytes: 0 },
  ): Promise<ResultFile> {
    const encoder = (await ENCODERS[formatOf(path)]()).encoder(columns);
    if (from.bytes === 0) rmSync(checkpointPath(path), { force: true });
    const file = openSync(partialPath(path), 'a');
    if (fstatSync(file).size > from.bytes) ftruncateSync(file, from.bytes);
    return new ResultFile(path, columns, encoder, file, from);
  }

  write(batch: Batch): void {
    if (this.position.bytes === 0) this.append(this.encoder.header, 0);
    this.append(this.encoder.encode(batch), batch[0].length);
  }

  /** Waits until what has been written would survive a power cut. */
  sync(): void {
    fdatasyncSync(this.file);
  }

  /** Writes the metadata and gives the result its name. */
  async finish(description: Description): Promise<void> {
    if (this.position.bytes === 0) this.append(this.encoder.header, 0);
    const { columns, path } = this;
    const { kind, spec, axes, details, shard, run } = description;
    const { rows } = this.position;
    const metadata: ResultMetadata = {
      format: METADATA_FORMAT,
      liqsweep: packageVersion(),
      kind,
      spec,
      axes,
      details,
      shard,
      columns,
      rows,
      run,
    };
    const converted = `${partialPath(path)}.new`;
    try {
      const isSpooled = formatOf(path) === '.parquet';
      if (isSpooled) {
        const { readSpool } = await import('./formats/spool.js');
        const { writeParquet } = await import('./formats/parquet.js');
        await writeParquet(converted, readSpool(partialPath(path)), metadata);
      }
      const complete = isSpooled ? converted : partialPath(path);
      replaceFile(metadataPath(path), `${JSON.stringify({ ...metadata, bytes: statSync(complete).size }, null, 2)}\n`);
      renameSync(complete, path);
    } catch (error) {
      rmSync(converted, { force: true });
      throw this.fault(error);
    }
    this.discard();
  }

  /** Removes whatever is unfinished. */
  discard(): void {
    rmSync(checkpointPath(this.path), { force: true });
    rmSync(partialPath(this.path), { force: true });
  }

  close(): void {
    closeSync(this.file);
  }

  private append(bytes: Uint8Array, rows: number): void {
    try {
      writeFileSync(this.file, bytes);
    } catch (error) {
      throw this.fault(error);
    }
    this.position = { rows: this.position.rows + rows, bytes: this.position.bytes + bytes.length };
  }

  private fault(cause: unknown): Error {
    return new Error(`cannot write ${this.path}: ${describeFault(cause)}`, { cause });
  }
}
