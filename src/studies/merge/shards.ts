// Opens the files given to a merge, and checks that they are all the shards of one run.
import { existsSync } from 'node:fs';
import type { EngineReport } from '../../engine/types.js';
import { InputError } from '../../errors.js';
import { metadataPath, type ResultMetadata, readMetadata, type Shard } from '../../io/metadata.js';
import { readResult } from '../../io/read-result.js';
import { partialPath, sizeOf } from '../../io/result-file.js';
import type { RunSummary } from '../../io/summary.js';
import { difference } from '../parts/identity.js';
import { arrayPaths, changedArray, cubeOf, gridSize, isArrayPath } from '../surface/arrays.js';

const MISSING_SHOWN = 20;

export interface ShardFile {
  readonly path: string;
  readonly shard: Shard;
  readonly metadata: ResultMetadata;
}

/** Every file of the shard at `path`. */
export function filesOf(path: string): string[] {
  return isArrayPath(path) ? arrayPaths(path) : [path, metadataPath(path)];
}

export function rowsPerSet(metadata: ResultMetadata): number {
  if (metadata.kind !== 'surface') return 1;
  const { times, spots } = gridSize(metadata);
  return times * spots;
}

function checked(
  path: string,
  metadata: ResultMetadata | undefined,
  changed: (known: ResultMetadata) => string | undefined,
) {
  if (!metadata)
    throw new InputError(`${path} cannot be merged without ${metadataPath(path)}, which says what it is a shard of`);
  if (!metadata.shard) throw new InputError(`${path} is not a shard; it was made without --shard`);
  const spoilt = changed(metadata);
  if (spoilt) throw new InputError(`${spoilt} has been cut short or changed since it was written; run its shard again`);
  return { path, shard: metadata.shard, metadata };
}

async function openShard(path: string): Promise<ShardFile> {
  if (!isArrayPath(path)) {
    const { metadata, columns } = await readResult(path);
    return checked(path, metadata, (known) => {
      const isResized = known.bytes !== undefined && known.bytes !== sizeOf(path);
      return isResized || JSON.stringify(columns) !== JSON.stringify(known.columns) ? path : undefined;
    });
  }
  if (existsSync(path))
    return checked(path, readMetadata(path), (known) => changedArray(path, cubeOf(known), known.setsBytes));
  throw new InputError(
    existsSync(partialPath(path))
      ? `${path} is unfinished; run its command again with --resume`
      : `cannot read ${path}: there is no such file or folder`,
  );
}

/** Refuses foreign, doubled and missing shards, and puts the rest in order. */
function arrange(files: readonly ShardFile[]): ShardFile[] {
  const [first] = files;
  const { count } = first.shard;
  const ordered = new Map<number, ShardFile>();
  for (const file of files) {
    const { path, shard, metadata } = file;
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

/** The shards in order. A pattern such as shard-* also matches the files beside them, which are passed over. */
export async function openShards(paths: readonly string[], signal?: AbortSignal): Promise<ShardFile[]> {
  const beside = new Set(paths.flatMap((path) => filesOf(path).slice(1)));
  const files: ShardFile[] = [];
  for (const path of paths.filter((each) => !beside.has(each))) {
    files.push(await openShard(path));
    signal?.throwIfAborted();
  }
  if (files.length === 0) throw new InputError('merge needs the files of the shards');
  return arrange(files);
}

/** A Parquet shard that has lost the file beside it no longer says how it was run. */
export function runOf({ metadata }: ShardFile): RunSummary {
  const { backend, scheme, tol } = metadata.spec as Pick<EngineReport, 'backend' | 'scheme' | 'tol'>;
  const sets = metadata.rows / rowsPerSet(metadata);
  const unknown = { refined: 0, nodeSteps: 0, verified: 0, maxDeviation: 0, mismatches: [], seconds: 0, warnings: [] };
  return metadata.run ?? { format: 1, backend, adapter: 'unknown', scheme, tol, sets, statuses: {}, ...unknown };
}
