// The spots and times at which every set of a run is priced.

import { InputError } from '../../errors.js';
import { checkParameter } from '../../model/parameters.js';
import { isLegKind, parsePayoff } from '../../model/payoff.js';
import { MAX_SETS, type Points, parseNumbers } from '../../sets/axis.js';
import type { SpecSets } from '../../sets/source.js';
import { blaming, type Resolved, type SpecOptions } from '../../sets/spec.js';

const MAX_SURFACES = 1e7;
const MAX_POINTS = 1e6;
const DEFAULT_COUNTS = { spot: 41, time: 11 };

export interface Grid {
  readonly spot: Points<number>;
  readonly time: Points<number>;
}

function checkTime(time: number): void {
  if (time < 0) throw new InputError(`time counts years from now, so it must be at least 0, not ${time}`);
}

function checkSize(surfaces: number, spots: number, times: number): void {
  const sizes = [
    ['surfaces', surfaces, MAX_SURFACES],
    ['points in a surface', spots * times, MAX_POINTS],
    ['points in all', surfaces * spots * times, MAX_SETS],
  ] as const;
  for (const [what, size, limit] of sizes) {
    if (size > limit) throw new InputError(`there are ${size} ${what}, and the limit is ${limit.toExponential()}`);
  }
}

/** The lowest and highest strike of all the sets, and the shortest maturity. */
function survey(sets: SpecSets) {
  let [lowest, highest, maturity] = [Infinity, 0, Infinity];
  const portfolios = new Set<string>();
  const include = (strike: number) => {
    lowest = Math.min(lowest, strike);
    highest = Math.max(highest, strike);
  };
  for (let index = 0; index < sets.count; index++) {
    const set = sets.at(index);
    maturity = Math.min(maturity, set.maturity);
    if (isLegKind(set.payoff)) include(set.strike);
    else portfolios.add(set.payoff);
  }
  for (const payoff of portfolios) for (const { strike } of parsePayoff(payoff, 1)) include(strike);
  return { lowest, highest, maturity };
}

/** Reads and checks the grid. By default it reaches half a strike to either side, and up to the shortest maturity. */
export function gridOf(spec: Resolved<SpecOptions>, sets: SpecSets): Grid {
  const read = (name: keyof Grid, value = spec[name]) => {
    const check = name === 'time' ? checkTime : (spot: number) => checkParameter('spot', spot);
    return blaming(spec.origins[name], () => parseNumbers(name, value ?? [], check));
  };
  const countOf = (name: keyof Grid) => (spec[name] === undefined ? DEFAULT_COUNTS[name] : read(name).count);
  checkSize(sets.count, countOf('spot'), countOf('time'));
  const { lowest, highest, maturity } = survey(sets);
  const spot = read('spot', spec.spot ?? `lin:${0.5 * lowest}:${1.5 * highest}:${DEFAULT_COUNTS.spot}`);
  const time = read('time', spec.time ?? `lin:0:${maturity}:${DEFAULT_COUNTS.time}`);
  const latest = Math.max(...time.extremes.map(time.at));
  blaming(spec.origins.time, () => {
    if (latest > maturity) throw new InputError(`time ${latest} is past the shortest maturity, ${maturity}`);
  });
  return { spot, time };
}
