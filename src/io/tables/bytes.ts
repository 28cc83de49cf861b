// A file's content, to be read anywhere and more than once, even where it came through a pipe or was compressed.
import { randomUUID } from 'node:crypto';
import {
  closeSync,
  createReadStream,
  fstatSync,
  openSync,
  readSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { describeFault } from '../paths.js';
import { LIMITS, pastLimit } from './limits.js';

export interface Bytes {
  readonly size: number;
  /** Gives fewer than `length` only at the end. */
  read(position: number, length: number): Buffer;
}

export const CHUNK_BYTES = 1 << 16;
const MOST_IN_MEMORY = 8e6;
const LEAST_WRITE = 1 << 18;

export function* chunksOf(bytes: Bytes): Generator<Buffer> {
  for (let position = 0; position < bytes.size; position += CHUNK_BYTES) yield bytes.read(position, CHUNK_BYTES);
}

function readAt(file: number, size: number, position: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafeSlow(Math.max(0, Math.min(length, size - position)));
  for (let filled = 0; filled < buffer.length; ) {
    const count = readSync(file, buffer, filled, buffer.length - filled, position + filled);
    if (count === 0) throw new Error('it ends too soon');
    filled += count;
  }
  return buffer;
}

export function bytesInMemory(buffer: Buffer): Bytes {
  return { size: buffer.length, read: (position, length) => buffer.subarray(position, position + length) };
}

/** Holds no file open between reads, so there is nothing to close. */
function bytesOnDisk(path: string): Bytes {
  const { size, mtimeMs } = statSync(path);
  return {
    size,
    read(position, length) {
      const file = openSync(path, 'r');
      try {
        const now = fstatSync(file);
        if (now.size !== size || now.mtimeMs !== mtimeMs) throw new Error('it changed while it was being read');
        return readAt(file, size, position, length);
      } finally {
        closeSync(file);
      }
    },
  };
}

const spoolFiles = new FinalizationRegistry(closeSync);

/** Gathers bytes in memory, and past a few megabytes in a temporary file that has no name and so cannot be left behind. */
export class Spool implements Bytes {
  size = 0;
  private held: Buffer[] = [];
  private written = 0;
  private file?: number;

  write(chunk: Buffer): void {
    this.held.push(chunk);
    this.size += chunk.length;
    if (this.size > MOST_IN_MEMORY && this.size - this.written >= LEAST_WRITE) this.flush();
  }

  read(position: number, length: number): Buffer {
    if (this.file !== undefined && this.held.length > 0) this.flush();
    if (this.file !== undefined) return readAt(this.file, this.size, position, length);
    if (this.held.length !== 1) this.held = [Buffer.concat(this.held)];
    return this.held[0].subarray(position, position + length);
  }

  private flush(): void {
    try {
      this.file ??= this.openFile();
      writeFileSync(this.file, Buffer.concat(this.held.splice(0)));
      this.written = this.size;
    } catch (error) {
      throw new Error(`there is no room for a copy in ${tmpdir()} (${describeFault(error)}); set TMPDIR`);
    }
  }

  private openFile(): number {
    const path = join(tmpdir(), `liqsweep-${randomUUID()}`);
    const file = openSync(path, 'wx+', 0o600);
    spoolFiles.register(this, file);
    unlinkSync(path);
    return file;
  }
}

async function spooled(chunks: AsyncIterable<Buffer>, limit: number, excess: string): Promise<Bytes> {
  const spool = new Spool();
  for await (const chunk of chunks) {
    if (spool.size + chunk.length > limit) throw pastLimit(excess, limit, 'bytes');
    spool.write(chunk);
  }
  return spool;
}

async function gunzipped(packed: Bytes, signal?: AbortSignal): Promise<Bytes> {
  const limit = Math.min(LIMITS.unpackedBytes, Math.max(LIMITS.workbookBytes, packed.size * LIMITS.unpackedRatio));
  const gunzip = (await import('node:zlib')).createGunzip({ chunkSize: 4 * CHUNK_BYTES });
  // A fault on the way in also ends the way out, where it is caught.
  pipeline(Readable.from(chunksOf(packed)), gunzip, { signal }).catch(() => {});
  return spooled(gunzip, limit, 'it unpacks to').catch((error) => {
    throw `${error.code}`.startsWith('Z_')
      ? new Error(`its gzip data is damaged or cut short (${error.message})`)
      : error;
  });
}

async function piped(path: string, limit: number, signal?: AbortSignal): Promise<Bytes> {
  if (path === '-' && process.stdin.isTTY) throw new Error('it is a terminal; pipe a table into the command');
  const stream = path === '-' ? process.stdin : createReadStream(path);
  const abort = () => stream.destroy(signal?.reason);
  signal?.addEventListener('abort', abort);
  return spooled(stream, limit, 'it holds').finally(() => signal?.removeEventListener('abort', abort));
}

/** Standard input can be read only once, but a command may open it twice. */
let standardInput: Promise<Bytes> | undefined;

/** Opens a file, a pipe or, for `-`, standard input, and takes off gzip. */
export async function openBytes(
  path: string,
  signal?: AbortSignal,
  pipeLimit: number = LIMITS.unpackedBytes,
): Promise<Bytes> {
  signal?.throwIfAborted();
  if (path === '-') standardInput ??= piped(path, pipeLimit, signal);
  const isFile = path !== '-' && statSync(path).isFile();
  const bytes = isFile ? bytesOnDisk(path) : await ((path === '-' && standardInput) || piped(path, pipeLimit, signal));
  return bytes.read(0, 2).toString('hex') === '1f8b' ? gunzipped(bytes, signal) : bytes;
}
