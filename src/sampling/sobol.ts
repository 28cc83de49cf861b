import { hashInStream, streamOf } from './hash.js';

/**
 * Dimensions 2 to 32: a primitive polynomial as a bit mask, then its initial direction numbers. The figures are the
 * table new-joe-kuo-6.21201 of S. Joe and F. Y. Kuo, "Constructing Sobol sequences with better two-dimensional
 * projections", SIAM J. Sci. Comput. 30 (2008), as SciPy distributes it.
 */
const JOE_KUO = [
  [3, 1],
  [7, 1, 3],
  [11, 1, 3, 1],
  [13, 1, 1, 1],
  [19, 1, 1, 3, 3],
  [25, 1, 3, 5, 13],
  [37, 1, 1, 5, 5, 17],
  [41, 1, 1, 5, 5, 5],
  [47, 1, 1, 7, 11, 19],
  [55, 1, 1, 5, 1, 1],
  [59, 1, 1, 1, 3, 11],
  [61, 1, 3, 5, 5, 31],
  [67, 1, 3, 3, 9, 7, 49],
  [91, 1, 1, 1, 15, 21, 21],
  [97, 1, 3, 1, 13, 27, 49],
  [103, 1, 1, 1, 15, 7, 5],
  [109, 1, 3, 1, 15, 13, 25],
  [115, 1, 1, 5, 5, 19, 61],
  [131, 1, 3, 7, 11, 23, 15, 103],
  [137, 1, 3, 7, 13, 13, 15, 69],
  [143, 1, 1, 3, 13, 7, 35, 63],
  [145, 1, 3, 5, 9, 1, 25, 53],
  [157, 1, 3, 1, 13, 9, 35, 107],
  [167, 1, 3, 1, 5, 27, 61, 31],
  [171, 1, 1, 5, 11, 19, 41, 61],
  [185, 1, 3, 5, 3, 3, 13, 69],
  [191, 1, 1, 7, 13, 1, 19, 1],
  [193, 1, 3, 7, 5, 13, 19, 59],
  [203, 1, 1, 3, 9, 25, 29, 41],
  [211, 1, 3, 5, 13, 23, 1, 55],
  [213, 1, 3, 7, 3, 13, 59, 17],
];

const BITS = 32;
export const SOBOL_DIMENSIONS = JOE_KUO.length + 1;
export const SOBOL_POINTS = 2 ** BITS;

function directionNumbers(dimension: number): Int32Array {
  if (dimension === 0) return Int32Array.from({ length: BITS }, (_, k) => 1 << (BITS - 1 - k));
  const [polynomial, ...initial] = JOE_KUO[dimension - 1];
  const degree = initial.length;
  const v = new Int32Array(BITS);
  v.set(initial.map((m, k) => m << (BITS - 1 - k)));
  for (let k = degree; k < BITS; k++) {
    v[k] = v[k - degree] >>> degree;
    for (let j = 1; j <= degree; j++) if ((polynomial >> (degree - j)) & 1) v[k] ^= v[k - j];
  }
  return v;
}

/** Which of five bits to flip. `coins` is a binary tree of coins, and each bit has the one that the bits above it reach. */
function flipsOf(coins: number, bits: number): number {
  const leaf = 32 | (bits & 31);
  return (
    ((coins & 2) << 3) |
    (((coins >>> (leaf >> 4)) & 1) << 3) |
    (((coins >>> (leaf >> 3)) & 1) << 2) |
    (((coins >>> (leaf >> 2)) & 1) << 1) |
    ((coins >>> (leaf >> 1)) & 1)
  );
}

/**
 * One step of Owen's scrambling, in which each bit is flipped by a coin that depends on the bits above it. One hash
 * serves the five bits from `top` on. A step over many words at a time lets the processor overlap their hashes.
 */
function addFlips(words: Int32Array, flips: Int32Array, top: number, key: number): void {
  const stream = streamOf(key);
  for (let i = 0; i < words.length; i++) {
    const coins = hashInStream(key, stream, ((words[i] >>> 1) >>> (BITS - 1 - top)) | (1 << top));
    flips[i] ^= (flipsOf(coins, (words[i] << top) >>> (BITS - 5)) << (BITS - 5)) >>> top;
  }
}

/** The flips of this many leading bits are kept in a table, once points are wanted in bulk. */
const HEAD = 15;
const BULK = 1024;

function headFlips(key: number): Int32Array {
  const flips = new Int32Array(1 << HEAD);
  const words = flips.map((_, head) => head << (BITS - HEAD));
  for (let top = 0; top < HEAD; top += 5) addFlips(words, flips, top, key);
  return flips;
}

/** One dimension of the scrambled Sobol sequence. It fills `points` with those of (0, 1) from the index `from` on. */
export function sobolDimension(dimension: number, key: number): (points: Float64Array, from: number) => void {
  const directions = directionNumbers(dimension);
  // From one index to the next, the bits up to the lowest 0 all change.
  const carries = directions.slice();
  for (let k = 1; k < BITS; k++) carries[k] ^= carries[k - 1];
  let heads: Int32Array | undefined;
  let [words, flips] = [new Int32Array(0), new Int32Array(0)];
  return (points, from) => {
    if (words.length !== points.length) [words, flips] = [new Int32Array(points.length), new Int32Array(points.length)];
    if (points.length >= BULK) heads ??= headFlips(key | 0);
    let x = 0;
    for (let k = 0, rest = from; rest !== 0; k++, rest >>>= 1) x ^= directions[k] & -(rest & 1);
    for (let i = 0, next = from | 0; i < points.length; i++) {
      words[i] = x;
      flips[i] = heads ? heads[x >>> (BITS - HEAD)] : 0;
      next = (next + 1) | 0;
      x ^= carries[~Math.clz32(next & ~(next - 1)) & (BITS - 1)];
    }
    for (let top = heads ? HEAD : 0; top < BITS; top += 5) addFlips(words, flips, top, key | 0);
    for (let i = 0; i < points.length; i++) points[i] = (((words[i] ^ flips[i]) >>> 0) + 0.5) / SOBOL_POINTS;
  };
}
