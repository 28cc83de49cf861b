import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { InputError } from '../errors.js';
import { describeFault } from './paths.js';

export interface DecodingOptions {
  /** The encoding of a file that is not Unicode, such as `windows-1250`. Without it, windows-1252 is assumed aloud. */
  readonly encoding?: string;
  readonly onWarning?: (message: string) => void;
}

const BINARY_SIGNATURES: Record<string, string> = {
  '504b0304': 'a workbook or a zip archive',
  d0cf11e0: 'an Excel workbook',
  '50415231': 'a Parquet file',
  '1f8b': 'compressed with gzip',
};

/** Reads a file or a pipe to its end, unless it is past the limit. */
function readBytes(path: string, maxMegabytes: number): Buffer {
  const pieces: Buffer[] = [];
  const file = openSync(path, 'r');
  try {
    const { size } = fstatSync(file);
    for (let total = 0; Math.max(size, total) <= maxMegabytes * 1e6; ) {
      const piece = Buffer.allocUnsafe(Math.max(size - total, 65_536));
      const length = readSync(file, piece);
      if (length === 0) return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
      pieces.push(piece.subarray(0, length));
      total += length;
    }
    throw new Error(`it is larger than the limit of ${maxMegabytes} MB`);
  } finally {
    closeSync(file);
  }
}

/** The encoding that a byte-order mark declares, or that the zero bytes of UTF-16 betray. */
function markedEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 3);
  if (start === 'efbbbf') return 'utf-8';
  if (start.startsWith('fffe')) return 'utf-16le';
  if (start.startsWith('feff')) return 'utf-16be';
  const head = bytes.subarray(0, 1000);
  if (head.filter((byte) => byte === 0).length <= head.length / 8) return undefined;
  return head.indexOf(0) % 2 ? 'utf-16le' : 'utf-16be';
}

function decode(bytes: Buffer, encoding: string): string | undefined {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Unless it is streaming, Node 20.18 and later reads windows-1252 as Latin-1, and so loses the euro sign.
    return decoder.decode(bytes, { stream: decoder.encoding !== 'utf-8' }) + decoder.decode();
  } catch {
    return undefined;
  }
}

/** Reads a user's text file in whatever encoding it has. Every line of the answer ends in a bare line feed. */
export function readTextFile(path: string, maxMegabytes: number, options: DecodingOptions = {}): string {
  let bytes: Buffer;
  try {
    bytes = readBytes(path, maxMegabytes);
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${describeFault(error)}`);
  }
  const start = bytes.toString('hex', 0, 4);
  const binary = Object.keys(BINARY_SIGNATURES).find((signature) => start.startsWith(signature));
  if (binary) throw new InputError(`${path} is ${BINARY_SIGNATURES[binary]}, not text; save it as CSV`);

  const declared = markedEncoding(bytes) ?? options.encoding;
  let text = decode(bytes, declared ?? 'utf-8');
  if (text === undefined && !declared) {
    options.onWarning?.(`${path} is not UTF-8 and is read as windows-1252; if its text looks wrong, give --encoding`);
    text = decode(bytes, 'windows-1252');
  }
  if (text === undefined) throw new InputError(`cannot read ${path} as ${declared} text; save it as UTF-8`);
  if (text.includes('\0')) throw new InputError(`${path} is not text: it holds a NUL character`);
  // Old tools end a file with Ctrl-Z, and a file saved twice can have a second byte-order mark.
  const end = text.endsWith('\x1a') ? -1 : undefined;
  return text
    .slice(text.startsWith('\ufeff') ? 1 : 0, end)
    .replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)));
}
