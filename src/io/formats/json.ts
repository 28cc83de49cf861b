// A list of records, one to a line.

import type { ResultMetadata } from '../metadata.js';
import { recordDialect } from './jsonl.js';
import { LineEncoder } from './lines.js';
import { groupBatch, type RowGroup } from './row-group.js';

export async function* convert(
  groups: AsyncIterable<RowGroup>,
  { columns }: ResultMetadata,
): AsyncGenerator<Uint8Array> {
  const records = new LineEncoder(columns, recordDialect(columns, ',\n{', '}'));
  yield Buffer.from('[');
  let isFirst = true;
  for await (const group of groups) {
    yield records.encode(groupBatch(group)).subarray(isFirst ? 1 : 0);
    isFirst = false;
  }
  yield Buffer.from('\n]\n');
}
