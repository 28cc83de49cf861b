// Joins the shards of a sweep.
import { statSync } from 'node:fs';
import type { EngineReport } from '../../engine/types.js';
import { InputError } from '../../errors.js';
import { metadataPath, type ResultMetadata, type Shard } from '../../io/metadata.js';
import { readResult, type StoredResult } from '../../io/read-result.js';
import { addSummaries, countStatuses, type RunSummary, type StatusCounts } from '../../io/summary.js';
import type { Batch } from '../../io/table.js';
import { checkDestination, writeResult } from '../../io/write-result.js';
import { packageVersion } from '../../package.js';
import { difference } from './identity.js';
import type { WriteSweepOptions } from './write.js';

const MISSING_SHOWN = 20;

export type MergeOptions = Pick<WriteSweepOptions, 'out' | 'force' | 'alsoWrites' | 'onProgress' | 'signal'>;

interface ShardFile {
  readonly path: string;
  readonly shard: Shard;
  readonly metadata: ResultMetadata;
  readonly batches: StoredResult['batches'];
}

async function openShard(path: string): Promise<ShardFile> {
  const { metadata, columns, batches } = await readResult(path);
  if (!metadata)
    throw new InputError(`${path} cannot be merged without ${metadataPath(path)}, which says what it is a shard of`);
  if (!metadata.shard) throw new InputError(`${path} is not a shard; it was made without --shard`);
  const isResized = (metadata.bytes ?? statSync(path).size) !== statSync(path).size;
  if (isResized || JSON.stringify(columns) !== JSON.stringify(metadata.columns)) {
    throw new InputError(`${path} has been cut short or changed since it was written; run its shard again`);
  }
  return { path, shard: metadata.shard, metadata, batches };
}

/** Refuses foreign, doubled and missing shards, and puts the rest in order. */
function arrange(files: readonly ShardFile[]): ShardFile[] {
  const [first] = files;
  const { count } = first.shard;
  const ordered = new Map<number, ShardFile>();
  for (const file of files) {
    const { path, shard, metadata } = file;
    if (metadata.liqsweep !== packageVersion()) {
      throw new InputError(
        `${path} was written by version ${metadata.liqsweep} of liqsweep, and this is ${packageVersion()}`,
      );
    }
    const change = difference({ ...metadata, shard: first.shard }, first.metadata);
    if (change) throw new InputError(`${path} is a shard of another sweep than ${first.path}: ${change}`);
    if (shard.count !== count)
      throw new InputError(`${path} is one of ${shard.count} shards, but ${first.path} is one of ${count}`);
    const twin = ordered.get(shard.index);
    if (twin) throw new InputError(`shard ${shard.index}/${count} is given twice: as ${twin.path} and as ${path}`);
    ordered.set(shard.index, file);
  }
  const missing = Array.from({ length: count }, (_, index) => index).filter((index) => !ordered.has(index));
  if (missing.length > 0) {
    const shown = missing.slice(0, MISSING_SHOWN).map((index) => `${index}/${count}`);
    throw new InputError(
      `missing ${missing.length} of ${count} shards: ${shown.join(', ')}${missing.length > shown.length ? ', …' : ''}`,
    );
  }
  return files.toSorted((a, b) => a.shard.index - b.shard.index);
}

/** Checks on the way that the indexes count up from 0, and counts the statuses. */
async function* joinedBatches(
  files: readonly ShardFile[],
  statuses: StatusCounts,
  { onProgress, signal }: MergeOptions,
): AsyncGenerator<Batch> {
  const total = files.reduce((sum, { metadata }) => sum + metadata.rows, 0);
  let next = 0;
  for (const { path, metadata, batches } of files) {
    const statusColumn = metadata.columns.findIndex(({ name }) => name === 'status');
    const end = next + metadata.rows;
    for await (const batch of batches()) {
      for (const index of batch[0]) {
        if (index !== next++) throw new InputError(`${path} has index ${index} where ${next - 1} belongs`);
      }
      countStatuses(batch[statusColumn] as readonly string[], statuses);
      yield batch;
      onProgress?.(next, total);
      signal?.throwIfAborted();
    }
    if (next !== end) throw new InputError(`${path} does not have the ${metadata.rows} rows that were written to it`);
  }
}

/** A Parquet shard that has lost the file beside it no longer says how it was run. */
function runOf({ metadata: { run, spec, rows } }: ShardFile): RunSummary {
  const { backend, scheme, tol } = spec as Pick<EngineReport, 'backend' | 'scheme' | 'tol'>;
  const unknown = {
    adapter: 'unknown',
    refined: 0,
    nodeSteps: 0,
    verified: 0,
    maxDeviation: 0,
    mismatches: [],
    seconds: 0,
    warnings: [],
  };
  return run ?? { format: 1, backend, scheme, tol, sets: rows, statuses: {}, ...unknown };
}

/**
 * Joins every shard of one sweep, given in any order and in any formats, into the bytes of an unsharded run. The summary
 * is the sum of the shards' own.
 */
export async function merge(paths: readonly string[], options: MergeOptions = {}): Promise<RunSummary> {
  // A pattern such as shard-* also matches the files beside the shards.
  const beside = new Set(paths.map(metadataPath));
  const files: ShardFile[] = [];
  for (const path of paths) if (!beside.has(path)) files.push(await openShard(path));
  if (files.length === 0) throw new InputError('merge needs the files of the shards');
  const ordered = arrange(files);
  const destination = { out: options.out, force: options.force, inputs: [...paths, ...beside] };
  checkDestination(destination, ...(options.alsoWrites ?? []));

  const run = { ...ordered.map(runOf).reduce(addSummaries), statuses: {} };
  const { kind, spec, axes, columns } = ordered[0].metadata;
  const batches = joinedBatches(ordered, run.statuses, options);
  await writeResult(destination, { columns, batches, describe: () => ({ kind, spec, axes, run }) });
  return run;
}
