import { pipeline, Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import type { ResultMetadata } from '../metadata.js';
import { encoder } from './csv.js';
import { groupBatch, type RowGroup } from './row-group.js';

/** Digits hardly compress, so a higher level would cost several times as much for little. */
const LEVEL = 3;

export function convert(groups: AsyncIterable<RowGroup>, { columns }: ResultMetadata): AsyncIterable<Uint8Array> {
  async function* text(): AsyncGenerator<Uint8Array> {
    const csv = encoder(columns);
    yield csv.header;
    for await (const group of groups) yield csv.encode(groupBatch(group)).slice();
  }
  const gzip = createGzip({ level: LEVEL, chunkSize: 1 << 18 });
  // An error reaches whoever reads the last stream.
  return pipeline(Readable.from(text(), { objectMode: false }), gzip, () => {});
}
