// The product of dimensions, in which set number i is computed from i.

import { InputError } from '../errors.js';
import type { AxisInfo } from '../io/metadata.js';
import { PARAMETER_NAMES, type ParameterName, type ParameterSet, type Side } from '../model/parameters.js';
import { type SetSource, sourceOf } from '../model/set-columns.js';
import { MAX_SETS } from './axis.js';

/** Dimensions up to this long have their values worked out once. */
const TABULATED = 65_536;
const MAX_CORNERS = 4096;

export interface Member {
  readonly name: ParameterName;
  readonly log: boolean;
  at(position: number): number | string;
}

/** Parameters that advance together. */
export interface Dimension {
  readonly kind: AxisInfo['kind'];
  readonly count: number;
  readonly members: readonly Member[];
  /** The positions that verification should visit. */
  readonly extremes: readonly number[];
}

function tabulated({ at }: Member, count: number): Member['at'] {
  if (count > TABULATED) return at;
  const values: (number | string)[] = new Array(count);
  return (position) => {
    values[position] ??= at(position);
    return values[position];
  };
}

function cornersOf(dimensions: readonly Dimension[]): number[] {
  let corners = [0];
  for (const { count, extremes } of dimensions) {
    corners = corners.flatMap((corner) => extremes.map((position) => corner * count + position)).slice(0, MAX_CORNERS);
  }
  return corners.sort((a, b) => a - b);
}

/** The last dimension varies fastest. Between them the dimensions give every parameter; a spot of NaN is the strike. */
export function productOf(dimensions: readonly Dimension[]): SetSource & { at(index: number): ParameterSet } {
  const count = dimensions.reduce((product, dimension) => product * dimension.count, 1);
  if (count > MAX_SETS) {
    throw new InputError(`the sweep has ${count.toExponential(1)} sets, and the limit is ${MAX_SETS.toExponential()}`);
  }
  // The latest set's values, in the order of PARAMETER_NAMES. Only those whose position has moved are renewed.
  const values: (number | string)[] = PARAMETER_NAMES.map(() => '');
  const wheels = dimensions.toReversed().map(({ count, members }) => ({
    count,
    position: 0,
    slots: members.map(({ name }) => PARAMETER_NAMES.indexOf(name)),
    readers: members.map((member) => tabulated(member, count)),
  }));
  for (const { slots, readers } of wheels) for (const [i, slot] of slots.entries()) values[slot] = readers[i](0);
  const turning = wheels.filter((wheel) => wheel.count > 1);

  function at(index: number): ParameterSet {
    for (let w = 0, rest = index; w < turning.length; w++) {
      const wheel = turning[w];
      const turns = Math.floor(rest / wheel.count);
      const position = rest - turns * wheel.count;
      rest = turns;
      if (position === wheel.position) continue;
      wheel.position = position;
      for (let i = 0; i < wheel.slots.length; i++) values[wheel.slots[i]] = wheel.readers[i](position);
    }
    const numbers = values as number[];
    return {
      sigma: numbers[0],
      gamma: numbers[1],
      nu01: numbers[2],
      nu10: numbers[3],
      mu: numbers[4],
      strike: numbers[5],
      maturity: numbers[6],
      spot: numbers[7] || numbers[5],
      payoff: values[8] as string,
      side: values[9] as Side,
      quantity: numbers[10],
      rate: numbers[11],
      dividend: numbers[12],
    };
  }
  return { ...sourceOf(count, at), at, corners: cornersOf(dimensions) };
}
