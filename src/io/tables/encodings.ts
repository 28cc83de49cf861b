// Text in any encoding and with any line ends, as UTF-8 whose lines end in LF or CRLF.
import { isUtf8 } from 'node:buffer';
import { type Bytes, CHUNK_BYTES, chunksOf, Spool } from './bytes.js';
import type { DecodingOptions } from './options.js';

const NOT_TEXT = 'it is not text: it holds a NUL character';
const BYTE_ORDER_MARK = 'efbbbf';

/** The encoding that a byte-order mark declares, or that the zero bytes of UTF-16 betray. */
function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4);
  if (start === 'fffe0000' || start === '0000feff') throw new Error('it is UTF-32 text; save it as UTF-8');
  if (start.startsWith(BYTE_ORDER_MARK)) return 'utf-8';
  if (start.startsWith('fffe')) return 'utf-16le';
  if (start.startsWith('feff')) return 'utf-16be';
  if (head.filter((byte) => byte === 0).length <= head.length / 8) return undefined;
  return head.indexOf(0) % 2 ? 'utf-16le' : 'utf-16be';
}

function survey(bytes: Bytes): { isUnicode: boolean; hasBareReturn: boolean } {
  let hasBareReturn = false;
  for (let position = 0; position < bytes.size; ) {
    const chunk = bytes.read(position, CHUNK_BYTES + 4);
    let end = Math.min(chunk.length, CHUNK_BYTES);
    // Cuts between characters, and not inside one.
    while (end < chunk.length - 1 && (chunk[end] & 0xc0) === 0x80) end++;
    if (end === chunk.length - 1 && chunk.length < CHUNK_BYTES + 4) end++;
    if (chunk.includes(0)) throw new Error(NOT_TEXT);
    if (!isUtf8(chunk.subarray(0, end))) return { isUnicode: false, hasBareReturn };
    for (let at = chunk.indexOf(13); at >= 0 && at < end && !hasBareReturn; at = chunk.indexOf(13, at + 1)) {
      hasBareReturn = chunk[at + 1] !== 10;
    }
    position += end;
  }
  return { isUnicode: true, hasBareReturn };
}

function* decoded(bytes: Bytes, encoding: string): Generator<string> {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Unless it is streaming, Node 20.18 and later reads windows-1252 as Latin-1, and so loses the euro sign.
    for (const chunk of chunksOf(bytes)) yield decoder.decode(chunk, { stream: true });
    yield decoder.decode();
  } catch (error) {
    if (!`${(error as NodeJS.ErrnoException).code}`.startsWith('ERR_ENCODING')) throw error;
    throw new Error(`it is not ${encoding} text; save it as UTF-8`);
  }
}

function transcoded(bytes: Bytes, encoding: string): Bytes {
  const spool = new Spool();
  let heldReturns = 0;
  for (const piece of decoded(bytes, encoding)) {
    if (piece.includes('\0')) throw new Error(NOT_TEXT);
    const text = '\r'.repeat(Math.min(heldReturns, CHUNK_BYTES)) + piece;
    // Returns at the end of a piece wait, since a line feed may follow them.
    const ended = text.replace(/\r+\n?/g, (ends, at) =>
      ends.endsWith('\n') ? '\n' : (at + ends.length < text.length ? '\n' : '\r').repeat(ends.length),
    );
    heldReturns = ended.includes('\r') ? ended.length - ended.indexOf('\r') : 0;
    spool.write(Buffer.from(ended.slice(0, ended.length - heldReturns)));
  }
  return spool;
}

/** Old tools end a file with Ctrl-Z, and a file saved twice can have a second byte-order mark. */
function withoutMarks(bytes: Bytes): Bytes {
  const start = [0, 3].find((at) => bytes.read(at, 3).toString('hex') !== BYTE_ORDER_MARK) ?? 6;
  const size = bytes.size - start - (bytes.read(Math.max(bytes.size - 1, 0), 1)[0] === 0x1a ? 1 : 0);
  return { size, read: (position, length) => bytes.read(start + position, Math.min(length, size - position)) };
}

/** Text that is already as it should be is not copied. `name` is the file's, for the warning. */
export function asUtf8(bytes: Bytes, name: string, options: DecodingOptions): Bytes {
  const declared = markedEncoding(bytes.read(0, 1000)) ?? options.encoding;
  if (declared && declared !== 'utf-8') return withoutMarks(transcoded(bytes, declared));
  const { isUnicode, hasBareReturn } = survey(bytes);
  if (isUnicode || declared) return withoutMarks(isUnicode && !hasBareReturn ? bytes : transcoded(bytes, 'utf-8'));
  const text = transcoded(bytes, 'windows-1252');
  options.onWarning?.(`${name} is not UTF-8 and is read as windows-1252; if its text looks wrong, give --encoding`);
  return withoutMarks(text);
}
