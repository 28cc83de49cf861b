// Where the rows of long work go: one table, or the arrays of surfaces.
import type { PricedChunk } from '../../engine/types.js';
import { checkRoom } from '../../io/formats/index.js';
import type { Description, ResultMetadata } from '../../io/metadata.js';
import type { OverwriteRules } from '../../io/paths.js';
import { type Position, partialPath, ResultFile, sizeOf } from '../../io/result-file.js';
import { checkDestination } from '../../io/write-result.js';
import type { Work } from './work.js';

/** A result on its way to disk. The caller holds its lock. */
export interface Writer {
  position(): Position;
  write(chunk: PricedChunk): void;
  /** Waits until what has been written would survive a power cut. A result that was synced is also named durably. */
  sync(): void;
  /** Writes the metadata, gives the result its name and removes the checkpoint. */
  finish(description: Description, signal?: AbortSignal): Promise<void>;
  /** Removes whatever is unfinished. */
  discard(): void;
  close(): void;
}

export interface Store {
  readonly out: string;
  /** Throws an InputError unless the result and the `others` can be written. */
  check(rules: OverwriteRules, others: readonly (string | undefined)[]): void;
  /** Whether the finished result is still as long as its metadata says. */
  isIntact(metadata: ResultMetadata): boolean;
  /** Whether the unfinished result reaches this far. */
  reaches(position: Position): boolean;
  /** Starts the result, or cuts it back to `from` in order to carry on. */
  open(from?: Position): Promise<Writer>;
}

export function tableStore(out: string, work: Work): Store {
  return {
    out,
    check(rules, others) {
      checkDestination({ out, ...rules }, ...others);
      checkRoom(out, (work.to - work.from) * work.rowsPerSet, work.columns);
    },
    isIntact: ({ bytes }) => bytes === sizeOf(out),
    reaches: ({ bytes }) => (sizeOf(partialPath(out)) ?? -1) >= bytes,
    async open(from) {
      const file = await ResultFile.open(out, work.columns, from);
      return {
        position: () => file.position,
        write(chunk) {
          for (const batch of work.batches(chunk)) file.write(batch);
        },
        sync: () => file.sync(),
        finish: (description, signal) => file.finish(description, signal),
        discard: () => file.discard(),
        close: () => file.close(),
      };
    },
  };
}
