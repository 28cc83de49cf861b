// Joins the shards of a sweep or of surfaces.
import { InputError } from '../../errors.js';
import { checkRoom } from '../../io/formats/index.js';
import { readResult } from '../../io/read-result.js';
import { addSummaries, countStatuses, type RunSummary, type StatusCounts } from '../../io/summary.js';
import type { Batch } from '../../io/table.js';
import { checkDestination, writeResult } from '../../io/write-result.js';
import { packageVersion } from '../../package.js';
import { mixtures, versionsOf } from '../parts/identity.js';
import type { WriteOptions } from '../parts/work.js';
import { checkArrays, isArrayPath } from '../surface/arrays.js';
import { mergeArrays } from './arrays.js';
import { filesOf, openShards, rowsPerSet, runOf, type ShardFile } from './shards.js';

export interface MergeOptions extends Omit<WriteOptions, 'resume'> {
  /** Stops the merge promptly, and leaves no file. */
  readonly signal?: AbortSignal;
  /** Hears that the shards come from other versions of liqsweep, or from several adapters. */
  readonly onWarning?: (message: string) => void;
}

const totalRows = (files: readonly ShardFile[]) => files.reduce((sum, { metadata }) => sum + metadata.rows, 0);

/** Checks on the way that the indexes count up from 0, and counts the statuses. */
async function* joinedBatches(
  files: readonly ShardFile[],
  statuses: StatusCounts,
  { onProgress, signal }: MergeOptions,
): AsyncGenerator<Batch> {
  const [total, points] = [totalRows(files), rowsPerSet(files[0].metadata)];
  let next = 0;
  for (const { path, metadata } of files) {
    const statusColumn = metadata.columns.findIndex(({ name }) => name === 'status');
    const end = next + metadata.rows;
    for await (const batch of (await readResult(path)).batches()) {
      for (let row = 0; row < batch[0].length; row++, next++) {
        const index = Math.floor(next / points);
        if (batch[0][row] !== index) throw new InputError(`${path} has index ${batch[0][row]} where ${index} belongs`);
      }
      countStatuses(batch[statusColumn] as readonly string[], statuses);
      yield batch;
      onProgress?.(Math.floor(next / points), total / points);
      signal?.throwIfAborted();
    }
    if (next !== end) throw new InputError(`${path} does not have the ${metadata.rows} rows that were written to it`);
  }
}

/** Tables are rounded and arrays are not, so neither gives the bytes of the other. */
function checkForm(files: readonly ShardFile[], out?: string): void {
  const other = files.find(({ path }) => isArrayPath(path) !== isArrayPath(out));
  if (!other) return;
  throw new InputError(
    isArrayPath(out)
      ? `${other.path} is a table, and only shards that are .npy arrays merge into ${out}`
      : `${other.path} holds arrays, so --out must name a .npy file`,
  );
}

/**
 * Joins every shard of one run, given in any order, into the bytes of an unsharded run. Tables may have any formats. The
 * summary is the sum of the shards' own.
 */
export async function merge(paths: readonly string[], options: MergeOptions = {}): Promise<RunSummary> {
  const { out, force, signal, alsoWrites = [] } = options;
  const files = await openShards(paths, signal);
  const { kind, spec, axes, columns } = files[0].metadata;
  const destination = { out, force, signal, inputs: files.flatMap(({ path }) => filesOf(path)) };
  checkForm(files, out);
  if (out && isArrayPath(out)) checkArrays(out, destination, alsoWrites);
  else checkDestination(destination, ...alsoWrites);
  checkRoom(out, totalRows(files), columns);

  const versions = versionsOf(files.map(({ metadata }) => metadata));
  const runs = files.map(runOf);
  const said = mixtures(versions, packageVersion(), runs);
  for (const message of said) options.onWarning?.(message);
  const sum = runs.reduce(addSummaries);
  const run = { ...sum, warnings: [...new Set([...said, ...sum.warnings])] };
  const description = { kind, spec, axes, versions, run };
  if (out && isArrayPath(out)) {
    await mergeArrays(files, out, description, options);
  } else {
    run.statuses = {};
    const batches = joinedBatches(files, run.statuses, options);
    await writeResult(destination, { columns, batches, describe: () => description });
  }
  return run;
}
