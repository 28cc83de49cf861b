import { isNumericParameter, PARAMETER_NAMES } from '../../model/parameters.js';
import type { SetColumns } from '../../model/set-columns.js';

/** Sets sorted by the solve that serves them: solve k has sets[starts[k]] up to, not including, sets[starts[k + 1]]. */
export interface Sharing {
  readonly starts: Int32Array;
  readonly sets: Int32Array;
}

/** A solve for each set. */
export function unshared(count: number): Sharing {
  const starts = new Int32Array(count + 1);
  for (let k = 0; k <= count; k++) starts[k] = k;
  return { starts, sets: starts.subarray(0, count) };
}

const NUMBERS = PARAMETER_NAMES.filter(isNumericParameter).filter((name) => name !== 'spot');

function hasOneSpot({ count, spot, strike }: SetColumns): boolean {
  let same = true;
  let struck = true;
  for (let i = 0; i < count && (same || struck); i++) {
    same &&= spot[i] === spot[0];
    struck &&= spot[i] === strike[i];
  }
  return same || struck;
}

function addToDigests(digests: Float64Array, column: Float64Array): void {
  for (let i = 0; i < digests.length; i++) digests[i] = digests[i] * Math.SQRT2 + column[i];
}

/** By set, the first set that differs from it in spot alone, found through a table of hashes. */
function leadersOf(sets: SetColumns): Int32Array {
  const { count, payoff, side } = sets;
  const columns = NUMBERS.map((name) => sets[name]);
  const digests = new Float64Array(count);
  for (const column of columns) addToDigests(digests, column);
  const words = new Int32Array(digests.buffer);
  const bits = Math.ceil(Math.log2(count)) + 1;
  const table = new Int32Array(2 ** bits).fill(-1);
  const isAlike = (i: number, j: number): boolean =>
    digests[i] === digests[j] && payoff[i] === payoff[j] && side[i] === side[j] && columns.every((x) => x[i] === x[j]);
  const leaders = new Int32Array(count);
  for (let i = 0; i < count; i++) {
    let slot = Math.imul(words[2 * i] ^ words[2 * i + 1], 0x9e3779b1) >>> (32 - bits);
    while (table[slot] >= 0 && !isAlike(table[slot], i)) slot = (slot + 1) % table.length;
    if (table[slot] < 0) table[slot] = i;
    leaders[i] = table[slot];
  }
  return leaders;
}

/** One solve for all the European sets that differ only in spot, or in cash dividends, which only move the forward. */
export function shareSpots(sets: SetColumns): Sharing {
  const { count } = sets;
  if (hasOneSpot(sets)) return unshared(count);
  const solveOf = leadersOf(sets);
  const starts = new Int32Array(count + 1);
  let solves = 0;
  for (let i = 0; i < count; i++) {
    solveOf[i] = solveOf[i] === i ? solves++ : solveOf[solveOf[i]];
    starts[solveOf[i] + 1]++;
  }
  for (let k = 0; k < solves; k++) starts[k + 1] += starts[k];
  const next = starts.slice();
  const sorted = new Int32Array(count);
  for (let i = 0; i < count; i++) sorted[next[solveOf[i]]++] = i;
  return { starts: starts.subarray(0, solves + 1), sets: sorted };
}
