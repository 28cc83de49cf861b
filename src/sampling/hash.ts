const WORD = 2 ** 32;

/** A bijection of 32-bit words in which every bit affects every other. The constants are MurmurHash3's finaliser's. */
function mix(word: number): number {
  const a = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const b = Math.imul(a ^ (a >>> 13), 0xc2b2ae35);
  return b ^ (b >>> 16);
}

/** A random 32-bit word for each 32-bit key and counter below 2^53. The result can serve as a further key. */
export function hash(key: number, counter: number): number {
  const stream = mix(key + 0x9e3779b9) ^ Math.floor(counter / WORD);
  return mix(mix(mix(counter >>> 0) + stream) ^ Math.imul(stream, 0x9e3779b9) ^ key) >>> 0;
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
  return (index) => {
    let image = index;
    do {
      let right = image % side;
      let left = (image - right) / side;
      for (const roundKey of roundKeys) {
        const mixed = (left + hash(roundKey, right)) % side;
        left = right;
        right = mixed;
      }
      image = left * side + right;
    } while (image >= count);
    return image;
  };
}
