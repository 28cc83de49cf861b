// Rounds numbers and writes their digits as bytes, several times faster than toPrecision.

/** The most bytes that one number takes. */
export const NUMBER_BYTES = 26;

/** The powers of ten that a double holds exactly. */
const POWERS = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
const [ZERO, POINT, MINUS, LETTER_E] = Buffer.from('0.-e');

export type Rounded = 'value' | 'error';

/** The numbers from 2^-OCTAVES to 2^OCTAVES are those that are rounded quickly. */
const OCTAVES = 80;
/** For each power of two among them, its decimal exponent and the next power of ten. */
const DECADES = Int32Array.from({ length: 2 * OCTAVES }, (_, i) => Math.floor((i - OCTAVES) * Math.log10(2)));
const NEXT_DECADES = Float64Array.from(DECADES, (decade) => Number(`1e${decade + 1}`));
const scratch = new DataView(new ArrayBuffer(8));

/** The decimal places that leave a size with the type's significant digits, or -1 if it is 0, extreme or not finite. */
function placesOf(size: number, type: Rounded): number {
  scratch.setFloat64(0, size, true);
  const octave = (scratch.getUint16(6, true) >> 4) - 1023 + OCTAVES;
  if (octave < 0 || octave >= 2 * OCTAVES) return -1;
  return (type === 'value' ? 11 : 1) - DECADES[octave] - Number(size >= NEXT_DECADES[octave]);
}

/** The slack keeps an error that is already rounded as it is. */
function toWhole(scaled: number, type: Rounded): number {
  return type === 'value' ? Math.floor(scaled + 0.5) : Math.ceil(scaled - 1e-9);
}

/** The number that the text written by `putRounded` reads back as. Rounding it again changes nothing. */
export function round(x: number, type: Rounded): number {
  if (x === 0 || !Number.isFinite(x)) return x + 0;
  const size = Math.abs(x);
  const places = placesOf(size, type);
  if (places >= 0 && places < POWERS.length)
    return (Math.sign(x) * toWhole(size * POWERS[places], type)) / POWERS[places];
  if (type === 'value') return Number(x.toPrecision(12));
  const [mantissa, exponent] = size.toExponential().split('e');
  return Math.sign(x) * Number(`${toWhole(Number(mantissa) * 10, type)}e${Number(exponent) - 1}`);
}

/** Rounds each number in place, as `round` does. */
export function roundAll(cells: Float64Array, type: Rounded): void {
  for (let row = 0; row < cells.length; row++) {
    const x = cells[row];
    const size = Math.abs(x);
    const places = placesOf(size, type);
    if (places < 0 || places >= POWERS.length) cells[row] = round(x, type);
    else cells[row] = toWhole(size * POWERS[places], type) / (x < 0 ? -POWERS[places] : POWERS[places]);
  }
}

/** Writes the last `count` digits of a 31-bit integer. Like every `put`, it returns the next free position. */
function putDigits(bytes: Uint8Array, at: number, whole: number, count: number): number {
  for (let i = at + count - 1, rest = whole | 0; i >= at; i--) {
    const tens = (rest / 10) | 0;
    bytes[i] = ZERO + rest - tens * 10;
    rest = tens;
  }
  return at + count;
}

export function putAscii(bytes: Uint8Array, at: number, text: string): number {
  for (let i = 0; i < text.length; i++) bytes[at + i] = text.charCodeAt(i);
  return at + text.length;
}

export function putInteger(bytes: Uint8Array, at: number, whole: number): number {
  if (whole < 0 || whole >= 1e9) return putAscii(bytes, at, String(whole));
  let count = 1;
  while (whole >= POWERS[count]) count++;
  return putDigits(bytes, at, whole, count);
}

/** Writes a finite number, rounded for its type, without trailing zeros. Below 1e-4 it gets an exponent. */
export function putRounded(bytes: Uint8Array, start: number, x: number, type: Rounded): number {
  const size = Math.abs(x);
  const places = placesOf(size, type);
  const count = type === 'value' ? 12 : 2;
  if (!(places >= 0 && places < POWERS.length)) return putAscii(bytes, start, String(round(x, type)));
  let whole = toWhole(size * POWERS[places], type);
  let exponent = count - 1 - places;
  if (whole >= POWERS[count]) {
    if (places === 0) return putAscii(bytes, start, String(round(x, type)));
    whole /= 10;
    exponent++;
  }

  let at = start;
  if (x < 0) bytes[at++] = MINUS;
  const isScientific = exponent < -4;
  const wholeDigits = isScientific ? 1 : exponent + 1;
  // The digits go one place to the right, and those before the point then move back to make room for it.
  const first = at + 1 + Math.max(1 - wholeDigits, 0);
  const high = Math.floor(whole / 1e6);
  let end = putDigits(
    bytes,
    putDigits(bytes, first, high, Math.max(count - 6, 0)),
    whole - high * 1e6,
    Math.min(count, 6),
  );
  for (let i = at; i < first; i++) bytes[i] = ZERO;
  for (let i = at; i < at + wholeDigits; i++) bytes[i] = bytes[i + 1];
  bytes[at + Math.max(wholeDigits, 1)] = POINT;
  while (bytes[end - 1] === ZERO) end--;
  if (bytes[end - 1] === POINT) end--;
  if (!isScientific) return end;
  bytes[end] = LETTER_E;
  bytes[end + 1] = MINUS;
  return putInteger(bytes, end + 2, -exponent);
}
