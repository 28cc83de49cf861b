// NumPy's .npy format, version 1.0: a header, then the elements in C order.
import { endianness } from 'node:os';

const MAGIC = '\x93NUMPY\x01\x00';
const ALIGNMENT = 64;

const NPY_TYPES = { float64: endianness() === 'LE' ? '<f8' : '>f8', uint8: '|u1' };

/** The bytes that precede the elements of an array. */
export function npyHeader(type: keyof typeof NPY_TYPES, shape: readonly number[]): Uint8Array {
  const tuple = shape.length === 1 ? `${shape[0]},` : shape.join(', ');
  const fields = `{'descr': '${NPY_TYPES[type]}', 'fortran_order': False, 'shape': (${tuple}), }`;
  const start = MAGIC.length + 2;
  const header = Buffer.alloc(ALIGNMENT * Math.ceil((start + fields.length + 1) / ALIGNMENT), ' ');
  header.write(MAGIC, 'latin1');
  header.writeUInt16LE(header.length - start, MAGIC.length);
  header.write(fields, start);
  header.write('\n', header.length - 1);
  return header;
}
