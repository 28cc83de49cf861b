// Decimals of 16 to 18 digits, as programs write doubles, read to the last bit without making a string.

const SPLITTER = 2 ** 27 + 1;

/** What rounding took from `product`, which is a × b (Dekker, 1971). */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  return aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/**
 * The double nearest to (head × shift + tail) / scale, where `head` has nine digits, `tail` is below `shift`, and
 * `shift`, up to 10⁹, and `scale` are exact powers of ten. It is NaN so near the middle of two doubles that the rounding
 * is in doubt.
 */
export function longDecimal(head: number, shift: number, tail: number, scale: number): number {
  // The product is exact, since all but 30 + 21 of its bits are zeros.
  const high = head * shift;
  const whole = high + tail;
  const quotient = whole / scale;
  const back = quotient * scale;
  const rest = (whole - back - productError(quotient, scale, back) + (high - whole + tail)) / scale;
  const value = quotient + rest * (1 + 1e-9);
  return value === quotient + rest * (1 - 1e-9) ? value : Number.NaN;
}
