import { hash } from './hash.js';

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

/** Owen's scrambling: each bit is flipped by a coin that depends on the bits above it. One hash serves five bits. */
function scramble(x: number, key: number): number {
  let flips = 0;
  for (let top = 0; top < BITS; top += 5) {
    const coins = hash(key, top === 0 ? 1 : ((x >>> (BITS - top)) | (1 << top)) >>> 0);
    for (let bit = top, node = 1; bit < Math.min(top + 5, BITS); bit++) {
      const shift = BITS - 1 - bit;
      flips |= ((coins >>> node) & 1) << shift;
      node = 2 * node + ((x >>> shift) & 1);
    }
  }
  return (x ^ flips) >>> 0;
}

/** One dimension of the scrambled Sobol sequence, as a function from the index to a point of (0, 1). */
export function sobolDimension(dimension: number, key: number): (index: number) => number {
  const directions = directionNumbers(dimension);
  return (index) => {
    let x = 0;
    for (let k = 0, rest = index; rest !== 0; k++, rest >>>= 1) x ^= directions[k] & -(rest & 1);
    return (scramble(x, key) + 0.5) / SOBOL_POINTS;
  };
}
