// Zip archives, unpacked within a limit that a false statement of size cannot get round.
import zlib from 'node:zlib';
import type { Bytes } from './bytes.js';
import { LIMITS, pastLimit } from './limits.js';

const [LOCAL_HEADER, DIRECTORY_ENTRY, DIRECTORY_END] = [0x04034b50, 0x02014b50, 0x06054b50];
/** Stands for a number that is in the entry's Zip64 field. */
const ELSEWHERE = 0xffffffff;
const DAMAGED = 'it is a workbook or a zip archive that is damaged or cut short';

export interface ZipEntry {
  readonly name: string;
  readonly size: number;
  unpack(): Buffer;
}

/** The entry's unpacked size, packed size and position. */
function extentOf(directory: Buffer, at: number): number[] {
  let field = at + 46 + directory.readUInt16LE(at + 28);
  const numbers = [24, 20, 42].map((offset) => directory.readUInt32LE(at + offset));
  if (!numbers.includes(ELSEWHERE)) return numbers;
  while (directory.readUInt16LE(field) !== 1) field += 4 + directory.readUInt16LE(field + 2);
  let count = 0;
  return numbers.map((value) =>
    value === ELSEWHERE ? Number(directory.readBigUInt64LE(field + 4 + 8 * count++)) : value,
  );
}

function orDamaged<Value>(read: () => Value): Value {
  try {
    return read();
  } catch {
    throw new Error(DAMAGED);
  }
}

function entryAt(bytes: Bytes, directory: Buffer, at: number): ZipEntry {
  const [size, packedSize, position] = extentOf(directory, at);
  return {
    name: directory.toString('utf8', at + 46, at + 46 + directory.readUInt16LE(at + 28)),
    size,
    unpack() {
      if (directory[at + 8] & 1) throw new Error('it has a password; save it with none');
      return orDamaged(() => {
        const header = bytes.read(position, 30);
        const packed = bytes.read(position + 30 + header.readUInt16LE(26) + header.readUInt16LE(28), packedSize);
        const data = directory[at + 10] === 0 ? packed : zlib.inflateRawSync(packed, { maxOutputLength: size + 1 });
        // Node has had crc32 since 20.15.
        const checksum = directory.readUInt32LE(at + 16);
        if (data.length !== size || (zlib.crc32?.(data) ?? checksum) !== checksum) throw new Error();
        return data;
      });
    },
  };
}

/** The files that pass `isWanted`, if together they are within the limit. */
export function zipEntries(bytes: Bytes, isWanted: (name: string) => boolean): ZipEntry[] {
  const entries = orDamaged(() => {
    const tail = bytes.read(Math.max(bytes.size - 65_557, 0), 65_557);
    const end = tail.lastIndexOf(Buffer.from(Uint32Array.of(DIRECTORY_END).buffer));
    const stated = tail.readUInt32LE(end < 0 ? -1 : end + 16);
    // Zip64 puts a record and its locator just before the end.
    const start = stated === ELSEWHERE ? Number(tail.readBigUInt64LE(end - 28)) : stated;
    const directory = bytes.read(start, LIMITS.rowBytes);
    const found: ZipEntry[] = [];
    for (let at = 0; directory.readUInt32LE(at) === DIRECTORY_ENTRY; ) {
      found.push(entryAt(bytes, directory, at));
      at += [28, 30, 32].reduce((length, offset) => length + directory.readUInt16LE(at + offset), 46);
    }
    return found.filter(({ name }) => isWanted(name));
  });
  const size = entries.reduce((sum, entry) => sum + entry.size, 0);
  if (size > LIMITS.workbookBytes) throw pastLimit('it unpacks to', LIMITS.workbookBytes, 'bytes');
  return entries;
}

/** An archive with no compression and no directory, for a reader that goes through it from the front. */
export function storedZip(files: ReadonlyMap<string, Buffer>): Buffer {
  const pieces = [...files].flatMap(([name, data]) => {
    const header = Buffer.alloc(30);
    header.writeUInt32LE(LOCAL_HEADER);
    for (const offset of [18, 22]) header.writeUInt32LE(data.length, offset);
    header.writeUInt16LE(Buffer.byteLength(name), 26);
    return [header, Buffer.from(name), data];
  });
  const end = Buffer.alloc(22);
  end.writeUInt32LE(DIRECTORY_END);
  return Buffer.concat([...pieces, end]);
}
