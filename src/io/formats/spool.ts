// Holds the rows of a result whose format cannot be cut after any batch and added to, until all are in.
//
// A spool is a series of frames, of either version, in little-endian order. Each block is padded to eight bytes.
//   version 2: 0xfffffff2, the size of the rest, then for each column the sizes of two blocks, and the blocks: its
//              values (doubles, or a JSON list of texts) and its 16-bit codes. The rest starts with the count of rows.
//              A column without codes has a value for each row, or one for all.
//   version 1: the size of the rest, then the batch as V8 serialises it, deflated.
import { closeSync, openSync, readSync } from 'node:fs';
import type { Batch, Column, Encoder } from '../table.js';
import { bytesOf, type Coded, codeCells, MAX_CODED } from './dictionary.js';
import type { Frame } from './row-group.js';

const VERSION_2 = 0xfffffff2;

const padded = (size: number) => 8 * Math.ceil(size / 8);
const pair = (first: number, second: number) => bytesOf(Uint32Array.of(first, second));

function frameBlocks(columns: readonly Column[], batch: Batch): Uint8Array[] {
  const blocks = [pair(batch[0].length, 0)];
  columns.forEach(({ type }, column) => {
    const cells = batch[column];
    const isComputed = type === 'value' || type === 'error';
    const { values, codes = new Uint16Array(0) } = (isComputed ? undefined : codeCells(cells)) ?? { values: cells };
    const bytes = values instanceof Float64Array ? bytesOf(values) : Buffer.from(JSON.stringify(values));
    blocks.push(pair(bytes.length, codes.byteLength), bytes, bytesOf(codes));
  });
  const size = blocks.reduce((sum, block) => sum + padded(block.length), 0);
  return [pair(VERSION_2, size), ...blocks];
}

export function encoder(columns: readonly Column[]): Encoder {
  let bytes = new Uint8Array(0);
  return {
    header: new Uint8Array(0),
    encode(batch) {
      const blocks: Uint8Array[] = [];
      const rows = batch[0].length;
      for (let from = 0; from < rows; from += MAX_CODED) {
        const part = rows > MAX_CODED ? batch.map((cells) => cells.slice(from, from + MAX_CODED)) : batch;
        blocks.push(...frameBlocks(columns, part));
      }
      const size = blocks.reduce((sum, block) => sum + padded(block.length), 0);
      if (size > bytes.length) bytes = new Uint8Array(size);
      let at = 0;
      for (const block of blocks) {
        bytes.set(block, at);
        bytes.fill(0, at + block.length, at + padded(block.length));
        at += padded(block.length);
      }
      return bytes.subarray(0, size);
    },
  };
}

function parseFrame(body: Buffer, columns: readonly Column[]): Frame {
  let at = 8;
  const parse = ({ type }: Column): Coded => {
    const [size, codeSize] = [body.readUInt32LE(at), body.readUInt32LE(at + 4)];
    const start = at + 8;
    at = start + padded(size) + padded(codeSize);
    return {
      values:
        type === 'text'
          ? JSON.parse(body.toString('utf8', start, start + size))
          : new Float64Array(body.buffer, start, size / 8),
      codes: codeSize > 0 ? new Uint16Array(body.buffer, start + padded(size), codeSize / 2) : undefined,
    };
  };
  return { rows: body.readUInt32LE(0), columns: columns.map(parse) };
}

async function parseFirstVersion(body: Buffer): Promise<Frame> {
  const [{ deserialize }, { inflateRawSync }] = await Promise.all([import('node:v8'), import('node:zlib')]);
  const batch: Batch = deserialize(inflateRawSync(body));
  return { rows: batch[0].length, columns: batch.map((values) => ({ values })) };
}

/** Each frame is valid until the next. */
export async function* readSpool(path: string, columns: readonly Column[]): AsyncGenerator<Frame> {
  const file = openSync(path, 'r');
  let buffer = Buffer.alloc(0);
  const read = (size: number) => {
    if (size > buffer.length) buffer = Buffer.allocUnsafeSlow(size);
    return buffer.subarray(0, readSync(file, buffer, 0, size, null));
  };
  try {
    for (let start = read(4); start.length > 0; start = read(4)) {
      const isCurrent = start.readUInt32LE() === VERSION_2;
      const size = (isCurrent ? read(4) : start).readUInt32LE();
      const body = read(size);
      if (body.length < size) throw new Error(`${path} is damaged`);
      yield isCurrent ? parseFrame(body, columns) : await parseFirstVersion(body);
    }
  } finally {
    closeSync(file);
  }
}
