const WORD = 2 ** 32;
const TABULATED_SIDE = 100_000;

/** A bijection of 32-bit words in which every bit affects every other. The constants are MurmurHash3's finaliser's. */
function mix(word: number): number {
  const a = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const b = Math.imul(a ^ (a >>> 13), 0xc2b2ae35);
  return b ^ (b >>> 16);
}

/** The part of `hash` that all counters below 2^32 share. */
export function streamOf(key: number): number {
  return mix((key + 0x9e3779b9) | 0);
}

/** `hash` as a signed word, for a loop that has worked out `streamOf(key)` once. */
export function hashInStream(key: number, stream: number, counter: number): number {
  return mix(mix((mix(counter) + stream) | 0) ^ Math.imul(stream, 0x9e3779b9) ^ key);
}

/** A random 32-bit word for each 32-bit key and counter below 2^53. The result can serve as a further key. */
export function hash(key: number, counter: number): number {
  return hashInStream(key | 0, streamOf(key) ^ Math.floor(counter / WORD), counter | 0) >>> 0;
}

/** A random number in (0, 1) for each key and counter. */
export function hashToUnit(key: number, counter: number): number {
  return (hash(key, counter) + 0.5) / WORD;
}

/**
 * A random permutation of 0 … count − 1 that is never stored: a Feistel network on the smallest square that holds
 * them, applied again while the result is too large.
 */
export function permutation(count: number, key: number): (index: number) => number {
  const side = Math.ceil(Math.sqrt(count));
  const roundKeys = Array.from({ length: 6 }, (_, round) => hash(key, round));
  // Each round's shift for each half, worked out when first needed. 0 stands for not yet.
  const known = new Int32Array(side <= TABULATED_SIDE ? roundKeys.length * side : 0);
  const shift = (round: number, right: number): number => {
    if (known.length === 0) return hash(roundKeys[round], right) % side;
    known[round * side + right] ||= 1 + (hash(roundKeys[round], right) % side);
    return known[round * side + right] - 1;
  };
  return (index) => {
    let image = index;
    do {
      let left = Math.floor(image / side);
      let right = image - left * side;
      for (let round = 0; round < roundKeys.length; round++) {
        const sum = left + shift(round, right);
        left = right;
        right = sum < side ? sum : sum - side;
      }
      image = left * side + right;
    } while (image >= count);
    return image;
  };
}
