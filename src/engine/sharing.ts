import { PARAMETER_NAMES, type ParameterSet } from '../model/parameters.js';

/** Rows sorted by the solve that serves them: solve k has rows[starts[k]] up to, not including, rows[starts[k + 1]]. */
export interface Sharing {
  readonly starts: Int32Array;
  readonly rows: Int32Array;
}

/** A solve for each set, which has `rowsPerSet` consecutive rows. */
export function unshared(sets: number, rowsPerSet: number): Sharing {
  const starts = new Int32Array(sets + 1);
  const rows = new Int32Array(sets * rowsPerSet);
  for (let k = 0; k <= sets; k++) starts[k] = k * rowsPerSet;
  for (let row = 0; row < rows.length; row++) rows[row] = row;
  return { starts, rows };
}

const OTHERS = PARAMETER_NAMES.filter((name) => name !== 'spot');

/** A number that is equal for sets that differ in spot alone, and seldom otherwise. */
function digest(set: ParameterSet): number {
  const market = set.sigma * 1.13 + set.gamma * 1.27 + set.nu01 * 1.39 + set.nu10 * 1.51 + set.mu * 1.63;
  return (
    market * Math.PI +
    set.strike * Math.E +
    set.maturity * Math.SQRT2 +
    set.quantity * Math.LN2 +
    set.rate +
    set.dividend * Math.LN10
  );
}

/** One solve for all the sets that differ only in spot. */
export function shareSpots(sets: readonly ParameterSet[]): Sharing {
  if (sets.every((set) => set.spot === sets[0].spot) || sets.every((set) => set.spot === set.strike)) {
    return unshared(sets.length, 1);
  }
  const groups: number[][] = [];
  const byDigest = new Map<number, number[][]>();
  sets.forEach((set, row) => {
    const key = digest(set);
    const candidates = byDigest.get(key) ?? [];
    const group = candidates.find(([first]) => OTHERS.every((name) => sets[first][name] === set[name]));
    if (group) {
      group.push(row);
      return;
    }
    groups.push([row]);
    byDigest.set(key, [...candidates, groups[groups.length - 1]]);
  });
  const starts = new Int32Array(groups.length + 1);
  groups.forEach((group, k) => {
    starts[k + 1] = starts[k] + group.length;
  });
  return { starts, rows: Int32Array.from(groups.flat()) };
}
