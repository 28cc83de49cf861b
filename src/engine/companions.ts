import { timeValueSize } from '../model/contract.js';
import type { ParameterSet } from '../model/parameters.js';
import { type Problem, problemOf, scaleOf } from '../model/problem.js';
import type { Extra } from './types.js';

export type Bumped = 'sigma' | 'gamma' | 'nu01' | 'nu10';

/** The bump, as a share of the parameter: large beside f32's rounding, small for the differences' own error. */
const BUMP = 0.01;

/** The two offsets at which a parameter is bumped: either side of it, or both above where a rate would turn negative. */
export function bumpOffsets(set: ParameterSet, name: Bumped): [number, number] {
  const { contract, deviation, gamma } = problemOf(set);
  const size = timeValueSize(contract, deviation);
  // A parameter near 0 is bumped by a share of the value at which it begins to matter. Strong aversion magnifies a
  // small rate by up to exp(γ·size).
  const rate = Math.max(0.25 * Math.exp(-Math.abs(gamma) * size), 1e-4) / set.maturity;
  const floor = { sigma: 0, gamma: 1 / (size * set.quantity * scaleOf(set) || 1), nu01: rate, nu10: rate }[name];
  const step = BUMP * Math.max(set[name], floor);
  return name === 'gamma' || set[name] > step ? [-step, step] : [step, 2 * step];
}

/** The sets that are solved beside each set, on its mesh, for the extra columns. The set itself is member 0. */
export class Companions {
  private readonly members = new Map<string, (set: ParameterSet) => ParameterSet>([['self', (set) => set]]);
  private readonly changes: ((set: ParameterSet) => ParameterSet)[];

  constructor(extras: readonly Extra[]) {
    for (const extra of extras) {
      const name = /^d[pq]_d(.+)$/.exec(extra)?.[1] as Bumped | undefined;
      for (const k of name ? [0, 1] : []) {
        const bumped = name as Bumped;
        this.members.set(`${name} ${k}`, (set) => ({ ...set, [bumped]: set[bumped] + bumpOffsets(set, bumped)[k] }));
      }
      if (extra === 'neutral') this.members.set(extra, (set) => ({ ...set, gamma: 0 }));
      if (extra === 'spread') this.members.set(extra, (set) => ({ ...set, gamma: -set.gamma }));
    }
    this.changes = [...this.members.values()];
  }

  get count(): number {
    return this.changes.length;
  }

  /** The member's number, by its name: `neutral`, `spread`, or a parameter and 0 or 1 as in `sigma 0`. */
  indexOf(name: string): number {
    return [...this.members.keys()].indexOf(name);
  }

  problem(set: ParameterSet, member: number): Problem {
    return problemOf(member === 0 ? set : this.changes[member](set));
  }
}
