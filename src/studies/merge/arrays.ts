// Joins shards that are arrays: under a new header, the elements of each follow those of the one before.
import { createReadStream, readFileSync } from 'node:fs';
import { encoder } from '../../io/formats/csv.js';
import { lockResult } from '../../io/lock.js';
import { completeMetadata, type Description, metadataPath, metadataText } from '../../io/metadata.js';
import { Drafts } from '../../io/whole-file.js';
import type { WriteOptions } from '../parts/work.js';
import {
  AXES,
  beside,
  cubeOf,
  isOfSets,
  pointArrays,
  publishArrays,
  STATUS_CODES,
  setsPath,
} from '../surface/arrays.js';
import type { ShardFile } from './shards.js';

export async function mergeArrays(
  files: readonly ShardFile[],
  out: string,
  description: Description,
  { signal, onProgress }: WriteOptions,
): Promise<void> {
  const [first] = files;
  const { columns } = first.metadata;
  const rows = files.reduce((sum, { metadata }) => sum + metadata.rows, 0);
  const metadata = completeMetadata(description, columns, rows);
  const cube = cubeOf(metadata);
  const arrays = pointArrays(cube);

  async function* joined(header: Uint8Array, bodyOf: (file: ShardFile) => [path: string, start: number]) {
    yield header;
    for (const [path, start] of files.map(bodyOf)) {
      for await (const block of createReadStream(path, { start, highWaterMark: 1 << 20 })) {
        signal?.throwIfAborted();
        yield block as Uint8Array;
      }
    }
  }

  const unlock = lockResult(out);
  const [small, large] = [new Drafts(), new Drafts()];
  try {
    const { header } = encoder(columns.filter((column) => isOfSets(column, cube.extras)));
    const setsBytes = await large.stream(
      setsPath(out),
      joined(header, ({ path }) => [setsPath(path), header.length]),
    );
    let bytes = 0;
    for (const [i, { name, header }] of arrays.entries()) {
      const pieces = joined(header, (file) => [
        beside(file.path, name),
        pointArrays(cubeOf(file.metadata))[i].header.length,
      ]);
      bytes = await large.stream(beside(out, name), pieces);
      onProgress?.(Math.round((cube.sets * (i + 1)) / arrays.length), cube.sets);
    }
    for (const name of AXES) small.add(beside(out, name), readFileSync(beside(first.path, name)));
    small.add(metadataPath(out), metadataText({ ...metadata, bytes, setsBytes, statusCodes: STATUS_CODES }));
    publishArrays(out, [...small, ...large], false);
  } finally {
    small.discard();
    large.discard();
    unlock();
  }
}
