import { closeSync, fdatasyncSync, fstatSync, ftruncateSync, openSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { type Converter, FORMATS, formatOf } from './formats/index.js';
import { rowGroups } from './formats/row-group.js';
import { readSpool } from './formats/spool.js';
import { completeMetadata, type Description, metadataPath, metadataText, type ResultMetadata } from './metadata.js';
import { pause } from './pause.js';
import type { Batch, Column, Encoder } from './table.js';
import { Drafts, publish, writeFault, writing } from './whole-file.js';

/** Where the rows are until the result is complete. */
export function partialPath(result: string): string {
  return `${result}.partial`;
}

/** Where a run records how much of its partial file is good. */
export function checkpointPath(result: string): string {
  return `${result}.partial.json`;
}

export function sizeOf(path: string): number | undefined {
  return statSync(path, { throwIfNoEntry: false })?.size;
}

/** The partial file of `path`, which grows at its end. */
export class PartialFile {
  wasSynced = false;
  private readonly file: number;

  /** Starts it, or cuts it back to `bytes` in order to carry on. */
  constructor(
    readonly path: string,
    public bytes: number,
  ) {
    this.file = writing(path, () => openSync(partialPath(path), 'a'));
    if (fstatSync(this.file).size > bytes) ftruncateSync(this.file, bytes);
  }

  append(bytes: Uint8Array): void {
    writing(this.path, () => writeFileSync(this.file, bytes));
    this.bytes += bytes.length;
  }

  /** Waits until what has been written would survive a power cut. */
  sync(): void {
    writing(this.path, () => fdatasyncSync(this.file));
    this.wasSynced = true;
  }

  close(): void {
    closeSync(this.file);
  }
}

/** How far a result has been written. */
export interface Position {
  readonly rows: number;
  readonly bytes: number;
}

/** A table on its way to disk. It takes its own name only when it is complete. The caller holds its lock. */
export class ResultFile {
  private constructor(
    private readonly partial: PartialFile,
    private readonly columns: readonly Column[],
    private readonly encoder: Encoder,
    private rows: number,
  ) {}

  /** Starts the partial file, or cuts it back to `from` in order to carry on. */
  static async open(path: string, columns: readonly Column[], from?: Position): Promise<ResultFile> {
    const encoder = await FORMATS[formatOf(path)].encoder(columns);
    if (!from) rmSync(checkpointPath(path), { force: true });
    return new ResultFile(new PartialFile(path, from?.bytes ?? 0), columns, encoder, from?.rows ?? 0);
  }

  get position(): Position {
    return { rows: this.rows, bytes: this.partial.bytes };
  }

  write(batch: Batch): void {
    this.start();
    this.partial.append(this.encoder.encode(batch));
    this.rows += batch[0].length;
  }

  sync(): void {
    this.partial.sync();
  }

  /** Writes the metadata and gives the result its name. */
  async finish(description: Description, signal?: AbortSignal): Promise<void> {
    this.start();
    const { path } = this.partial;
    const metadata = completeMetadata(description, this.columns, this.rows);
    const { converter } = FORMATS[formatOf(path)];
    const drafts = new Drafts();
    try {
      const bytes = converter
        ? await drafts.stream(path, this.converted(converter, metadata, signal))
        : this.partial.bytes;
      drafts.add(metadataPath(path), metadataText({ ...metadata, bytes }));
      // The result comes last, since its name says that the work is done.
      publish(
        [...[...drafts].reverse(), ...(converter ? [] : [{ path, draft: partialPath(path) }])],
        this.partial.wasSynced,
      );
    } finally {
      drafts.discard();
    }
    this.discard();
  }

  /** Removes whatever is unfinished. */
  discard(): void {
    rmSync(checkpointPath(this.partial.path), { force: true });
    rmSync(partialPath(this.partial.path), { force: true });
  }

  close(): void {
    this.partial.close();
  }

  private start(): void {
    if (this.partial.bytes === 0) this.partial.append(this.encoder.header);
  }

  private async *converted(converter: Converter, metadata: ResultMetadata, signal?: AbortSignal) {
    const { path } = this.partial;
    const groups = rowGroups(readSpool(partialPath(path), this.columns), this.columns, this.rows);
    try {
      for await (const piece of (await converter()).convert(groups, metadata)) {
        yield piece;
        await pause(signal);
      }
    } catch (error) {
      throw signal?.aborted ? error : writeFault(path, error);
    }
  }
}
