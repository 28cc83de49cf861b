// Holds the rows of a Parquet result until all are in. Unlike Parquet, it can be cut after any batch and added to.
// Each batch is its length in four bytes and then its columns, serialised and deflated.
import { closeSync, openSync, readSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Batch, Encoder } from '../table.js';

export function encoder(): Encoder {
  return {
    header: new Uint8Array(0),
    encode(batch) {
      const body = deflateRawSync(serialize(batch), { level: 1 });
      const length = Buffer.alloc(4);
      length.writeUInt32LE(body.length);
      return Buffer.concat([length, body]);
    },
  };
}

export function* readSpool(path: string): Generator<Batch> {
  const file = openSync(path, 'r');
  try {
    for (const length = Buffer.alloc(4); readSync(file, length) > 0; ) {
      const body = Buffer.alloc(length.readUInt32LE());
      readSync(file, body);
      yield deserialize(inflateRawSync(body));
    }
  } finally {
    closeSync(file);
  }
}
