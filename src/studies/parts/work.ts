// Sweeps and surfaces are long enough to be done in parts: before and after a break, or as shards.
import type { Engine, EngineReport, PricedChunk } from '../../engine/types.js';
import { InputError } from '../../errors.js';
import type { Description, Shard } from '../../io/metadata.js';
import type { Batch, Column } from '../../io/table.js';
import type { ResolvedSpec } from '../../sets/spec.js';

const MAX_SHARDS = 100_000;

export interface ShardOptions {
  /** Solves only this one of `count` consecutive ranges of indexes. */
  readonly shard?: Shard;
}

export interface WriteOptions {
  /** A file, whose ending gives its format. Without it, the rows go to standard output. */
  readonly out?: string;
  /** Overwrites existing files. */
  readonly force?: boolean;
  /** Carries on from where the same work stopped. It starts afresh if there is nothing, and keeps a finished result. */
  readonly resume?: boolean;
  /** Other files that the caller will write afterwards, to be checked along with `out` before the work. */
  readonly alsoWrites?: readonly (string | undefined)[];
  /** Stops the work promptly, ready to be resumed. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (done: number, total: number) => void;
}

/** A request that has been checked, with nothing solved yet. */
export interface Work {
  readonly spec: ResolvedSpec & ShardOptions;
  /** The first index to solve, and the one after the last. */
  readonly from: number;
  readonly to: number;
  readonly columns: readonly Column[];
  readonly rowsPerSet: number;
  /** Solves the sets from this index on. */
  chunks(engine: Engine, from: number): AsyncIterable<PricedChunk>;
  /** The rows of a chunk, in those columns. */
  batches(chunk: PricedChunk): Iterable<Batch>;
  /** Everything that decides the bytes of the result. */
  describe(report: EngineReport): Description;
}

/** Shards differ in size by at most one set. */
export function shardRange(sets: number, { index, count }: Shard = { index: 0, count: 1 }): Pick<Work, 'from' | 'to'> {
  if (!(Number.isInteger(index) && Number.isInteger(count) && index >= 0 && index < count && count <= MAX_SHARDS)) {
    throw new InputError(
      `shard must be I/N with I from 0 to N - 1 and N from 1 to ${MAX_SHARDS}, not ${index}/${count}`,
    );
  }
  const start = (shard: number) => shard * Math.floor(sets / count) + Math.min(shard, sets % count);
  return { from: start(index), to: start(index + 1) };
}

export function shardOf({ shard }: ShardOptions): Shard | undefined {
  return shard && { index: shard.index, count: shard.count };
}
